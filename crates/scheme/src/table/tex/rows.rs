//! Cuts the body of a table at its own `\\` and `&`, passing over those of anything nested.

use std::ops::RangeInclusive;

use super::tokens::{Kind, Stream, Token, Tokens, characters};
use super::{Checked, Refusal, Style, UNKNOWN, commands, text_of};
use crate::table::sheet::{MAX_COLUMNS, too_wide};

const PRINTING_COLUMNS: &str =
    "these columns print text of their own, or hide theirs; write just what is meant in the cells";

pub struct TexRow<'a> {
    pub above: Above<'a>,
    /// The tokens of each cell.
    pub cells: Vec<Tokens<'a>>,
}

/// What stands between two rows.
#[derive(Default)]
pub struct Above<'a> {
    /// The arguments of `\noalign`.
    pub texts: Vec<Tokens<'a>>,
    pub has_full_rule: bool,
    /// The columns, from 1, that each `\cline` is drawn over.
    pub partial_rules: Vec<RangeInclusive<usize>>,
    /// Whether the rows above are a head or a foot of a `longtable`, and if so whether one that
    /// may be printed any number of times.
    pub ends_part: Option<bool>,
}

pub fn is_table(environment: &str) -> bool {
    commands::table_arguments(environment).is_some()
}

/// Whether it is LaTeX's own, or as old and as common.
pub fn is_standard_table(environment: &str) -> bool {
    matches!(environment, "tabular" | "array" | "longtable" | "tabular*" | "tabularx" | "tabulary")
}

/// The body of the environment `name`, whose arguments come first in `content`. The letters in
/// `printing` are types of column that print text of their own.
pub fn body<'a>(name: &str, content: Tokens<'a>, printing: &[char]) -> Checked<Tokens<'a>> {
    let mut stream = Stream(content);
    let Some(arguments) = commands::table_arguments(name) else { return Ok(content) };
    let columns = stream.skip(arguments).argument();
    check_columns(columns)?;
    if let Some(token) = column_among(columns, printing) {
        return Err(Refusal::at(token, PRINTING_COLUMNS));
    }
    if name.ends_with("tblr") {
        check_keys(columns)?;
    } else if name.starts_with("Nice") {
        stream.optional();
    }
    Ok(stream.0)
}

/// One after another, since there may be millions. None follows a refusal.
pub fn of_body<'a>(body: Tokens<'a>) -> impl Iterator<Item = Checked<TexRow<'a>>> {
    let mut stream = Stream(body);
    std::iter::from_fn(move || {
        stream.0.first()?;
        let above = skip_rules(&mut stream);
        let cells = cells(&mut stream).inspect_err(|_| stream.0 = &[]);
        Some(cells.map(|cells| TexRow { above, cells }))
    })
}

/// The `key=value` pairs of an argument, in which commas stand between them.
pub fn keys<'a>(tokens: Tokens<'a>) -> impl Iterator<Item = (String, Tokens<'a>)> {
    let mut depth = 0i64;
    let pairs = tokens.split(move |token| {
        depth += token.nesting();
        depth == 0 && token.kind == Kind::Char(',')
    });
    pairs.filter_map(|pair| {
        let equals = pair.iter().position(|token| token.kind == Kind::Char('='))?;
        Some((characters(&pair[..equals]), &pair[equals + 1..]))
    })
}

/// The keys of a `tblr` can join cells and add text to them, which no cell shows.
pub fn check_keys(tokens: &[Token<'_>]) -> Checked<()> {
    let text = tokens.iter().filter_map(|token| match token.kind {
        Kind::Char(character) => Some(character),
        Kind::Open | Kind::Close => Some(','),
        _ => None,
    });
    let text: String = text.collect();
    let keys = ["preto=", "appto=", "cmd=", "r=", "c=", "text="];
    if text.split([',', '[']).any(|each| keys.iter().any(|key| each.starts_with(key))) {
        let cause =
            "these keys join cells or print text; use \\SetCell, and write the text in the cells";
        return Err(Refusal::at(&tokens[0], cause));
    }
    Ok(())
}

/// Whether the definition of a column's type has it print text of its own, or hide its cells.
pub fn may_print(columns: &[Token<'_>], printing_columns: &[char]) -> bool {
    let prints = |(_, inserted): (_, &[Token<'_>])| {
        // What follows an unknown command may be its argument.
        let text = text_of(inserted, Style::Prose).unwrap_or_default();
        let hides_cell = inserted.iter().any(|token| token.command() == Some("setbox"));
        hides_cell || text.split(UNKNOWN).next().is_some_and(|text| !text.trim().is_empty())
    };
    insertions(columns).any(prints) || column_among(columns, printing_columns).is_some()
}

fn column_among<'a>(columns: Tokens<'a>, letters: &[char]) -> Option<&'a Token<'a>> {
    let mut stream = Stream(columns);
    loop {
        let token = stream.take()?;
        match token.kind {
            Kind::Char(letter) if letters.contains(&letter) => return Some(token),
            Kind::Char('p' | 'm' | 'b' | '@' | '>' | '<' | '!') => _ = stream.skip("w"),
            _ => {}
        }
    }
}

/// `@{+}` and `>{-}` print something in every row, which no cell shows.
pub fn check_columns(columns: &[Token<'_>]) -> Checked<()> {
    for (token, inserted) in insertions(columns) {
        let is_rule = inserted.iter().any(|token| token.command() == Some("vrule"));
        if !is_rule && !text_of(inserted, Style::Nested)?.trim().is_empty() {
            return Err(Refusal::at(token, PRINTING_COLUMNS));
        }
    }
    Ok(())
}

fn insertions<'a>(columns: Tokens<'a>) -> impl Iterator<Item = (&'a Token<'a>, Tokens<'a>)> {
    let mut stream = Stream(columns);
    std::iter::from_fn(move || {
        let mark = std::iter::from_fn(|| stream.take())
            .find(|token| matches!(token.kind, Kind::Char('@' | '>' | '<' | '!')))?;
        Some((mark, stream.argument()))
    })
}

/// Steps over what stands before a row's first cell. A `longtable` has its caption there too, which
/// is read with the others.
fn skip_rules<'a>(stream: &mut Stream<'a, 'a>) -> Above<'a> {
    let mut above = Above::default();
    while let Some(Kind::Command(name)) = stream.peek() {
        let arguments = match (name, commands::rule(name)) {
            ("caption", _) => "*[{",
            ("noalign", _) => "{",
            (_, Some(arguments)) => arguments,
            (_, None) => break,
        };
        stream.eat(Kind::Command(name));
        let start = *stream;
        let taken = stream.skip(arguments).since(start);
        match name {
            "noalign" => above.texts.push(Stream(taken).argument()),
            "hline" | "Hline" | "Xhline" | "midrule" | "hdashline" | "specialrule" => {
                above.has_full_rule = true
            }
            "cline" => above.partial_rules.extend(columns_of_rule(&characters(taken))),
            "endhead" | "endfoot" => above.ends_part = Some(true),
            "endfirsthead" | "endlastfoot" => above.ends_part = above.ends_part.or(Some(false)),
            _ => {}
        }
    }
    above
}

fn columns_of_rule(range: &str) -> Option<RangeInclusive<usize>> {
    let (first, last) = range.split_once('-')?;
    Some(first.trim().parse().ok()?..=last.trim().parse().ok()?)
}

fn cells<'a>(stream: &mut Stream<'a, 'a>) -> Checked<Vec<Tokens<'a>>> {
    let (mut cells, mut opened, mut start) = (Vec::new(), Vec::new(), *stream);
    loop {
        let cell = stream.since(start);
        let Some(token) = stream.take() else {
            cells.push(cell);
            let cause = "this is never closed; close or remove it";
            return opened.pop().map_or(Ok(cells), |token| Err(Refusal::at(token, cause)));
        };
        match token.kind {
            Kind::Open | Kind::Command("begin") => opened.push(token),
            Kind::Close | Kind::Command("end") => {
                opened.pop().ok_or_else(|| Refusal::at(token, "this closes nothing; remove it"))?;
            }
            Kind::Tab if cells.len() == MAX_COLUMNS => return Err(Refusal::at(token, too_wide())),
            Kind::Tab if opened.is_empty() => {
                cells.push(cell);
                start = *stream;
            }
            Kind::Command("\\" | "tabularnewline" | "cr") if opened.is_empty() => {
                cells.push(cell);
                stream.skip("*<");
                return Ok(cells);
            }
            _ => {}
        }
    }
}
