//! Permutations of the messages.

use itertools::Itertools;

use crate::{Pair, Query, SumOrder};

/// A permutation of the messages.
#[derive(Clone, Debug)]
pub struct Renaming(Vec<u32>);

impl Renaming {
    /// Takes each `from` to its `to`. The moves must form a permutation of the messages named.
    pub fn new(messages: u32, moves: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut images = (0..=messages).collect_vec();
        for (from, to) in moves {
            images[from as usize] = to;
        }
        Self(images)
    }

    /// A renaming that takes demand to demand and side set to side set.
    pub fn between(from: &Pair, to: &Pair, messages: u32) -> Self {
        let by_role = |pair: &Pair| {
            let known = [pair.demand()].into_iter().chain(pair.side().iter().copied());
            known.chain(pair.interference(messages)).collect_vec()
        };
        Self::new(messages, by_role(from).into_iter().zip(by_role(to)))
    }

    /// The new name of `message`.
    pub fn image(&self, message: u32) -> u32 {
        self.0[message as usize]
    }

    /// A swap and a full cycle of `moved`, which generate all their permutations.
    pub fn generators(messages: u32, moved: &[u32]) -> Vec<Self> {
        let cycle = |length: usize| {
            Self::new(messages, moved[..length].iter().copied().circular_tuple_windows())
        };
        [2, moved.len()].into_iter().dedup().filter(|_| moved.len() > 1).map(cycle).collect()
    }

    /// The renamed queries, which are sets.
    pub fn apply(&self, queries: &[Query]) -> Vec<Query> {
        self.apply_in_order(queries, SumOrder::Set)
    }

    /// The renamed queries, arranged again in this order.
    pub fn apply_in_order(&self, queries: &[Query], order: SumOrder) -> Vec<Query> {
        let rename = |message, subpacket| (self.image(message), subpacket);
        queries.iter().map(|query| query.renamed(order, rename)).collect()
    }
}
