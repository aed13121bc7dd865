//! The queries of a class, as subspaces sorted into orbits.

use indexmap::IndexSet;
use pircheck_internal::UnionFind;
use pircheck_scheme::Secrecy;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use crate::subspace::{Space, Subspace};

/// The orbits of a group, numbered in the order of their first members.
pub struct Orbits {
    /// The orbit of each subspace.
    pub of: Vec<usize>,
    pub members: Vec<Vec<usize>>,
}

impl Orbits {
    fn new(spans: &IndexSet<Subspace, FxBuildHasher>, space: Space, kept: Option<Secrecy>) -> Self {
        let mut partition = UnionFind::new(spans.len());
        for generator in space.symmetries(kept) {
            let image = |span: usize| index_in(spans, &spans[span].moved(&generator));
            let images: Vec<usize> = (0..spans.len()).into_par_iter().map(image).collect();
            images.into_iter().enumerate().for_each(|(span, image)| partition.unite(span, image));
        }
        let mut orbits = Self { of: Vec::new(), members: Vec::new() };
        for span in 0..spans.len() {
            let orbit =
                orbits.of.get(partition.first(span)).copied().unwrap_or(orbits.members.len());
            orbits.members.resize_with(orbits.members.len().max(orbit + 1), Vec::new);
            orbits.members[orbit].push(span);
            orbits.of.push(orbit);
        }
        orbits
    }

    pub fn first(&self, orbit: usize) -> usize {
        self.members[orbit][0]
    }

    /// For each of these orbits, the orbits of a subgroup that lie in it.
    pub fn split_by(&self, finer: &Self) -> Vec<Vec<usize>> {
        let mut parts = vec![Vec::new(); self.members.len()];
        (0..finer.members.len()).for_each(|orbit| parts[self.of[finer.first(orbit)]].push(orbit));
        parts
    }
}

pub struct Types {
    pub space: Space,
    pub spans: IndexSet<Subspace, FxBuildHasher>,
    /// A **type** is what the shuffles make of a query for the first pair.
    pub types: Orbits,
    /// Queries that are equally likely under the first secret.
    pub markings: Orbits,
    /// Queries that the shuffles mix under any secret.
    pub classes: Orbits,
}

impl Types {
    pub fn new(space: Space, sums: u32, privacy: Secrecy) -> Self {
        let spans = space.subspaces(sums);
        let [types, markings, classes] = [Some(Secrecy::DemandAndSide), Some(privacy), None]
            .map(|kept| Orbits::new(&spans, space, kept));
        Self { space, spans, types, markings, classes }
    }

    pub fn index_of(&self, span: &Subspace) -> usize {
        index_in(&self.spans, span)
    }

    /// A query with the side information subtracted is itself a query of the class.
    pub fn unknown_part(&self, span: usize) -> usize {
        self.index_of(&self.space.unknown_part(&self.spans[span]))
    }

    /// The type of the unknown part of each type.
    pub fn unknown_types(&self) -> Vec<usize> {
        let firsts = self.types.members.iter().map(|members| members[0]);
        firsts.map(|span| self.types.of[self.unknown_part(span)]).collect()
    }
}

fn index_in(spans: &IndexSet<Subspace, FxBuildHasher>, span: &Subspace) -> usize {
    spans.get_index_of(span).expect("a class has every subspace up to its dimension")
}
