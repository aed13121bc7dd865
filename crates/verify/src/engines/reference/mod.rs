//! Runs the reference checker: as an engine, or to confirm what another engine found.

mod costs;
mod witness;

use itertools::Itertools;
use pircheck_internal::{count, equal};
use pircheck_reference::Reference;
use pircheck_scheme::{Budget, Error, Question, Scheme};

use crate::leakage::Finding;
use crate::{Engine, Extended, Report};

pub use costs::cost;

/// A report is confirmed unasked if that takes about 50 ms or less.
const WORK_TO_CONFIRM: u64 = 50_000_000;

/// Every outcome, if they are within the limits. The reference has no meter, so that is checked first.
pub fn list<'a>(
    scheme: &'a Scheme,
    question: &'a Question,
    budget: &Budget,
) -> Result<Reference<'a>, Error> {
    cost(scheme, question).within(budget, "the reference checker")?;
    budget.proceed()?;
    Ok(Reference::new(scheme, question))
}

/// The worst leak, if the scheme is not private.
pub fn decide(reference: &Reference, scheme: &Scheme) -> Option<Finding> {
    if reference.is_private() {
        return None;
    }
    let findings = reference.observers().flat_map(|observer| {
        let joints = reference.joints(&observer).into_iter();
        joints.map(move |joint| witness::finding(&joint, &observer, scheme))
    });
    findings.fold(None, Finding::worst)
}

/// Has the reference checker decide all that `report` says of `scheme` again, if that takes about
/// 50 ms or less, and then sets [`Report::confirmed`].
///
/// ```
/// use pircheck_scheme::catalogue::{self, Order};
/// use pircheck_scheme::{Budget, Question, Request};
/// use pircheck_verify::{Engine, check, confirm};
///
/// let budget = Budget::default();
/// let scheme = catalogue::find("wang")?.instance(&Order::new(Request::new(3, 3, 1)))?.build_within(&budget)?;
/// let report = check(&scheme, &Question::default(), Engine::Auto, &budget)?;
/// assert!(confirm(&scheme, report, &budget)?.confirmed);
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Inconsistent`] if the two disagree, and [`Error::Cancelled`].
pub fn confirm(scheme: &Scheme, report: Report, budget: &Budget) -> Result<Report, Error> {
    // As the engine, it would only agree with itself.
    if report.engine == Engine::Reference || costs::least_work(scheme) > count(WORK_TO_CONFIRM) {
        return Ok(report);
    }
    let confirmed = match list(scheme, &report.question, &budget.with_work_at_most(WORK_TO_CONFIRM))
    {
        Ok(reference) => require_agreement(&reference, &report).map(|()| true)?,
        Err(Error::Cancelled) => return Err(Error::Cancelled),
        Err(_) => false,
    };
    Ok(Report { confirmed, ..report })
}

/// Every verdict is compared by its name, so a property that the reference lacks is a disagreement.
pub fn require_agreement(reference: &Reference, report: &Report) -> Result<(), Error> {
    let rate = reference.rate().map_or(Extended::Infinite, Extended::Finite);
    let is_as_claimed = report.claimed_rate.clone().map(|claimed| rate == claimed.into());
    let expected = [
        ("private", Some(reference.is_private())),
        ("recoverable", Some(reference.is_recoverable())),
        ("database_private", reference.is_database_private()),
        ("secure", reference.is_secure()),
        ("within_budget", reference.is_within_budget()),
        ("rate_as_claimed", is_as_claimed),
    ];
    let expected =
        expected.into_iter().filter_map(|(name, holds)| Some((name, holds?))).collect_vec();
    let found = report
        .verdicts
        .iter()
        .map(|verdict| (verdict.property.name, verdict.violation.is_none()))
        .collect_vec();
    if found == expected && report.rate == rate {
        return require_equal_measures(reference, report);
    }
    Err(Error::Inconsistent(format!(
        "the engines found {found:?} and the rate {}, but the reference checker {expected:?} and {rate}",
        report.rate
    )))
}

/// Each exact measure that the report has, beside its verdicts and its rate.
fn require_equal_measures(reference: &Reference, report: &Report) -> Result<(), Error> {
    let mut measures = Vec::new();
    measures.extend(
        report
            .database_leakage
            .clone()
            .map(|found| ("database leakage", Some(found), reference.database_leakage())),
    );
    let weighted = report.leakage.weighted_guessing_factor.clone();
    measures.extend(
        reference
            .weighted_guessing_factor()
            .map(|expected| ("weighted guessing factor", weighted, expected)),
    );
    if let (Some(found), Some(expected)) = (report.costs.clone(), reference.costs()) {
        measures.extend([
            ("worst download", found.worst_download, expected.worst_download),
            ("access", found.access, expected.access),
            ("shared symbols", found.shared_symbols, expected.shared_symbols),
            ("storage", Some(found.storage), expected.storage),
        ]);
    }
    for (name, found, expected) in measures {
        if let Some(found) = found.filter(|found| !equal(found, &expected)) {
            return Err(Error::Inconsistent(format!(
                "the engines found the {name} {found}, but the reference checker {expected}"
            )));
        }
    }
    Ok(())
}
