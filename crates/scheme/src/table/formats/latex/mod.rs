//! A table in a LaTeX paper, or in a fragment of one.

mod document;
mod grid;

use std::ops::Range;

use itertools::Itertools;

use super::choice::{self, Candidate, Parts};
use crate::reading::settings::Choice;
use crate::table::sheet::{Body, Cell, LineStarts, Record, Sheet};
use crate::table::tex::macros::Macros;
use crate::table::tex::tokens::{self, Token, span_of};
use crate::table::tex::{Refusal, Style, text_of};
use crate::table::{Problem, Problems, caption};
use document::Document;

const SETTINGS_EXAMPLE: &str = "% pircheck: K=3 L=2";

/// An `array` is left out, since Markdown may hold one in a formula.
pub fn starts_table(line: &str) -> bool {
    ["\\begin{tabular", "\\begin{longtable"].iter().any(|start| line.contains(start))
}

pub fn read<'a>(
    text: &'a str,
    choice: Option<&Choice>,
    problems: &mut Problems,
) -> Option<(Sheet<'a>, Option<Choice>)> {
    let (source, tokens) = problems.take(Source::new(text))?;
    let tokens = document::without_false_branches(tokens);
    let document =
        problems.take(Document::scan(&tokens).map_err(|refusal| source.place(refusal)))?;
    if document.tables.is_empty() {
        let cause = "there is no `tabular`, `tabularx`, `longtable` or `array` in this file, and no \
                     other is opened; name the file that has the table";
        problems.push(Problem::new(None, cause));
        return None;
    }
    let candidate = |table: &document::Environment<'_, '_>| Candidate {
        line: source.starts.line_of(table.start),
        extent: table.extent.clone(),
        labels: table.labels.clone(),
    };
    let tables = document.tables.iter().map(candidate).collect_vec();
    let parts = |index| source.parts(&document, index, &mut Problems::new(""));
    let describe = |index| parts(index).map_or("not a scheme that can be read".into(), summary);
    let (chosen, suggested) =
        choice::choose(&tables, choice, describe, |i| parts(i).is_some(), problems)?;

    let Parts { mut titles, header, rows } = source.parts(&document, chosen, problems)?;
    let end = tables[chosen].extent.end;
    let below = source.comments().find(|comment| comment.span.start >= end);
    let is_next = |comment: &Cell<'_>| comment.line <= source.starts.line_of(end) + 1;
    titles.extend(below.filter(|comment| is_next(comment) && caption::is_our_own(&comment.text)));
    let comments = source.comments().filter(|comment| document.prints(comment.span.start));
    let comments =
        choice::comments_for(text, &tables, chosen, document.preamble_end, comments.collect());
    let (body, settings_example) = (Body::Listed(rows), SETTINGS_EXAMPLE);
    Some((Sheet { header, body, comments, captions: titles, settings_example }, suggested))
}

/// Rows that were pasted without their environment.
pub fn read_rows<'a>(text: &'a str, problems: &mut Problems) -> Option<Sheet<'a>> {
    let (source, tokens) = problems.take(Source::new(text))?;
    let records = source.records("", &tokens, &Macros::default(), problems)?;
    let Parts { titles, header, rows } = problems.take(choice::find_header(records, 1))?;
    let (body, comments) = (Body::Listed(rows), source.comments().collect());
    Some(Sheet { header, body, comments, captions: titles, settings_example: SETTINGS_EXAMPLE })
}

/// A table in a few words: its captions, and then its headings.
fn summary(parts: Parts<'_>) -> String {
    let headings = parts.header.cells.iter().map(|cell| &cell.text).join(", ");
    parts.titles.iter().map(|title| title.text.to_string()).chain([headings]).join("; ")
}

struct Source<'a> {
    text: &'a str,
    starts: LineStarts,
    comments: Vec<Range<usize>>,
}

impl<'a> Source<'a> {
    fn new(text: &'a str) -> Result<(Self, Vec<Token<'a>>), Box<Problem>> {
        let (tokens, comments) =
            tokens::of_file(text).map_err(|fault| Problem::new(None, fault))?;
        Ok((Self { text, starts: LineStarts::of(text), comments }, tokens))
    }

    fn comments(&self) -> impl Iterator<Item = Cell<'a>> {
        self.comments.iter().map(|span| self.cell(&self.text[span.clone()], span.clone()))
    }

    fn cell(&self, text: impl Into<std::borrow::Cow<'a, str>>, span: Range<usize>) -> Cell<'a> {
        Cell::new(text, self.starts.line_of(span.start), span)
    }

    fn place(&self, refusal: Refusal) -> Problem {
        Problem::new(self.starts.line_of(refusal.span.start), refusal.fault).at(refusal.span)
    }

    fn parts(
        &self,
        document: &Document<'_, 'a>,
        index: usize,
        problems: &mut Problems,
    ) -> Option<Parts<'a>> {
        let (table, macros) = (&document.tables[index], document.macros_at(index));
        let records = self.records(&table.environment, table.content, &macros, problems)?;
        let line = self.starts.line_of(table.start);
        let mut parts = problems.take(choice::find_header(records, line))?;
        for tokens in &table.captions {
            let caption = self.caption(tokens, &macros).map_err(|refusal| self.place(refusal));
            parts.titles.extend(problems.take(caption)?);
        }
        Some(parts)
    }

    fn caption(
        &self,
        tokens: &[Token<'a>],
        macros: &Macros<'_, 'a>,
    ) -> Result<Option<Cell<'a>>, Refusal> {
        let Some(span) = span_of(tokens) else { return Ok(None) };
        Ok(Some(self.cell(text_of(&macros.expand_prose(tokens)?, Style::Prose)?, span)))
    }

    fn records(
        &self,
        environment: &str,
        content: &[Token<'a>],
        macros: &Macros<'_, 'a>,
        problems: &mut Problems,
    ) -> Option<Vec<Record<'a>>> {
        let expanded =
            problems.take(macros.expand(content).map_err(|refusal| self.place(refusal)))?;
        let records = grid::records(environment, &expanded, &self.starts);
        let report = |refusals: Vec<Refusal>| {
            refusals.into_iter().for_each(|refusal| problems.push(self.place(refusal)));
        };
        records.map_err(report).ok()
    }
}
