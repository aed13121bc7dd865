//! The witnesses and measures that a report is made of.

use std::cmp::Ordering;

use derive_more::{Display, From};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use pircheck_internal::{compare, fraction};
use pircheck_scheme::{Pair, Query, RandomName, Rational, Sum};

use crate::secrets::narrow::Secret;
use crate::secrets::value::SecretValue;

/// Queries whose probability depends on the secret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leak {
    /// The servers that see them.
    pub servers: Vec<u32>,
    /// One query for each of those servers.
    pub queries: Vec<Query>,
    /// The secrets under which the queries are most and least likely.
    pub cases: [Case; 2],
    /// The probability of the first of those secrets before the queries are seen.
    pub prior: Rational,
    /// Whether the cases' posteriors are known. If not, they are 0.
    pub has_posteriors: bool,
}

impl Leak {
    pub(crate) fn new(
        observer: &[u32],
        queries: Vec<Query>,
        cases: [Case; 2],
        has_posteriors: bool,
    ) -> Self {
        let prior = cases[0].prior.clone();
        Self { servers: observer.to_vec(), queries, cases, prior, has_posteriors }
    }
}

/// One side of a [`Leak`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// W, or (W, S). For any other secret, it is [the nearest one](SecretValue::narrowed).
    pub secret: Secret,
    /// The secret, in full.
    pub value: SecretValue,
    /// P(queries | secret).
    pub probability: Rational,
    /// P(secret).
    pub prior: Rational,
    /// P(secret | queries).
    pub posterior: Rational,
}

impl Case {
    /// With no posterior.
    pub(crate) fn new(value: SecretValue, prior: Rational, probability: Rational) -> Self {
        Self { secret: value.narrowed(), value, probability, prior, posterior: Rational::zero() }
    }
}

/// An outcome that does not yield the demand.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Undecodable {
    /// (W, S).
    pub pair: Pair,
    /// The queries of servers 1 to N.
    pub queries: Vec<Query>,
    /// The first sub-packet of the demand that is missing.
    pub subpacket: u32,
    /// The row's line in its table file.
    pub line: Option<usize>,
    /// The part of the demand that is missing.
    pub lost: Sum,
    /// The servers that are done without.
    pub unheard: Vec<u32>,
    /// The value of each random name.
    pub draw: Vec<(RandomName, u64)>,
    /// The probability that some set of servers does not yield the demand, if it is known.
    pub probability: Option<Rational>,
}

/// Each measure is that of the worst server or coalition for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leakage {
    /// The largest P(v|w) / P(v|w'), which is e^epsilon.
    pub worst_ratio: Extended,
    /// The sum over v of the largest P(v|w), which is 2 to the maximal leakage.
    pub guessing_factor: Rational,
    /// I(W; Q). It is a float, so no verdict depends on it.
    pub mutual_information_bits: f64,
    /// If not, these are only lower bounds, from one witness. An infinite ratio is exact all the same.
    pub is_complete: bool,
    /// The sum of each server's weight of trust times its guessing factor, if they have weights.
    pub weighted_guessing_factor: Option<Rational>,
    /// Each server in order, and then each coalition, with its measures if they are known. Of more
    /// than 10,000 coalitions there is only the worst for each measure.
    pub observers: Vec<(Vec<u32>, Option<Measures>)>,
}

/// What one server or coalition learns. Where it has several families of cases, each measure is that of the worst.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// As in [`Leakage`].
    pub worst_ratio: Extended,
    /// Likewise.
    pub guessing_factor: Rational,
    /// Likewise.
    pub mutual_information_bits: f64,
    /// H(W), less the least H(W | V = v).
    pub worst_case_bits: f64,
}

impl Measures {
    /// Those of an observer who learns nothing.
    pub(crate) fn none() -> Self {
        Self {
            worst_ratio: Rational::one().into(),
            guessing_factor: Rational::one(),
            mutual_information_bits: 0.0,
            worst_case_bits: 0.0,
        }
    }

    /// Takes the worse of the two, measure by measure.
    pub(crate) fn include(&mut self, other: &Self) {
        if other.worst_ratio > self.worst_ratio {
            self.worst_ratio = other.worst_ratio.clone();
        }
        if compare(&other.guessing_factor, &self.guessing_factor).is_gt() {
            self.guessing_factor = other.guessing_factor.clone();
        }
        self.mutual_information_bits =
            self.mutual_information_bits.max(other.mutual_information_bits);
        self.worst_case_bits = self.worst_case_bits.max(other.worst_case_bits);
    }
}

/// What a scheme takes besides its expected download. One that is past the limits is missing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    /// The largest download of an outcome that can occur, in sub-packets.
    pub worst_download: Option<Rational>,
    /// The expected number of stored symbols that are read, over all servers.
    pub access: Option<Rational>,
    /// The sum over the servers of the entropy of the query.
    pub upload_bits: Option<f64>,
    /// The expected rank of the shared symbols' coefficients, over L.
    pub shared_symbols: Option<Rational>,
    /// The symbols stored, over those of the messages.
    pub storage: Rational,
}

/// A fraction, or infinity.
#[derive(Clone, Debug, Display, From)]
pub enum Extended {
    /// An exact value.
    Finite(Rational),
    /// It prints as `inf`.
    #[display("inf")]
    #[from(skip)]
    Infinite,
}

impl Extended {
    /// `numerator / denominator`, for a positive numerator.
    pub(crate) fn ratio(numerator: BigUint, denominator: BigUint) -> Self {
        if denominator.is_zero() { Self::Infinite } else { fraction(numerator, denominator).into() }
    }
}

impl PartialEq for Extended {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Extended {}

impl Ord for Extended {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => compare(a, b),
            _ => matches!(self, Self::Infinite).cmp(&matches!(other, Self::Infinite)),
        }
    }
}

impl PartialOrd for Extended {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
