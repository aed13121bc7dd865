//! A document with several tables: which one is meant, and which settings lines are its own.

use std::ops::Range;

use itertools::Itertools;

use crate::reading::fault::{Cause, Fault, excerpt};
use crate::reading::settings::Choice;
use crate::table::header::Heading;
use crate::table::sheet::{Cell, Record, Role, Shape};
use crate::table::{Problem, Problems, cells, settings_line};

/// An error lists this many tables.
const MAX_LISTED: usize = 30;

pub struct Candidate {
    pub line: usize,
    /// Its bytes, with those of any float around it.
    pub extent: Range<usize>,
    pub labels: Vec<String>,
}

/// The index of the chosen table. With several and no choice it is the first that `is_scheme`
/// takes, with its name. `describe` says in a few words what a table is.
pub fn choose(
    tables: &[Candidate],
    choice: Option<&Choice>,
    describe: impl Fn(usize) -> String,
    is_scheme: impl Fn(usize) -> bool,
    problems: &mut Problems,
) -> Option<(usize, Option<Choice>)> {
    let with_label = |label: &String| {
        tables.iter().positions(|table| table.labels.contains(label)).collect_vec()
    };
    let cause = match choice {
        None if tables.len() == 1 => return Some((0, None)),
        None => format!("this file has {} tables; choose one with --table", tables.len()),
        Some(&Choice::Number(number)) if (1..=tables.len()).contains(&number) => {
            return Some((number - 1, None));
        }
        Some(choice @ Choice::Number(_)) => format!("there is no table {choice}; the file has"),
        Some(Choice::Label(label)) => match with_label(label)[..] {
            [only] => return Some((only, None)),
            [] => format!("no table has the label `{}`; the file has", excerpt(label)),
            _ => format!("several tables have the label `{}`; give a number", excerpt(label)),
        },
    };
    let mut listed = tables.iter().take(MAX_LISTED).enumerate().map(|(index, table)| {
        let labels =
            table.labels.iter().take(3).map(|label| format!(" or {}", excerpt(label))).join("");
        format!("\n  {}{labels}, on line {}: {}", index + 1, table.line, excerpt(&describe(index)))
    });
    let more = if tables.len() > MAX_LISTED { "\n  and more" } else { "" };
    let message = format!("{cause}:{}{more}", listed.join(""));
    problems.push(Problem::new(None, Fault::because(Cause::Missing, message)));

    let first =
        (0..tables.len().min(MAX_LISTED)).find(|&index| choice.is_none() && is_scheme(index))?;
    let own_label = tables[first].labels.iter().find(|label| with_label(label).len() == 1);
    Some((first, Some(own_label.cloned().map_or(Choice::Number(first + 1), Choice::Label))))
}

/// The comments that may hold the settings of table `chosen`.
///
/// A settings line inside a table, or right under it, is for that table alone. One before
/// `preamble_end` is for all. Any other holds for the tables below, until the next such line, but
/// a table with lines of its own takes none from above an earlier table.
pub fn comments_for<'a>(
    text: &str,
    tables: &[Candidate],
    chosen: usize,
    preamble_end: usize,
    mut comments: Vec<Cell<'a>>,
) -> Vec<Cell<'a>> {
    comments.retain(|comment| settings_line::may_be_settings(&comment.text));
    let next_table =
        |comment: &Cell<'_>| tables.partition_point(|t| t.extent.start <= comment.span.start);
    let is_own = |comment: &Cell<'_>| {
        let next = next_table(comment);
        let Some(previous) = tables[..next].last() else { return false };
        let is_above_next = |next: &Candidate| touch(text, comment.span.end, next.extent.start);
        previous.extent.contains(&comment.span.start)
            || next == tables.len()
            || (touch(text, previous.extent.end, comment.span.start)
                && !is_above_next(&tables[next]))
    };
    let is_shared = |comment: &&Cell<'_>| comment.span.start >= preamble_end && !is_own(comment);
    let is_for_chosen = |comment: &Cell<'_>| is_own(comment) && next_table(comment) == chosen + 1;
    let first_gap = if comments.iter().any(is_for_chosen) { chosen } else { 0 };
    let gaps = comments.iter().filter(is_shared).map(next_table);
    let nearest = gaps.filter(|gap| (first_gap..=chosen).contains(gap)).max();
    let applies = |comment: &Cell<'_>| match next_table(comment) {
        _ if comment.span.start < preamble_end => true,
        _ if is_own(comment) => is_for_chosen(comment),
        next => Some(next) == nearest,
    };
    comments.into_iter().filter(applies).collect()
}

/// Whether no blank line lies between two places, and at most a few others.
fn touch(text: &str, from: usize, to: usize) -> bool {
    let between = text.get(from..to).filter(|between| between.len() < 500);
    between.is_some_and(|between| {
        let lines = between.split('\n').collect_vec();
        lines.len() <= 2 || lines[1..lines.len() - 1].iter().all(|line| !line.trim().is_empty())
    })
}

/// A table's rows, sorted into its header, the titles above it and the rows below.
pub struct Parts<'a> {
    pub titles: Vec<Cell<'a>>,
    pub header: Record<'a>,
    pub rows: Vec<Record<'a>>,
}

/// The header is the first row that names a server. The rows above it fill in its blanks.
pub fn find_header(mut records: Vec<Record<'_>>, line: usize) -> Result<Parts<'_>, Box<Problem>> {
    let names_server =
        |cell: &Cell<'_>| cell.shape != Shape::Wide && Heading::is_server(&cell.text);
    let is_header =
        |record: &Record<'_>| record.role == Role::Row && record.cells.iter().any(names_server);
    let Some(position) = records.iter().position(is_header) else {
        let cause = "no header row was found; each server needs a column, under a heading such as \
                     `server 1`, `DB1` or `Y_1`";
        let problem = Problem::new(records.first().map_or(line, |first| first.line), cause);
        return Err(records
            .first()
            .map_or(problem.clone(), |first| problem.at(first.span()))
            .into());
    };
    let mut rows = records.split_off(position + 1);
    let mut header = records.remove(position);
    // pandas puts the name of an index on a line of its own, under a blank heading.
    let fills_a_blank = |(below, above): (&Cell<'_>, &Cell<'_>)| {
        below.text.is_empty() || (above.text.is_empty() && Heading::read(&below.text).is_some())
    };
    if rows.first().is_some_and(|row| {
        row.cells.len() == header.cells.len()
            && row.cells.iter().zip(&header.cells).all(fills_a_blank)
    }) {
        let names = rows.remove(0).cells.into_iter().zip(&mut header.cells);
        names.filter(|(name, _)| !name.text.is_empty()).for_each(|(name, heading)| *heading = name);
    }
    let mut titles = Vec::new();
    for record in records.into_iter().rev() {
        let filled = record.cells.iter().filter(|cell| !cell.text.is_empty());
        let is_data = |cell: &Cell<'_>| cell.shape != Shape::Wide && cells::is_data(&cell.text);
        let is_heading = |cell: &Cell<'_>| Heading::read(&cell.text).is_some();
        let is_about_storage =
            cells::StorageWord::is_in_row(filled.clone().map(|cell| &*cell.text));
        if is_about_storage || (filled.clone().all(is_data) && !filled.clone().all(is_heading)) {
            let cause = "a row stands above the header; move it below";
            return Err(Problem::new(record.line, cause).at(record.span()).into());
        }
        for (column, cell) in record.cells.into_iter().enumerate() {
            match header.cells.get_mut(column) {
                Some(below) if below.text.is_empty() && cell.shape != Shape::Wide => *below = cell,
                _ => titles.push(cell),
            }
        }
    }
    titles.retain(|title| !title.text.is_empty());
    Ok(Parts { titles, header, rows })
}
