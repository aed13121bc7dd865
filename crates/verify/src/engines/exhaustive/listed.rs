//! The layout where no shuffle changes a view: one cell for each view that the rows have.

use indexmap::IndexSet;
use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_internal::count;
use pircheck_scheme::budget::Cost;
use pircheck_scheme::{Budget, Error, Pair, Query, Scheme};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::costs::{BYTES_PER_ADDITION, BYTES_PER_CELL, STEPS_PER_ADDITION, Size};
use super::layout::{Blocks, CellLayout, Emitter, Plan};
use super::numbering::{View, number};
use super::scenario::Scenario;

pub struct ListedPlan<'a> {
    scheme: &'a Scheme,
    scenario: Scenario,
    listed: Listed<'a>,
    /// The different weights that a view has under a pair.
    weights: IndexSet<BigUint, FxBuildHasher>,
}

struct Listed<'a> {
    views: Vec<View<'a>>,
    /// The cells of each pair, each once and with the number of its weight.
    additions: FxHashMap<&'a Pair, Vec<(usize, usize)>>,
}

impl<'a> ListedPlan<'a> {
    pub fn new(scheme: &'a Scheme, scenario: &Scenario, observer: &[u32]) -> Self {
        let observers = scenario.observers();
        let views = scheme.rows().iter().flat_map(|row| observers.views(&row.queries, observer));
        let (cells, views) = number(views.collect());
        let per_row = cells.len() / scheme.rows().len();

        let (mut weights, mut additions) = (IndexSet::default(), FxHashMap::default());
        for (pair, rows) in scheme.rows_by_pair() {
            let cells_of = |&row: &usize| {
                cells[row * per_row..][..per_row].iter().map(move |&cell| (cell, row))
            };
            let by_cell = rows.iter().flat_map(cells_of).sorted_unstable().collect_vec();
            let merged = by_cell.chunk_by(|a, b| a.0 == b.0).map(|alike| {
                let weight = alike.iter().map(|&(_, row)| &scheme.weights()[row]).sum();
                (alike[0].0, weights.insert_full(weight).0)
            });
            additions.insert(pair, merged.collect());
        }
        Self { scheme, scenario: *scenario, listed: Listed { views, additions }, weights }
    }
}

impl<'a> Plan<'a> for ListedPlan<'a> {
    fn size(&self) -> Size {
        let cells = count(self.listed.views.len());
        let additions = count(self.listed.additions.values().map(Vec::len).sum::<usize>());
        let memory = cells * count(BYTES_PER_CELL) + additions * count(BYTES_PER_ADDITION);
        let work = additions * count(STEPS_PER_ADDITION);
        Size { cells, additions, emitter: Cost { work, memory } }
    }

    fn build(self: Box<Self>, _: &Budget) -> Result<CellLayout<'a>, Error> {
        let orbits = self.weights.into_iter().map(|weight| (weight, 1)).collect_vec();
        let cells = std::iter::repeat_n(1, self.listed.views.len());
        Ok(CellLayout::new(self.scheme, &self.scenario, self.listed, cells, &orbits))
    }
}

impl Emitter for Listed<'_> {
    fn emit(&self, pair: &Pair, add: &mut dyn FnMut(Blocks, usize)) {
        self.additions[pair].iter().for_each(|&(cell, share)| add(Blocks::listed(&[cell]), share));
    }

    fn view(&self, block: usize, _: usize) -> Vec<Query> {
        self.views[block].to_vec()
    }
}
