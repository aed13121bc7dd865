//! The `stores` and `code` rows, which are read first, since they say what a query may name.

use itertools::{Either, Itertools};

use crate::reading::fault::Parsed;
use crate::table::cells::formula::{self, CODE_DATA, CODE_NOISE, Dialect};
use crate::table::cells::{Context, StorageWord, messages, plain};
use crate::table::formats::csv;
use crate::table::header::Header;
use crate::table::notes::{Notes, Place};
use crate::table::sheet::{Body, Cell, Record, Role};
use crate::table::{Problem, Problems};
use crate::{CodeSymbol, Storage, Term};

/// The word in the demand column, if `record` is about storage.
pub fn word_of(record: &Record<'_>, header: &Header) -> Option<StorageWord> {
    StorageWord::read(&record.cells.get(header.demand?).filter(|_| record.role == Role::Row)?.text)
}

/// The records among which those about storage are. Mistakes are left for the reading of the rows.
pub fn candidates<'a>(body: &Body<'a>, header: &Header) -> impl Iterator<Item = Record<'a>> {
    match body {
        Body::Listed(records) => Either::Left(records.iter().cloned()),
        Body::Delimited(records) => {
            let searched = StorageWord::may_be_in(records.text()).then(|| records.clone());
            let split = searched.into_iter().flatten().flatten();
            Either::Right(
                split.filter_map(|record| csv::mend(record, header, records.delimiter).ok()),
            )
        }
    }
}

/// The storage, and the line of its first row.
pub fn read<'a>(
    records: impl Iterator<Item = Record<'a>>,
    header: &Header,
    stripe: Option<u32>,
    context: &Context<'_>,
    notes: &mut Notes,
    problems: &mut Problems,
) -> (Storage, Option<usize>) {
    let (mut storage, mut code, mut first_line) = (Storage::default(), Vec::new(), None);
    for record in records {
        let Some(kind) = word_of(&record, header) else { continue };
        first_line = first_line.or(Some(record.line));
        let blank = Cell::new("", record.line, record.span().end..record.span().end);
        let place = |column: usize| Place {
            heading: &header.names[column],
            cell: record.cells.get(column).unwrap_or(&blank),
        };
        let others = header.side.into_iter().chain(header.probability).map(place);
        for place in others.filter(|place| !is_blank(&place.cell.text)) {
            let cause = "a `stores` or `code` row has cells only for the servers; leave this blank";
            problems.push(Problem::in_cell(place.heading, place.cell, cause));
        }
        let servers = header.servers.iter().map(|&column| place(column));
        if kind == StorageWord::Code {
            let symbol = |place| {
                taken(code_symbol(place, stripe.unwrap_or(1), context, notes), place, problems)
            };
            code.push(servers.map(symbol).map(Option::flatten).collect());
        } else if storage.placement().is_some() {
            let cause =
                "there is a `stores` row already; put all of a server's messages in one cell";
            problems.push(Problem::new(record.line, cause).at(record.span()));
        } else {
            let held =
                |place: Place<'_>| taken(held_messages(&place.cell.text, context), place, problems);
            storage =
                storage.with_placement(servers.map(held).map(Option::unwrap_or_default).collect());
        }
    }
    if !code.is_empty() || stripe.is_some_and(|stripe| stripe > 1) {
        storage = storage.with_code(stripe.unwrap_or(1), code);
    }
    (storage, first_line)
}

fn taken<T>(result: Parsed<T>, place: Place<'_>, problems: &mut Problems) -> Option<T> {
    problems.take(result.map_err(|fault| Problem::in_cell(place.heading, place.cell, fault)))
}

fn is_blank(text: &str) -> bool {
    plain(text).is_ok_and(|text| {
        matches!(&*text, "" | "-" | "--" | "∅" | "{}")
            || text.eq_ignore_ascii_case("nan")
            || text == "NA"
    })
}

fn held_messages(text: &str, context: &Context<'_>) -> Parsed<Vec<u32>> {
    let held = messages::parse(text, context)?;
    if held.iter().all_unique() {
        Ok(held)
    } else {
        Err("this names a message twice; list each once".into())
    }
}

fn code_symbol(
    place: Place<'_>,
    stripe: u32,
    context: &Context<'_>,
    notes: &mut Notes,
) -> Parsed<Option<CodeSymbol>> {
    if is_blank(&place.cell.text) {
        return Ok(None);
    }
    let mut written = formula::parse(&plain(&place.cell.text)?, context, Dialect::Code(stripe))?;
    let [sum] = &written.sums[..] else {
        return Err(
            "a `code` cell is one sum; give each symbol of a stripe a row of its own".into()
        );
    };
    written.traits.repeated_term = None;
    notes.observe_terms(&written.traits, place);
    let entries = |kind| {
        sum.terms()
            .iter()
            .filter(move |term| term.message == kind)
            .map(|term: &Term| (term.subpacket, term.coefficient))
    };
    Ok(Some(CodeSymbol::new(entries(CODE_DATA), entries(CODE_NOISE))))
}
