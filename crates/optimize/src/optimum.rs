//! Solves a problem, and reports only what the verifier and `recheck` confirm.

use pircheck_scheme::table::Table;
use pircheck_scheme::{Error, Parameters, Query, Rational, Scheme};
use pircheck_verify::{Options, Report, Secret, verify};

use crate::certificate::{Claim, OptimumCertificate};
use crate::problem::{Candidates, Problem};
use crate::solver::{self, Solved};
use crate::{Certificate, Judgement, recheck};

/// A proven answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// A best scheme and the verifier's report on it, unless no candidate is private.
    pub best: Option<(Scheme, Report)>,
    /// For a table that has a best scheme, the probability of each of its rows.
    pub probabilities: Vec<Rational>,
    /// For a table, the indices of the rows that do not decode.
    pub undecodable: Vec<usize>,
    /// For a table that has no best scheme, privacy conditions that cannot all hold.
    pub conflicts: Vec<Conflict>,
    /// What has been proved, in words.
    pub statement: String,
    /// The proof.
    pub certificate: Certificate,
}

/// Queries that must be as likely under each of some secrets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The servers that see them.
    pub servers: Vec<u32>,
    /// One query for each of those servers.
    pub queries: Vec<Query>,
    /// Each secret, and P(queries | secret) as a factor on the probability of each row, by index.
    pub cases: Vec<(Secret, Vec<(usize, Rational)>)>,
}

/// The probabilities for the open rows of `table` that make it private at the highest rate.
///
/// `max_ratio` is the likelihood ratio allowed, which is 1 for perfect privacy.
pub fn best_probabilities(
    table: &Table,
    max_ratio: &Rational,
    options: &Options,
) -> Result<Optimum, Error> {
    optimize(&Problem::new(Candidates::Rows(table.clone().into()), max_ratio, options)?, options)
}

/// The best of all GF(2)-linear schemes of this size with at most `sums` sums in an answer.
pub fn best_scheme(
    parameters: &Parameters,
    sums: u32,
    max_ratio: &Rational,
    options: &Options,
) -> Result<Optimum, Error> {
    let candidates = Candidates::Class { parameters: *parameters, sums };
    optimize(&Problem::new(candidates, max_ratio, options)?, options)
}

fn optimize(problem: &Problem, options: &Options) -> Result<Optimum, Error> {
    let Solved { scheme, dual, probabilities, undecodable, conflicts } =
        solver::solve(problem, &options.limits)?;
    let best =
        scheme.map(|scheme| verify(&scheme, options).map(|report| (scheme, report))).transpose()?;
    let reached = best.as_ref().map(|(scheme, report)| (scheme, report.rate.to_string()));
    let certificate = Certificate(Claim::Optimum(OptimumCertificate::new(problem, reached, &dual)));
    match recheck(&certificate, &options.limits)? {
        Judgement::Confirmed(statement) => {
            Ok(Optimum { best, probabilities, undecodable, conflicts, statement, certificate })
        }
        Judgement::Rejected(reason) => Err(Error::Inconsistent(reason)),
    }
}
