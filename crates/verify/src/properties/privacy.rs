//! Privacy: for each observer, P(view | secret) is the same for every secret.
//!
//! The engines differ in how they work those likelihoods out. Each hands them to [`is_private`].

use itertools::Itertools;
use pircheck_internal::and_list;
use pircheck_scheme::Error;

use super::verdict::{Examination, Property, Verdict, Violation};

pub const PROPERTY: Property = Property {
    name: "private",
    adjective: "private",
    witness_name: "leak",
    violation_kind: "leak",
};

/// P(view | secret) under one secret, for one view or for many at once.
pub trait Likelihood {
    /// Exactly, and at every one of the views.
    fn equals(&self, other: &Self) -> Result<bool, Error>;
}

/// The definition, between two secrets. An engine must cover every view, and link every secret.
pub fn is_private<L: Likelihood>(under_one: &L, under_another: &L) -> Result<bool, Error> {
    under_one.equals(under_another)
}

pub fn verdict(examination: &Examination) -> Result<Option<Verdict>, Error> {
    let violation = examination.leak.map(|leak| {
        let cases = leak.cases.iter().map(|case| format!("{} if {}", case.probability, case.value));
        let (queries, servers) =
            (leak.queries.iter().format(" / "), pircheck_internal::servers(&leak.servers));
        Violation {
            summary: format!("{queries} at {servers} has probability {}", and_list(cases)),
            facts: Vec::new(),
        }
    });
    Ok(Some(Verdict {
        property: PROPERTY,
        violation,
        is_waived: examination.question.budget().replaces_privacy(),
    }))
}
