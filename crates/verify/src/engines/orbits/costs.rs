//! What the orbit engine costs, in steps and bytes. No verdict depends on this.

use itertools::Itertools;
use pircheck_internal::{Count, count, placements};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::symmetry::{SymbolShuffles, fewest_images};
use pircheck_scheme::{Query, Row, Setting, Sum};

use crate::rows::draws::Draws;
use crate::secrets::observers::Observers;

const STEPS_PER_VIEW: u32 = 1500;
const BYTES_PER_PROBABILITY: u32 = 300;
pub const STEPS_PER_TERM_OF_A_WORD: u32 = 40;
pub const STEPS_PER_TERM_OF_A_GRAPH: u32 = 500;
pub const STEPS_PER_LISTED_TERM: u32 = 400;
pub const STEPS_PER_FORM: usize = 300;
pub const STEPS_PER_TERM_OF_A_FORM: usize = 20;
pub const STEPS_TO_RENAME_A_MESSAGE: usize = 20;
pub const STEPS_TO_PLACE_A_CASE: u32 = 30;
/// As itself, as its secret, and in the prior.
pub const COPIES_OF_A_CASE: u32 = 3;
pub const BYTES_PER_MARKING: usize = 1000;
/// With the constraints that an optimizer makes of its classes.
pub const BYTES_PER_OBSERVER: usize = 3000;

/// Writing out the probability of each view under each secret.
pub fn listing(views: usize, secrets: usize) -> Cost {
    let size = count(views) * count(secrets) * count(BYTES_PER_PROBABILITY);
    Cost { work: size, memory: size }
}

/// A lower bound on the images of `row` under all renamings.
pub fn fewest_renamings(row: &Row, messages: u32) -> Count {
    // Messages with names of their own can all be told apart.
    let products = row.queries.iter().flat_map(Query::sums).flat_map(Sum::products);
    let named = products.filter_map(|product| product.symbol.message().zip(product.names.first()));
    let distinct = named.unique_by(|named| named.1).unique_by(|named| named.0);
    let by_names = placements(messages, distinct.map(|_| 1));
    by_names.max(fewest_images(&row.pair, &row.queries, messages))
}

/// Gives a number of views, and the cost of sorting them. Labelling a graph may take far longer,
/// so a run is metered too.
pub struct Estimator<'a> {
    pub setting: &'a Setting,
    pub observers: &'a Observers,
    pub listed: &'a SymbolShuffles,
    pub rows: Vec<&'a [Query]>,
    pub steps_per_term: u32,
}

impl Estimator<'_> {
    pub fn for_all(&self) -> (Count, Cost) {
        let sizes = self.observers.sizes().collect_vec().into_iter().cartesian_product(&self.rows);
        total(sizes.map(|((size, number), row)| self.of_row(row, size, number)))
    }

    /// It reads only the queries that `observer` may get.
    pub fn for_one(&self, observer: &[u32]) -> (Count, Cost) {
        let size = observer.len() as u32;
        if self.observers.views_per_row(size) > count(1) {
            return total(self.rows.iter().map(|row| self.of_row(row, size, count(1))));
        }
        let views = self.rows.iter().flat_map(|row| self.observers.views(row, observer));
        total(views.map(|view| self.of_row(&view, size, count(1))))
    }

    /// The views and steps of `number` observers that each get `size` of these `queries`.
    fn of_row(&self, queries: &[Query], size: u32, number: Count) -> (Count, Count) {
        let views =
            number * self.observers.views_per_row(size) * self.images_per_view(queries, size);
        let all_terms: usize = queries.iter().map(Query::size).sum();
        let terms = count(all_terms.div_ceil(queries.len().max(1)) + 1) * count(size);
        (views, views * (count(STEPS_PER_VIEW) + terms * count(self.steps_per_term)))
    }

    /// A view has no more images than its row, nor than its queries have one by one.
    fn images_per_view(&self, queries: &[Query], size: u32) -> Count {
        if self.listed.is_trivial() && queries.iter().all(Query::is_plain) {
            return count(1);
        }
        let images = |queries: &[Query]| {
            Draws::in_queries(queries, self.setting).count() * self.listed.image_bound(queries)
        };
        let one_by_one: Count =
            queries.chunks(1).map(images).sorted_unstable().rev().take(size as usize).product();
        one_by_one.min(images(queries))
    }
}

fn total(parts: impl Iterator<Item = (Count, Count)>) -> (Count, Cost) {
    let (views, work) = parts.fold((count(0), count(0)), |a, b| (a.0 + b.0, a.1 + b.1));
    (views, Cost { work, memory: count(0) })
}
