//! One point's result, as the text that the reports will hold.

use std::collections::BTreeMap;
use std::fmt::Display;

use itertools::Itertools;
use pircheck_internal::difference;
use pircheck_scheme::{Budget, Error, Note, Parameters, Question, Request};
use pircheck_verify::{Converse, Engine, Extended, Report};
use serde::{Deserialize, Serialize};

use crate::render::number::fixed;
use crate::{GridPoint, Plain, Status};

/// The scheme, N, K, M, L and q. One that is not known is empty.
pub type Coordinates = [String; 6];

/// L comes apart from the other sizes, since that of a built-in scheme may fit no integer type.
fn place(name: &str, size: &Request, subpackets: Option<impl Display>) -> Coordinates {
    let [servers, messages, held] =
        [size.servers, size.messages, size.side_information].map(|value| value.iter().join(""));
    let field = size.field.iter().map(|field| field.order()).join("");
    [name.into(), servers, messages, held, subpackets.iter().join(""), field]
}

/// One point's result. Shards store these, so a field may be added, with a default, but never removed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SweepRecord {
    pub(super) place: Coordinates,
    pub(super) outcome: Outcome,
    /// The line, kind and message of each note on the table.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) notes: Vec<(usize, String, String)>,
    /// The value in each of the question's columns. Shards from before they were recorded have none.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) asked: BTreeMap<String, String>,
    /// Whether the reference checker agreed, if the sweep asked it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) confirmed: Option<bool>,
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
    /// The value in each of [`MEASURES`] that the question calls for.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub measures: BTreeMap<String, String>,
}

impl SweepRecord {
    /// Verifies `point`. A limit or a bad scheme is part of the record.
    ///
    /// # Errors
    ///
    /// Only [`Error::Cancelled`].
    pub fn of(
        point: &GridPoint,
        question: &Question,
        engine: Engine,
        budget: &Budget,
    ) -> Result<Self, Error> {
        Self::checking(point, question, engine, false, budget)
    }

    /// As [`Self::of`]. With `confirms`, the reference checker [confirms](pircheck_verify::confirm) the point if that is quick.
    ///
    /// # Errors
    ///
    /// Only [`Error::Cancelled`].
    pub fn checking(
        point: &GridPoint,
        question: &Question,
        engine: Engine,
        confirms: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let result = point.check(question, engine, confirms, budget);
        let confirmed = confirms.then(|| result.as_ref().is_ok_and(|report| report.confirmed));
        let asked = question_columns(point, question, result.as_ref().ok());
        let outcome = match result {
            Ok(report) => (&report).into(),
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) if error.is_past_a_limit() => Outcome::Undecided(error.worded(&Plain)),
            Err(error) => Outcome::Failed(error.worded(&Plain)),
        };
        let Parameters { servers, messages, side_information, field, .. } = *point.parameters();
        let size =
            Request { field: Some(field), ..Request::new(servers, messages, side_information) };
        let place = place(point.name(), &size, Some(point.subpackets()));
        let stored = |note: &Note| (note.line, note.kind.to_string(), note.message.clone());
        let notes = point.notes().iter().map(stored).collect();
        Ok(Self { place, outcome, notes, asked, confirmed })
    }

    /// A size at which the program called `name` gave no table, for this reason.
    pub fn failed(name: &str, request: &Request, reason: &str) -> Self {
        Self::unchecked(name, request, Outcome::Failed(reason.replace('\n', " / ")))
    }

    /// A size that the program does not admit. No report has it.
    pub fn declined(name: &str, request: &Request) -> Self {
        Self::unchecked(name, request, Outcome::Declined)
    }

    fn unchecked(name: &str, request: &Request, outcome: Outcome) -> Self {
        let place = place(name, request, request.subpackets);
        Self { place, outcome, notes: Vec::new(), asked: BTreeMap::new(), confirmed: None }
    }

    /// How the point ended.
    pub fn status(&self) -> Status {
        match &self.outcome {
            Outcome::Checked(checked) => Status::of(checked.violations.is_empty()),
            Outcome::Undecided(_) => Status::Undecided,
            Outcome::Failed(_) => Status::BadInput,
            Outcome::Declined => Status::Holds,
        }
    }

    pub(super) fn checked(&self) -> Option<&Checked> {
        match &self.outcome {
            Outcome::Checked(checked) => Some(checked),
            _ => None,
        }
    }

    /// What a row of `violations.csv` says: the kind of failure, and its witness.
    pub(super) fn violations(&self) -> Vec<(String, String)> {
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
        let r_star = report.is_in_first_model().then(|| report.r_star.to_string());
        let violations = report.violations().map(|(property, violation)| {
            (property.violation_kind.into(), violation.summary.clone())
        });
        Self::Checked(Box::new(Checked {
            engine: report.engine.to_string(),
            private: report.private(),
            recoverable: report.recoverable(),
            rate: report.rate.to_string(),
            rate_decimal: finite.map_or("inf".into(), |rate| fixed(rate, 12)),
            claimed_rate: report.claimed_rate.as_ref().map(ToString::to_string),
            r_star: r_star.unwrap_or_default(),
            converse: report.converse().to_string(),
            excess: refuting.map(|rate| difference(rate, &report.r_star).to_string()),
            violations: violations.collect(),
            measures: measures(report),
        }))
    }
}

/// The columns that a report has only if some point has a value in them.
pub const MEASURES: [&str; 10] = [
    "within_budget",
    "worst_ratio",
    "guessing_factor",
    "weighted_guessing_factor",
    "database_leakage",
    "worst_download",
    "access",
    "upload_bits",
    "shared_symbols",
    "storage",
];

fn measures(report: &Report) -> BTreeMap<String, String> {
    let (budget, leakage, costs) =
        (report.question.budget(), &report.leakage, report.costs.as_ref());
    let within_budget =
        report.verdicts.iter().find(|verdict| verdict.property.name == "within_budget");
    let (shows_leakage, text) =
        (budget.replaces_privacy() && leakage.is_complete, ToString::to_string);
    let values: [_; MEASURES.len()] = [
        within_budget.map(|verdict| verdict.violation.is_none().to_string()),
        shows_leakage.then(|| leakage.worst_ratio.to_string()),
        shows_leakage.then(|| leakage.guessing_factor.to_string()),
        leakage.weighted_guessing_factor.as_ref().map(text),
        budget.max_database_leak.and(report.database_leakage.as_ref()).map(text),
        costs.and_then(|costs| costs.worst_download.as_ref()).map(text),
        costs.and_then(|costs| costs.access.as_ref()).map(text),
        costs.and_then(|costs| costs.upload_bits).map(|bits| format!("{bits:.6}")),
        costs.and_then(|costs| costs.shared_symbols.as_ref()).map(text),
        costs.map(|costs| costs.storage.to_string()),
    ];
    MEASURES
        .into_iter()
        .zip(values)
        .filter_map(|(name, value)| Some((name.into(), value?)))
        .collect()
}

fn question_columns(
    point: &GridPoint,
    asked: &Question,
    report: Option<&Report>,
) -> BTreeMap<String, String> {
    let question = point.question(asked);
    let defaults = Question::default().with_privacy(question.privacy()).with_colluding(1);
    let defaults = defaults.with_silent(0).with_lying(0);
    let mut options = question.or(&defaults.with_download(report.map(|it| it.download))).options();
    options.extend(point.demands().map(|demands| ("D", demands.to_string())));
    options.extend(point.narrowed_secret(asked).map(|secret| ("secret", secret)));
    options.into_iter().map(|(name, value)| (name.into(), value)).collect()
}
