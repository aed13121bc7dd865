//! CSV as spreadsheets, pandas and R save it.

use itertools::Itertools;

use super::is_content;
use super::records::{HIDDEN_ROW, Records};
use crate::table::cells::names::Names;
use crate::table::cells::{self, StorageWord, number};
use crate::table::header::{Header, Heading};
use crate::table::sheet::{Body, Cell, Line, Record, Role, Shape, Sheet, lines};
use crate::table::{Problem, Problems};

pub const SETTINGS_EXAMPLE: &str = "# pircheck: K=3 L=2";
const DELIMITERS: [char; 3] = [',', ';', '\t'];
/// A header has at most 10,000 servers, so a longer line is none.
const MAX_HEADER_BYTES: usize = 1 << 20;

/// The delimiter under which `line` has two known headings, and whether they make a whole header.
pub fn as_header(line: &Line<'_>) -> Option<(char, bool)> {
    if line.text.len() > MAX_HEADER_BYTES {
        return None;
    }
    // R puts spaces between its quoted headings.
    let space = line.text.starts_with('"').then_some(' ');
    let splits = space.into_iter().chain(DELIMITERS).map(|delimiter| {
        let cells = header_cells(line, delimiter);
        let filled = cells.iter().filter(|cell| !cell.text.is_empty());
        (delimiter, filled.map(|cell| Heading::read(&cell.text)).collect_vec())
    });
    let (delimiter, headings) =
        splits.max_by_key(|(_, headings)| headings.iter().flatten().count())?;
    let has_server = headings.iter().any(|heading| matches!(heading, Some(Heading::Server(_))));
    let is_whole = has_server && headings.iter().all(Option::is_some);
    (headings.iter().flatten().count() >= 2).then_some((delimiter, is_whole))
}

fn header_cells<'a>(line: &Line<'a>, delimiter: char) -> Vec<Cell<'a>> {
    let cells = Records::split(line, delimiter).map_or(Vec::new(), |record| record.cells);
    let is_note = |_, cell: &Cell<'_>| Heading::read(&cell.text) == Some(Heading::Note);
    rejoin_brackets(cells, delimiter, is_note)
}

pub fn read<'a>(
    text: &'a str,
    header: &Line<'a>,
    delimiter: char,
    problems: &mut Problems,
) -> Option<Sheet<'a>> {
    let records = Records::below(header, text, delimiter);
    let mut header = Record::row(header.number, header_cells(header, delimiter));
    if has_unheaded_row_names(&header, &records) {
        let start = header.span().start;
        header.cells.insert(0, Cell::new("", header.line, start..start));
    }
    let (mut comments, captions) = preamble(text, &header, problems);
    if records.may_have_comments() {
        for comment in records.clone().flatten().filter(|record| record.role == Role::Comment) {
            let text = comment.cells.iter().map(|cell| &cell.text).join(" ");
            comments.push(Cell::new(without_mark(&text).to_owned(), comment.line, comment.span()));
        }
    }
    let body = Body::Delimited(records);
    Some(Sheet { header, body, comments, captions, settings_example: SETTINGS_EXAMPLE })
}

/// R's `write.table` starts each row with its number in quotes, and gives that no heading.
fn has_unheaded_row_names(header: &Record<'_>, records: &Records<'_>) -> bool {
    let first = records.clone().next().and_then(Result::ok).filter(|_| records.starts_quoted());
    first.is_some_and(|first| {
        first.cells.len() == header.cells.len() + 1
            && first.cells[0].text == "1"
            && first.cells.last().is_some_and(|last| !last.text.is_empty())
    })
}

/// The lines above the header: all as comments, and the titles among them as captions too.
pub fn preamble<'a>(
    text: &'a str,
    header: &Record<'_>,
    problems: &mut Problems,
) -> (Vec<Cell<'a>>, Vec<Cell<'a>>) {
    let has_demand = header.cells.iter().any(|c| Heading::read(&c.text) == Some(Heading::Demand));
    let (mut comments, mut captions) = (Vec::new(), Vec::new());
    for line in lines(text).take(header.line - 1).filter(|line| !line.text.trim().is_empty()) {
        comments.push(Cell { text: without_mark(line.text).into(), ..line.whole() });
        if !is_content(&line) {
            continue;
        }
        if looks_like_row(&line) || is_about_storage(&line) || (!has_demand && is_all_data(&line)) {
            let cause = "a row stands above the header; move it below";
            problems.push(Problem::new(line.number, cause).at(line.whole().span));
        } else if !has_demand {
            captions.push(line.whole());
        }
    }
    (comments, captions)
}

/// A comment after its one `#`. With a second `#` it is a settings line no more.
pub fn without_mark(comment: &str) -> &str {
    let comment = comment.trim_start_matches([' ', '\t', ',', ';', '"', '\'']);
    comment.strip_prefix('#').unwrap_or(comment)
}

fn filled_cells<'a>(line: &Line<'a>, delimiter: char) -> Vec<Cell<'a>> {
    let mut cells = Records::split(line, delimiter).map_or(Vec::new(), |record| record.cells);
    cells.retain(|cell| !cell.text.is_empty());
    cells
}

pub fn looks_like_row(line: &Line<'_>) -> bool {
    DELIMITERS.into_iter().any(|delimiter| {
        let cells = filled_cells(line, delimiter);
        let numbers =
            cells.iter().filter(|cell| number::parse(&cell.text, &Names::default()).is_ok());
        cells.len() >= 3 && numbers.count() >= 2
    })
}

fn is_about_storage(line: &Line<'_>) -> bool {
    DELIMITERS.into_iter().chain([' ']).any(|delimiter| {
        let cells = filled_cells(line, delimiter);
        // Two words, such as `Code 1`, are a title.
        (delimiter != ' ' || cells.len() > 2)
            && StorageWord::is_in_row(cells.iter().map(|cell| &*cell.text))
    })
}

fn is_all_data(line: &Line<'_>) -> bool {
    DELIMITERS.into_iter().any(|delimiter| {
        let cells = filled_cells(line, delimiter);
        cells.len() >= 2 && cells.iter().all(|cell| cells::is_data(&cell.text))
    })
}

/// A record as the reader of rows wants it: a comment in its cells, and brackets in one cell.
pub fn mend<'a>(
    mut record: Record<'a>,
    header: &Header,
    delimiter: char,
) -> Result<Record<'a>, Box<Problem>> {
    let rejoined = |cells| rejoin_brackets(cells, delimiter, |column, _| header.is_note(column));
    if record.role == Role::Row {
        // Only then does each cell stand in its column.
        record.cells = rejoined(record.cells);
        let cells = record.cells.iter().enumerate();
        let notes = cells.filter(|(column, _)| header.is_note(*column)).map(|(_, cell)| cell);
        require_no_hidden_row(notes, header, delimiter)?;
        return Ok(record);
    }
    require_no_hidden_row(record.cells.iter(), header, delimiter)?;
    if let [comment] = &record.cells[..] {
        let unmarked = comment.text.trim_start_matches(['#', ' ']);
        let place =
            |text: &str| Cell::new(text.trim().to_owned(), comment.line, comment.span.clone());
        record.cells = unmarked.split(delimiter).map(place).collect();
    }
    record.cells = rejoined(record.cells);
    Ok(record)
}

fn require_no_hidden_row<'c>(
    mut ignored: impl Iterator<Item = &'c Cell<'c>>,
    header: &Header,
    delimiter: char,
) -> Result<(), Box<Problem>> {
    let hides =
        |cell: &&Cell<'_>| cell.shape == Shape::Tall && hides_a_row(&cell.text, header, delimiter);
    ignored.find(hides).map_or(Ok(()), |cell| {
        Err(Problem::new(cell.line, HIDDEN_ROW).at(cell.span.start..cell.span.start + 1).into())
    })
}

/// Whether text that runs over several lines has as many cells as a row, two of them like a row's.
fn hides_a_row(text: &str, header: &Header, delimiter: char) -> bool {
    let cells = text.split([delimiter, '\n']).map(|cell| cell.trim_matches([' ', '"']));
    let data = cells.clone().filter(|cell| !cell.is_empty() && cells::is_data(cell));
    cells.count() >= header.width() && data.take(2).count() >= header.width().min(2)
}

/// Mends `[0,2,1]`, `{2,3}` and `X_{1,2}` where they were typed without quotes.
fn rejoin_brackets<'a>(
    cells: Vec<Cell<'a>>,
    delimiter: char,
    is_note: impl Fn(usize, &Cell<'_>) -> bool,
) -> Vec<Cell<'a>> {
    let opened_by = |cell: &Cell<'_>| -> i64 {
        let changes = cell.text.bytes().map(|byte| match byte {
            b'[' | b'{' | b'(' => 1,
            b']' | b'}' | b')' => -1,
            _ => 0,
        });
        changes.sum()
    };
    if cells.iter().all(|cell| opened_by(cell) <= 0) {
        return cells;
    }
    let mut joined = Vec::<Cell<'a>>::with_capacity(cells.len());
    let mut depth = 0;
    for cell in cells {
        let change = opened_by(&cell);
        match joined.last_mut() {
            Some(last) if depth > 0 => {
                last.text.to_mut().push(delimiter);
                last.text.to_mut().push_str(&cell.text);
                last.span.end = cell.span.end;
                depth += change;
            }
            _ => {
                depth = if is_note(joined.len(), &cell) { 0 } else { change };
                joined.push(cell);
            }
        }
    }
    joined
}
