//! Cuts the body of a table at its own `\\` and `&`, passing over those of anything nested.

use std::ops::RangeInclusive;

use super::tokens::{Kind, Stream, Token, characters};
use super::{Refusal, Style, UNKNOWN, commands, text_of};
use crate::table::sheet::{MAX_COLUMNS, too_wide};

const PRINTING_COLUMNS: &str =
    "these columns print text of their own, or hide theirs; write just what is meant in the cells";

pub struct TexRow<'t, 'a> {
    pub above: Above<'t, 'a>,
    /// The tokens of each cell.
    pub cells: Vec<&'t [Token<'a>]>,
}

/// What stands between two rows.
#[derive(Default)]
pub struct Above<'t, 'a> {
    /// The arguments of `\noalign`.
    pub texts: Vec<&'t [Token<'a>]>,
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
pub fn is_usual_table(environment: &str) -> bool {
    matches!(environment, "tabular" | "array" | "longtable" | "tabular*" | "tabularx" | "tabulary")
}

/// The body of the environment `name`, whose arguments come first in `content`. The letters in
/// `printing_columns` are types of column that print text of their own.
pub fn after_arguments<'t, 'a>(
    name: &str,
    content: &'t [Token<'a>],
    printing_columns: &[char],
) -> Result<&'t [Token<'a>], Refusal> {
    let mut stream = Stream(content);
    let Some(arguments) = commands::table_arguments(name) else { return Ok(content) };
    stream.skip_arguments(arguments);
    let columns = stream.argument();
    check_columns(columns)?;
    if let Some(token) = column_among(columns, printing_columns) {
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
pub fn of_body<'t, 'a>(
    body: &'t [Token<'a>],
) -> impl Iterator<Item = Result<TexRow<'t, 'a>, Refusal>> {
    let mut stream = Stream(body);
    std::iter::from_fn(move || {
        stream.0.first()?;
        let above = skip_rules(&mut stream);
        Some(
            cells(&mut stream).map(|cells| TexRow { above, cells }).inspect_err(|_| stream.0 = &[]),
        )
    })
}

/// The `key=value` pairs of an argument, in which commas stand between them.
pub fn keys<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = (String, &'t [Token<'a>])> {
    let mut depth = 0i64;
    let pairs = tokens.split(move |token| {
        depth += i64::from(token.kind == Kind::Open) - i64::from(token.kind == Kind::Close);
        depth == 0 && token.kind == Kind::Char(',')
    });
    pairs.filter_map(|pair| {
        let equals = pair.iter().position(|token| token.kind == Kind::Char('='))?;
        Some((characters(&pair[..equals]), &pair[equals + 1..]))
    })
}

/// The keys of a `tblr` can join cells and add text to them, which no cell shows.
pub fn check_keys(tokens: &[Token<'_>]) -> Result<(), Refusal> {
    let text = tokens.iter().filter_map(|token| match token.kind {
        Kind::Char(character) => Some(character),
        Kind::Open | Kind::Close => Some(','),
        _ => None,
    });
    let text: String = text.collect();
    let changes_cells = |each: &str| {
        ["preto=", "appto=", "cmd=", "r=", "c=", "text="].iter().any(|key| each.starts_with(key))
    };
    match tokens.first().filter(|_| text.split([',', '[']).any(changes_cells)) {
        Some(token) => Err(Refusal::at(
            token,
            "these keys join cells or print text; use \\SetCell, and write the text in the cells",
        )),
        None => Ok(()),
    }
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

fn column_among<'t, 'a>(columns: &'t [Token<'a>], letters: &[char]) -> Option<&'t Token<'a>> {
    let mut stream = Stream(columns);
    loop {
        let token = stream.take()?;
        match token.kind {
            Kind::Char(letter) if letters.contains(&letter) => return Some(token),
            Kind::Char('p' | 'm' | 'b' | '@' | '>' | '<' | '!') => stream.skip_arguments("w"),
            _ => {}
        }
    }
}

/// `@{+}` and `>{-}` print something in every row, which no cell shows.
pub fn check_columns(columns: &[Token<'_>]) -> Result<(), Refusal> {
    for (token, inserted) in insertions(columns) {
        let is_rule = inserted.iter().any(|token| token.command() == Some("vrule"));
        if !is_rule && !text_of(inserted, Style::Nested)?.trim().is_empty() {
            return Err(Refusal::at(token, PRINTING_COLUMNS));
        }
    }
    Ok(())
}

fn insertions<'t, 'a>(
    columns: &'t [Token<'a>],
) -> impl Iterator<Item = (&'t Token<'a>, &'t [Token<'a>])> {
    let mut stream = Stream(columns);
    std::iter::from_fn(move || {
        let mark = std::iter::from_fn(|| stream.take())
            .find(|token| matches!(token.kind, Kind::Char('@' | '>' | '<' | '!')))?;
        Some((mark, stream.argument()))
    })
}

/// Steps over what stands before a row's first cell. A `longtable` has its caption there too, which
/// is read with the others.
fn skip_rules<'t, 'a>(stream: &mut Stream<'t, 'a>) -> Above<'t, 'a> {
    let mut above = Above::default();
    while let Some(Kind::Command(name)) = stream.peek() {
        let other = match name {
            "caption" => Some("*[{"),
            "noalign" => Some("{"),
            _ => None,
        };
        let Some(arguments) = commands::rule(name).or(other) else { break };
        stream.eat(Kind::Command(name));
        let start = *stream;
        stream.skip_arguments(arguments);
        let taken = stream.since(start);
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

fn cells<'t, 'a>(stream: &mut Stream<'t, 'a>) -> Result<Vec<&'t [Token<'a>]>, Refusal> {
    let mut cells = Vec::new();
    let mut opened = Vec::new();
    let mut start = *stream;
    loop {
        let cell = stream.since(start);
        let Some(token) = stream.take() else {
            cells.push(cell);
            let unclosed =
                |token| Err(Refusal::at(token, "this is never closed; close or remove it"));
            return opened.pop().map_or(Ok(cells), unclosed);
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
                stream.skip_arguments("*<");
                return Ok(cells);
            }
            _ => {}
        }
    }
}
