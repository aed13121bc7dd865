//! Columns lined up with spaces, as `pircheck table`, pandas and R print them.

use std::ops::Range;

use itertools::Itertools;

use super::csv;
use super::records::starts_comment;
use crate::table::caption;
use crate::table::header::Heading;
use crate::table::sheet::{Body, Cell, Line, Record, Role, Sheet, lines};
use crate::table::{Problem, Problems};

pub fn is_header(line: &Line<'_>) -> bool {
    let headings = headings(line);
    let known = headings.iter().filter(|cell| Heading::read(&cell.text).is_some()).count();
    headings.iter().any(|cell| Heading::is_server(&cell.text)) && 2 * known > headings.len()
}

/// The words of the header, with `server` and its number as one.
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

pub fn read<'a>(text: &'a str, header: &Line<'a>, problems: &mut Problems) -> Option<Sheet<'a>> {
    let headings = headings(header);
    let ends = headings.iter().map(|cell| text[header.start..cell.span.end].chars().count());
    let ends = ends.collect_vec();
    let mut record = Record::row(header.number, headings);
    let (mut comments, mut captions) = csv::preamble(text, &record, problems);
    record.cells.insert(0, header.cell(0..0));

    let mut below = lines(text).skip(header.number).peekable();
    let rule = below
        .next_if(|line| line.text.contains("---") && line.text.trim_matches(['-', ' ']).is_empty());
    let rule = rule.map(|rule| pieces(rule.text, 1));
    let is_numbered = has_row_numbers(below.clone(), ends.len());
    let mut rows = Vec::new();
    for line in below.filter(|line| !line.text.trim().is_empty()) {
        let content = line.text.trim();
        if starts_comment(content) {
            comments.push(Cell { text: csv::without_mark(content).into(), ..line.whole() });
            let unmarked = Line { text: line.text.trim_start_matches([' ', '#']), ..line };
            let unmarked = Line { start: line.end() - unmarked.text.len(), ..unmarked };
            let cells = cut_at_gaps(&unmarked, ends.len(), is_numbered);
            rows.extend(cells.map(|cells| Record {
                line: line.number,
                role: Role::Comment,
                cells,
            }));
        } else if let Some(settings) = caption::own_settings(content) {
            // Text has no settings line but its caption, so any other line adds to that.
            comments.push(Cell { text: format!("pircheck: {settings}").into(), ..line.whole() });
            captions.push(line.whole());
        } else {
            let cells = match &rule {
                Some(dashes) => cut_under_dashes(&line, dashes, ends.len()),
                None if is_numbered => cut_at_gaps(&line, ends.len(), true),
                None => cut_at_ends(&line, &ends).or_else(|| cut_at_gaps(&line, ends.len(), false)),
            };
            let cause = "this line does not line up with the header; save the table as CSV";
            let refusal = || Problem::new(line.number, cause).at(line.whole().span);
            let cells = problems.take(cells.ok_or_else(refusal));
            rows.extend(cells.map(|cells| Record::row(line.number, cells)));
        }
    }
    let (body, settings_example) = (Body::Listed(rows), csv::SETTINGS_EXAMPLE);
    Some(Sheet { header: record, body, comments, captions, settings_example })
}

/// pandas and R end each cell under the end of its heading, after a row number at the margin.
fn cut_at_ends<'a>(line: &Line<'a>, ends: &[usize]) -> Option<Vec<Cell<'a>>> {
    let offsets = line.text.char_indices().map(|(at, _)| at).collect_vec();
    let offset = |column: usize| offsets.get(column).copied().unwrap_or(line.text.len());
    let index = line.text.bytes().take_while(u8::is_ascii_digit).count();
    let has_index = index > 0 && line.text[index..offset(ends[0]).max(index)].starts_with(' ');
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
    let rows =
        rows.filter(|line| !line.text.trim().is_empty() && !starts_comment(line.text.trim()));
    let is_numbered = |(line, number): (Line<'_>, usize)| {
        line.text.starts_with(&format!("{number} ")) && pieces(line.text, 1).len() == columns + 1
    };
    rows.clone().nth(1).is_some() && rows.zip(1..).all(is_numbered)
}
