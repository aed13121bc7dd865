//! Cuts the body of a table at its own `\\` and `&`, passing over those of anything nested.

use super::tokens::{Kind, Stream, Token};
use super::{Refusal, Style, commands, text_of};

/// The tokens of each cell.
pub type TexRow<'t, 'a> = Vec<&'t [Token<'a>]>;

/// The rows of the table that `name` begins. Its arguments come first in `content`.
pub fn of_table<'t, 'a>(
    name: &str,
    content: &'t [Token<'a>],
) -> Result<Vec<TexRow<'t, 'a>>, Refusal> {
    let mut stream = Stream(content);
    if let Some(arguments) = commands::table_arguments(name) {
        stream.skip_arguments(arguments);
        check_columns(stream.argument())?;
    }
    let mut rows = Vec::new();
    while !stream.0.is_empty() {
        skip_rules(&mut stream);
        rows.push(row(&mut stream)?);
    }
    Ok(rows)
}

pub fn is_table(environment: &str) -> bool {
    commands::table_arguments(environment).is_some()
}

/// `@{+}` and `>{-}` print something in every row, which no cell shows.
pub fn check_columns(columns: &[Token<'_>]) -> Result<(), Refusal> {
    let mut stream = Stream(columns);
    while let Some(token) = stream.take() {
        if !matches!(token.kind, Kind::Char('@' | '>' | '<' | '!')) {
            continue;
        }
        let inserted = stream.argument();
        let is_rule = inserted.iter().any(|token| token.command() == Some("vrule"));
        if !is_rule && !text_of(inserted, Style::Nested)?.trim().is_empty() {
            let cause = "these columns print text of their own; write it in the cells instead";
            return Err(Refusal::at(token, cause));
        }
    }
    Ok(())
}

/// Steps over what stands before a row's first cell. A `longtable` has its caption there.
fn skip_rules(stream: &mut Stream<'_, '_>) {
    while let Some(Kind::Command(name)) = stream.peek() {
        let caption = (name == "caption").then_some("*[{");
        let Some(arguments) = commands::rule(name).or(caption) else { return };
        stream.eat(Kind::Command(name));
        stream.skip_arguments(arguments);
    }
}

fn row<'t, 'a>(stream: &mut Stream<'t, 'a>) -> Result<TexRow<'t, 'a>, Refusal> {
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
