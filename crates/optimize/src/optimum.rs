//! Solves a problem, and reports only what the verifier and `recheck` confirm.

use pircheck_scheme::{Budget, Error, Question, Rational, Scheme, Secrecy};
use pircheck_verify::{Engine, Report, check};

use crate::Certificate;
use crate::certificate::{Claim, OptimumCertificate};
use crate::problem::{Conflict, Optimization};
use crate::solver::{self, Solved};

/// A proven answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// A best scheme and the verifier's report on it, unless no candidate is private. The scheme
    /// asks the question that it was found for.
    pub best: Option<(Scheme, Report)>,
    /// For a table that has a best scheme, the probability of each of its rows.
    pub probabilities: Vec<Rational>,
    /// For a table, the indices of the rows that do not decode, or break another property.
    pub undecodable: Vec<usize>,
    /// For a table that has no best scheme, privacy conditions that cannot all hold.
    pub conflicts: Vec<Conflict>,
    /// What has been proved, in words.
    pub statement: String,
    /// The proof.
    pub certificate: Certificate,
}

impl Optimization {
    /// Solves it exactly.
    ///
    /// # Errors
    ///
    /// [An undecided error](Error::is_undecided) if the job is past a limit, or is cancelled.
    pub fn solve(&self, budget: &Budget) -> Result<Optimum, Error> {
        let budget = &budget.unwatched();
        let Solved { scheme, dual, probabilities, undecodable, conflicts } =
            solver::solve(self, budget)?;
        let checked = |scheme| {
            check(&scheme, &self.question, Engine::Auto, budget).map(|report| (scheme, report))
        };
        let asked = scheme.map(|scheme| scheme.asking(to_be_stated(&self.question)));
        let best = asked.map(checked).transpose()?;

        let reached = best.as_ref().map(|(scheme, report)| (scheme, report.rate.to_string()));
        let certificate =
            Certificate(Claim::Optimum(OptimumCertificate::new(self, reached, &dual)));
        let statement =
            certificate.judge(budget)?.map_err(|flaw| Error::Inconsistent(flaw.to_string()))?;
        Ok(Optimum { best, probabilities, undecodable, conflicts, statement, certificate })
    }
}

/// The default secret and T go unsaid, so that a table of the first model stays in format 1.
fn to_be_stated(question: &Question) -> Question {
    let privacy = Some(question.privacy()).filter(|&privacy| privacy != Secrecy::Demand);
    let colluding = Some(question.colluding()).filter(|&colluding| colluding != 1);
    question.clone().with_costs(None).with_privacy(privacy).with_colluding(colluding)
}
