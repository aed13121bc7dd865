//! The exhaustive engine: builds P(view | secret) for every view and secret, from every (W, S).
//!
//! Probabilities are integers over one denominator. A [`layout`] gives each view a cell, a
//! [`tally`] holds the cells under one secret, and the scheme is private iff all tallies are equal.

mod alphabet;
mod cell;
mod hashed;
mod layout;
mod measure;
mod tally;
mod words;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_scheme::internal::{Cost, Count, STEPS_FOR_ESTIMATES, count, fraction};
use pircheck_scheme::{Error, Limits, Query, Rational, Scheme};

use crate::leakage::Finding;
use crate::progress::Progress;
use crate::question::Question;
use cell::{Cell, bytes_for, with_cell_for};
use hashed::HashedPlan;
use layout::{Plan, Size};
use tally::{Job, Tally};
use words::WordPlan;

const JOB: &str = "the exhaustive engine";

/// A run that is within the limits.
pub struct Exhaustive<'a> {
    question: Question,
    observers: Vec<(Vec<u32>, Box<dyn Plan + 'a>)>,
    work: Count,
}

impl<'a> Exhaustive<'a> {
    /// The cost of planning, and of merely visiting every (W, S).
    pub fn least_cost(scheme: &Scheme, question: &Question) -> Cost {
        let visits = question.observer_count() * steps_to_visit_pairs(question);
        let planning = planning_cost(scheme, question);
        Cost { work: planning.work + visits, ..planning }
    }

    /// Works out the size of the job, and refuses it if it is past the limits.
    pub fn plan(scheme: &'a Scheme, question: &Question, limits: &Limits) -> Result<Self, Error> {
        planning_cost(scheme, question).within(limits, JOB)?;
        let mut spare_steps = STEPS_FOR_ESTIMATES.min(count(limits.work));
        let plan = |observer: Vec<u32>| {
            let plan = plan_for(scheme, question, &observer, &mut spare_steps);
            (observer, plan)
        };
        let observers = question.observers().map(plan).collect_vec();
        let mut cost = Self::least_cost(scheme, question);
        let planned = cost.memory;
        for (_, plan) in &observers {
            let tallying = plan.size().cost(likely_cell_bytes(scheme));
            cost.work += tallying.work;
            cost.memory = cost.memory.max(planned + tallying.memory);
        }
        cost.within(limits, JOB)?;
        Ok(Self { question: *question, observers, work: cost.work })
    }

    pub fn work(&self) -> Count {
        self.work
    }

    /// The worst leak, if there is any.
    pub fn run(self, limits: &Limits, progress: &Progress) -> Result<Option<Finding>, Error> {
        let Self { question, observers, .. } = self;
        progress.start(question.observer_count() * question.parameters.pair_count());
        let mut worst = None;
        for (observer, plan) in observers {
            let size = plan.size();
            let layout = plan.build();
            // Measuring a leak adds up each cell over the secrets.
            let largest_sum = layout.largest_cell() * question.secret_count().0;
            let workers = size.workers(bytes_for(&largest_sum), limits, JOB)?;
            let job = Job { layout: &layout, question: &question, workers, progress };
            if !with_cell_for!(&layout.largest_cell(), all_equal(&job))? {
                let finding = with_cell_for!(&largest_sum, measure::leak(&job, observer))?;
                worst = Finding::worst(worst, Some(finding));
            }
        }
        Ok(worst)
    }
}

fn planning_cost(scheme: &Scheme, question: &Question) -> Cost {
    let (views, terms) = question.size_of_views(scheme.rows());
    let observers = question.observer_count();
    Cost {
        work: observers * count(2000 + 50 * question.parameters.messages)
            + views * count(400)
            + terms * count(20),
        memory: observers * count(1500) + views * count(200) + terms * count(16),
    }
}

fn steps_to_visit_pairs(question: &Question) -> Count {
    question.parameters.pair_count() * count(100 + 4 * question.parameters.side_information)
}

/// The true width is known only once the layout is built, and is checked then.
fn likely_cell_bytes(scheme: &Scheme) -> usize {
    scheme.weights().iter().max().map_or(0, bytes_for)
}

fn plan_for<'a>(
    scheme: &'a Scheme,
    question: &Question,
    observer: &[u32],
    spare_steps: &mut Count,
) -> Box<dyn Plan + 'a> {
    match WordPlan::new(scheme, question, observer) {
        Some(words) => Box::new(words),
        None => Box::new(HashedPlan::new(scheme, question, observer, spare_steps)),
    }
}

/// Whether the tally under every secret equals that under the first.
fn all_equal<C: Cell>(job: &Job) -> Result<bool, Error> {
    let mut secrets = job.question.secrets();
    let mut reference = Tally::<C>::new(job.layout);
    if let Some(first) = secrets.next() {
        reference.count(job, &first)?;
    }
    reference.confirm_total()?;
    let equal = AtomicBool::new(true);
    job.for_each_tally(secrets.take_while(|_| equal.load(Relaxed)), |_, tally: &Tally<C>| {
        equal.fetch_and(tally.equals(&reference), Relaxed);
        Ok(())
    })?;
    Ok(equal.into_inner())
}

/// A view, and its probability under each secret.
type TableRow = (Vec<Query>, Vec<Rational>);

/// Each view that `observer` can have.
pub fn table(
    scheme: &Scheme,
    question: &Question,
    observer: &[u32],
    limits: &Limits,
) -> Result<Vec<TableRow>, Error> {
    let job = "listing the distribution";
    planning_cost(scheme, question).within(limits, job)?;
    let plan = plan_for(scheme, question, observer, &mut STEPS_FOR_ESTIMATES.clone());
    let size: Size = plan.size();
    // Each entry is a fraction, and then text.
    let entry = count(250 + 8 * likely_cell_bytes(scheme));
    let row = question.secret_count() * entry + count(300 + 30 * question.parameters.messages);
    let mut cost = size.cost(bytes_for(&BigUint::from(u128::MAX).pow(2)));
    cost.work += steps_to_visit_pairs(question) + size.cells * row * count(2);
    cost.memory += size.cells * row;
    cost.within(limits, job)?;

    let layout = plan.build();
    let job = Job { layout: &layout, question, workers: 1, progress: &Progress::silent() };
    let mut rows =
        (0..layout.cell_count()).map(|cell| (layout.view(cell), Vec::new())).collect_vec();
    let mut tally = Tally::<BigUint>::new(&layout);
    for secret in question.secrets() {
        tally.count(&job, &secret)?;
        tally.confirm_total()?;
        for ((_, probabilities), value) in rows.iter_mut().zip(tally.cells()) {
            probabilities.push(fraction(value.clone(), layout.denominator.clone()));
        }
    }
    Ok(rows)
}
