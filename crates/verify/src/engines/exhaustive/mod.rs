//! The exhaustive engine: builds P(view | secret) for every view and secret, from every (W, S).
//!
//! Probabilities are integers over one denominator. A [`layout`] gives each view a cell, a
//! [`tally`] holds the cells under one secret, and the [`table`] of a leak is read from the tallies.

mod alphabet;
pub mod costs;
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

use num_bigint::BigUint;
use pircheck_internal::{count, fraction};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::symmetry::STEPS_FOR_ESTIMATES;
use pircheck_scheme::{Budget, Error, Query, Rational, Scheme};
use rayon::prelude::*;

use crate::leakage::{self, Finding};
use crate::limits::progress::Progress;
use crate::secrets::value::SecretValue;
use counter::{Counter, bytes_for, with_counter_for};
use hashed::HashedPlan;
use layout::Plan;
use listed::ListedPlan;
use scenario::Scenario;
use table::TallyTable;
use tally::{Tallies, Tally, are_private};
use words::WordPlan;

pub const JOB: &str = "the exhaustive engine";

/// A view, and its probability under each secret.
type ListedView = (Vec<Query>, Vec<Rational>);

/// A job whose size is known, before anything large is allocated.
pub struct Exhaustive<'a> {
    scheme: &'a Scheme,
    scenario: Scenario,
    observers: Vec<(Vec<u32>, Box<dyn Plan<'a> + 'a>)>,
}

impl<'a> Exhaustive<'a> {
    /// At most `max_steps` go to making the estimate sharper.
    pub fn plan(
        scheme: &'a Scheme,
        scenario: &Scenario,
        observers: Vec<Vec<u32>>,
        max_steps: Option<u64>,
    ) -> Self {
        let plans: Vec<Box<dyn Plan>> =
            if scenario.shuffles.messages || scenario.shuffles.subpackets {
                let mut spare_steps = STEPS_FOR_ESTIMATES.min(count(max_steps.unwrap_or(u64::MAX)));
                let plan = |observer: &Vec<u32>| match WordPlan::new(scheme, scenario, observer) {
                    Some(words) => Box::new(words) as Box<dyn Plan>,
                    None => Box::new(HashedPlan::new(scheme, scenario, observer, &mut spare_steps)),
                };
                observers.iter().map(plan).collect()
            } else {
                let plan = |observer: &Vec<u32>| ListedPlan::new(scheme, scenario, observer);
                let plans: Vec<_> = observers.par_iter().map(plan).collect();
                plans.into_iter().map(|plan| Box::new(plan) as _).collect()
            };
        Self { scheme, scenario: *scenario, observers: observers.into_iter().zip(plans).collect() }
    }

    /// That of [`Self::run`].
    pub fn cost(&self) -> Cost {
        let sizes = self.observers.iter().map(|(_, plan)| plan.size());
        costs::running(self.scheme, &self.scenario, sizes)
    }

    /// The worst leak, if there is any.
    pub fn run(self, budget: &Budget) -> Result<Option<Finding>, Error> {
        let Self { scenario, observers, .. } = self;
        let progress =
            &Progress::new(budget, count(observers.len()) * scenario.parameters.pair_count());
        let mut worst = None;
        for (observer, plan) in observers {
            let size = plan.size();
            let layout = plan.build(budget)?;
            // Measuring a leak adds up each cell over the secrets.
            let largest_sum = layout.largest_cell() * scenario.secret_count().0;
            let workers = size.workers(bytes_for(&largest_sum), budget, JOB)?;
            let tallies = Tallies { layout: &layout, scenario: &scenario, workers, progress };
            if !with_counter_for!(&layout.largest_cell(), are_private(&tallies))? {
                let finding = with_counter_for!(&largest_sum, measure(&tallies, &observer))?;
                worst = Finding::worst(worst, Some(finding));
            }
        }
        Ok(worst)
    }

    /// That of [`Self::list_views`].
    pub fn cost_of_listing(&self) -> Cost {
        costs::listing(self.scheme, &self.scenario, self.observers[0].1.size())
    }

    /// Each view that the first observer can have.
    pub fn list_views(
        mut self,
        secrets: &[SecretValue],
        budget: &Budget,
    ) -> Result<Vec<ListedView>, Error> {
        let layout = self.observers.remove(0).1.build(budget)?;
        let progress = &Progress::new(budget, self.scenario.parameters.pair_count());
        let tallies = Tallies { layout: &layout, scenario: &self.scenario, workers: 1, progress };
        let mut rows: Vec<_> =
            (0..layout.cell_count()).map(|cell| (layout.view(cell), Vec::new())).collect();
        let mut tally = Tally::<BigUint>::new(&layout);
        for secret in secrets {
            tally.count(&tallies, secret)?;
            tally.confirm_total()?;
            for ((_, probabilities), value) in rows.iter_mut().zip(tally.counters()) {
                probabilities.push(fraction(value.clone(), layout.denominator.clone()));
            }
        }
        Ok(rows)
    }
}

fn measure<C: Counter>(tallies: &Tallies, observer: &[u32]) -> Result<Finding, Error> {
    let finding = leakage::find(&TallyTable::<C>::new(tallies)?, observer)?;
    finding.ok_or_else(|| Error::Inconsistent("two tallies differ, but no view does".into()))
}
