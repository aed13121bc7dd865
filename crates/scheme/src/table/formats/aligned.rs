//! Columns lined up with spaces, as `pircheck table`, pandas and R print them.

use std::ops::Range;

use itertools::Itertools;

use super::records::starts_comment;
use super::text_table::Around;
use super::{csv, header_row};
use crate::table::allowance::Allowance;
use crate::table::caption;
use crate::table::fault::Fault;
use crate::table::header::Heading;
use crate::table::ledger::Mark;
use crate::table::sheet::{Cell, Line, Record, Role, Sheet, lines_in};
use crate::table::{Problem, Problems};

/// Cutting a line takes many times its own memory.
const MAX_LINE_BYTES: usize = 32 << 20;

pub fn is_header(line: &Line<'_>) -> bool {
    if line.text.len() > MAX_LINE_BYTES {
        return false;
    }
    let headings = headings(line);
    let known = headings.iter().filter(|cell| Heading::read(&cell.text).is_some()).count();
    headings.iter().any(|cell| Heading::is_server(&cell.text)) && 2 * known > headings.len()
}

/// Whether it has several headings, and nothing else.
pub fn is_whole_header(line: &Line<'_>) -> bool {
    let headings = if is_header(line) { headings(line) } else { Vec::new() };
    headings.len() > 1
        && headings.iter().all(|cell| Heading::read(&cell.text).is_some())
        && headings.iter().any(|cell| Heading::is_one_server(&cell.text))
}

/// The words of the header, with `server`, its number and any `knows` as one.
fn headings<'a>(line: &Line<'a>) -> Vec<Cell<'a>> {
    let joined = pieces(line.text, 1).into_iter().coalesce(|word, next| {
        let both = word.start..next.end;
        let is_heading = |part: &Range<usize>| Heading::read(&line.text[part.clone()]).is_some();
        let is_one = next.start == word.end + 1 && is_heading(&both) && !is_heading(&next);
        if is_one { Ok(both) } else { Err((word, next)) }
    });
    joined.map(|part| line.cell(part)).collect()
}

/// The parts of `text` between runs of at least `gap` spaces that are outside brackets.
fn pieces(text: &str, gap: usize) -> Vec<Range<usize>> {
    let mut pieces = Vec::<Range<usize>>::new();
    let mut depth = 0i64;
    for (at, character) in text.char_indices().filter(|(_, character)| *character != ' ') {
        let end = at + character.len_utf8();
        match pieces.last_mut() {
            Some(piece) if depth > 0 || at - piece.end < gap => piece.end = end,
            _ => pieces.push(at..end),
        }
        match character {
            '[' | '{' | '(' => depth += 1,
            ']' | '}' | ')' => depth -= 1,
            _ => {}
        }
    }
    pieces
}

pub fn read<'a>(
    around: &Around<'a>,
    problems: &mut Problems,
    allowance: &Allowance,
) -> Option<Sheet<'a>> {
    let (text, header) = (around.text, &around.header);
    let headings = headings(header);
    let mut below = lines_in(text, header.end() + 1..around.end, header.number + 1).peekable();
    if let Some(long) = below.clone().find(|line| line.text.len() > MAX_LINE_BYTES) {
        let cause = Fault::limit("this line is past the limit of 32 MiB; save the table as CSV");
        return problems.take(Err(Problem::new(long.number, cause)));
    }
    let rule = below
        .next_if(|line| line.text.contains("---") && line.text.trim_matches(['-', ' ']).is_empty());
    let below = below.filter(|line| !line.is_blank());
    let is_row = |line: &Line<'_>| {
        !starts_comment(line.text.trim()) && !caption::is_our_own(line.text.trim())
    };
    let columns = Columns::find(header, &headings, rule, below.clone().filter(is_row));

    let cells = [header.cell(0..0)].into_iter().chain(headings).collect();
    let mut records = vec![Record::row(header.number, cells)];
    let (mut settings_lines, mut captions) = (Vec::new(), Vec::new());
    for line in below {
        let content = line.text.trim();
        if starts_comment(content) {
            let comment = line.whole().saying(csv::without_mark(content));
            settings_lines.push(comment.clone());
            records.push(Record::of(Role::Comment, comment));
        } else if let Some(settings) = caption::own_settings(content) {
            // Text has no settings line but its caption, so any other line adds to that.
            settings_lines.push(line.whole().saying(format!("pircheck: {settings}")));
            captions.push(line.whole());
        } else {
            let cause = "this line does not line up with the header; save the table as CSV";
            let refusal = || Problem::new(line.number, cause).at(line.whole().span);
            let cells = problems.take(columns.cut(&line).ok_or_else(refusal));
            records.extend(cells.map(|cells| Record::row(line.number, cells)));
        }
        if !allowance.can_hold(records.last().map_or(0, Record::bytes)) {
            return None;
        }
    }
    let mut sheet = problems.take(header_row::sheet(text, csv::SYNTAX, records, header.number))?;
    sheet.settings_lines = settings_lines;
    around.add_to(&mut sheet, header.start, |bytes| allowance.can_hold(bytes));
    sheet.captions.extend(captions);
    sheet.claims.extend(rule.map(|rule| (rule.start..rule.end(), Mark::Decoration)));
    Some(sheet)
}

/// How the lines are cut. Each gets a first cell for its number, blank if it has none.
enum Columns {
    /// With the dashes, and the number of headings.
    UnderDashes(Vec<Range<usize>>, usize),
    /// With the character at which each heading starts.
    FlushLeft(Vec<usize>),
    Numbered(usize),
    /// With the character at which the first heading starts, and those at which each ends.
    FlushRight(usize, Vec<usize>),
}

impl Columns {
    fn find<'a>(
        header: &Line<'_>,
        headings: &[Cell<'_>],
        rule: Option<Line<'_>>,
        rows: impl Iterator<Item = Line<'a>> + Clone,
    ) -> Self {
        let offsets = header.text.char_indices().map(|(at, _)| header.start + at).collect_vec();
        let column = |offset: usize| offsets.partition_point(|&at| at < offset);
        let starts = headings.iter().map(|cell| column(cell.span.start)).collect_vec();
        match rule {
            Some(rule) => Self::UnderDashes(pieces(rule.text, 1), headings.len()),
            None if is_flush_left(rows.clone(), &starts) => Self::FlushLeft(starts),
            None if has_row_numbers(rows, headings.len()) => Self::Numbered(headings.len()),
            None => Self::FlushRight(
                starts[0],
                headings.iter().map(|cell| column(cell.span.end)).collect(),
            ),
        }
    }

    fn cut<'a>(&self, line: &Line<'a>) -> Option<Vec<Cell<'a>>> {
        let cells = match self {
            Self::UnderDashes(dashes, columns) => cut_under_dashes(line, dashes, *columns),
            Self::FlushLeft(starts) => cut_at_starts(line, starts),
            Self::Numbered(columns) => cut_at_gaps(line, *columns, true),
            Self::FlushRight(margin, ends) => {
                cut_at_ends(line, *margin, ends).or_else(|| cut_at_gaps(line, ends.len(), false))
            }
        }?;
        // `b, a+b` is one cell, however its words fall under the headings.
        let runs_on = |(one, next): (&Cell<'_>, &Cell<'_>)| {
            next.span.start <= one.span.end + 1
                && (one.text.ends_with([',', ';', '|', '+']) || next.text.starts_with(['|', '+']))
        };
        let is_cut_in_a_cell =
            cells.iter().filter(|cell| !cell.text.is_empty()).tuple_windows().any(runs_on);
        (!is_cut_in_a_cell).then_some(cells)
    }
}

/// Whether every cell starts under the start of its heading, and every column has some.
fn is_flush_left<'a>(rows: impl Iterator<Item = Line<'a>>, starts: &[usize]) -> bool {
    let mut is_filled = vec![false; starts.len()];
    for line in rows {
        let Some(cells) = cut_at_starts(&line, starts) else { return false };
        for (is_filled, cell) in is_filled.iter_mut().zip(&cells[1..]) {
            *is_filled |= !cell.text.is_empty();
        }
    }
    !is_filled.contains(&false)
}

fn cut_at_starts<'a>(line: &Line<'a>, starts: &[usize]) -> Option<Vec<Cell<'a>>> {
    let offsets = line.text.char_indices().map(|(at, _)| at).collect_vec();
    let bounds = starts.iter().map(|&start| offsets.get(start).copied().unwrap_or(line.text.len()));
    let mut cells = vec![line.cell(0..0)];
    for (start, end) in bounds.clone().chain([line.text.len()]).tuple_windows() {
        let (before, cell) = (&line.text[..start], &line.text[start..end]);
        let starts_here = !cell.starts_with(' ') && (before.is_empty() || before.ends_with(' '));
        if !cell.trim().is_empty() && (!starts_here || pieces(cell, 2).len() > 1) {
            return None;
        }
        cells.push(line.cell(start..end));
    }
    let has_margin = line.text[..bounds.clone().next()?].trim().is_empty();
    has_margin.then_some(cells)
}

/// pandas and R end each cell under the end of its heading, after a row number at the margin.
fn cut_at_ends<'a>(line: &Line<'a>, margin: usize, ends: &[usize]) -> Option<Vec<Cell<'a>>> {
    let offsets = line.text.char_indices().map(|(at, _)| at).collect_vec();
    let offset = |column: usize| offsets.get(column).copied().unwrap_or(line.text.len());
    let index = line.text.bytes().take_while(u8::is_ascii_digit).count();
    let has_index = (1..=margin).contains(&index)
        && line.text[index..offset(ends[0]).max(index)].starts_with(' ');
    let mut start = if has_index { index } else { 0 };
    let mut cells = vec![line.cell(0..start)];
    for &column in ends {
        let end = offset(column).max(start);
        let (cell, rest) = (&line.text[start..end], &line.text[end..]);
        let ends_here = !cell.ends_with(' ') && column <= offsets.len();
        if !(ends_here || cell.trim().is_empty()) || !(rest.is_empty() || rest.starts_with(' ')) {
            return None;
        }
        cells.push(line.cell(start..end));
        start = end;
    }
    line.text[start..].trim().is_empty().then_some(cells)
}

/// `tabulate` draws dashes over the width of each column, that of the row numbers too.
fn cut_under_dashes<'a>(
    line: &Line<'a>,
    dashes: &[Range<usize>],
    columns: usize,
) -> Option<Vec<Cell<'a>>> {
    let offsets = line.text.char_indices().map(|(at, _)| at).collect_vec();
    let offset = |column: usize| offsets.get(column).copied().unwrap_or(line.text.len());
    let starts = dashes.iter().skip(1).map(|dash| offset(dash.start));
    let bounds = [0].into_iter().chain(starts).chain([line.text.len()]).collect_vec();
    let is_gap = |&at: &usize| at == 0 || at == line.text.len() || line.text[..at].ends_with(' ');
    let no_index = (dashes.len() == columns).then(|| line.cell(0..0));
    let cells = bounds.iter().tuple_windows().map(|(&start, &end)| line.cell(start..end));
    let cells = no_index.into_iter().chain(cells).collect_vec();
    (bounds.iter().all(is_gap) && cells.len() == columns + 1).then_some(cells)
}

/// Where no cell is blank, the gaps tell them apart.
fn cut_at_gaps<'a>(
    line: &Line<'a>,
    columns: usize,
    has_row_numbers: bool,
) -> Option<Vec<Cell<'a>>> {
    let expected = columns + usize::from(has_row_numbers);
    let parts = [2, 1]
        .map(|gap| pieces(line.text, gap))
        .into_iter()
        .find(|parts| parts.len() == expected)?;
    let no_number = (!has_row_numbers).then_some(0..0);
    Some(no_number.into_iter().chain(parts).map(|part| line.cell(part)).collect())
}

/// R heads no column for its row numbers, which run 1, 2, 3 down the margin.
fn has_row_numbers<'a>(rows: impl Iterator<Item = Line<'a>> + Clone, columns: usize) -> bool {
    let is_numbered = |(line, number): (Line<'_>, usize)| {
        line.text.starts_with(&format!("{number} ")) && pieces(line.text, 1).len() == columns + 1
    };
    rows.clone().nth(1).is_some() && rows.zip(1..).all(is_numbered)
}
