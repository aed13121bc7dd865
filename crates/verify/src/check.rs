//! Measures a scheme, and decides every property that is asked of it.

use std::cmp::Ordering;

use pircheck_internal::Count;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Budget, Error, Question, Scheme};

use crate::engines::{Driver, reference};
use crate::findings::Leakage;
use crate::leakage::Finding;
use crate::options::Engine;
use crate::properties::proviso::Proviso;
use crate::properties::rate::measure_rate;
use crate::properties::recoverability::DECODING;
use crate::properties::verdict::{Examination, Verdict};
use crate::properties::{self, costs, database_privacy, recoverability};
use crate::report::Report;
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

/// Privacy is decided within `for_privacy`, and all else within `budget`.
pub(crate) fn check_in_stages(
    scheme: &Scheme,
    question: &Question,
    engine: Engine,
    for_privacy: &Budget,
    budget: &Budget,
) -> Result<Report, Error> {
    let question = &question.or(scheme.question());
    validate_question(scheme.setting(), scheme.shuffle_set(), scheme.rows(), question)?;
    costs::decoding(scheme).within(budget, DECODING)?;
    let (engine, finding) = Driver::new(scheme, question, for_privacy).decide(engine)?;
    let (leak, leakage) = match finding {
        Some(Finding { leak, leakage }) => (Some(leak), leakage),
        None => (None, Leakage::none()),
    };

    let meter = Meter::new(budget, DECODING);
    let undecodable = recoverability::first_undecodable(scheme, question, &meter)?;
    let rate = measure_rate(scheme, question, &meter)?;
    let examination = Examination {
        scheme,
        question,
        budget,
        leak: leak.as_ref(),
        undecodable: undecodable.as_ref(),
        rate: &rate,
    };
    let verdicts = properties::decide_all(&examination)?;

    let provisos = provisos(scheme, question, leak.is_none(), &verdicts);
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

/// A property that fails promises nothing, so it has none.
fn provisos(
    scheme: &Scheme,
    question: &Question,
    is_private: bool,
    verdicts: &[Verdict],
) -> Vec<Proviso> {
    let is_database_private = verdicts.iter().any(|verdict| {
        verdict.property == database_privacy::PROPERTY && verdict.violation.is_none()
    });
    let mut provisos = Proviso::all(scheme, question);
    provisos.retain(|proviso| match proviso {
        Proviso::UserFollowsTable => is_database_private,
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
