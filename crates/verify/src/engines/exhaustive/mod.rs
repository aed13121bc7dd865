//! The exhaustive engine: builds P(view | secret) for every view and secret, from every (W, S).
//!
//! Probabilities are integers over one denominator. A [`layout`] gives each view a cell, a
//! [`tally`] holds the cells under one secret, and the [`table`] is read from the tallies.

mod alphabet;
mod counter;
mod halves;
mod hashed;
mod layout;
mod listed;
mod numbering;
pub mod scenario;
mod table;
mod tally;
mod words;

use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_internal::{Count, count, fraction};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::symmetry::STEPS_FOR_ESTIMATES;
use pircheck_scheme::{Budget, Error, Query, Rational, Scheme};
use rayon::prelude::*;

use crate::engines::exhaustive::scenario::Scenario;
use crate::leakage::Finding;
use crate::limits::progress::Progress;
use crate::properties::privacy;
use counter::{Counter, bytes_for, with_counter_for};
use hashed::HashedPlan;
use layout::{Plan, Size};
use listed::ListedPlan;
use table::{TallyTable, tallies_are_equal};
use tally::{Tallies, Tally};
use words::WordPlan;

const JOB: &str = "the exhaustive engine";
const STEPS_PER_OBSERVER: u32 = 2000;
const STEPS_PER_OBSERVER_AND_MESSAGE: u32 = 50;
const BYTES_PER_OBSERVER: u32 = 1500;
const STEPS_PER_VIEW: u32 = 400;
const BYTES_PER_VIEW: u32 = 200;
const STEPS_PER_TERM: u32 = 20;
const BYTES_PER_TERM: u32 = 16;
const STEPS_PER_PAIR: u32 = 100;
const STEPS_PER_HELD_MESSAGE: u32 = 4;
/// A listed probability is a fraction, and then text.
const BYTES_PER_LISTED_PROBABILITY: usize = 250;
const BYTES_PER_LISTED_VIEW: u32 = 300;
const BYTES_PER_LISTED_MESSAGE: u32 = 30;

/// A run that is within the limits.
pub struct Exhaustive<'a> {
    scenario: Scenario,
    observers: Vec<(Vec<u32>, Box<dyn Plan<'a> + 'a>)>,
    work: Count,
}

impl<'a> Exhaustive<'a> {
    /// The cost of planning, and of merely visiting every (W, S).
    pub fn least_cost(scheme: &Scheme, scenario: &Scenario) -> Cost {
        let visits = scenario.observer_count() * steps_to_visit_pairs(scenario);
        let planning = planning_cost(scheme, scenario);
        Cost { work: planning.work + visits, ..planning }
    }

    /// Works out the size of the job, and refuses it if it is past the limits.
    pub fn plan(scheme: &'a Scheme, scenario: &Scenario, budget: &Budget) -> Result<Self, Error> {
        planning_cost(scheme, scenario).within(budget, JOB)?;
        let mut spare_steps = STEPS_FOR_ESTIMATES.min(count(budget.limits().work));
        let observers = scenario.observers().collect_vec();
        let plans = plans_for(scheme, scenario, &observers, &mut spare_steps);
        let observers = observers.into_iter().zip(plans).collect_vec();
        let mut cost = Self::least_cost(scheme, scenario);
        let planned = cost.memory;
        for (_, plan) in &observers {
            let tallying = plan.size().cost(likely_cell_bytes(scheme));
            cost.work += tallying.work;
            cost.memory = cost.memory.max(planned + tallying.memory);
        }
        cost.within(budget, JOB)?;
        Ok(Self { scenario: *scenario, observers, work: cost.work })
    }

    pub fn work(&self) -> Count {
        self.work
    }

    /// The worst leak, if there is any.
    pub fn run(self, budget: &Budget) -> Result<Option<Finding>, Error> {
        let Self { scenario, observers, .. } = self;
        let progress =
            &Progress::new(budget, scenario.observer_count() * scenario.parameters.pair_count());
        let mut worst = None;
        for (observer, plan) in observers {
            let size = plan.size();
            let layout = plan.build(budget)?;
            // Measuring a leak adds up each cell over the secrets.
            let largest_sum = layout.largest_cell() * scenario.secret_count().0;
            let workers = size.workers(bytes_for(&largest_sum), budget, JOB)?;
            let tallies = Tallies { layout: &layout, scenario: &scenario, workers, progress };
            let are_equal = with_counter_for!(&layout.largest_cell(), tallies_are_equal(&tallies))?;
            let finding = with_counter_for!(&largest_sum, decide(&tallies, are_equal, &observer))?;
            worst = Finding::worst(worst, finding);
        }
        Ok(worst)
    }
}

fn planning_cost(scheme: &Scheme, scenario: &Scenario) -> Cost {
    let (views, terms) = scenario.size_of_views(scheme);
    let observers = scenario.observer_count();
    Cost {
        work: observers
            * count(
                STEPS_PER_OBSERVER + STEPS_PER_OBSERVER_AND_MESSAGE * scenario.parameters.messages,
            )
            + views * count(STEPS_PER_VIEW)
            + terms * count(STEPS_PER_TERM),
        memory: observers * count(BYTES_PER_OBSERVER)
            + views * count(BYTES_PER_VIEW)
            + terms * count(BYTES_PER_TERM),
    }
}

fn steps_to_visit_pairs(scenario: &Scenario) -> Count {
    scenario.parameters.pair_count()
        * count(STEPS_PER_PAIR + STEPS_PER_HELD_MESSAGE * scenario.parameters.side_information)
}

/// The true width is known only once the layout is built, and is checked then.
fn likely_cell_bytes(scheme: &Scheme) -> usize {
    scheme.weights().iter().max().map_or(0, bytes_for)
}

fn plans_for<'a>(
    scheme: &'a Scheme,
    scenario: &Scenario,
    observers: &[Vec<u32>],
    spare_steps: &mut Count,
) -> Vec<Box<dyn Plan<'a> + 'a>> {
    if !scenario.shuffles.messages && !scenario.shuffles.subpackets {
        let plans: Vec<_> = observers
            .par_iter()
            .map(|observer| ListedPlan::new(scheme, scenario, observer))
            .collect();
        return plans.into_iter().map(|plan| Box::new(plan) as _).collect();
    }
    let plan = |observer: &Vec<u32>| -> Box<dyn Plan> {
        match WordPlan::new(scheme, scenario, observer) {
            Some(words) => Box::new(words),
            None => Box::new(HashedPlan::new(scheme, scenario, observer, spare_steps)),
        }
    };
    observers.iter().map(plan).collect()
}

fn decide<C: Counter>(
    tallies: &Tallies,
    are_equal: bool,
    observer: &[u32],
) -> Result<Option<Finding>, Error> {
    privacy::decide(&TallyTable::<C>::new(tallies, are_equal)?, observer)
}

/// A view, and its probability under each secret.
type TableRow = (Vec<Query>, Vec<Rational>);

/// Each view that `observer` can have.
pub fn list_views(
    scheme: &Scheme,
    scenario: &Scenario,
    observer: &[u32],
    budget: &Budget,
) -> Result<Vec<TableRow>, Error> {
    let job = "listing the distribution";
    planning_cost(scheme, scenario).within(budget, job)?;
    let plan = plans_for(scheme, scenario, &[observer.to_vec()], &mut STEPS_FOR_ESTIMATES.clone())
        .remove(0);
    let size: Size = plan.size();
    let entry = count(BYTES_PER_LISTED_PROBABILITY + 8 * likely_cell_bytes(scheme));
    let row = scenario.secret_count() * entry
        + count(BYTES_PER_LISTED_VIEW + BYTES_PER_LISTED_MESSAGE * scenario.parameters.messages);
    let mut cost = size.cost(bytes_for(&BigUint::from(u128::MAX).pow(2)));
    cost.work += steps_to_visit_pairs(scenario) + size.cells * row * count(2);
    cost.memory += size.cells * row;
    cost.within(budget, job)?;

    let layout = plan.build(budget)?;
    let progress = &Progress::new(budget, scenario.parameters.pair_count());
    let tallies = Tallies { layout: &layout, scenario, workers: 1, progress };
    let mut rows =
        (0..layout.cell_count()).map(|cell| (layout.view(cell), Vec::new())).collect_vec();
    let mut tally = Tally::<BigUint>::new(&layout);
    for secret in scenario.secrets() {
        tally.count(&tallies, &secret)?;
        tally.confirm_total()?;
        for ((_, probabilities), value) in rows.iter_mut().zip(tally.counters()) {
            probabilities.push(fraction(value.clone(), layout.denominator.clone()));
        }
    }
    Ok(rows)
}
