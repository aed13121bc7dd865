//! The renamings that the shuffles apply, and the orbits of queries under them.

mod images;
mod outcomes;
pub(crate) mod renamed_rows;

use std::collections::BTreeMap;
use std::hash::Hash;

use indexmap::IndexSet;
use itertools::Itertools;
use pircheck_internal::{Count, count, placements};
use rustc_hash::FxBuildHasher;

use crate::parts::{ShuffleParts, StripePart};
use crate::{Pair, Query, Scheme, Sum};

pub use crate::model::renaming::Renaming;
pub use crate::released::StripeGroup;
pub use images::SymbolShuffles;

/// For a scheme with no [wider feature](Scheme::wider_feature), a group of renamings: messages within each class, and each message's sub-packets.
///
/// A uniform element of a group takes a point to a uniform point of its orbit, so listing the
/// orbit stands for listing the group.
#[derive(Clone, Debug)]
pub struct Symmetry {
    classes: Vec<Vec<u32>>,
    generators: Vec<Renaming>,
    stripes: SymbolShuffles,
    shuffled_subpackets: u32,
    unordered: bool,
}

impl Symmetry {
    fn new(scheme: &Scheme, mut classes: Vec<Vec<u32>>) -> Self {
        // The last two, and `positions` and `bases`, are wider features.
        let ShuffleParts { servers: _, messages: renames, stripes, signs: _, shared: _ } =
            scheme.shuffle_set().parts();
        let shuffled_subpackets = match stripes {
            StripePart::Subpackets => scheme.parameters().subpackets,
            StripePart::None | StripePart::Positions | StripePart::Bases => 1,
        };
        classes.retain(|class| renames && class.len() > 1);
        let messages = scheme.parameters().messages;
        let generators =
            classes.iter().flat_map(|class| Renaming::generators(messages, class)).collect();
        let stripes = SymbolShuffles::of(scheme);
        Self { classes, generators, stripes, shuffled_subpackets, unordered: false }
    }

    /// The shuffles' renamings that keep the (W, S) of the rows.
    pub fn keeping_pair(scheme: &Scheme) -> Self {
        let pair = &scheme.rows()[0].pair;
        let interference = pair.interference(scheme.parameters().messages).collect();
        Self::new(scheme, vec![pair.side().to_vec(), interference])
    }

    /// The shuffles' renamings, to any (W, S).
    pub fn whole(scheme: &Scheme) -> Self {
        Self::new(scheme, vec![(1..=scheme.parameters().messages).collect()])
    }

    /// Whether lists of the same queries in another order count as one.
    pub(crate) fn unordered(self, unordered: bool) -> Self {
        Self { unordered, ..self }
    }

    pub(crate) fn normalized(&self, mut queries: Vec<Query>) -> Vec<Query> {
        if self.unordered {
            queries.sort_unstable();
        }
        queries
    }

    fn neighbours(&self, queries: &[Query]) -> Vec<Vec<Query>> {
        let mut images = self.generators.iter().map(|g| g.apply(queries)).collect_vec();
        images.extend(self.stripes.neighbours(queries));
        images
    }

    /// Each distinct image of `start` once, beginning with `start`.
    pub fn orbit(&self, start: Vec<Query>) -> impl Iterator<Item = Vec<Query>> + use<'_> {
        orbit(self.normalized(start), |queries| {
            self.neighbours(queries).into_iter().map(|image| self.normalized(image)).collect()
        })
    }

    /// The steps that [`Self::orbit`] takes for each image of `queries`.
    pub fn steps_per_image(&self, queries: &[Query]) -> Count {
        let size: usize = queries.iter().map(Query::size).sum();
        let cycles = if self.shuffled_subpackets == 1 { 0 } else { 2 * size };
        count(self.generators.len() + cycles + 1) * steps_to_rename(queries)
    }

    /// An upper bound on the size of an orbit. A large bound is often loose, so it is first tested
    /// by listing the orbit, for as long as `spare_steps` last.
    pub fn orbit_size(&self, queries: &[Query], spare_steps: &mut Count) -> Count {
        let bound = self.bound(queries);
        let steps = self.steps_per_image(queries);
        let affordable = usize::try_from((*spare_steps / steps).0).unwrap_or(usize::MAX);
        if bound.0 <= 1000 || affordable < 2 {
            return bound;
        }
        let listed = self.orbit(queries.to_vec()).take(affordable).count();
        *spare_steps -= count(listed) * steps;
        if listed < affordable { count(listed) } else { bound }
    }

    /// Counts the images with the sums kept in order, which can only tell more of them apart.
    fn bound(&self, queries: &[Query]) -> Count {
        if self.generators.is_empty() && self.shuffled_subpackets == 1 {
            return count(1);
        }
        let mut uses = BTreeMap::<u32, BTreeMap<u32, Vec<(usize, u64)>>>::new();
        for (position, sum) in queries.iter().flat_map(Query::sums).enumerate() {
            for term in sum.terms() {
                let column = uses.entry(term.message).or_default().entry(term.subpacket);
                column.or_default().push((position, term.coefficient));
            }
        }
        let mut images = count(1);
        let mut alike = vec![BTreeMap::<_, u32>::new(); self.classes.len()];
        for (message, columns) in uses {
            let mut columns = columns.into_iter().collect_vec();
            if self.shuffled_subpackets > 1 {
                columns.iter_mut().for_each(|(subpacket, _)| *subpacket = 0);
                columns.sort_unstable();
                let repeats = columns.iter().dedup_with_count().map(|(times, _)| times as u32);
                images *= placements(self.shuffled_subpackets, repeats);
            }
            if let Some(at) = self.classes.iter().position(|c| c.binary_search(&message).is_ok()) {
                *alike[at].entry(columns).or_default() += 1;
            }
        }
        for (class, groups) in self.classes.iter().zip(alike) {
            images *= placements(class.len() as u32, groups.into_values());
        }
        images
    }
}

/// Each distinct image of `start` once, beginning with `start`. `neighbours` gives the images under
/// some generators.
pub fn orbit<T: Clone + Eq + Hash>(
    start: T,
    neighbours: impl Fn(&T) -> Vec<T>,
) -> impl Iterator<Item = T> {
    let mut found = IndexSet::<_, FxBuildHasher>::from_iter([start]);
    let mut expanded = 0;
    (0..).map_while(move |position| {
        while position == found.len() && expanded < position {
            found.extend(neighbours(&found[expanded]));
            expanded += 1;
        }
        found.get_index(position).cloned()
    })
}

/// The steps that an estimate may spend on listing orbits.
pub const STEPS_FOR_ESTIMATES: Count = std::num::Saturating(50_000_000);

/// The steps that it takes to rename `queries` and look the result up.
pub fn steps_to_rename(queries: &[Query]) -> Count {
    count(queries.iter().map(|q| 100 + 40 * q.sums().len() + 15 * q.size()).sum::<usize>())
}

/// The bytes that a stored copy of `queries` takes.
pub fn bytes_to_store(queries: &[Query]) -> Count {
    count(80 + queries.iter().map(|q| 48 + 32 * q.sums().len() + 16 * q.size()).sum::<usize>())
}

/// The bytes that a renamed copy of `pair` takes. Making it takes about as many steps.
pub fn bytes_to_store_case(pair: &Pair) -> Count {
    let functions = pair.wanted().functions();
    let sums = functions.iter().chain(pair.held_sums().unwrap_or_default());
    let of_sum = |sum: &Sum| 48 + 16 * sum.terms().len() + 128 * sum.products().len();
    let known: usize = pair.knows().iter().map(|(_, messages)| 64 + 4 * messages.len()).sum();
    count(128 + 4 * pair.side().len() + known + sums.map(of_sum).sum::<usize>())
}

/// A lower bound on the images of `pair` and `queries` under all renamings of the `messages`.
///
/// A renaming that keeps them takes each message to one that each cell names as often.
pub fn fewest_images(pair: &Pair, queries: &[Query], messages: u32) -> Count {
    let functions = pair.wanted().functions();
    let cells = [&functions[..], pair.held_sums().unwrap_or_default()];
    let cells = cells.into_iter().chain(queries.iter().map(Query::sums)).zip(1usize..);
    let named = cells.flat_map(|(sums, cell)| {
        sums.iter().flat_map(Sum::messages).map(move |message| (message, cell))
    });
    let cells_of = pair.side().iter().map(|&message| (message, 0)).chain(named).into_group_map();
    placements(messages, cells_of.into_values().counts().into_values().map(|alike| alike as u32))
}
