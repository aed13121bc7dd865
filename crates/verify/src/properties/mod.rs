//! The properties that a scheme must have, one to a file.
//!
//! To add one, write its file and put it in [`PROPERTIES`]. The exit code, the text, the JSON and
//! the sweeps all read the verdicts from there.

mod claimed_rate;
pub mod database_privacy;
pub mod privacy;
pub mod proviso;
pub mod rate;
pub mod recoverability;
pub mod secure_storage;
pub mod usable_rows;

use pircheck_scheme::{Budget, Error, Question, Scheme};

use crate::{Extended, Leak, Undecodable};

/// Each gives no verdict if its property is not asked about.
const PROPERTIES: &[Decide] = &[
    privacy::verdict,
    recoverability::verdict,
    database_privacy::verdict,
    secure_storage::verdict,
    claimed_rate::verdict,
];

type Decide = fn(&Examination) -> Result<Option<Verdict>, Error>;

/// A scheme, and what has been measured of it.
pub struct Examination<'a> {
    pub scheme: &'a Scheme,
    pub question: &'a Question,
    pub budget: &'a Budget<'a>,
    pub leak: Option<&'a Leak>,
    pub undecodable: Option<&'a Undecodable>,
    pub rate: &'a Extended,
}

pub fn decide_all(examination: &Examination) -> Result<Vec<Verdict>, Error> {
    PROPERTIES.iter().filter_map(|decide| decide(examination).transpose()).collect()
}

/// What a property is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Property {
    /// The JSON field that says whether it holds.
    pub name: &'static str,
    /// What a scheme that has it is, in a sentence.
    pub adjective: &'static str,
    /// The JSON field of its witness.
    pub witness_name: &'static str,
    /// The kind of its violation in a sweep's reports.
    pub violation_kind: &'static str,
}

/// Whether one property holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The property.
    pub property: Property,
    /// How it fails, if it does.
    pub violation: Option<Violation>,
}

/// A witness that a property fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The witness, on one line.
    pub summary: String,
    /// Its parts by name. A witness that has a field of its own in the report has none here.
    pub facts: Vec<(&'static str, Fact)>,
}

/// One part of a witness.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fact {
    /// An exact number, a sum or a query, as text.
    Text(String),
    /// A message or a line.
    Number(u64),
    /// Servers or messages.
    Numbers(Vec<u32>),
    /// Several texts, such as one query for each server.
    Texts(Vec<String>),
}
