//! One view before its names are drawn: a coset, and the layout of its sums.

use itertools::Itertools;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::linear::sparse_vector;
use pircheck_scheme::symmetry::Renaming;
use pircheck_scheme::{
    Error, Field, Product, Query, RandomName, Scheme, Sum, SumOrder, Symbol, shared_symbols,
};

use super::coset::{Coset, Point, Slot};

/// For each query and each of its sums, the messages that the sum names.
pub type Naming = Vec<Vec<Vec<u32>>>;

/// A server sees only a point of the coset, and how many sums each query has. The naming decides how
/// a renaming reorders the sums, so renaming is a group action on pieces, though not on views.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    pub naming: Naming,
    pub coset: Coset,
}

impl Piece {
    /// The number of sums in each query.
    pub fn shape(&self) -> Vec<usize> {
        self.naming.iter().map(Vec::len).collect()
    }
}

/// What all pieces of a scheme have in common.
pub struct Space<'a> {
    pub field: Field,
    pub meter: &'a Meter<'a>,
    order: SumOrder,
    /// The shared symbols, in order.
    shared: Vec<RandomName>,
}

impl<'a> Space<'a> {
    pub fn of(scheme: &Scheme, meter: &'a Meter<'a>) -> Self {
        let shared = shared_symbols(scheme.rows());
        let order = scheme.setting().sum_order(scheme.shuffle_set());
        Self { field: scheme.parameters().field, meter, order, shared }
    }

    fn slot(&self, symbol: Symbol, sum: u32) -> Slot {
        match symbol {
            Symbol::Stored(message, number) => Slot { message, number, sum },
            // One that no row has gets a number that no coset has.
            Symbol::Shared(name) => Slot {
                message: 0,
                number: self.shared.binary_search(&name).map_or(u32::MAX, |at| at as u32),
                sum,
            },
        }
    }

    /// Each name's coefficients are a direction of the coset.
    pub fn piece(&self, view: &[Query]) -> Result<Piece, Error> {
        let (mut constants, mut named) = (Vec::new(), Vec::new());
        for (sum, place) in view.iter().flat_map(Query::sums).zip(0..) {
            for (constant, names, symbol) in sum.parts() {
                match names.first() {
                    None => constants.push((self.slot(symbol, place), constant)),
                    Some(name) => named.push((name, self.slot(symbol, place), constant)),
                }
            }
        }
        named.sort();
        let directions = named
            .chunk_by(|a, b| a.0 == b.0)
            .map(|of_name| of_name.iter().map(|&(_, slot, value)| (slot, value)).collect());
        let coset =
            Coset::new(&sparse_vector(constants, self.field), directions, self.field, self.meter)?;
        let naming = view.iter().map(|query| query.sums().iter().map(Sum::messages).collect());
        Ok(Piece { naming: naming.collect(), coset })
    }

    /// The queries that `point` is, in this shape.
    pub fn view(&self, shape: &[usize], point: &Point) -> Vec<Query> {
        let mut sums = vec![Vec::new(); shape.iter().sum()];
        for &(Slot { message, number, sum }, value) in point {
            let symbol = if message == 0 {
                Symbol::Shared(self.shared[number as usize])
            } else {
                Symbol::Stored(message, number)
            };
            sums[sum as usize].push(Product::new(value, [], symbol));
        }
        let mut sums = sums.into_iter().map(|products| Sum::of_products(products, self.field));
        let query = |&length: &usize| Query::arranged(sums.by_ref().take(length), SumOrder::Fixed);
        shape.iter().map(query).collect()
    }

    pub fn renamed(&self, piece: &Piece, renaming: &Renaming) -> Result<Piece, Error> {
        if self.order == SumOrder::Set {
            // A set has no random name, and is sorted by all that its sums hold.
            return self.piece(&renaming.apply(&self.view(&piece.shape(), piece.coset.offset())));
        }
        let (mut naming, mut new_places) = (Naming::new(), Vec::new());
        for sums in &piece.naming {
            let renamed = sums.iter().map(|messages| {
                let images = messages.iter().map(|&message| renaming.image(message));
                images.sorted_unstable().collect_vec()
            });
            let mut sorted = renamed.enumerate().collect_vec();
            if self.order == SumOrder::List {
                sorted.sort_by(|(_, a), (_, b)| (a.len(), a).cmp(&(b.len(), b)));
            }
            let first = new_places.len();
            new_places.resize(first + sums.len(), 0);
            for (new, &(old, _)) in sorted.iter().enumerate() {
                new_places[first + old] = (first + new) as u32;
            }
            naming.push(sorted.into_iter().map(|(_, messages)| messages).collect());
        }
        let image = |slot: Slot| Slot {
            message: renaming.image(slot.message),
            sum: new_places[slot.sum as usize],
            ..slot
        };
        Ok(Piece { naming, coset: piece.coset.moved(image, self.field, self.meter)? })
    }
}
