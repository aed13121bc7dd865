//! What the shuffles of the stripes, the signs and the shared symbols make of some queries.

use itertools::Itertools;
use pircheck_internal::{Count, count, placements};

use super::orbit;
use crate::parts::{ShuffleParts, StripePart};
use crate::{
    Field, Query, RandomName, Row, Scheme, Setting, ShuffleSet, StripeBlocks, Sum, SumOrder,
    Symbol, Term, shared_symbols,
};

/// Every shuffle but `servers` and `messages`. The signs come first, and the rest form a group.
/// A list's sums keep their places.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct SymbolShuffles {
    stripes: StripePart,
    has_signs: bool,
    /// Those that are permuted.
    shared: Vec<RandomName>,
    blocks: StripeBlocks,
    symbols_per_stripe: u32,
    field: Field,
    order: SumOrder,
}

/// A block, and the message whose stripes in it are moved, unless those of all messages are.
type Moved = (u32, Option<u32>);

impl SymbolShuffles {
    /// Those among `shuffles`, for a scheme with these `rows` whose sums are in this `order`.
    pub fn new(setting: &Setting, shuffles: ShuffleSet, rows: &[Row], order: SumOrder) -> Self {
        let ShuffleParts { servers: _, messages: _, stripes, signs, shared } = shuffles.parts();
        let (field, symbols_per_stripe) =
            (setting.parameters().field, setting.storage().symbols_per_stripe());
        Self {
            has_signs: signs && field.characteristic() != 2,
            shared: if shared { shared_symbols(rows) } else { Vec::new() },
            ..Self::of_stripes(stripes, StripeBlocks::of(setting), symbols_per_stripe, field, order)
        }
    }

    /// Those of `scheme`.
    pub fn of(scheme: &Scheme) -> Self {
        let (setting, shuffles) = (scheme.setting(), scheme.shuffle_set());
        Self::new(setting, shuffles, scheme.rows(), setting.sum_order(shuffles))
    }

    pub(crate) fn of_stripes(
        stripes: StripePart,
        blocks: StripeBlocks,
        symbols_per_stripe: u32,
        field: Field,
        order: SumOrder,
    ) -> Self {
        let order = if order == SumOrder::Set { order } else { SumOrder::Fixed };
        Self {
            stripes,
            has_signs: false,
            shared: Vec::new(),
            blocks,
            symbols_per_stripe,
            field,
            order,
        }
    }

    /// Whether they leave every query as it is.
    pub fn is_trivial(&self) -> bool {
        !self.has_signs && self.shared.len() <= 1 && self.keeps_the_stripes()
    }

    /// Whether no stripe is moved or mixed.
    pub fn keeps_the_stripes(&self) -> bool {
        let are_alone = self.blocks.count() == 1 && self.blocks.size(0, None) == 1;
        match self.stripes {
            StripePart::None => true,
            StripePart::Positions | StripePart::Subpackets => are_alone,
            StripePart::Bases => are_alone && self.field.order() == 2,
        }
    }

    /// The images of `queries`, each with the n for which it has probability 1/n. One may repeat.
    /// Under `bases`, every coefficient must be drawn.
    pub fn images(&self, queries: Vec<Query>) -> Vec<(Vec<Query>, Count)> {
        let signed = orbit(queries, |queries| self.flipped(queries)).collect_vec();
        let (signings, mut images) = (count(signed.len()), Vec::new());
        for queries in signed {
            let moved = orbit(queries, |queries| self.neighbours(queries)).collect_vec();
            let among = signings * count(moved.len());
            images.extend(moved.into_iter().map(|image| (image, among)));
        }
        images
    }

    /// The images of `queries` under a set of generators of the group.
    pub(crate) fn neighbours(&self, queries: &[Query]) -> Vec<Vec<Query>> {
        let mut images = cycle_lengths(self.shared.len() as u32)
            .map(|length| self.with_shared_cycled(queries, length))
            .collect_vec();
        if self.keeps_the_stripes() {
            return images;
        }
        for (moved @ (block, message), _) in self.moved_in(queries) {
            let size = self.blocks.size(block, message);
            images.extend(cycle_lengths(size).map(|length| self.cycled(queries, moved, length)));
            if self.stripes == StripePart::Bases {
                images.extend(self.mixed(queries, moved, size));
            }
        }
        images
    }

    /// An upper bound on the number of [`Self::images`] of `queries`, in any draw.
    pub fn image_bound(&self, queries: &[Query]) -> Count {
        let sums = || queries.iter().flat_map(Query::sums);
        let picks = |of: u32, picked: usize| placements(of, std::iter::repeat_n(1, picked));
        let most_rank = sums().count() * self.symbols_per_stripe as usize;
        let of_stripes = self.moved_in(queries).into_iter().map(|((block, message), used)| {
            let size = self.blocks.size(block, message);
            match self.stripes {
                StripePart::None => count(1),
                StripePart::Positions | StripePart::Subpackets => picks(size, used),
                StripePart::Bases => {
                    count(self.field.order()).pow(size).pow(used.min(most_rank) as u32)
                }
            }
        });
        let shared = sums().flat_map(Sum::products).filter_map(|product| product.symbol.shared());
        let shared = shared.filter(|name| self.shared.binary_search(name).is_ok()).unique().count();
        of_stripes.product::<Count>()
            * picks(self.shared.len() as u32, shared)
            * count(2).pow(self.signed_in(queries).len() as u32)
    }

    /// The message and the stripe of each stored symbol of `queries`.
    fn stripes_in(&self, queries: &[Query]) -> impl Iterator<Item = (u32, u32)> {
        let parts = queries.iter().flat_map(Query::sums).flat_map(Sum::parts);
        parts.filter_map(|(_, _, symbol)| match symbol {
            Symbol::Stored(message, number) => {
                Some((message, (number - 1) / self.symbols_per_stripe))
            }
            Symbol::Shared(_) => None,
        })
    }

    /// What is moved on its own, with the number of its stripes that `queries` have.
    fn moved_in(&self, queries: &[Query]) -> Vec<(Moved, usize)> {
        let moves_apart = match self.stripes {
            StripePart::None => return Vec::new(),
            StripePart::Positions => false,
            StripePart::Subpackets | StripePart::Bases => true,
        };
        let used = self
            .stripes_in(queries)
            .map(|(message, stripe)| (moves_apart.then_some(message), self.blocks.home(stripe)));
        let used = used.sorted_unstable().dedup().map(|(message, (block, _))| (block, message));
        used.dedup_with_count().map(|(stripes, moved)| (moved, stripes)).collect()
    }

    /// The stripes of `queries` that get a sign.
    fn signed_in(&self, queries: &[Query]) -> Vec<u32> {
        if !self.has_signs {
            return Vec::new();
        }
        self.stripes_in(queries).map(|(_, stripe)| stripe).sorted_unstable().dedup().collect()
    }

    fn mapped(&self, queries: &[Query], image: impl Fn(&Sum) -> Sum) -> Vec<Query> {
        queries
            .iter()
            .map(|query| Query::arranged(query.sums().iter().map(&image), self.order))
            .collect()
    }

    /// `queries` with the sign of each of their stripes changed in turn.
    fn flipped(&self, queries: &[Query]) -> Vec<Vec<Query>> {
        let flip = |stripe| {
            let image = |symbol| match symbol {
                Symbol::Stored(_, number) if (number - 1) / self.symbols_per_stripe == stripe => {
                    (symbol, self.field.negate(1))
                }
                _ => (symbol, 1),
            };
            self.mapped(queries, |sum| sum.mapped(image, self.field))
        };
        self.signed_in(queries).into_iter().map(flip).collect()
    }

    /// `queries` with the first `length` shared symbols cycled.
    fn with_shared_cycled(&self, queries: &[Query], length: u32) -> Vec<Query> {
        let cycle = &self.shared[..length as usize];
        let next =
            |name| cycle.binary_search(&name).map_or(name, |at| cycle[(at + 1) % cycle.len()]);
        queries
            .iter()
            .map(|query| query.with_shared_renamed(next, self.order, self.field))
            .collect()
    }

    /// `queries` with the first `length` stripes of a block cycled.
    fn cycled(&self, queries: &[Query], (block, moved): Moved, length: u32) -> Vec<Query> {
        let width = self.symbols_per_stripe;
        let cycle = |message, number: u32| {
            let (own_block, place) = self.blocks.home((number - 1) / width);
            match moved.is_none_or(|moved| moved == message) && own_block == block && place < length
            {
                true => (
                    message,
                    self.blocks.member(block, (place + 1) % length) * width
                        + (number - 1) % width
                        + 1,
                ),
                false => (message, number),
            }
        };
        queries.iter().map(|query| query.renamed(self.order, cycle)).collect()
    }

    /// With the permutations, these generate every invertible matrix on a block of this `size`: each
    /// multiple of its first stripe, and the first added to the second.
    fn mixed(&self, queries: &[Query], (block, message): Moved, size: u32) -> Vec<Vec<Query>> {
        let (width, first) = (self.symbols_per_stripe, self.blocks.member(block, 0));
        let is_first =
            |term: &Term| Some(term.message) == message && (term.subpacket - 1) / width == first;
        let mapped = |image: &dyn Fn(Term) -> Vec<Term>| {
            let terms = |term: &Term| if is_first(term) { image(*term) } else { vec![*term] };
            self.mapped(queries, |sum| {
                sum.with_terms(sum.terms().iter().flat_map(terms), self.field)
            })
        };
        let scalars = (self.field.order() > 2).then(|| self.field.primitive_element()).into_iter();
        let scaled = |scalar| {
            mapped(&|term| {
                vec![Term { coefficient: self.field.multiply(scalar, term.coefficient), ..term }]
            })
        };
        let added = || {
            let step = (self.blocks.member(block, 1) - first) * width;
            mapped(&|term| vec![term, Term { subpacket: term.subpacket + step, ..term }])
        };
        scalars.map(scaled).chain((size > 1).then(added)).collect()
    }
}

/// A swap and a full cycle generate all permutations of `size` things.
fn cycle_lengths(size: u32) -> impl Iterator<Item = u32> {
    [2, size].into_iter().dedup().filter(move |_| size > 1)
}
