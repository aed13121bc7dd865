//! A table's rows as records, with `\multicolumn` and `\multirow` laid out over their cells.

use crate::reading::fault::Fault;
use crate::table::sheet::{Cell, LineStarts, Record, Role, Shape};
use crate::table::tex::tokens::{Kind, Stream, Token, span_of};
use crate::table::tex::{Refusal, Style, rows, text_of};

/// What `\multicolumn` and `\multirow` may add to one table.
const MAX_SPANNED_CELLS: usize = 1_000_000;
const MAX_SPANNED_BYTES: usize = 32 << 20;
const MAX_REFUSALS: usize = 1000;

/// A cell's content, and how far it reaches.
struct Spanning<'t, 'a> {
    content: &'t [Token<'a>],
    columns: usize,
    /// Upwards if negative.
    rows: isize,
    /// A count such as 2.5 nudges the text, and leaves it open whether a third row is covered.
    is_fractional: bool,
}

/// A `\multirow` cell: its row and column, and its reach.
struct Stretch {
    row: usize,
    column: usize,
    rows: isize,
    is_fractional: bool,
}

pub fn records(
    environment: &str,
    content: &[Token<'_>],
    starts: &LineStarts,
) -> Result<Vec<Record<'static>>, Vec<Refusal>> {
    let mut grid =
        Tabular { starts, records: Vec::new(), stretches: Vec::new(), cells: 0, bytes: 0 };
    let mut refusals = Vec::new();
    for row in rows::of_table(environment, content).map_err(|refusal| vec![refusal])? {
        let place = row.iter().find_map(|cell| span_of(cell)).map_or(0, |span| span.start);
        grid.records.push(Record::row(starts.line_of(place), Vec::new()));
        refusals.extend(row.iter().filter_map(|cell| grid.add(cell, place).err()));
        if refusals.len() >= MAX_REFUSALS {
            break;
        }
    }
    if refusals.is_empty() { grid.finish().map_err(|refusal| vec![refusal]) } else { Err(refusals) }
}

struct Tabular<'s> {
    starts: &'s LineStarts,
    records: Vec<Record<'static>>,
    stretches: Vec<Stretch>,
    /// What spanning has added so far.
    cells: usize,
    bytes: usize,
}

impl Tabular<'_> {
    /// Adds a cell to the last row, which starts at the byte `row_start`.
    fn add(&mut self, tokens: &[Token<'_>], row_start: usize) -> Result<(), Refusal> {
        let Spanning { content, columns, rows, is_fractional } = spanning(tokens)?;
        let text = text_of(content, Style::Printed)?;
        let blank_at = tokens.first().map_or(row_start, |space| space.span().start);
        let span = span_of(tokens).unwrap_or(blank_at..blank_at);
        let added = (columns - 1).saturating_add(rows.unsigned_abs().saturating_sub(1));
        self.cells = self.cells.saturating_add(added);
        self.bytes = self.bytes.saturating_add(added.saturating_mul(text.len()));
        if self.cells > MAX_SPANNED_CELLS || self.bytes > MAX_SPANNED_BYTES {
            let fault =
                Fault::limit("the cells that span others pass the limit of a million, or 32 MiB");
            return Err(Refusal { span, fault });
        }

        let row = self.records.len() - 1;
        let cells = &mut self.records[row].cells;
        if rows.unsigned_abs() > 1 || is_fractional {
            self.stretches.push(Stretch { row, column: cells.len(), rows, is_fractional });
        }
        let blank = Cell::new("", self.starts.line_of(span.start), span);
        let shape = if columns > 1 { Shape::Wide } else { Shape::Single };
        cells.push(Cell { text: text.into(), shape, ..blank.clone() });
        cells.extend(std::iter::repeat_n(blank, columns - 1));
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<Record<'static>>, Refusal> {
        for record in &mut self.records {
            let mut filled = record.cells.iter().filter(|cell| !cell.text.is_empty());
            if let (Some(only), None) = (filled.next(), filled.next())
                && only.shape == Shape::Wide
            {
                (record.role, record.cells) = (Role::Title, vec![only.clone()]);
            }
        }
        // A row that is blank in its own right stays so: it is only spacing.
        let is_row: Vec<bool> =
            self.records.iter().map(|r| r.role == Role::Row && !r.is_blank()).collect();
        for Stretch { row, column, rows, is_fractional } in self.stretches {
            let Some(origin) = self.records[row].cells.get(column).filter(|_| is_row[row]) else {
                continue;
            };
            let copy = Cell { shape: Shape::Stretched, ..origin.clone() };
            let beyond =
                row.checked_add_signed(rows).filter(|&other| is_row.get(other) == Some(&true));
            let beyond = beyond.and_then(|other| self.records[other].cells.get(column));
            if is_fractional && beyond.is_some_and(|cell| cell.text.is_empty()) {
                let cause = "this may or may not cover the blank cell next to it; give a whole number of rows";
                return Err(Refusal { span: copy.span, fault: cause.into() });
            }
            let covered =
                (1..rows.abs()).map_while(|step| row.checked_add_signed(step * rows.signum()));
            for other in
                covered.take_while(|&other| other < is_row.len()).filter(|&other| is_row[other])
            {
                match self.records[other].cells.get_mut(column) {
                    Some(cell) if cell.text.is_empty() => *cell = copy.clone(),
                    _ => break,
                }
            }
        }
        self.records.retain(|record| !record.is_blank());
        Ok(self.records)
    }
}

fn spanning<'t, 'a>(tokens: &'t [Token<'a>]) -> Result<Spanning<'t, 'a>, Refusal> {
    let mut cell = Spanning { content: tokens, columns: 1, rows: 1, is_fractional: false };
    let mut stream = Stream(tokens);
    if let Some(command) = starts_with("multicolumn", &mut stream) {
        let count = stream.word().parse().ok().filter(|&count| count > 0);
        let count = count.ok_or_else(|| Refusal::at(command, "this needs a number of columns"))?;
        rows::check_columns(stream.argument())?;
        (cell.columns, cell.content) = (count, whole_cell(command, &mut stream)?);
    }
    let mut stream = Stream(cell.content);
    if let Some(command) = starts_with("multirow", &mut stream) {
        stream.optional();
        let written = stream.word();
        let (whole, decimals) = written.split_once('.').unwrap_or((&written, ""));
        cell.is_fractional = decimals.bytes().any(|digit| digit != b'0');
        let count = whole.parse::<i32>().ok().filter(|&count| count != 0);
        let count = count.ok_or_else(|| Refusal::at(command, "this needs a number of rows"))?;
        stream.skip_arguments("[{[");
        (cell.rows, cell.content) = (count as isize, whole_cell(command, &mut stream)?);
    }
    Ok(cell)
}

/// Steps over `command` if nothing is printed before it.
fn starts_with<'t, 'a>(command: &str, stream: &mut Stream<'t, 'a>) -> Option<&'t Token<'a>> {
    let at = stream.0.iter().position(|token| token.kind == Kind::Command(command))?;
    let (before, rest) = stream.0.split_at(at);
    text_of(before, Style::Printed).ok().filter(String::is_empty)?;
    stream.0 = rest;
    stream.take()
}

/// The last argument of `command`, after which nothing may be printed.
fn whole_cell<'t, 'a>(
    command: &Token<'_>,
    stream: &mut Stream<'t, 'a>,
) -> Result<&'t [Token<'a>], Refusal> {
    let content = stream.argument();
    match text_of(stream.0, Style::Printed)?.trim_matches(['}', ' ']) {
        "" => Ok(content),
        _ => Err(Refusal::at(command, "this must be the whole of its cell; move the rest inside")),
    }
}
