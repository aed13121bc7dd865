//! The general layout: one cell for each view, found through a hash map.

use indexmap::{IndexMap, IndexSet};
use num_bigint::BigUint;
use pircheck_internal::{Count, count};
use pircheck_scheme::symmetry::{Renaming, Symmetry, bytes_to_store, steps_to_rename};
use pircheck_scheme::{Budget, Error, Pair, Query, Scheme};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::costs::{STEPS_TO_RENAME_A_MESSAGE, Size};
use super::layout::{Blocks, CellLayout, Emitter, Plan};
use super::scenario::Scenario;

pub struct HashedPlan<'a> {
    scheme: &'a Scheme,
    scenario: Scenario,
    weights: IndexMap<(&'a Pair, Vec<Query>), BigUint, FxBuildHasher>,
    size: Size,
}

impl<'a> HashedPlan<'a> {
    pub fn new(
        scheme: &'a Scheme,
        scenario: &Scenario,
        observer: &[u32],
        spare_steps: &mut Count,
    ) -> Self {
        let mut weights = IndexMap::<_, BigUint, _>::default();
        for (row, weight) in scheme.rows().iter().zip(scheme.weights()) {
            for view in scenario.observers().views(&row.queries, observer) {
                *weights.entry((&row.pair, view.into_owned())).or_default() += weight;
            }
        }
        let (within_pair, whole) = (Symmetry::keeping_pair(scheme), Symmetry::whole(scheme));
        let renamed = scenario.shuffles.messages;
        let pairs = if renamed { scenario.parameters.pair_count() } else { count(1) };
        let mut size = Size::default();
        if renamed {
            size.emitter.work =
                pairs * count(STEPS_TO_RENAME_A_MESSAGE * scenario.parameters.messages);
        }
        for (_, view) in weights.keys() {
            let images = within_pair.orbit_size(view, spare_steps);
            let cells = if renamed { whole.orbit_size(view, spare_steps) } else { images };
            size.cells += cells;
            size.additions += pairs * images;
            size.emitter.work += pairs * images * steps_to_rename(view)
                + images * within_pair.steps_per_image(view)
                + cells * whole.steps_per_image(view);
            size.emitter.memory += (images + cells) * bytes_to_store(view);
        }
        Self { scheme, scenario: *scenario, weights, size }
    }
}

impl<'a> Plan<'a> for HashedPlan<'a> {
    fn size(&self) -> Size {
        self.size
    }

    fn build(self: Box<Self>, budget: &Budget) -> Result<CellLayout<'a>, Error> {
        let Self { scheme, scenario, weights, .. } = *self;
        let (within_pair, whole) = (Symmetry::keeping_pair(scheme), Symmetry::whole(scheme));
        let mut views = IndexSet::<Vec<Query>, FxBuildHasher>::default();
        let mut additions = FxHashMap::<Pair, Vec<(usize, usize)>>::default();
        let mut orbit_of = FxHashMap::<(&Pair, usize), usize>::default();
        let mut orbits = Vec::<(BigUint, u128)>::new();
        for ((pair, view), weight) in weights {
            if !views.contains(&view) {
                for image in whole.orbit(view.clone()) {
                    budget.proceed()?;
                    views.insert(image);
                }
            }
            let start = (pair, cell_of(&views, &view));
            if !orbit_of.contains_key(&start) {
                let listed = additions.entry(pair.clone()).or_default();
                let before = listed.len();
                for image in within_pair.orbit(view) {
                    budget.proceed()?;
                    let cell = cell_of(&views, &image);
                    orbit_of.insert((pair, cell), orbits.len());
                    listed.push((cell, orbits.len()));
                }
                orbits.push((BigUint::ZERO, (listed.len() - before) as u128));
            }
            orbits[orbit_of[&start]].0 += weight;
        }
        let cells = std::iter::repeat_n(1, views.len());
        let given = scenario.shuffles.messages.then(|| scheme.rows()[0].pair.clone());
        let emitter = Hashed { views, additions, given, messages: scenario.parameters.messages };
        Ok(CellLayout::new(scheme, &scenario, emitter, cells, &orbits))
    }
}

fn cell_of(views: &IndexSet<Vec<Query>, FxBuildHasher>, view: &[Query]) -> usize {
    views.get_index_of(view).expect("the views are closed under the shuffles")
}

struct Hashed {
    views: IndexSet<Vec<Query>, FxBuildHasher>,
    /// The cells and shares of each pair that has rows.
    additions: FxHashMap<Pair, Vec<(usize, usize)>>,
    /// Under the `messages` shuffle, the one pair that has rows.
    given: Option<Pair>,
    messages: u32,
}

impl Emitter for Hashed {
    fn emit(&self, pair: &Pair, add: &mut dyn FnMut(Blocks, usize)) {
        let renaming =
            self.given.as_ref().map(|given| Renaming::between(given, pair, self.messages));
        for &(cell, share) in &self.additions[self.given.as_ref().unwrap_or(pair)] {
            let renamed = |by: &Renaming| cell_of(&self.views, &by.apply(&self.views[cell]));
            add(Blocks::listed(&[renaming.as_ref().map_or(cell, renamed)]), share);
        }
    }

    fn view(&self, block: usize, _: usize) -> Vec<Query> {
        self.views[block].clone()
    }
}
