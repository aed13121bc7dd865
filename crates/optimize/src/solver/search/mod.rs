//! The best linear scheme for a placement, by column generation.
//!
//! The program is stated by its dual, with a row for each outcome so far. Its variables are the price of
//! the download, which is the rate; a floor for each orbit of cases; and a price for each equation of
//! privacy. No outcome may cost less than its floor, and the rows' weights are the scheme.

mod candidates;
mod paths;
mod prices;
mod vectors;
mod views;

use std::collections::BTreeMap;
use std::hash::Hash;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use num_traits::{One, ToPrimitive, Zero};
use pircheck_internal::{Count, UnionFind, approximately, count, fraction};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Budget, Error, Rational, Row, Scheme, Setting, ShuffleSet};
use rustc_hash::FxBuildHasher;

use super::linear::Constraint;
use super::linear::large::{Approximation, LargeProgram, too_delicate};
use super::setting::SettingSolver;
use super::setting::model::Model;
use super::setting::symmetry::Symmetry;
use crate::SearchClass;
use crate::certificate::ViewPrice;
use candidates::{Candidates, Coordinates};
use paths::{Paths, Prices, best_order};
use views::{Privacy, Views};

const JOB: &str = "the search";
const STEPS_PER_EDGE: usize = 100;
const BYTES_PER_EDGE: usize = 6;
const BYTES_PER_QUERY: usize = 500;
const BYTES_PER_EVENT: usize = 200;
/// An outcome must cost this much less than its floor to be added.
const TOLERANCE: f64 = 1e-7;
/// The rows before those of the outcomes: the rate is at least 0, and the floors add up to the demand.
const FIXED_ROWS: usize = 2;

/// The first case of an orbit.
struct Representative {
    case: usize,
    orbit_size: usize,
    paths: Paths,
}

struct Search<'a> {
    model: &'a Model<'a>,
    symmetries: &'a [Symmetry],
    coordinates: Coordinates,
    candidates: Candidates,
    views: Views,
    privacy: Privacy,
    representatives: Vec<Representative>,
    /// A choice for each server, under its representative, its download and its events.
    outcomes: IndexMap<(usize, usize, Vec<usize>), Vec<usize>, FxBuildHasher>,
    program: LargeProgram,
}

impl SettingSolver<'_> {
    /// The best scheme of `class`, if there is any. The search ends once it reaches `ceiling`.
    pub fn search(
        &self,
        class: &SearchClass,
        ceiling: &Rational,
        budget: &Budget,
    ) -> Result<Option<Scheme>, Error> {
        let (setting, meter) = (self.setting.for_search(class)?, Meter::new(budget, JOB));
        let mut search = Search::new(&self.model, &self.symmetries, &setting, class, &meter)?;
        let optimum = search.generate_columns(ceiling.to_f64().unwrap_or(f64::INFINITY), &meter)?;
        search.scheme(&optimum, &setting, &meter)
    }

    /// The same to the end, with prices that prove it the best.
    pub fn search_with_proof(
        &self,
        class: &SearchClass,
        budget: &Budget,
    ) -> Result<(Option<Scheme>, Vec<ViewPrice>), Error> {
        let (setting, meter) = (self.setting.for_search(class)?, Meter::new(budget, JOB));
        let mut search = Search::new(&self.model, &self.symmetries, &setting, class, &meter)?;
        let optimum = search.generate_columns(f64::INFINITY, &meter)?;
        Ok((
            search.scheme(&optimum, &setting, &meter)?,
            search.exact_prices(&optimum.point, &meter)?,
        ))
    }
}

impl<'a> Search<'a> {
    fn new(
        model: &'a Model,
        symmetries: &'a [Symmetry],
        setting: &Setting,
        class: &SearchClass,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let lengths =
            (1..=model.messages as u32).map(|message| setting.length(message)).collect_vec();
        let field = setting.parameters().field;
        let (needed, most) =
            (lengths.iter().sum::<u32>(), vectors::Packing::new(field.order()).max_coordinates());
        if needed as usize > most {
            let size = format!(
                "{needed} sub-packets in all, past the fixed limit of {most} at q = {}",
                field.order()
            );
            return Err(Error::TooLarge(format!("{JOB} has {size}")));
        }
        let coordinates =
            Coordinates::new(&lengths, field, class.sums.map_or(usize::MAX, |sums| sums as usize));

        let mut orbits = UnionFind::new(model.cases.len());
        symmetries
            .iter()
            .flat_map(|by| by.cases.iter().enumerate())
            .for_each(|(case, &image)| orbits.unite(case, image));
        let orbit_sizes = (0..model.cases.len())
            .map(|case| orbits.first(case))
            .sorted()
            .dedup_with_count()
            .collect_vec();
        let orders = orbit_sizes
            .iter()
            .map(|&(_, case)| best_order(model, case, &coordinates))
            .collect_vec();
        let edges: Count = orders.iter().map(|(edges, _)| *edges).sum();
        let events = coordinates.view_count(model) * count(model.cases.len());
        let cost = Cost {
            work: edges * count(STEPS_PER_EDGE) + events * count(2000),
            memory: edges * count(BYTES_PER_EDGE) + events * count(BYTES_PER_EVENT),
        };
        let size = format!(
            "{JOB}, over {} views and {} steps,",
            approximately(events.0),
            approximately(edges.0)
        );
        cost.within(meter.budget(), &size)?;

        let candidates = Candidates::new(model, symmetries, &coordinates);
        let views = Views::new(model, &candidates);
        let privacy = Privacy::new(model, symmetries, &candidates, &views, meter)?;
        let mut representatives = Vec::new();
        for (&(orbit_size, case), (_, order)) in orbit_sizes.iter().zip(&orders) {
            let paths = Paths::new(model, case, order, &coordinates, &candidates, meter)?;
            representatives.push(Representative { case, orbit_size, paths });
        }

        let scale =
            fraction(setting.parameters().subpackets, model.setting.parameters().subpackets);
        let floors = (1..=representatives.len()).map(|floor| (floor, Rational::one())).collect();
        let program = LargeProgram {
            variables: 1 + representatives.len() + privacy.equations.len(),
            cost: vec![(0, Rational::one())],
            rows: vec![
                Constraint { entries: vec![(0, Rational::one())], constant: Rational::zero() },
                Constraint { entries: floors, constant: model.wanted_size() * scale },
            ],
            equations: 0,
        };
        let outcomes = IndexMap::default();
        Ok(Self {
            model,
            symmetries,
            coordinates,
            candidates,
            views,
            privacy,
            representatives,
            outcomes,
            program,
        })
    }

    fn generate_columns(&mut self, ceiling: f64, meter: &Meter) -> Result<Approximation, Error> {
        // At first only the download has a price, and no floor is too high.
        let mut start = vec![0.0; self.program.variables];
        start[0] = 1.0;
        start[1..=self.representatives.len()].fill(f64::INFINITY);
        self.add_cheap_outcomes(&start, TOLERANCE, meter)?;
        loop {
            let optimum = self.program.interior(meter)?.ok_or_else(too_delicate)?;
            if optimum.point[0] > ceiling - TOLERANCE
                || !self.add_cheap_outcomes(&optimum.point, TOLERANCE, meter)?
            {
                return Ok(optimum);
            }
        }
    }

    /// Every image of `start` under the symmetries, each of which `moved` gets with its number.
    fn orbit<T: Eq + Hash>(
        &self,
        start: T,
        moved: impl Fn(&T, (usize, &Symmetry)) -> T,
        meter: &Meter,
    ) -> Result<IndexSet<T, FxBuildHasher>, Error> {
        let (mut images, mut next) = (IndexSet::from_iter([start]), 0);
        while let Some(known) = images.get_index(next) {
            meter.spend(5000 * self.model.servers)?;
            meter.hold(images.len() * BYTES_PER_QUERY * self.model.servers)?;
            let neighbours =
                self.symmetries.iter().enumerate().map(|by| moved(known, by)).collect_vec();
            images.extend(neighbours);
            next += 1;
        }
        Ok(images)
    }

    /// The probability that the case is in this orbit.
    fn chance(&self, Representative { case, orbit_size, .. }: &Representative) -> Rational {
        let total: u64 = self.model.cases.iter().map(|case| case.weight).sum();
        fraction(self.model.cases[*case].weight, total) * fraction(*orbit_size, 1u32)
    }

    /// Whether any outcome was new, of those that cost less than their floors at `point`.
    fn add_cheap_outcomes(
        &mut self,
        point: &[f64],
        tolerance: f64,
        meter: &Meter,
    ) -> Result<bool, Error> {
        let float = |value: &Rational| value.to_f64().unwrap_or_default();
        let of_equations = &point[1 + self.representatives.len()..];
        let of_event = |factors: &Vec<(usize, Rational)>| {
            factors.iter().map(|(at, factor)| of_equations[*at] * float(factor)).sum()
        };
        let of_events: Vec<f64> = self.privacy.factors.iter().map(of_event).collect();

        let mut cheap = Vec::new();
        for (at, representative) in self.representatives.iter().enumerate() {
            meter.spend(representative.paths.steps_to_price() + 10 * self.views.count)?;
            let of_view = |view| {
                of_events[self.privacy.event(representative.case, view)]
                    * representative.orbit_size as f64
            };
            let prices = Prices {
                candidates: &self.candidates,
                views: &self.views,
                of_download: point[0] * float(&self.chance(representative)),
                of_views: (0..self.views.count).map(of_view).collect(),
            };
            let found = representative.paths.cheapest(&prices, point[1 + at] - tolerance);
            cheap.extend(found.into_iter().map(|choices| (at, choices)));
        }
        let before = self.outcomes.len();
        cheap.into_iter().for_each(|(at, choices)| self.add_outcome(at, choices));
        meter.spend(10_000 * (self.outcomes.len() - before))?;
        Ok(self.outcomes.len() > before)
    }

    fn add_outcome(&mut self, at: usize, choices: Vec<usize>) {
        let representative = &self.representatives[at];
        let views =
            (0..self.model.observers.len()).map(|observer| self.views.of(observer, &choices));
        let events =
            views.map(|view| self.privacy.event(representative.case, view)).sorted().collect_vec();
        let key = (at, self.candidates.download(&choices), events);
        if self.outcomes.contains_key(&key) {
            return;
        }
        let download = self.chance(representative) * fraction(key.1, 1u32);
        let mut entries = BTreeMap::from([(0, download), (1 + at, -Rational::one())]);
        for (equation, factor) in key.2.iter().flat_map(|&event| &self.privacy.factors[event]) {
            let variable = 1 + self.representatives.len() + equation;
            *entries.entry(variable).or_default() +=
                factor * fraction(representative.orbit_size, 1u32);
        }
        let entries = entries.into_iter().filter(|(_, factor)| !factor.is_zero()).collect();
        self.program.rows.push(Constraint { entries, constant: Rational::zero() });
        self.outcomes.insert(key, choices);
    }

    /// Each outcome that has weight, with all its images.
    fn scheme(
        &self,
        optimum: &Approximation,
        setting: &Setting,
        meter: &Meter,
    ) -> Result<Option<Scheme>, Error> {
        let weights: BTreeMap<usize, Rational> =
            self.program.exact_weights(optimum, meter)?.into_iter().collect();
        let Some(whole) = weights.get(&(FIXED_ROWS - 1)) else { return Ok(None) };
        let mut rows = Vec::new();
        for (row, weight) in weights.range(FIXED_ROWS..) {
            let ((at, ..), choices) =
                self.outcomes.get_index(row - FIXED_ROWS).expect("each row is an outcome");
            let Representative { case, orbit_size, .. } = self.representatives[*at];
            let moved = |(case, choices): &(usize, Vec<usize>),
                         (number, by): (usize, &Symmetry)| {
                (by.cases[*case], self.candidates.moved(choices, number, by))
            };
            let images = self.orbit((case, choices.clone()), moved, meter)?;
            meter.hold((rows.len() + images.len()) * BYTES_PER_QUERY * self.model.servers)?;
            let probability = weight / whole * fraction(orbit_size, images.len());
            for (case, choices) in images {
                let bases =
                    self.candidates.subspaces.iter().zip(choices).map(|(all, choice)| &all[choice]);
                let queries = bases.map(|basis| self.coordinates.query(basis)).collect();
                rows.push(Row::new(
                    self.model.cases[case].pair.clone(),
                    probability.clone(),
                    queries,
                ));
            }
        }
        rows.sort_by(|a, b| a.pair.cmp(&b.pair));
        Scheme::in_setting(setting.clone(), ShuffleSet::default(), rows).map(Some)
    }
}
