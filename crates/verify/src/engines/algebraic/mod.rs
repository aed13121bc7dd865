//! The algebraic engine: decides privacy without listing draws. `docs/algebraic.md` has the argument.

mod coset;
mod laws;
mod mixture;
mod piece;

use itertools::Itertools;
use pircheck_internal::count;
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::symmetry::StripeGroup;
use pircheck_scheme::{
    Budget, Error, Phrase, Query, Question, Rational, Scheme, StripeShuffle, Sum,
};
use rayon::prelude::*;

use crate::leakage::{self, Finding};
use crate::limits::forecast::{foresee, search_briefly};
use crate::limits::progress::Progress;
use crate::properties::rate::is_affine;
use crate::{Engine, Observers, SecretValue};
use laws::Laws;
use piece::Space;

const JOB: &str = "the algebraic engine";
const STEPS_PER_VIEW: u32 = 3000;
const STEPS_PER_TERM: u32 = 200;
/// Observers are examined this many at a time, in parallel.
const BATCH: usize = 32;

fn sums(scheme: &Scheme) -> impl Iterator<Item = &Sum> {
    scheme.rows().iter().flat_map(|row| &row.queries).flat_map(Query::sums)
}

/// What keeps a view from being uniform on a coset, if anything does.
fn obstacle(scheme: &Scheme) -> Option<&'static str> {
    if scheme.shuffle_set().stripes() == StripeShuffle::Bases
        && !StripeGroup::new(scheme.setting(), scheme.shuffle_set()).is_trivial()
    {
        return Some("the `bases` shuffle");
    }
    (!sums(scheme).all(|sum| is_affine(sum, scheme.setting())))
        .then_some("products of random names, or `nonzero` ones")
}

/// Whether it applies, and there are draws that it would spare.
pub fn is_preferred(scheme: &Scheme) -> bool {
    scheme.setting().letters().has_coefficients()
        && sums(scheme).any(|sum| sum.names().next().is_some())
        && obstacle(scheme).is_none()
}

fn observers(scheme: &Scheme, question: &Question) -> Observers {
    Observers::new(question, scheme.parameters().servers, scheme.shuffle_set().servers())
}

/// Renamings that must be listed, and cosets that do not cancel, cost more, so the run is metered too.
pub fn cost(scheme: &Scheme, question: &Question) -> Cost {
    let terms: usize = scheme.rows().iter().flat_map(|row| &row.queries).map(Query::size).sum();
    let per_server =
        count(terms.div_ceil(scheme.parameters().servers as usize)) * count(STEPS_PER_TERM);
    let observers = observers(scheme, question);
    let each = |size: u32| {
        observers.views_per_row(size)
            * (count(scheme.rows().len()) * count(STEPS_PER_VIEW) + per_server * count(size))
    };
    Cost {
        work: observers.sizes().map(|(size, number)| number * each(size)).sum(),
        memory: count(0),
    }
}

/// The first observer's leak, if there is any.
pub fn decide(
    scheme: &Scheme,
    question: &Question,
    budget: &Budget,
) -> Result<Option<Finding>, Error> {
    if let Some(obstacle) = obstacle(scheme) {
        let rule = format!(
            "the algebraic engine needs coefficients that are affine in `random` names, but this scheme has {obstacle}; use "
        );
        return Err(Error::BadOption(Phrase::new(rule).option_set_to("engine", Engine::Auto)));
    }
    cost(scheme, question).within(budget, JOB)?;
    let (observers, meter) = (observers(scheme, question), Meter::new(budget, JOB));
    let examine = |observer: &[u32], space: &Space| {
        let difference = Laws::new(scheme, question, observer, space)?.difference()?;
        difference.map(|(view, sides)| leakage::from_witness(observer, view, sides)).transpose()
    };
    let (progress, space) = (Progress::new(budget, observers.count()), Space::of(scheme, &meter));
    let first_leak = |batch: Vec<Vec<u32>>| {
        let results = batch.par_iter().map(|observer| {
            examine(observer, &space).and_then(|found| progress.advance().map(|()| found))
        });
        results.find_map_first(Result::transpose).transpose()
    };
    // A leak is often common to all observers, so the first goes alone.
    if let Some(found) = first_leak(observers.iter().take(1).collect())? {
        return Ok(Some(found));
    }
    let alone = |observer: Vec<u32>, meter: &Meter| examine(&observer, &Space::of(scheme, meter));
    let sample = |part, meter: &Meter| {
        observers.iter().nth(part).map_or(Ok(()), |observer| alone(observer, meter).map(drop))
    };
    if let Err(hopeless) = foresee(budget, JOB, observers.count(), sample) {
        return search_briefly(hopeless, budget, JOB, observers.iter().skip(1), alone).map(Some);
    }
    for batch in &observers.iter().skip(1).chunks(BATCH) {
        if let Some(found) = first_leak(batch.collect())? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// P(view | secret) for each of `secrets`, for a scheme that [is preferred](is_preferred).
pub fn likelihoods(
    scheme: &Scheme,
    question: &Question,
    observer: &[u32],
    view: &[Query],
    secrets: &[SecretValue],
    budget: &Budget,
) -> Result<Vec<Rational>, Error> {
    let meter = Meter::new(budget, JOB);
    Laws::new(scheme, question, observer, &Space::of(scheme, &meter))?.likelihoods(view, secrets)
}
