//! A table in a LaTeX paper, or in a fragment of one.

mod conditions;
mod document;
mod grid;
mod spanning;
mod surroundings;

use std::borrow::Cow;
use std::ops::Range;

use document::{Document, Environment};
use itertools::Itertools;

use super::header_row;
use super::inventory::{Found, Kind};
use crate::table::allowance::Allowance;
use crate::table::ledger::Mark;
use crate::table::remark::Wording;
use crate::table::settings_line::may_be_settings;
use crate::table::sheet::{Cell, LineStarts, Nearness, Record, Role, Sheet, Syntax};
use crate::table::tex::macros::Macros;
use crate::table::tex::tokens::{self, Token, characters, span_of};
use crate::table::tex::{self, Refusal, Style, rows, text_of};
use crate::table::{Problem, Problems, caption};

const SYNTAX: Syntax =
    Syntax { delimiter: None, separators: "&", settings_example: "% pircheck: K=3 L=2" };
pub const NO_TABLE: &str = "there is no `tabular`, `tabularx`, `longtable` or `array` in this file, and \
                            no other is opened; name the file that has the table";

/// An `array` is left out, since Markdown may hold one in a formula.
pub fn starts_table(line: &str) -> bool {
    ["\\begin{tabular", "\\begin{longtable"].iter().any(|start| line.contains(start))
}

pub fn starts_any_table(text: &str) -> bool {
    let mut begun = text.split("\\begin{").skip(1);
    begun.any(|rest| rest.split_once('}').is_some_and(|(name, _)| rows::is_table(name)))
}

/// A file's tokens, without those that `\iffalse` hides.
pub struct Source<'a> {
    text: &'a str,
    starts: LineStarts,
    tokens: Vec<Token<'a>>,
    /// The bytes of each, from its `%`.
    comments: Vec<Range<usize>>,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str, allowance: &Allowance) -> Result<Self, Box<Problem>> {
        let needed = tokens::bytes_needed(text).map_err(|fault| Problem::new(None, fault))?;
        let text = if allowance.can_hold(needed) { text } else { "" };
        let (mut tokens, comments) = tokens::of_file(text);
        conditions::drop_false_branches(&mut tokens);
        Ok(Self { text, starts: LineStarts::of(text), tokens, comments })
    }

    fn cell(&self, text: impl Into<Cow<'a, str>>, span: Range<usize>) -> Cell<'a> {
        Cell::new(text, self.starts.line_of(span.start), span)
    }

    /// Each without its mark.
    fn comments_in(&self, bytes: Range<usize>) -> impl Iterator<Item = Cell<'a>> {
        let first = self.comments.partition_point(|comment| comment.start < bytes.start);
        let within =
            self.comments[first..].iter().take_while(move |comment| comment.start < bytes.end);
        within.map(|span| self.cell(&self.text[span.start + 1..span.end], span.clone()))
    }

    fn place(&self, refusal: Refusal) -> Problem {
        Problem::new(self.starts.line_of(refusal.span.start), refusal.fault).at(refusal.span)
    }
}

pub struct Paper<'t, 'a> {
    source: &'t Source<'a>,
    document: Document<'t, 'a>,
}

impl<'t, 'a> Paper<'t, 'a> {
    pub fn scan(source: &'t Source<'a>) -> Result<Self, Box<Problem>> {
        let document = Document::scan(&source.tokens, source.text.len());
        Ok(Self { source, document: document.map_err(|refusal| source.place(refusal))? })
    }

    pub fn tables(&self) -> impl Iterator<Item = Found<'a>> {
        self.document.tables.iter().enumerate().map(|(index, table)| {
            let (text, extent, body) = (self.source.text, &table.extent, &table.body);
            let in_float =
                [&text[extent.start..body.start], &text[body.end.min(extent.end)..extent.end]];
            let caption = table.captions.first().map(|tokens| characters(tokens));
            Found {
                labels: table.labels.clone(),
                is_usual: rows::is_usual_table(&table.name),
                is_continued: in_float
                    .into_iter()
                    .chain(caption.as_deref())
                    .any(Wording::says_continued),
                ..Found::new(
                    Kind::Latex(index),
                    self.source.starts.line_of(body.start),
                    extent.clone(),
                )
            }
        })
    }

    /// Those of the whole paper, and where its preamble ends.
    pub fn settings_lines(&self) -> (Vec<Cell<'a>>, usize) {
        let printed = self.source.comments_in(0..self.document.end);
        (
            printed.filter(|comment| may_be_settings(&comment.text)).collect(),
            self.document.preamble_end,
        )
    }

    /// Table `index`. No other has any of the bytes in `room`.
    pub fn sheet(
        &self,
        index: usize,
        room: Range<usize>,
        problems: &mut Problems,
        allowance: &Allowance,
    ) -> Option<Sheet<'a>> {
        let (source, table) = (self.source, &self.document.tables[index]);
        let macros = self.document.macros_at(table.body.start);
        let mut sheet = self.body(table, &macros, problems, allowance)?;
        sheet.shares_its_captions = table.shares_its_captions;
        sheet.claims.insert(0, (table.extent.clone(), Mark::Decoration));
        for tokens in &table.captions {
            let Some(span) = span_of(tokens) else { continue };
            let text =
                macros.expand_prose(tokens).and_then(|tokens| text_of(&tokens, Style::Prose));
            let text = problems.take(text.map_err(|refusal| source.place(refusal)))?;
            allowance.can_hold(2 * text.len()).then_some(())?;
            sheet.captions.push(source.cell(text, span));
        }
        let (extent, body) = (&table.extent, &table.body);
        let below = source.comments_in(extent.end..source.text.len()).next();
        let is_next = |comment: &Cell<'_>| comment.line <= source.starts.line_of(extent.end) + 1;
        sheet
            .captions
            .extend(below.filter(|comment| is_next(comment) && caption::is_our_own(&comment.text)));
        let comments = source
            .comments_in(extent.start..body.start)
            .chain(source.comments_in(body.end..extent.end));
        sheet.nearby.extend(comments.map(|comment| (Nearness::Comment, as_printed(comment))));
        sheet.nearby.extend(surroundings::around(
            table,
            room,
            source,
            &self.document,
            &macros,
            allowance,
        ));
        Some(sheet)
    }

    /// Rows that were pasted without their environment.
    pub fn bare_rows(&self, problems: &mut Problems, allowance: &Allowance) -> Option<Sheet<'a>> {
        let table = Environment::new("", &self.source.tokens, 0..self.source.text.len());
        self.body(&table, &Macros::default(), problems, allowance)
    }

    fn body(
        &self,
        table: &Environment<'t, 'a>,
        macros: &Macros<'t, 'a>,
        problems: &mut Problems,
        allowance: &Allowance,
    ) -> Option<Sheet<'a>> {
        let source = self.source;
        let laid_out = grid::lay_out(
            table,
            macros,
            &self.document.printing_columns,
            &source.starts,
            allowance,
        );
        let report = |refusals: Vec<Refusal>| {
            refusals.into_iter().for_each(|refusal| problems.push(source.place(refusal)));
        };
        let (rows, claims) = laid_out.map_err(report).ok()?;
        let comments = source
            .comments_in(table.body.clone())
            .map(|comment| Record::of(Role::Comment, as_printed(comment)));
        let comments = comments.take_while(|comment| allowance.can_hold(comment.bytes()));
        let records = rows
            .into_iter()
            .merge_by(comments, |row, comment| row.span().end <= comment.span().start);
        let line = source.starts.line_of(table.body.start);
        let mut sheet =
            problems.take(header_row::sheet(source.text, SYNTAX, records.collect(), line))?;
        sheet.claims.splice(0..0, claims);
        Some(sheet)
    }
}

/// A comment as it would be printed without its mark.
fn as_printed(comment: Cell<'_>) -> Cell<'_> {
    match tex::prose_of(&comment.text) {
        Some(text) if !may_be_settings(&comment.text) => comment.saying(text),
        _ => comment,
    }
}
