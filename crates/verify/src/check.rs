//! Measures a scheme, and decides every property that is asked of it.

use std::cmp::Ordering;

use pircheck_internal::Count;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Budget, Error, Question, Rational, Scheme};

use crate::engines::{Driver, WORK_TO_MEASURE, reference};
use crate::findings::{Extended, Leak, Leakage, Undecodable};
use crate::leakage::summary::{of_single_servers, summarise};
use crate::options::Engine;
use crate::properties::proviso::Proviso;
use crate::properties::rate::measure_rate;
use crate::properties::recoverability::DECODING;
use crate::properties::verdict::{Examination, Property, Verdict};
use crate::properties::{self, costs, database_privacy, leakage_budget, privacy, recoverability};
use crate::report::Report;
use crate::resources::{self, within_limits};
use crate::secrets::suitability::validate_question;
use crate::theorems::gate::capacity_question;
use crate::theorems::theorem_bound;

/// Decides privacy and recoverability, and measures the rate and the leakage. What `question` leaves
/// unset is taken from the scheme. The result does not depend on the threads, unless the job both finds
/// a row that fails and reaches the limit of work.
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
    check_in_stages(scheme, question, engine, budget, budget)
}

/// Why a check gave no report, and what is known all the same.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unfinished {
    /// The error of [`check`].
    pub error: Error,
    /// Whether decoding was decided, and then the first row that fails, if any does.
    pub decoding: Option<Option<Undecodable>>,
    /// The rate, if it was measured.
    pub rate: Option<Extended>,
}

impl From<Error> for Box<Unfinished> {
    fn from(error: Error) -> Self {
        Self::new(Unfinished { error, decoding: None, rate: None })
    }
}

/// As [`check`]. Where privacy is past a limit, it goes on to decoding and the rate.
///
/// # Errors
///
/// That of [`check`], with those.
pub fn check_in_part(
    scheme: &Scheme,
    question: &Question,
    engine: Engine,
    budget: &Budget,
) -> Result<Report, Box<Unfinished>> {
    let question = &question.or(scheme.question());
    let privacy = decide_privacy(scheme, question, engine, budget, budget);
    if let Some(error) = privacy.as_ref().err().filter(|error| !error.is_past_a_limit()) {
        return Err(error.clone().into());
    }
    let (meter, may_decode) =
        (Meter::new(budget, DECODING), costs::decoding(scheme).within(budget, DECODING));
    let decoding = may_decode
        .clone()
        .and_then(|()| recoverability::first_undecodable(scheme, question, &meter));
    let rate = may_decode.and_then(|()| measure_rate(scheme, question, &meter));
    let known = (decoding.clone().ok(), rate.clone().ok());
    let report = || conclude(scheme, question, privacy?, decoding?, rate?, budget);
    report().map_err(|error| Unfinished { error, decoding: known.0, rate: known.1 }.into())
}

/// Privacy is decided within `for_privacy`, and all else within `budget`.
pub(crate) fn check_in_stages(
    scheme: &Scheme,
    question: &Question,
    engine: Engine,
    for_privacy: &Budget,
    budget: &Budget,
) -> Result<Report, Error> {
    let question = &question.or(scheme.question());
    let privacy = decide_privacy(scheme, question, engine, for_privacy, budget)?;
    let meter = Meter::new(budget, DECODING);
    let undecodable = recoverability::first_undecodable(scheme, question, &meter)?;
    conclude(
        scheme,
        question,
        privacy,
        undecodable,
        measure_rate(scheme, question, &meter)?,
        budget,
    )
}

/// The engine that ran, its witness, and its measures.
type Privacy = (Engine, Option<Leak>, Leakage);

fn decide_privacy(
    scheme: &Scheme,
    question: &Question,
    engine: Engine,
    for_privacy: &Budget,
    budget: &Budget,
) -> Result<Privacy, Error> {
    validate_question(scheme.setting(), scheme.shuffle_set(), scheme.rows(), question)?;
    costs::decoding(scheme).within(budget, DECODING)?;
    let (used, finding) = Driver::new(scheme, question, for_privacy).decide(engine)?;
    // One server learns no more than a coalition, so it needs a look of its own only after a leak.
    let of_singles = match of_single_servers(question).filter(|_| finding.is_some()) {
        Some(alone) => within_limits(Driver::new(scheme, &alone, &briefly(budget)).decide(engine))?
            .map(|(_, finding)| finding),
        None => Some(None),
    };
    let leakage =
        summarise(scheme, question, finding.as_ref(), of_singles.as_ref().map(Option::as_ref))?;
    Ok((used, finding.map(|finding| finding.leak), leakage))
}

/// For a measure that no verdict needs.
fn briefly<'a>(budget: &Budget<'a>) -> Budget<'a> {
    budget.unwatched().with_work_at_most(WORK_TO_MEASURE)
}

fn conclude(
    scheme: &Scheme,
    question: &Question,
    (engine, leak, leakage): Privacy,
    undecodable: Option<Undecodable>,
    rate: Extended,
    budget: &Budget,
) -> Result<Report, Error> {
    let has_budget = question.budget().max_database_leak.is_some();
    let database_leakage =
        has_budget.then(|| database_privacy::leakage(scheme, budget)).transpose()?;
    let examination = Examination {
        scheme,
        question,
        budget,
        leak: leak.as_ref(),
        undecodable: undecodable.as_ref(),
        rate: &rate,
        leakage: &leakage,
        database_leakage: database_leakage.as_ref(),
    };
    let verdicts = properties::decide_all(&examination)?;
    let database_leakage = match (database_leakage, holds(&verdicts, database_privacy::PROPERTY)) {
        (None, Some(true)) => Some(Rational::default()),
        (None, Some(false)) => within_limits(database_privacy::leakage(scheme, &briefly(budget)))?,
        (measured, _) => measured,
    };

    let provisos = provisos(scheme, question, &verdicts);
    let capacity_question = capacity_question(scheme, question);
    let report = Report {
        question: question.clone(),
        verdicts,
        engine,
        leak,
        undecodable,
        rate,
        claimed_rate: scheme.claimed_rate().cloned(),
        r_star: scheme.parameters().r_star(),
        download: question.download(scheme.setting()),
        capacity_question,
        upper_bound: capacity_question.as_ref().map(theorem_bound).transpose()?.flatten(),
        leakage,
        database_leakage,
        costs: question
            .costs()
            .then(|| resources::measure(scheme, question, budget))
            .transpose()?,
        notes: scheme.notes().to_vec(),
        provisos,
        confirmed: false,
    };
    if engine == Engine::Reference {
        // The code above has only supplied the witnesses.
        reference::require_agreement(&reference::list(scheme, question, budget)?, &report)?;
    }
    if report.against_upper_bound().is_some_and(Ordering::is_gt) {
        return Err(Error::Inconsistent("the measured rate is above a proven bound".into()));
    }
    Ok(report)
}

/// Whether `property` holds, if it was asked about.
fn holds(verdicts: &[Verdict], property: Property) -> Option<bool> {
    verdicts
        .iter()
        .find(|verdict| verdict.property == property)
        .map(|verdict| verdict.violation.is_none())
}

/// A property that fails promises nothing, so it has none. A budget that is kept promises a part of it.
fn provisos(scheme: &Scheme, question: &Question, verdicts: &[Verdict]) -> Vec<Proviso> {
    let (budget, has) = (question.budget(), |property| holds(verdicts, property) == Some(true));
    let is_private =
        has(privacy::PROPERTY) || budget.replaces_privacy() && has(leakage_budget::PROPERTY);
    let mut provisos = Proviso::all(scheme, question);
    provisos.retain(|proviso| match proviso {
        Proviso::UserFollowsTable => has(database_privacy::PROPERTY),
        Proviso::BudgetFollowsTable => has(leakage_budget::PROPERTY),
        Proviso::SortedSets | Proviso::SortedLists | Proviso::SideIsMessages => is_private,
    });
    provisos
}

/// The steps that [`check`] is expected to take. A job that it would refuse takes few.
pub fn estimated_work(
    scheme: &Scheme,
    question: &Question,
    engine: Engine,
    budget: &Budget,
) -> Count {
    let privacy =
        Driver::new(scheme, &question.or(scheme.question()), budget).estimated_work(engine);
    costs::decoding(scheme).work + privacy.unwrap_or_default()
}
