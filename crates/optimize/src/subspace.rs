//! Subspaces of GF(2)^(KL): what a query's answers span.
//!
//! A vector's bits are the sub-packets, those of message 1 lowest. The user has the first pair:
//! W = 1 and S = {2, ..., M+1}.

use std::hash::Hash;

use indexmap::IndexSet;
use itertools::Itertools;
use pircheck_internal::{Count, HUGE, count, power};
use pircheck_scheme::symmetry::Renaming;
use pircheck_scheme::{Pair, Parameters, Query, Secrecy, Sum, Term};
use pircheck_verify::Secret;
use rustc_hash::FxBuildHasher;

pub type Bits = u32;
pub const MAX_COORDINATES: u32 = Bits::BITS - 1;

/// A basis in echelon form: each vector at the index of its highest bit.
#[derive(Clone, Copy, Default)]
pub struct BitEchelon([Bits; Bits::BITS as usize]);

impl BitEchelon {
    pub fn with(mut self, vectors: impl IntoIterator<Item = Bits>) -> Self {
        for mut vector in vectors {
            while let Some(lead) = vector.checked_ilog2() {
                let pivot = &mut self.0[lead as usize];
                if *pivot == 0 {
                    *pivot = vector;
                }
                vector ^= *pivot;
            }
        }
        self
    }

    /// How many dimensions of the demand are outside the span.
    pub fn missing(&self, subpackets: u32) -> usize {
        self.0[..subpackets as usize].iter().filter(|&&vector| vector == 0).count()
    }
}

/// The reduced echelon basis, which is the same however the subspace was spanned.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Subspace(Box<[Bits]>);

impl Subspace {
    pub fn spanned_by(vectors: impl IntoIterator<Item = Bits>) -> Self {
        let mut basis = Vec::<Bits>::new();
        let BitEchelon(echelon) = BitEchelon::default().with(vectors);
        for vector in echelon.into_iter().filter(|&vector| vector != 0) {
            basis.push(basis.iter().rev().fold(vector, |rest, lower| rest.min(rest ^ lower)));
        }
        Self(basis.into())
    }

    pub fn basis(&self) -> impl ExactSizeIterator<Item = Bits> {
        self.0.iter().copied()
    }

    pub fn dimension(&self) -> usize {
        self.0.len()
    }

    pub fn moved(&self, permutation: &Permutation) -> Self {
        Self::spanned_by(self.basis().map(|vector| permutation.apply(vector)))
    }
}

/// A permutation of the coordinates.
pub struct Permutation(Vec<u32>);

impl Permutation {
    pub fn apply(&self, vector: Bits) -> Bits {
        bits(vector).map(|bit| 1 << self.0[bit as usize]).sum()
    }
}

fn bits(vector: Bits) -> impl Iterator<Item = u32> {
    let rests = std::iter::successors(Some(vector), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(Bits::trailing_zeros)
}

/// Every image of `start` under the group that `generators` generate.
pub fn orbit<T: Eq + Hash>(
    start: T,
    generators: &[Permutation],
    moved: impl Fn(&T, &Permutation) -> T,
) -> IndexSet<T, FxBuildHasher> {
    let mut found = IndexSet::from_iter([start]);
    let mut next = 0;
    while let Some(known) = found.get_index(next) {
        let images = generators.iter().map(|generator| moved(known, generator)).collect_vec();
        found.extend(images);
        next += 1;
    }
    found
}

/// The number of subspaces of dimension at most `sums`, from the Gaussian binomials' recurrence.
pub fn subspace_count(coordinates: u32, sums: u32) -> Count {
    if coordinates >= u128::BITS {
        return HUGE;
    }
    let mut by_dimension = vec![count(0); sums.min(coordinates) as usize + 1];
    by_dimension[0] = count(1);
    for _ in 0..coordinates {
        for d in (1..by_dimension.len()).rev() {
            by_dimension[d] = by_dimension[d - 1] + power(2, d as u32) * by_dimension[d];
        }
    }
    by_dimension.into_iter().sum()
}

/// The coordinates of a class.
#[derive(Clone, Copy)]
pub struct Space(pub Parameters);

impl Space {
    fn coordinates(&self) -> u32 {
        self.0.messages * self.0.subpackets
    }

    fn bit(&self, message: u32, subpacket: u32) -> u32 {
        (message - 1) * self.0.subpackets + subpacket - 1
    }

    fn term(&self, bit: u32) -> Term {
        Term::new(bit / self.0.subpackets + 1, bit % self.0.subpackets + 1)
    }

    pub fn span_of(&self, query: &Query) -> Subspace {
        let vector =
            |sum: &Sum| sum.terms().iter().map(|t| 1 << self.bit(t.message, t.subpacket)).sum();
        Subspace::spanned_by(query.sums().iter().map(vector))
    }

    pub fn query_for(&self, vectors: impl IntoIterator<Item = Bits>) -> Query {
        let sum = |vector| Sum::new(bits(vector).map(|bit| self.term(bit)), self.0.field);
        Query::new(vectors.into_iter().map(sum))
    }

    /// What is left of `subspace` once the side information is subtracted.
    pub fn unknown_part(&self, subspace: &Subspace) -> Subspace {
        let held: Bits = (1 << self.bit(self.0.side_information + 2, 1)) - (1 << self.bit(2, 1));
        Subspace::spanned_by(subspace.basis().map(|vector| vector & !held))
    }

    /// Every subspace of dimension at most `sums`, by dimension.
    pub fn subspaces(&self, sums: u32) -> IndexSet<Subspace, FxBuildHasher> {
        let mut all = IndexSet::from_iter([Subspace::spanned_by([])]);
        let mut next = 0;
        while let Some(smaller) =
            all.get_index(next).filter(|s| s.dimension() < sums as usize).cloned()
        {
            // A reduced basis grows by a vector that leads higher, and has none of the other leads.
            let leads: Bits = smaller.basis().map(|vector| 1 << vector.ilog2()).sum();
            let lowest = (leads + 1).next_power_of_two();
            let additions = (lowest..1 << self.coordinates()).filter(|vector| vector & leads == 0);
            all.extend(additions.map(|added| Subspace::spanned_by(smaller.basis().chain([added]))));
            next += 1;
        }
        all
    }

    /// What `span` becomes under a renaming that takes `secret` to the user's.
    pub fn renamed_for_first_pair(&self, span: &Subspace, secret: &Secret) -> Subspace {
        let pair = Pair::new(secret.demand(), secret.side().unwrap_or(&[]).iter().copied());
        let home = Renaming::between(&pair, &self.0.first_pair(), self.0.messages);
        span.moved(&self.permutation(|message, subpacket| (home.image(message), subpacket)))
    }

    /// The permutation that renames each (message, sub-packet).
    fn permutation(&self, rename: impl Fn(u32, u32) -> (u32, u32)) -> Permutation {
        let terms = (0..self.coordinates()).map(|bit| self.term(bit));
        let renamed = terms.map(|term| rename(term.message, term.subpacket));
        Permutation(renamed.map(|(message, subpacket)| self.bit(message, subpacket)).collect())
    }

    /// Generators of the `messages` and `subpackets` shuffles. With `kept`, of only those that keep
    /// the user's secret in that sense.
    pub fn symmetries(&self, kept: Option<Secrecy>) -> Vec<Permutation> {
        let Parameters { messages, side_information, subpackets, .. } = self.0;
        // The first and last message of each range that is permuted. A range may be empty.
        let ranges = match kept {
            None => vec![(1, messages)],
            Some(Secrecy::Demand) => vec![(1, 1), (2, messages)],
            Some(_) => vec![(1, 1), (2, side_information + 1), (side_information + 2, messages)],
        };
        let mut generators = Vec::new();
        for (first, last) in ranges.into_iter().filter(|(first, last)| first <= last) {
            for cycle in cycles(first, last) {
                generators.push(self.permutation(|m, s| (cycle(m), s)));
            }
            for cycle in cycles(1, subpackets) {
                let rename = |m, s| (m, if m == first { cycle(s) } else { s });
                generators.push(self.permutation(rename));
            }
        }
        generators
    }
}

/// A swap and a full cycle, which generate all permutations of a range.
fn cycles(first: u32, last: u32) -> impl Iterator<Item = impl Fn(u32) -> u32> {
    let ends = [first + 1, last].into_iter().dedup().filter(move |_| first < last);
    ends.map(move |end| {
        move |n| if n == end { first } else { n + u32::from(first <= n && n < end) }
    })
}

#[cfg(test)]
mod tests {
    use pircheck_scheme::Field;

    use super::*;

    fn space(messages: u32, side_information: u32, subpackets: u32) -> Space {
        let field = Field::BINARY;
        Space(Parameters { servers: 2, messages, side_information, subpackets, field })
    }

    #[test]
    fn the_subspaces_are_the_spans_of_all_sets_of_vectors() {
        let spans: IndexSet<_, FxBuildHasher> =
            (1..16).powerset().map(Subspace::spanned_by).collect();
        assert_eq!(spans.len(), 67);
        assert_eq!(space(2, 0, 2).subspaces(9), spans);
        for (coordinates, sums, expected) in [(6, 6, 2825), (7, 2, 2795), (10, 1, 1024)] {
            assert_eq!(space(coordinates, 0, 1).subspaces(sums).len(), expected);
            assert_eq!(subspace_count(coordinates, sums), count(expected));
        }
    }

    #[test]
    fn the_generators_generate_the_whole_groups() {
        let space = space(5, 2, 3);
        let order = |kept| {
            let marks: Vec<Bits> = vec![1, 2, 1 << 3, 1 << 6, 1 << 9];
            let moved =
                |list: &Vec<Bits>, by: &Permutation| list.iter().map(|&v| by.apply(v)).collect();
            orbit(marks, &space.symmetries(kept), moved).len()
        };
        let within_messages = 6 * 3 * 3 * 3;
        assert_eq!(order(None), 5 * 4 * 3 * 2 * within_messages);
        assert_eq!(order(Some(Secrecy::Demand)), 4 * 3 * 2 * within_messages);
        assert_eq!(order(Some(Secrecy::DemandAndSide)), 2 * 2 * within_messages);
    }
}
