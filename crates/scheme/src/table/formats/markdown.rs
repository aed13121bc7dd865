//! Markdown's tables, with `|` between the cells.

use std::borrow::Cow;
use std::ops::Range;

use itertools::Itertools;

use super::choice::{self, Candidate, Parts};
use crate::reading::settings::Choice;
use crate::table::header::Heading;
use crate::table::sheet::{Body, Cell, Line, LineStarts, Record, Sheet, lines};
use crate::table::{Problem, Problems, caption};

const SETTINGS_EXAMPLE: &str = "<!-- pircheck: K=3 L=2 -->";

/// Whether `line` is the `|---|---|` under the header `previous`.
pub fn starts_table(previous: &str, line: &str) -> bool {
    is_rule(line) && line.contains('|') && previous.contains('|')
}

fn is_rule(line: &str) -> bool {
    line.contains('-') && line.bytes().all(|byte| b"|-:+ \t".contains(&byte))
}

pub fn read<'a>(
    text: &'a str,
    choice: Option<&Choice>,
    problems: &mut Problems,
) -> Option<(Sheet<'a>, Option<Choice>)> {
    let comments = html_comments(text);
    let printed = printed_lines(text, &comments);
    let blocks = blocks(&printed);
    if blocks.is_empty() {
        problems.push(Problem::new(None, "the file's only table is inside a comment"));
        return None;
    }
    let candidate = |block: &Range<usize>| Candidate {
        line: printed[block.start].number,
        extent: printed[block.start].start..printed[block.end - 1].end(),
        labels: Vec::new(),
    };
    let tables = blocks.iter().map(candidate).collect_vec();
    let header = |index: usize| record(&printed[blocks[index].start]);
    let describe = |index| header(index).cells.iter().map(|cell| &cell.text).join(", ");
    let is_scheme = |index| header(index).cells.iter().any(|cell| Heading::is_server(&cell.text));
    let (chosen, suggested) = choice::choose(&tables, choice, describe, is_scheme, problems)?;

    let block = blocks[chosen].clone();
    let next_table = blocks.get(chosen + 1).map_or(printed.len(), |next| next.start);
    let below = printed[block.end..next_table].iter().filter(|line| !line.text.trim().is_empty());
    if let Some(stray) = below.clone().take(2).find(|line| line.text.trim_start().starts_with('|'))
    {
        let cause = "this row is cut off from the table above; remove what stands between them";
        problems.push(Problem::new(stray.number, cause).at(stray.whole().span));
    }
    // Past the second line, `| - | - |` is a row of empty queries, and only a border is skipped.
    let is_border = |line: &Line<'_>| is_rule(line.text) && line.text.contains("-+");
    let body = printed[block.start + 2..block.end].iter().filter(|line| !is_border(line));
    let rows = [&printed[block.start]].into_iter().chain(body);
    let records = rows.map(record).filter(|record| !record.is_blank()).collect();
    let Parts { mut titles, header, rows } =
        problems.take(choice::find_header(records, tables[chosen].line))?;

    let previous_table = chosen.checked_sub(1).map_or(0, |previous| blocks[previous].end);
    let above =
        printed[previous_table..block.start].iter().rfind(|line| !line.text.trim().is_empty());
    titles.extend(above.map(caption_of).filter(|cell| chosen == 0 || !follows_its_table(cell)));
    titles.extend(below.take(1).map(caption_of).filter(follows_its_table));
    let comments = choice::comments_for(text, &tables, chosen, 0, settings_lines(text, &comments));
    let (body, settings_example) = (Body::Listed(rows), SETTINGS_EXAMPLE);
    Some((Sheet { header, body, comments, captions: titles, settings_example }, suggested))
}

/// The bytes of each `<!-- ... -->`.
fn html_comments(text: &str) -> Vec<Range<usize>> {
    let mut comments = Vec::new();
    let mut from = 0;
    while let Some(start) = text[from..].find("<!--").map(|at| from + at) {
        from = text[start + 4..].find("-->").map_or(text.len(), |at| start + at + 7);
        comments.push(start..from);
    }
    comments
}

/// The lines without the comments at their ends. A line that is all comment is left out.
fn printed_lines<'a>(text: &'a str, comments: &[Range<usize>]) -> Vec<Line<'a>> {
    let comment_at = |offset: usize| {
        let next = comments.partition_point(|comment| comment.end <= offset);
        comments.get(next).filter(|comment| comment.contains(&offset))
    };
    let printed = lines(text).filter_map(|line| {
        let mut span = line.whole().span;
        let was_blank = span.is_empty() && comment_at(line.start).is_none();
        if let Some(comment) = comment_at(span.start) {
            span.start = comment.end.min(span.end);
        } else {
            span.start = line.start;
        }
        if let Some(comment) = span.end.checked_sub(1).and_then(comment_at) {
            span.end = comment.start.max(span.start);
        }
        let kept = Line { text: &text[span.clone()], start: span.start, ..line };
        (was_blank || !kept.text.trim().is_empty()).then_some(kept)
    });
    printed.collect()
}

/// The lines of each table. As when it is printed, only a blank line or a new block ends one.
fn blocks(lines: &[Line<'_>]) -> Vec<Range<usize>> {
    let is_row = |line: &&Line<'_>| {
        let text = line.text.trim_start();
        let starts_block = ["#", "```", "Table:", ": "].iter().any(|mark| text.starts_with(mark));
        !text.is_empty() && !caption::is_our_own(text) && (!starts_block || text.contains('|'))
    };
    let mut blocks = Vec::new();
    let mut start = 0;
    while let [header, rule, rest @ ..] = &lines[start..] {
        if starts_table(header.text, rule.text) {
            let end = start + 2 + rest.iter().take_while(is_row).count();
            blocks.push(start..end);
            start = end;
        } else {
            start += 1;
        }
    }
    blocks
}

fn settings_lines<'a>(text: &'a str, comments: &[Range<usize>]) -> Vec<Cell<'a>> {
    let starts = LineStarts::of(text);
    let in_comments = comments.iter().map(|span| {
        let inside = text[span.start + 4..span.end].trim_end_matches("-->");
        Cell::new(inside, starts.line_of(span.start), span.clone())
    });
    // A CSV settings line is a heading here, but it can only have been meant as settings.
    let is_in_comment = |line: &Line<'_>| {
        let next = comments.partition_point(|comment| comment.end <= line.start);
        comments.get(next).is_some_and(|comment| comment.contains(&line.start))
    };
    let headings = lines(text).filter(|line| !is_in_comment(line)).filter_map(|line| {
        let heading = line.text.strip_prefix("# ").filter(|rest| rest.starts_with("pircheck:"))?;
        Some(Cell { text: heading.into(), ..line.whole() }).filter(|_| heading.contains('='))
    });
    in_comments.merge_by(headings, |a, b| a.line <= b.line).collect()
}

fn caption_of<'a>(line: &Line<'a>) -> Cell<'a> {
    let cell = line.whole();
    Cell { text: without_markup(&cell.text).into(), ..cell }
}

fn follows_its_table(caption: &Cell<'_>) -> bool {
    caption::is_our_own(&caption.text)
        || ["Table:", ": "].iter().any(|m| caption.text.starts_with(m))
}

fn record<'a>(line: &Line<'a>) -> Record<'a> {
    let (mut cells, mut start) = (Vec::new(), 0);
    let (mut is_escaped, mut is_code) = (false, false);
    // An odd backtick opens nothing.
    let has_code = line.text.matches('`').count().is_multiple_of(2);
    for (at, character) in line.text.char_indices() {
        match character {
            '|' if !is_escaped && !is_code => {
                cells.push(line.cell(start..at));
                start = at + 1;
            }
            '`' if has_code => is_code = !is_code,
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    cells.push(line.cell(start..line.text.len()));
    if cells.len() > 1 && cells.last().is_some_and(|last| last.text.is_empty()) {
        cells.pop();
    }
    if cells.len() > 1 && line.text.trim_start().starts_with('|') {
        cells.remove(0);
    }
    for cell in &mut cells {
        if cell.text.contains(['\\', '`', '*', '_', '<', '&']) {
            cell.text = Cow::Owned(without_markup(&cell.text));
        }
    }
    Record::row(line.number, cells)
}

fn without_markup(text: &str) -> String {
    const REPLACED: [(&str, &str); 15] = [
        ("`", ""),
        ("<br>", "\n"),
        ("<br/>", "\n"),
        ("<br />", "\n"),
        ("<sub>", "_{"),
        ("</sub>", "}"),
        ("<sup>", "^{"),
        ("</sup>", "}"),
        ("&nbsp;", " "),
        ("&#124;", "|"),
        ("&oplus;", "+"),
        ("\\|", "|"),
        ("\\*", "*"),
        ("\\[", "["),
        ("\\]", "]"),
    ];
    let unstressed = ["**", "__", "*", "_"]
        .iter()
        .fold(text.to_owned(), |text, mark| without_stress(&text, mark));
    let replace = |text: String, (from, to): &(&str, &str)| text.replace(from, to);
    REPLACED.iter().fold(unstressed, replace).trim().into()
}

/// Takes off pairs of `mark` that stand around words, and so cannot be products or subscripts.
fn without_stress(text: &str, mark: &str) -> String {
    let is_edge = |neighbour: Option<char>| neighbour.is_none_or(|c| " +,;|>:<".contains(c));
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once(mark) {
        plain.push_str(before);
        let opens = is_edge(plain.chars().next_back()) && !after.starts_with([' ', '*', '_']);
        let closed = after.split_once(mark).filter(|(inside, beyond)| {
            opens && !inside.ends_with(' ') && is_edge(beyond.chars().next())
        });
        let (kept, beyond) = closed.unwrap_or((mark, after));
        plain.push_str(kept);
        rest = beyond;
    }
    plain + rest
}
