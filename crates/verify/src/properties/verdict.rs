//! What each property is given, and what it gives back.

use pircheck_scheme::{Budget, Question, Rational, Scheme};

use crate::findings::{Extended, Leak, Leakage, Undecodable};

/// A scheme, and what has been measured of it.
pub struct Examination<'a> {
    pub scheme: &'a Scheme,
    pub question: &'a Question,
    pub budget: &'a Budget<'a>,
    pub leak: Option<&'a Leak>,
    pub undecodable: Option<&'a Undecodable>,
    pub rate: &'a Extended,
    pub leakage: &'a Leakage,
    /// It is known if it has a budget.
    pub database_leakage: Option<&'a Rational>,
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
    /// Whether a budget of leakage takes its place, so that it may fail.
    pub is_waived: bool,
}

impl Verdict {
    pub(crate) fn new(property: Property, violation: Option<Violation>) -> Self {
        Self { property, violation, is_waived: false }
    }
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

/// ` on line 7`, for a row that is from a file.
pub fn on_line(line: Option<usize>) -> String {
    line.map_or(String::new(), |line| format!(" on line {line}"))
}
