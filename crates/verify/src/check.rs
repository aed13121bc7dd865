//! Measures a scheme, and decides every property that is asked of it.

use std::cmp::Ordering;

use pircheck_internal::{Count, count};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Budget, Error, Query, Question, Scheme};

use crate::leakage::Finding;
use crate::properties::{self, Examination, recoverability};
use crate::{
    CapacityQuestion, Engine, Leakage, Report, Scenario, engine_choice, measure_rate, theorem_bound,
};

const DECODING: &str = "decoding the rows";
const STEPS_PER_QUERY: usize = 10;
const STEPS_PER_SUM: usize = 100;
const STEPS_PER_TERM: usize = 20;

/// Decides privacy and recoverability, and measures the rate and the leakage. The result does not
/// depend on the threads.
///
/// ```
/// use pircheck_scheme::catalogue::{self, Order};
/// use pircheck_scheme::{Budget, Question, Request};
/// use pircheck_verify::{Engine, check};
///
/// let budget = Budget::default();
/// let order = Order::new(Request::new(3, 3, 1));
/// let scheme = catalogue::find("wang")?.instance(&order)?.build_within(&budget)?;
///
/// let report = check(&scheme, &Question::default().with_colluding(2), Engine::Auto, &budget)?;
/// let failed: Vec<_> = report.violations().map(|(property, _)| property.name).collect();
/// assert_eq!(failed, ["private"]);
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::BadOption`] if the question or the engine does not suit the scheme. A job that is past
/// a limit or cancelled gives [an undecided error](Error::is_undecided), and never a report.
pub fn check(
    scheme: &Scheme,
    question: &Question,
    engine: Engine,
    budget: &Budget,
) -> Result<Report, Error> {
    let scenario = Scenario::about(scheme, question)?;
    decoding_cost(scheme).within(budget, DECODING)?;
    let (engine, finding) = engine_choice::decide(scheme, &scenario, engine, budget)?;
    let (leak, leakage) = match finding {
        Some(Finding { leak, leakage }) => (Some(leak), leakage),
        None => (None, Leakage::none()),
    };

    let meter = Meter::new(budget, DECODING);
    let undecodable = recoverability::first_undecodable(scheme, &meter)?;
    let rate = measure_rate(scheme, &meter)?;
    let examination =
        Examination { scheme, leak: leak.as_ref(), undecodable: undecodable.as_ref(), rate: &rate };
    let verdicts = properties::decide_all(&examination)?;

    let size = scheme.parameters();
    let capacity_question =
        CapacityQuestion::new(size.servers, size.messages, size.side_information)
            .with_colluding(question.colluding())
            .with_privacy(question.privacy());
    let report = Report {
        question: question.clone(),
        verdicts,
        engine,
        leak,
        undecodable,
        rate,
        claimed_rate: scheme.claimed_rate().cloned(),
        r_star: size.r_star(),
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
    let steps = |query: &Query| {
        count(STEPS_PER_QUERY + STEPS_PER_SUM * query.sums().len() + STEPS_PER_TERM * query.size())
    };
    Cost { work: queries.map(steps).sum(), memory: count(0) }
}

/// The steps that [`check`] is expected to take. A job that it would refuse takes few.
pub fn estimated_work(
    scheme: &Scheme,
    question: &Question,
    engine: Engine,
    budget: &Budget,
) -> Count {
    let scenario = Scenario::about(scheme, question).ok();
    let privacy = scenario
        .and_then(|scenario| engine_choice::estimated_work(scheme, &scenario, engine, budget));
    decoding_cost(scheme).work + privacy.unwrap_or_default()
}
