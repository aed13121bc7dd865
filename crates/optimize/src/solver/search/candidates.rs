//! The subspaces that each server may be asked for, and what the symmetries do to them.

use indexmap::IndexSet;
use itertools::Itertools;
use pircheck_internal::{Count, count};
use pircheck_scheme::{Field, Query, Sum, Term};
use rustc_hash::FxBuildHasher;

use super::vectors::{Packing, Vector};
use crate::solver::setting::model::{Model, Set};
use crate::solver::setting::symmetry::Symmetry;

/// The sub-packets of all messages, in order.
pub struct Coordinates {
    pub packing: Packing,
    field: Field,
    /// The message of each, from 0, and its sub-packet, from 1.
    all: Vec<(usize, u32)>,
    /// The most sums in an answer.
    pub sums: usize,
}

impl Coordinates {
    pub fn new(lengths: &[u32], field: Field, sums: usize) -> Self {
        let of_message = |(message, &length): (usize, &u32)| {
            (1..=length).map(move |subpacket| (message, subpacket))
        };
        let all = lengths.iter().enumerate().flat_map(of_message).collect();
        Self { packing: Packing::new(field.order()), field, all, sums }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn of(&self, messages: Set) -> Vec<usize> {
        self.all.iter().positions(|(message, _)| messages >> message & 1 == 1).collect()
    }

    pub fn query_count(&self, messages: Set) -> Count {
        self.packing.subspace_count(self.of(messages).len(), self.sums)
    }

    /// The views of all observers.
    pub fn view_count(&self, model: &Model) -> Count {
        let views = |servers: &[usize]| {
            servers.iter().map(|&server| self.query_count(model.holdings[server])).product()
        };
        model
            .observers
            .iter()
            .map(|observer| views(&observer.servers))
            .fold(count(0), |a, b: Count| a + b)
    }

    pub fn query(&self, basis: &[Vector]) -> Query {
        let sum = |&vector: &Vector| {
            let terms = self.all.iter().enumerate().map(|(at, &(message, subpacket))| Term {
                message: message as u32 + 1,
                subpacket,
                coefficient: self.packing.entry(vector, at),
            });
            Sum::new(terms.filter(|term| term.coefficient != 0), self.field)
        };
        Query::new(basis.iter().map(sum))
    }
}

/// A **choice** is the number of one of a server's subspaces.
pub struct Candidates {
    pub subspaces: Vec<IndexSet<Vec<Vector>, FxBuildHasher>>,
    /// For each symmetry, server and choice, the choice at that server's image.
    images: Vec<Vec<Vec<usize>>>,
}

impl Candidates {
    pub fn new(model: &Model, symmetries: &[Symmetry], coordinates: &Coordinates) -> Self {
        let packing = coordinates.packing;
        let listed = |&held: &Set| {
            packing.subspaces(&coordinates.of(held), coordinates.sums).into_iter().collect()
        };
        let subspaces: Vec<IndexSet<_, _>> = model.holdings.iter().map(listed).collect();
        let images = |by: &Symmetry| {
            let place = |&(message, subpacket): &(usize, u32)| {
                coordinates.all.binary_search(&(by.sources[message], subpacket)).ok()
            };
            let places = coordinates.all.iter().map(place).collect_vec();
            let at_server = |(own, &image): (&IndexSet<Vec<Vector>, _>, &usize)| {
                let moved = own.iter().map(|basis| {
                    packing.span(basis.iter().map(|&vector| packing.moved(vector, &places)))
                });
                moved
                    .map(|basis| {
                        subspaces[image].get_index_of(&basis).expect("a symmetry keeps the storage")
                    })
                    .collect()
            };
            subspaces.iter().zip(&by.servers).map(at_server).collect()
        };
        Self { images: symmetries.iter().map(images).collect(), subspaces }
    }

    /// The image of a choice for every server, under the symmetry `by` of this `number`.
    pub fn moved(&self, choices: &[usize], number: usize, by: &Symmetry) -> Vec<usize> {
        let mut moved = vec![0; choices.len()];
        for (server, &choice) in choices.iter().enumerate() {
            moved[by.servers[server]] = self.images[number][server][choice];
        }
        moved
    }

    pub fn download(&self, choices: &[usize]) -> usize {
        self.subspaces.iter().zip(choices).map(|(subspaces, &choice)| subspaces[choice].len()).sum()
    }
}
