//! One number or one query on its own, in any spelling that a table may use.

use super::cells::names::Names;
use super::cells::{Context, number, query};
use super::encoding::normalize;
use super::notes::{Notes, Place};
use super::sheet::Cell;
use super::{Problem, Settings};
use crate::reading::fault::{Cause, Fault, excerpt};
use crate::{Error, Note, Parameters, Query, Rational};

/// Reads a non-negative number exactly: `1/4`, `0.25`, `25%`, `2.5e-1` or `\frac{1}{4}`.
///
/// # Errors
///
/// [`Error::Invalid`] says how to write it.
pub fn parse_number(text: &str) -> Result<Rational, Error> {
    read_number(text).map_err(|error| Error::invalid(error.to_string()))
}

/// As [`parse_number`], but a number that is only too long gives [`Error::TooLarge`].
///
/// # Errors
///
/// Otherwise [`Error::Invalid`].
pub fn read_number(text: &str) -> Result<Rational, Error> {
    number::parse(&normalize(text), &Names::default()).map_err(|fault| {
        let fault = if fault.lacks_names() { number::not_a_number() } else { fault };
        refusal(&format!("`{}`", excerpt(text)), fault)
    })
}

/// Reads one query in any spelling that a table may use.
///
/// # Errors
///
/// [`Error::Invalid`] says what is wrong with it.
pub fn parse_query(text: &str, parameters: &Parameters) -> Result<Query, Error> {
    let read = read_query(text, parameters, &Settings::default());
    read.map(|(query, _)| query).map_err(|error| Error::invalid(error.to_string()))
}

/// As [`parse_query`], with the names and vectors of `settings`, and with any notes on the reading.
/// It counts from 1. Text that is only past a limit gives [`Error::TooLarge`].
///
/// # Errors
///
/// Otherwise [`Error::Invalid`].
pub fn read_query(
    text: &str,
    parameters: &Parameters,
    settings: &Settings,
) -> Result<(Query, Vec<Note>), Error> {
    let context = Context {
        vectors: settings.vectors.unwrap_or_default(),
        ..Context::at(parameters, &settings.names)
    };
    let written = query::parse(&normalize(text), &context);
    let written = written.map_err(|fault| refusal(&format!("query `{}`", excerpt(text)), fault))?;
    let query = Query::new(written.sums.iter().cloned());
    let mut notes = Notes::new(parameters.field, true);
    notes.observe_terms(
        &written.traits,
        Place { heading: "query", cell: &Cell::new(text, 1, 0..text.len()) },
    );
    Ok((query, notes.finish().iter().filter_map(Problem::to_note).collect()))
}

fn refusal(subject: &str, fault: Fault) -> Error {
    match fault.cause {
        Cause::Limit => Error::TooLarge(format!("{subject}: {}", fault.message)),
        // The flag that the message names is for files.
        Cause::ZeroIndex => {
            Error::invalid(format!("{subject}: messages and sub-packets count from 1"))
        }
        _ => Error::invalid(format!("{subject}: {}", fault.message)),
    }
}
