//! What is printed around a table: the rest of its float, and the nearest prose.

use std::ops::Range;

use itertools::Itertools;

use super::Source;
use super::document::{Document, Environment};
use crate::table::allowance::Allowance;
use crate::table::formats::text_table::LINES_OF_PROSE;
use crate::table::sheet::{Cell, Nearness};
use crate::table::tex::macros::Macros;
use crate::table::tex::tokens::{Kind, Token, span_of};
use crate::table::tex::{Style, UNKNOWN, text_of};

/// Prose is searched over this many tokens on each side.
const MAX_PROSE: usize = 2000;
/// More tokens than this in a float are shown as one piece.
const MAX_FLOAT: usize = 100_000;

/// One cell for each line that prints anything.
pub fn around<'a>(
    table: &Environment<'_, 'a>,
    room: Range<usize>,
    source: &Source<'a>,
    document: &Document<'_, 'a>,
    macros: &Macros<'_, 'a>,
    allowance: &Allowance,
) -> Vec<(Nearness, Cell<'a>)> {
    let tokens = &source.tokens[..];
    let index = |offset: usize| tokens.partition_point(|token| token.span().start < offset);
    let float = table.float.start.max(room.start)..table.float.end.min(room.end);
    let [start, end, body_start, body_end] =
        [float.start, float.end, table.body.start, table.body.end].map(index);
    // A display or another environment is something else, however much it looks like a row.
    let is_prose = |&at: &usize| {
        let is_dollar =
            |at: usize| tokens.get(at).is_some_and(|token| token.kind == Kind::Char('$'));
        let is_display =
            matches!(tokens[at].command(), Some("[" | "]")) || (is_dollar(at) && is_dollar(at + 1));
        let offset = tokens[at].span().start;
        room.contains(&offset)
            && offset < document.end
            && !is_display
            && !document.begins_or_ends(offset)
    };
    let before = (0..start).rev().take(MAX_PROSE).take_while(is_prose).count();
    let after = (end..tokens.len()).take(MAX_PROSE).take_while(is_prose).count();

    let lines = |range: Range<usize>| {
        if range.len() > MAX_FLOAT {
            return Vec::from_iter(span_of(&tokens[range]).map(|span| source.cell(UNKNOWN, span)));
        }
        let place = |token: &Token<'_>| {
            (
                source.starts.line_of(token.span().start),
                document.is_accounted_for(token.span().start),
            )
        };
        let runs = tokens
            .get(range)
            .unwrap_or_default()
            .chunk_by(move |one, next| place(one) == place(next));
        let printed = runs
            .filter(move |run| !place(&run[0]).1)
            .filter_map(|run| printed_line(run, source, macros));
        printed
            .take_while(|cell| allowance.can_hold(2 * size_of_val(cell) + cell.text.len()))
            .collect_vec()
    };
    // An unknown command may print anything, so in a float it is shown as it stands.
    let in_float = [start..body_start, body_end..end].into_iter().flat_map(lines).map(|cell| {
        match cell.text.contains(UNKNOWN) {
            true => (Nearness::Printed, cell.saying(&source.text[cell.span.clone()])),
            false => (Nearness::Printed, cell),
        }
    });
    let above = lines(start - before..start).into_iter().rev().enumerate();
    let prose = above.chain(lines(end..end + after).into_iter().enumerate());
    let prose = prose.filter(|(count, cell)| {
        (*count < LINES_OF_PROSE && !cell.text.starts_with(UNKNOWN)) || cell.text.contains('&')
    });
    let notes = table
        .notes
        .iter()
        .filter_map(|tokens| Some((Nearness::Printed, printed_line(tokens, source, macros)?)));
    in_float.chain(notes).chain(prose.map(|(_, cell)| (Nearness::Prose, cell))).collect()
}

fn printed_line<'a>(
    tokens: &[Token<'a>],
    source: &Source<'a>,
    macros: &Macros<'_, 'a>,
) -> Option<Cell<'a>> {
    let span = span_of(tokens)?;
    let text = macros.expand_prose(tokens).and_then(|tokens| text_of(&tokens, Style::Prose));
    let text = text.unwrap_or_else(|_| UNKNOWN.into());
    (!text.trim_matches(['{', '}', ' ']).is_empty()).then(|| source.cell(text, span))
}
