//! Runs all the checks, with the engine that suits the scheme.

use std::cmp::Ordering;

use pircheck_scheme::internal::{Cost, Count, Meter, count, require};
use pircheck_scheme::{Error, Limits, Query, Scheme};

use crate::exhaustive::Exhaustive;
use crate::leakage::Finding;
use crate::progress::Progress;
use crate::question::Question;
use crate::{
    CapacityQuestion, Engine, Leakage, Options, Report, orbits, rate, recoverability, theorem_bound,
};

/// Below this many steps either engine is instant, and the simpler one is used.
const NEGLIGIBLE_WORK: u64 = 1_000_000;

/// Decides privacy and recoverability, and measures the rate and the leakage.
///
/// A job past the limits gives [`Error::TooLarge`]. The result does not depend on the threads.
pub fn verify(scheme: &Scheme, options: &Options) -> Result<Report, Error> {
    verify_with_progress(scheme, options, &|_, _| {})
}

/// As [`verify`], calling `listener` with the units done and the units expected.
pub fn verify_with_progress(
    scheme: &Scheme,
    options: &Options,
    listener: &(dyn Fn(u64, u64) + Sync),
) -> Result<Report, Error> {
    let question = Question::about(scheme, options)?;
    decoding_cost(scheme).within(&options.limits, "decoding the rows")?;
    let (engine, finding) = decide_privacy(scheme, &question, options, &Progress::new(listener))?;
    let (leak, leakage) = match finding {
        Some(Finding { leak, leakage }) => (Some(leak), leakage),
        None => (None, Leakage::none()),
    };
    let meter = Meter::new(&options.limits, "decoding the rows");
    let size = scheme.parameters();
    let capacity_question =
        CapacityQuestion::new(size.servers, size.messages, size.side_information)
            .with_colluding(options.colluding)
            .with_privacy(options.privacy);
    let report = Report {
        engine,
        leak,
        undecodable: recoverability::first_undecodable(scheme, &meter)?,
        rate: rate::measure(scheme, &meter)?,
        claimed_rate: scheme.claimed_rate().cloned(),
        r_star: scheme.parameters().r_star(),
        capacity_question,
        upper_bound: theorem_bound(&capacity_question)?,
        leakage,
        notes: scheme.notes().to_vec(),
    };
    if report.against_upper_bound().is_some_and(Ordering::is_gt) {
        return Err(Error::Inconsistent("the measured rate is above a proven bound".into()));
    }
    Ok(report)
}

fn decoding_cost(scheme: &Scheme) -> Cost {
    let queries = scheme.rows().iter().flat_map(|row| &row.queries);
    let steps = |query: &Query| 10 + 100 * query.sums().len() + 20 * query.size();
    Cost { work: count(queries.map(steps).sum::<usize>()), memory: count(0) }
}

fn decide_privacy(
    scheme: &Scheme,
    question: &Question,
    options: &Options,
    progress: &Progress,
) -> Result<(Engine, Option<Finding>), Error> {
    let limits = &options.limits;
    let enumerate = |plan: Exhaustive| Ok((Engine::Exhaustive, plan.run(limits, progress)?));
    let exhaustive = || enumerate(Exhaustive::plan(scheme, question, limits)?);
    let by_orbits = || Ok((Engine::Orbits, orbits::run(scheme, question, limits, progress)?));
    match (options.engine, orbits::applies(question)) {
        (Engine::Orbits, applies) => {
            require(applies, || {
                "the orbit engine needs the `messages` or the `subpackets` shuffle, and this \
                 scheme has neither; use --engine exhaustive"
                    .into()
            })?;
            by_orbits()
        }
        (Engine::Exhaustive, true) => exhaustive().map_err(adding("--engine orbits may reach it")),
        (_, false) => exhaustive().map_err(adding(
            "rows for one (W, S) with the `messages` shuffle would let the orbit engine try",
        )),
        (Engine::Auto, true) => match cheaper_plan(scheme, question, limits).map(enumerate) {
            Some(Err(Error::TooLarge(_))) => by_orbits(),
            Some(result) => result,
            None => match by_orbits() {
                Err(Error::TooLarge(reason)) => exhaustive().map_err(adding(&reason)),
                result => result,
            },
        },
    }
}

fn adding(remark: &str) -> impl Fn(Error) -> Error {
    move |error| match error {
        Error::TooLarge(reason) => Error::TooLarge(format!("{reason}; {remark}")),
        other => other,
    }
}

/// The exhaustive engine's plan, if it costs no more than the orbit engine would.
fn cheaper_plan<'a>(
    scheme: &'a Scheme,
    question: &Question,
    limits: &Limits,
) -> Option<Exhaustive<'a>> {
    let rival = orbits::cost(scheme.rows(), question).work.0.try_into().unwrap_or(u64::MAX);
    let mut budget = *limits;
    budget.work = limits.work.min(rival.max(NEGLIGIBLE_WORK));
    Exhaustive::least_cost(scheme, question).within(&budget, "").ok()?;
    Exhaustive::plan(scheme, question, &budget).ok()
}

/// The steps that [`verify`] is expected to take. A job that it would refuse takes few.
pub fn estimated_work(scheme: &Scheme, options: &Options) -> Count {
    let privacy = Question::about(scheme, options).ok().and_then(|question| {
        if options.engine != Engine::Exhaustive && orbits::applies(&question) {
            let cost = orbits::cost(scheme.rows(), &question);
            return cost.within(&options.limits, "").ok().map(|()| cost.work);
        }
        Exhaustive::plan(scheme, &question, &options.limits).ok().map(|plan| plan.work())
    });
    decoding_cost(scheme).work + privacy.unwrap_or_default()
}
