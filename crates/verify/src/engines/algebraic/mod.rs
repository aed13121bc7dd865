//! The algebraic engine: decides privacy without listing draws. `docs/algebraic.md` has the argument.

mod coset;
pub mod costs;
pub mod gate;
mod laws;
mod mixture;
mod piece;

use itertools::Itertools;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Budget, Error, Query, Question, Rational, Scheme};
use rayon::prelude::*;

use crate::leakage::Finding;
use crate::limits::forecast::{foresee, search_briefly};
use crate::limits::progress::Progress;
use crate::secrets::observers::Observers;
use crate::secrets::value::SecretValue;
use laws::Laws;
use piece::Space;

pub const JOB: &str = "the algebraic engine";
/// Observers are examined this many at a time, in parallel.
const BATCH: usize = 32;

/// The first observer's leak, if there is any. The scheme must have no [`gate::obstacle`].
pub fn decide(
    scheme: &Scheme,
    question: &Question,
    budget: &Budget,
) -> Result<Option<Finding>, Error> {
    let (observers, meter) = (Observers::of(scheme, question), Meter::new(budget, JOB));
    let examine =
        |observer: &[u32], space: &Space| Laws::new(scheme, question, observer, space)?.leak();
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
    if let Err(refusal) = foresee(budget, JOB, observers.count(), sample) {
        return search_briefly(refusal, budget, JOB, observers.iter().skip(1), alone).map(Some);
    }
    for batch in &observers.iter().skip(1).chunks(BATCH) {
        if let Some(found) = first_leak(batch.collect())? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// P(view | secret) for each of `secrets`, for a scheme with no [`gate::obstacle`].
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

/// The entropy of the query of `server` in bits, if its law is one of cosets that do not meet.
pub fn entropy(
    scheme: &Scheme,
    question: &Question,
    server: u32,
    meter: &Meter,
) -> Result<Option<f64>, Error> {
    let space = Space::of(scheme, meter);
    Laws::new(scheme, question, &[server], &space)?.overall()?.entropy(&space)
}
