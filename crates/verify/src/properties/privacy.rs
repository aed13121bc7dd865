//! Privacy: for each observer, P(view | secret) is the same for every secret.
//!
//! An engine only fills in an observer's table of those likelihoods. A **line** of the table is a
//! view, or some views that are alike. An **event** of a line is some secrets under which its views
//! are equally likely. The verdict and the measures of a leak are read off here.

use std::cmp::Ordering;

use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_internal::and_list;
use pircheck_scheme::{Error, Query, Rational};

use super::{Examination, Property, Verdict, Violation};
use crate::SecretValue;
use crate::leakage::{self, Finding};

pub const PROPERTY: Property = Property {
    name: "private",
    adjective: "private",
    witness_name: "leak",
    violation_kind: "leak",
};

/// Two probabilities, as integers over those of [`LikelihoodTable::whole`].
#[derive(Clone, Debug)]
pub struct Event {
    /// That the view is in the line, and the secret in the event.
    pub joint: BigUint,
    /// That the secret is in the event. It is not 0.
    pub prior: BigUint,
}

impl Event {
    /// P(view | secret) is in proportion to `joint / prior`. This is the ratio of two of them.
    pub fn likelihood_over(&self, other: &Self) -> (BigUint, BigUint) {
        (&self.joint * &other.prior, &other.joint * &self.prior)
    }

    pub fn compare_likelihood(&self, other: &Self) -> Ordering {
        let (above, below) = self.likelihood_over(other);
        above.cmp(&below)
    }
}

/// The ends of a line. A secret under which its views never occur counts, with a likelihood of 0.
pub struct Extremes {
    /// The line's number, for [`LikelihoodTable::witness`].
    pub line: usize,
    pub likeliest: Event,
    pub rarest: Event,
    /// The joint probabilities of all its events, added up.
    pub total: BigUint,
}

/// One view of a line, and one secret from each end.
pub struct Witness {
    pub queries: Vec<Query>,
    /// The number of views in the line.
    pub views: Rational,
    /// The likeliest and the rarest, each with its own prior.
    pub secrets: [(SecretValue, BigUint); 2],
}

pub trait LikelihoodTable {
    /// The event of all views and all secrets.
    fn whole(&self) -> Event;
    fn lines(&self) -> impl Iterator<Item = Extremes>;
    /// Every event, with the total of its line. Only a leak needs these.
    fn events(&self) -> Result<impl Iterator<Item = (Event, BigUint)>, Error>;
    fn witness(&self, line: usize) -> Result<Witness, Error>;
}

/// The definition.
fn is_private(table: &impl LikelihoodTable) -> bool {
    table.lines().all(|line| line.likeliest.compare_likelihood(&line.rarest).is_eq())
}

/// What `observer` learns, if anything.
pub fn decide(table: &impl LikelihoodTable, observer: &[u32]) -> Result<Option<Finding>, Error> {
    // A table that had lost its uneven lines would pass, so nothing may be missing from it.
    if table.lines().map(|line| line.total).sum::<BigUint>() != table.whole().joint {
        return Err(Error::Inconsistent("the views' probabilities do not add up to 1".into()));
    }
    if is_private(table) { Ok(None) } else { leakage::measure(table, observer).map(Some) }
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
    Ok(Some(Verdict { property: PROPERTY, violation }))
}
