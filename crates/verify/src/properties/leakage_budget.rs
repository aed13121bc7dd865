//! A budget of leakage: each measure that has one is at most that.

use pircheck_internal::{abbreviated, and_list};
use pircheck_scheme::Error;
use pircheck_scheme::parts::BudgetParts;

use super::verdict::{Examination, Fact, Property, Verdict, Violation};
use crate::findings::Extended;

pub const PROPERTY: Property = Property {
    name: "within_budget",
    adjective: "within its budget of leakage",
    witness_name: "over_budget",
    violation_kind: "budget",
};

pub fn verdict(examination: &Examination) -> Result<Option<Verdict>, Error> {
    let (budget, leakage) = (examination.question.budget(), examination.leakage);
    if !budget.is_set() {
        return Ok(None);
    }
    let BudgetParts { max_ratio, max_guessing, trust, max_database_leak } = budget;
    let guessing = match trust {
        Some(_) => ("weighted guessing factor", leakage.weighted_guessing_factor.as_ref()),
        None => ("guessing factor", leakage.is_complete.then_some(&leakage.guessing_factor)),
    };
    // Where the leakage is not complete, the ratio is that of a witness. It can refute a budget, and no more.
    let measures = [
        ("worst ratio", Some(leakage.worst_ratio.clone()), max_ratio),
        (guessing.0, guessing.1.cloned().map(Extended::from), max_guessing),
        (
            "database leakage",
            examination.database_leakage.cloned().map(Extended::from),
            max_database_leak,
        ),
    ];
    let (mut excesses, mut is_known) =
        (Vec::new(), leakage.is_complete || !budget.replaces_privacy());
    for (name, measured, allowed) in measures {
        match (measured, allowed) {
            (Some(measured), Some(allowed)) if measured > allowed.clone().into() => {
                excesses.push((name, measured, allowed))
            }
            (None, Some(_)) => is_known = false,
            _ => {}
        }
    }
    let Some((name, measured, allowed)) = excesses.first() else {
        let unmeasured = || {
            Error::TooLarge("the scheme leaks, and to measure how much is past the limits".into())
        };
        return is_known.then_some(Some(Verdict::new(PROPERTY, None))).ok_or_else(unmeasured);
    };
    let facts = vec![
        ("measure", Fact::Text(name.replace(' ', "_"))),
        ("measured", Fact::Text(measured.to_string())),
        ("allowed", Fact::Text(allowed.to_string())),
    ];
    let each = excesses.iter().map(|(name, measured, allowed)| {
        format!("the {name} {measured} is above {}", abbreviated(allowed))
    });
    Ok(Some(Verdict::new(PROPERTY, Some(Violation { summary: and_list(each), facts }))))
}
