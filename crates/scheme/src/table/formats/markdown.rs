//! Tables with `|` between the cells: Markdown's, and grids boxed in with `+---+`.

use std::ops::Range;

use itertools::Itertools;

use super::header_row;
use super::inventory::{Found, Kind};
use super::markup::without_markup;
use super::text_table::LINES_OF_PROSE;
use crate::table::allowance::Allowance;
use crate::table::ledger::{Claims, Mark};
use crate::table::remark::Wording;
use crate::table::settings_line::may_be_settings;
use crate::table::sheet::{
    Cell, Line, LineStarts, MAX_COLUMNS, Nearness, Record, Role, Shape, Sheet, Syntax, lines,
    lines_in,
};
use crate::table::{Problem, Problems, caption};

const SYNTAX: Syntax =
    Syntax { delimiter: None, separators: "|", settings_example: "<!-- pircheck: K=3 L=2 -->" };

/// Whether `line` is the `|---|---|` under the header `previous`.
pub fn starts_table(previous: &str, line: &str) -> bool {
    is_rule(line) && line.contains('|') && previous.contains('|')
}

/// Whether `line` is the `+---+---+` under the header `previous`.
pub fn starts_grid(previous: &str, line: &str) -> bool {
    is_border(line) && previous.contains('|')
}

fn is_rule(line: &str) -> bool {
    line.contains('-') && line.bytes().all(|byte| b"|-:+ \t".contains(&byte))
}

/// Under the header, `| - | - |` is a row of empty queries, so a border must have a corner.
fn is_border(line: &str) -> bool {
    (line.contains("-+") || line.contains("=+"))
        && line.bytes().all(|byte| b"|-=:+ \t".contains(&byte))
}

#[derive(Default)]
pub struct Markdown<'a> {
    /// The bytes of each `<!-- ... -->`.
    comments: Vec<Range<usize>>,
    /// The lines without the comments at their ends. A line that is all comment is left out.
    printed: Vec<Line<'a>>,
}

impl<'a> Markdown<'a> {
    /// Looks at these bytes of `text`, each run with the number of its first line.
    pub fn scan(text: &'a str, gaps: &[(Range<usize>, usize)], allowance: &Allowance) -> Self {
        let mut markdown = Self::default();
        for (gap, first_line) in
            gaps.iter().filter(|(gap, _)| text[gap.clone()].contains(['|', '<']))
        {
            let comments = html_comments(text, gap.clone())
                .take_while(|comment| allowance.can_hold(2 * size_of_val(comment)));
            markdown.comments.extend(comments);
            for line in lines_in(text, gap.clone(), *first_line)
                .take_while(|line| allowance.can_hold(2 * size_of_val(line)))
            {
                markdown.printed.extend(markdown.without_comments(text, line));
            }
            // No table runs on from one gap into the next.
            let last = markdown.printed.last().map_or(*first_line, |line| line.number);
            markdown.printed.push(Line { text: "", number: last, start: gap.end });
        }
        markdown
    }

    fn comment_at(&self, offset: usize) -> Option<&Range<usize>> {
        let next = self.comments.partition_point(|comment| comment.end <= offset);
        self.comments.get(next).filter(|comment| comment.contains(&offset))
    }

    fn without_comments(&self, text: &'a str, line: Line<'a>) -> Option<Line<'a>> {
        let mut span = line.whole().span;
        let was_blank = span.is_empty() && self.comment_at(line.start).is_none();
        span.start =
            self.comment_at(span.start).map_or(line.start, |comment| comment.end.min(span.end));
        if let Some(comment) = span.end.checked_sub(1).and_then(|last| self.comment_at(last)) {
            span.end = comment.start.max(span.start);
        }
        let kept = Line { text: &text[span.clone()], start: span.start, ..line };
        (was_blank || !kept.is_blank()).then_some(kept)
    }

    pub fn tables(&self) -> impl Iterator<Item = Found<'a>> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let pairs = self.printed[next..].iter().tuple_windows();
            let is_start = |(header, rule): (&Line<'_>, &Line<'_>)| {
                starts_table(header.text, rule.text) || starts_grid(header.text, rule.text)
            };
            let header = next + { pairs }.position(is_start)?;
            let has_rule = starts_table(self.printed[header].text, self.printed[header + 1].text);
            let rows =
                self.printed[header + 2..].iter().take_while(|line| is_row(line.text, has_rule));
            let has_top = header > next && is_border(self.printed[header - 1].text);
            let lines = header - usize::from(has_top)..header + 2 + rows.count();
            let above = self.printed[next..lines.start].iter().rfind(|line| !line.is_blank());
            let extent = self.printed[lines.start].start..self.printed[lines.end - 1].end();
            next = lines.end;
            Some(Found {
                is_primary: has_rule,
                is_continued: above.is_some_and(|line| Wording::says_continued(line.text)),
                ..Found::new(Kind::Pipes(lines), self.printed[header].number, extent)
            })
        })
    }

    /// The table on these printed lines. No other has any of the bytes in `room`.
    pub fn sheet(
        &self,
        text: &'a str,
        table: Range<usize>,
        room: Range<usize>,
        problems: &mut Problems,
        allowance: &Allowance,
    ) -> Option<Sheet<'a>> {
        let lines = &self.printed[table.clone()];
        let (rows, claims) = problems.take(rows(lines, allowance))?;
        let extent = lines[0].start..lines[lines.len() - 1].end();
        let line_end = text[extent.end..].find('\n').map_or(text.len(), |at| extent.end + at);
        let inside = self
            .comments
            .iter()
            .filter(|comment| (extent.start..=line_end).contains(&comment.start));
        let comments = inside.map(|span| {
            let above = &lines[lines.partition_point(|line| line.start <= span.start) - 1];
            let line = above.number + text[above.start..span.start].matches('\n').take(100).count();
            Record::of(Role::Comment, comment(text, span, line))
        });
        let records = rows.into_iter().merge_by(comments, |row, comment| row.line < comment.line);
        let mut sheet =
            problems.take(header_row::sheet(text, SYNTAX, records.collect(), lines[0].number))?;
        sheet.claims.extend(claims);

        let is_near = |line: &&Line<'_>| room.contains(&line.start) && !line.is_blank();
        let mut above = self.printed[..table.start]
            .iter()
            .rev()
            .take_while(|line| line.start >= room.start)
            .filter(is_near)
            .peekable();
        let mut below = self.printed[table.end..]
            .iter()
            .take_while(|line| line.start < room.end)
            .filter(is_near)
            .peekable();
        if let Some(stray) =
            below.clone().take(2).find(|line| line.text.trim_start().starts_with('|'))
        {
            let cause = "this row is cut off from the table above; remove what stands between them";
            problems.push(Problem::new(stray.number, cause).at(stray.whole().span));
        }
        let is_caption = |line: &&Line<'_>| room.start == 0 || !follows_its_table(&printed(line));
        sheet.captions.extend(above.next_if(is_caption).map(printed));
        sheet.captions.extend(below.next_if(|line| follows_its_table(&printed(line))).map(printed));
        let touching =
            self.printed[table.end..].iter().take_while(is_near).last().map_or(0, Line::end);
        let has_strayed =
            |(count, line): &(usize, &Line<'_>)| *count < LINES_OF_PROSE || line.text.contains('|');
        for (_, line) in
            above.enumerate().filter(has_strayed).chain(below.enumerate().filter(has_strayed))
        {
            let touches = (extent.end..touching).contains(&line.start);
            sheet
                .nearby
                .push((if touches { Nearness::Printed } else { Nearness::Prose }, printed(line)));
        }
        Some(sheet)
    }

    pub fn settings_lines(&self, text: &'a str) -> Vec<Cell<'a>> {
        let starts = LineStarts::of(text);
        let in_comments =
            self.comments.iter().map(|span| comment(text, span, starts.line_of(span.start)));
        // A CSV settings line is a heading here, but it can only have been meant as settings.
        let headings =
            lines(text).filter(|line| self.comment_at(line.start).is_none()).filter_map(|line| {
                let heading =
                    line.text.strip_prefix("# ").filter(|rest| rest.starts_with("pircheck:"))?;
                heading.contains('=').then(|| line.whole().saying(heading))
            });
        let all = in_comments.merge_by(headings, |a, b| a.line <= b.line);
        all.filter(|cell| may_be_settings(&cell.text)).collect()
    }
}

fn html_comments(text: &str, within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let (text, mut from) = (&text[..within.end], within.start);
    std::iter::from_fn(move || {
        let start = from + text[from..].find("<!--")?;
        from = text[start + 4..].find("-->").map_or(text.len(), |at| start + at + 7);
        Some(start..from)
    })
}

fn comment<'a>(text: &'a str, span: &Range<usize>, line: usize) -> Cell<'a> {
    Cell::new(text[span.start + 4..span.end].trim_end_matches("-->").trim(), line, span.clone())
}

/// As when Markdown is printed, only a blank line or a new block ends a table.
fn is_row(line: &str, is_markdown: bool) -> bool {
    let text = line.trim();
    if text.is_empty() || caption::is_our_own(text) {
        return false;
    }
    let marks = ["#", "```", "~~~", "Table:", ": ", "- ", "* ", "+ ", ">", "<div", "<p>"];
    let after_number = text
        .strip_prefix(|c: char| c.is_ascii_digit())
        .map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    let starts_block = marks.iter().any(|mark| text.starts_with(mark))
        || after_number.is_some_and(|rest| rest.starts_with(". ") || rest.starts_with(") "));
    text.contains('|') || is_border(text) || (is_markdown && !starts_block)
}

fn rows<'a>(
    lines: &[Line<'a>],
    allowance: &Allowance,
) -> Result<(Vec<Record<'a>>, Claims), Box<Problem>> {
    let header = usize::from(is_border(lines[0].text));
    let body = &lines[header + 2..];
    let has_boxes = body.iter().rev().skip(1).any(|line| is_border(line.text));
    let (mut records, mut claims) = (Vec::new(), Vec::new());
    for (at, line) in lines.iter().enumerate() {
        if at == header + 1 || is_border(line.text) {
            let mut stretches = line.text.trim().trim_matches(['+', '|']).split(['+', '|']);
            if at > header + 1 && stretches.any(|stretch| stretch.trim().is_empty()) {
                let cause = "this border has a gap, so a cell covers two rows; write it in each";
                return Err(Problem::new(line.number, cause).at(line.whole().span).into());
            }
            claims.push((line.start..line.end(), Mark::Decoration));
            continue;
        }
        let mut record = record(line)?;
        let only_markup =
            record.cells.iter().filter(|cell| cell.text.is_empty() && !cell.span.is_empty());
        claims.extend(only_markup.map(|cell| (cell.span.clone(), Mark::Decoration)));
        record.follows_rule = at > 0 && is_border(lines[at - 1].text);
        if has_boxes && at > header + 2 && !record.follows_rule {
            record.cells[0].shape = Shape::Boxed;
        }
        if !allowance.can_hold(record.bytes()) {
            break;
        }
        records.extend(Some(record).filter(|record| !record.is_blank()));
    }
    Ok((records, claims))
}

fn printed<'a>(line: &Line<'a>) -> Cell<'a> {
    line.whole().saying(without_markup(line.text))
}

fn follows_its_table(caption: &Cell<'_>) -> bool {
    caption::is_our_own(&caption.text)
        || ["Table:", ": "].iter().any(|mark| caption.text.starts_with(mark))
}

fn record<'a>(line: &Line<'a>) -> Result<Record<'a>, Box<Problem>> {
    let (mut cells, mut start) = (Vec::new(), 0);
    let (mut is_escaped, mut is_code) = (false, false);
    // An odd backtick opens nothing.
    let has_code = line.text.matches('`').count().is_multiple_of(2);
    for (at, character) in line.text.char_indices() {
        match character {
            '|' if cells.len() == MAX_COLUMNS => return Err(Problem::too_wide(line.number).into()),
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
            cell.text = without_markup(&cell.text).into();
        }
    }
    Ok(Record::row(line.number, cells))
}
