//! One point's result, as the text that the reports will hold.

use itertools::Itertools;
use pircheck_verify::{Converse, Extended, Report};
use serde::{Deserialize, Serialize};

use crate::render::number::{distance, fixed};
use crate::render::prose;
use crate::status::Status;

/// The scheme, N, K, M, L and q. One that is not known is empty.
pub type Place = [String; 6];

/// Shards store these, so a field may be added, with a default, but never removed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub place: Place,
    pub outcome: Outcome,
    /// The line, kind and message of each note on the table.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<(usize, String, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Checked(Box<Checked>),
    /// Past a limit, for this reason.
    Undecided(String),
    /// There was no table to check, for this reason.
    Failed(String),
    /// The command does not admit the point, so no report has it.
    Declined,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checked {
    pub engine: String,
    pub private: bool,
    pub recoverable: bool,
    pub rate: String,
    pub rate_decimal: String,
    pub claimed_rate: Option<String>,
    pub r_star: String,
    pub converse: String,
    /// The rate less R*, where that refutes R*.
    pub excess: Option<String>,
    /// The kind of each failure, and its witness.
    pub violations: Vec<(String, String)>,
}

impl Record {
    pub fn status(&self) -> Status {
        match &self.outcome {
            Outcome::Checked(checked) => Status::of(checked.violations.is_empty()),
            Outcome::Undecided(_) => Status::Undecided,
            Outcome::Failed(_) => Status::BadInput,
            Outcome::Declined => Status::Holds,
        }
    }

    pub fn checked(&self) -> Option<&Checked> {
        match &self.outcome {
            Outcome::Checked(checked) => Some(checked),
            _ => None,
        }
    }

    /// What a row of `violations.csv` says: the kind of failure, and its witness.
    pub fn violations(&self) -> Vec<(String, String)> {
        match &self.outcome {
            Outcome::Checked(checked) => checked.violations.clone(),
            Outcome::Failed(reason) => vec![("error".into(), reason.clone())],
            Outcome::Undecided(_) | Outcome::Declined => Vec::new(),
        }
    }
}

impl From<&Report> for Outcome {
    fn from(report: &Report) -> Self {
        let finite = match &report.rate {
            Extended::Finite(rate) => Some(rate),
            Extended::Infinite => None,
        };
        let refuting = finite.filter(|_| report.converse() == Converse::Refuted);
        Self::Checked(Box::new(Checked {
            engine: report.engine.to_string(),
            private: report.private(),
            recoverable: report.recoverable(),
            rate: report.rate.to_string(),
            rate_decimal: finite.map_or("inf".into(), |rate| fixed(rate, 12)),
            claimed_rate: report.claimed_rate.as_ref().map(ToString::to_string),
            r_star: report.r_star.to_string(),
            converse: report.converse().to_string(),
            excess: refuting.map(|rate| distance(rate, &report.r_star).to_string()),
            violations: violations(report),
        }))
    }
}

fn violations(report: &Report) -> Vec<(String, String)> {
    let leak = report.leak.as_ref().map(|leak| {
        let cases =
            leak.cases.iter().map(|case| format!("{} if {}", case.probability, case.secret));
        let (queries, servers) = (leak.queries.iter().format(" / "), prose::servers(&leak.servers));
        ("leak", format!("{queries} at {servers} has probability {}", prose::and_list(cases)))
    });
    let undecodable = report.undecodable.as_ref().map(|outcome| {
        let line = outcome.line.map_or(String::new(), |line| format!(" on line {line}"));
        let (pair, queries) = (&outcome.pair, outcome.queries.iter().format(" / "));
        let missing = format!("X{}.{}", pair.demand(), outcome.subpacket);
        ("undecodable", format!("{queries}{line} does not yield {missing} for {pair}"))
    });
    let claim = report.claimed_rate.as_ref().filter(|_| !report.rate_as_claimed());
    let rate =
        claim.map(|claimed| ("rate", format!("measured {} but claimed {claimed}", report.rate)));
    [leak, undecodable, rate]
        .into_iter()
        .flatten()
        .map(|(kind, witness)| (kind.into(), witness))
        .collect()
}
