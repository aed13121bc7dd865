//! The shuffles of the stripes, as a group that acts on queries.

use itertools::Itertools;
use pircheck_internal::{Count, count, placements};

use crate::{Field, Query, Setting, ShuffleSet, StripeShuffle, Sum, SumOrder, Term};

/// The permutations or matrices that a shuffle applies to the stripes.
#[derive(Clone, Copy, Debug)]
pub struct StripeGroup {
    shuffle: StripeShuffle,
    stripes: u32,
    symbols_per_stripe: u32,
    field: Field,
    order: SumOrder,
}

impl StripeGroup {
    /// The group that `shuffles` apply in `setting`. It keeps a list's sums in their places.
    pub fn new(setting: &Setting, shuffles: ShuffleSet) -> Self {
        Self {
            shuffle: shuffles.stripes(),
            stripes: setting.stripes(),
            symbols_per_stripe: setting.storage().symbols_per_stripe(),
            field: setting.parameters().field,
            order: if setting.sum_order(shuffles) == SumOrder::Set {
                SumOrder::Set
            } else {
                SumOrder::Fixed
            },
        }
    }

    /// Whether it leaves every query as it is.
    pub fn is_trivial(&self) -> bool {
        match self.shuffle {
            StripeShuffle::None => true,
            StripeShuffle::Positions | StripeShuffle::Subpackets => self.stripes == 1,
            StripeShuffle::Bases => self.stripes == 1 && self.field.order() == 2,
        }
    }

    /// The images of `queries` under a set of generators. Under `bases`, every coefficient must be drawn.
    pub fn neighbours(&self, queries: &[Query]) -> Vec<Vec<Query>> {
        if self.is_trivial() {
            return Vec::new();
        }
        let mixes = match self.shuffle {
            StripeShuffle::Positions => return self.cycled(queries, None).collect(),
            StripeShuffle::None | StripeShuffle::Subpackets => false,
            StripeShuffle::Bases => true,
        };
        let mut images = Vec::new();
        for message in messages_in(queries) {
            images.extend(self.cycled(queries, Some(message)));
            if mixes {
                images.extend(self.mixed(queries, message));
            }
        }
        images
    }

    /// A swap and a full cycle of the stripes of one message, or of all.
    fn cycled(&self, queries: &[Query], moved: Option<u32>) -> impl Iterator<Item = Vec<Query>> {
        let lengths = [2, self.stripes].into_iter().dedup().filter(|_| self.stripes > 1);
        lengths.map(move |length| {
            let (step, end) = (self.symbols_per_stripe, length * self.symbols_per_stripe);
            let cycle = |message, number| match moved.is_none_or(|moved| moved == message)
                && number <= end
            {
                true => (message, (number - 1 + step) % end + 1),
                false => (message, number),
            };
            queries.iter().map(|query| query.renamed(self.order, cycle)).collect()
        })
    }

    /// With the permutations, these generate every invertible matrix: each multiple of the first
    /// stripe, and the first added to the second.
    fn mixed(&self, queries: &[Query], message: u32) -> Vec<Vec<Query>> {
        let is_first =
            |term: &Term| term.message == message && term.subpacket <= self.symbols_per_stripe;
        let mapped = |image: &dyn Fn(Term) -> Vec<Term>| {
            let terms = |term: &Term| if is_first(term) { image(*term) } else { vec![*term] };
            let sum = |sum: &Sum| sum.with_terms(sum.terms().iter().flat_map(terms), self.field);
            queries
                .iter()
                .map(|query| Query::arranged(query.sums().iter().map(sum), self.order))
                .collect_vec()
        };
        let scalars = (self.field.order() > 2).then(|| self.field.primitive_element()).into_iter();
        let scaled = |scalar| {
            mapped(&|term| {
                vec![Term { coefficient: self.field.multiply(scalar, term.coefficient), ..term }]
            })
        };
        let added = || {
            mapped(&|term| {
                vec![term, Term { subpacket: term.subpacket + self.symbols_per_stripe, ..term }]
            })
        };
        scalars.map(scaled).chain((self.stripes > 1).then(added)).collect()
    }

    /// An upper bound on the number of images of `queries`, in any draw.
    pub fn orbit_bound(&self, queries: &[Query]) -> Count {
        let sums = || queries.iter().flat_map(Query::sums);
        let symbols = sums().flat_map(Sum::parts).filter_map(|(_, _, symbol)| match symbol {
            crate::Symbol::Stored(message, number) => {
                Some((message, (number - 1) / self.symbols_per_stripe))
            }
            crate::Symbol::Shared(_) => None,
        });
        let used = symbols.sorted_unstable().dedup().collect_vec();
        let picks = |stripes: usize| placements(self.stripes, std::iter::repeat_n(1, stripes));
        let of_messages = used.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len);
        match self.shuffle {
            StripeShuffle::None => count(1),
            StripeShuffle::Positions => {
                picks(used.iter().map(|(_, stripe)| stripe).unique().count())
            }
            StripeShuffle::Subpackets => of_messages.map(picks).product(),
            StripeShuffle::Bases => {
                let most_rank = sums().count() * self.symbols_per_stripe as usize;
                let vectors = count(self.field.order()).pow(self.stripes);
                of_messages.map(|stripes| vectors.pow(stripes.min(most_rank) as u32)).product()
            }
        }
    }
}

fn messages_in(queries: &[Query]) -> impl Iterator<Item = u32> {
    queries.iter().flat_map(Query::sums).flat_map(Sum::messages).sorted_unstable().dedup()
}
