//! One observer's table of likelihoods, which an engine fills in.
//!
//! A **line** of the table is a view, or some views that are alike. An **event** of a line is some
//! secrets under which its views are equally likely.

use std::cmp::Ordering;

use num_bigint::BigUint;
use pircheck_scheme::{Error, Query, Rational};

use crate::properties::privacy::Likelihood;
use crate::secrets::value::SecretValue;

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

impl Likelihood for Event {
    fn equals(&self, other: &Self) -> Result<bool, Error> {
        Ok(self.compare_likelihood(other).is_eq())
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
    /// Every event, with the total of its line; and the most that one view lowers the secret's entropy,
    /// in bits. Only a leak needs these.
    fn events(&self) -> Result<(impl Iterator<Item = (Event, BigUint)>, f64), Error>;
    fn witness(&self, line: usize) -> Result<Witness, Error>;
}
