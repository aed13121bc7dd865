//! One number or one query on its own, in any spelling that a table may use.

use super::cells::case::{self, CaseCell};
use super::cells::names::Names;
use super::cells::{Context, number, query};
use super::encoding::normalize;
use super::notes::{Notes, Place};
use super::sheet::Cell;
use super::{Problem, Settings};
use crate::table::fault::{Cause, Fault, excerpt};
use crate::{
    Demand, Error, Note, Pair, Parameters, Query, Rational, Row, Setting, ShuffleSet, Sum,
    SumOrder, require,
};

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

/// Reads sets of numbers, such as `1+2/3..5`. A message shows `example`.
///
/// # Errors
///
/// [`Error::Invalid`] says how they are written.
pub fn read_sets(text: &str, example: &str) -> Result<Vec<Vec<u32>>, Error> {
    super::options::values::sets(text, example).map_err(|fault| Error::invalid(fault.message))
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
    read_in(text, &context, SumOrder::Set)
}

/// One query as a server of `setting` receives it: with no random name, and if it is a list, in the
/// order written. There `0` is one zero sum, unless some of `rows` have the empty query.
///
/// # Errors
///
/// As for [`read_query`].
pub fn read_view(
    text: &str,
    setting: &Setting,
    shuffles: ShuffleSet,
    rows: &[Row],
    settings: &Settings,
) -> Result<(Query, Vec<Note>), Error> {
    let (parameters, storage) = (setting.parameters(), setting.storage());
    let has_lists = setting.sum_order(shuffles) != SumOrder::Set;
    let context = Context {
        subpackets: Some(storage.symbols_per_message(parameters.subpackets)),
        vectors: settings.vectors.unwrap_or_default(),
        letters: setting.letters(),
        generator: settings.generator,
        order: setting.sum_order(shuffles),
        is_coded: !storage.code().is_empty(),
        ..Context::at(parameters, &settings.names)
    };
    let (query, notes) =
        read_in(text, &context, if has_lists { SumOrder::Fixed } else { SumOrder::Set })?;
    require(query.sums().iter().all(|sum| sum.names().next().is_none()), || {
        format!("query `{}`: a server sees values, not random names; write numbers", excerpt(text))
    })?;
    let may_be_empty = || rows.iter().any(Row::has_empty_query);
    if has_lists && query.sums().is_empty() && !may_be_empty() {
        return Ok((Query::arranged([Sum::default()], SumOrder::Fixed), notes));
    }
    Ok((query.drawn(|_| 0, parameters.field), notes))
}

/// A demand as a table's cell has it: `1`, `1 2` or `X1+X2`.
///
/// # Errors
///
/// [`Error::Invalid`] says what is wrong with it.
pub fn read_demand(text: &str, parameters: &Parameters) -> Result<Demand, Error> {
    let cell = case::parse(&normalize(text), &Context::at(parameters, &Names::default()));
    let demand =
        match cell.map_err(|fault| refusal(&format!("demand `{}`", excerpt(text)), fault))? {
            CaseCell::Messages(messages) => Demand::of_messages(messages),
            CaseCell::Sums(sums, _) => {
                Demand::of_functions(sums.into_iter().map(Sum::without_mentions))
            }
        };
    Pair::wanting(demand.clone(), []).validate_cells(parameters).map(|()| demand)
}

/// As [`read_demand`], or a class of `setting` such as `class 1`.
///
/// # Errors
///
/// [`Error::Invalid`] says what is wrong with it.
pub fn read_demand_in(text: &str, setting: &Setting) -> Result<Demand, Error> {
    if !case::names_a_class(text) {
        return read_demand(text, setting.parameters());
    }
    let (names, classes) = (Names::default(), setting.parts().classes.unwrap_or_default());
    let context = Context { classes, ..Context::at(setting.parameters(), &names) };
    case::class(text, &context)
        .map_err(|fault| refusal(&format!("demand `{}`", excerpt(text)), fault))
}

fn read_in(
    text: &str,
    context: &Context<'_>,
    order: SumOrder,
) -> Result<(Query, Vec<Note>), Error> {
    let written = query::parse(&normalize(text), context);
    let written = written.map_err(|fault| refusal(&format!("query `{}`", excerpt(text)), fault))?;
    let mut notes = Notes::new(context.field, true);
    notes.observe_terms(
        &written.traits,
        Place { heading: "query", cell: &Cell::new(text, 1, 0..text.len()) },
    );
    Ok((
        Query::arranged(written.sums, order),
        notes.finish().iter().filter_map(Problem::to_note).collect(),
    ))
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
