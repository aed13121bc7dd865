//! What CSV and aligned text have in common: where such a table ends, and the lines around it.

use std::ops::Range;

use itertools::Itertools;

use super::detection::is_content;
use super::inventory::{Found, Kind};
use super::{aligned, csv, latex};
use crate::table::header::Heading;
use crate::table::ledger::Mark;
use crate::table::remark::could_be_row;
use crate::table::settings_line::may_be_settings;
use crate::table::sheet::{Line, Nearness, Sheet, lines_in};

/// So many lines on each side of a table are searched for what has strayed from it.
pub const LINES_OF_PROSE: usize = 3;
const FENCE: &str = "```";

/// Where the table of a file in this format ends: with the file, or with its fence in Markdown.
pub fn end(text: &str, header: &Line<'_>) -> usize {
    let is_fence = |line: &Line<'_>| line.text.trim_start().starts_with(FENCE);
    let is_fenced = lines_in(text, 0..header.start, 1).filter(is_fence).count() % 2 == 1;
    let fence = || lines_in(text, header.start..text.len(), 1).find(is_fence);
    is_fenced.then(fence).flatten().map_or(text.len(), |fence| fence.start)
}

/// The tables among `lines` of a file in another format. Each is a paragraph of its own.
/// `lacks_latex` says that any LaTeX among them could not be scanned.
pub fn find_all<'a>(
    lines: impl Iterator<Item = Line<'a>> + Clone,
    lacks_latex: bool,
) -> Vec<Found<'a>> {
    let is_break = |line: &Line<'_>| {
        line.is_blank()
            || [FENCE, "~~~", "\\begin", "\\end"]
                .iter()
                .any(|mark| line.text.trim_start().starts_with(mark))
    };
    let (mut found, mut paragraph_start, mut lines) = (Vec::new(), None, lines.peekable());
    while let Some(line) = lines.next() {
        let unreadable =
            |reason| Found::new(Kind::Unreadable(reason), line.number, line.start..line.end());
        if line.text.contains("<table") {
            let last = lines
                .clone()
                .find(|line| line.text.contains("</table") || line.text.contains("<table"));
            let extent =
                line.start..last.filter(|_| !line.text.contains("</table")).unwrap_or(line).end();
            found.push(Found {
                extent,
                ..unreadable("a table in HTML is not read; write it in Markdown")
            });
        } else if lacks_latex && latex::starts_any_table(line.text) {
            found.push(unreadable(
                "this LaTeX cannot be read here; move the table to a file of its own",
            ));
        }
        if is_break(&line) {
            paragraph_start = None;
            continue;
        }
        let start = *paragraph_start.get_or_insert(line.start);
        if let Some(kind) = lines.peek().and_then(|next| as_header(&line, next)) {
            let last = lines.peeking_take_while(|line| !is_break(line)).last().unwrap_or(line);
            found.push(Found::new(kind, line.number, start..last.end()));
        }
    }
    found
}

/// Among other text, a header has only known headings, and a row under it.
fn as_header<'a>(line: &Line<'a>, next: &Line<'_>) -> Option<Kind<'a>> {
    let first = line
        .text
        .trim_start_matches([' ', '"', ',', ';', '\t'])
        .split([',', ';', '\t', ' ', '"'])
        .next()?;
    if first.len() > 20
        || line.text.contains(['$', '\\'])
        || Heading::read(first).is_none() && !first.eq_ignore_ascii_case("db")
    {
        return None;
    }
    let kind = match csv::as_header(line) {
        Some((delimiter, true)) => Kind::Delimited(*line, delimiter),
        _ => aligned::is_whole_header(line).then_some(Kind::Aligned(*line))?,
    };
    (could_be_row(next.text, csv::SEPARATORS, 2) || !is_content(next)).then_some(kind)
}

/// A header, and the text above and below its table that belongs to no other.
pub struct Around<'a> {
    pub text: &'a str,
    pub header: Line<'a>,
    /// Where the rows end.
    pub end: usize,
    above: Range<usize>,
    below: Range<usize>,
    /// Whether the file is in the table's format, so that all its settings lines are the table's.
    owns_the_file: bool,
}

impl<'a> Around<'a> {
    pub fn new(text: &'a str, table: &Found<'_>, header: &Line<'a>, room: Range<usize>) -> Self {
        let above = if table.is_primary { room.start } else { table.extent.start }..header.start;
        let end = table.extent.end;
        Self {
            text,
            header: *header,
            end,
            above,
            below: end..room.end,
            owns_the_file: table.is_primary,
        }
    }

    fn lines(&self, bytes: Range<usize>) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
        let first =
            if bytes.is_empty() { 1 } else { 1 + self.text[..bytes.start].matches('\n').count() };
        lines_in(self.text, bytes, first).filter(|line| !line.is_blank())
    }

    pub fn lines_above(&self) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
        self.lines(self.above.clone())
    }

    /// Gives the sheet the lines outside its rows, but for those from `taken` on, which it has.
    pub fn add_to(&self, sheet: &mut Sheet<'a>, taken: usize, can_hold: impl Fn(usize) -> bool) {
        let unmarked = |line: &Line<'a>| line.whole().saying(csv::without_mark(line.text));
        let from = if self.owns_the_file { 0 } else { self.above.start };
        let after = if self.owns_the_file && self.below.end == self.text.len() {
            self.below.clone()
        } else {
            0..0
        };
        let marked_below = self
            .lines(after)
            .filter(|line| !is_content(line) && may_be_settings(csv::without_mark(line.text)));
        let has_room = |_: &Line<'_>| can_hold(8 * size_of::<Line<'_>>());
        let outside = self.lines(from..self.header.start).chain(marked_below).take_while(has_room);
        sheet.settings_lines.splice(0..0, outside.map(|line| unmarked(&line)));

        sheet.claims.insert(0, (self.above.clone(), Mark::Open));
        for line in self.lines_above().take_while(|line| line.start < taken).take_while(has_room) {
            match is_content(&line) {
                true => sheet.captions.push(line.whole()),
                false => sheet.nearby.push((Nearness::Comment, unmarked(&line))),
            }
        }
        let prose = self.lines(self.below.clone()).take(LINES_OF_PROSE + 1);
        sheet.nearby.extend(prose.map(|line| (Nearness::Prose, line.whole())));
    }
}
