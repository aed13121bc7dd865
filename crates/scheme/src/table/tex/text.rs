//! The text that some tokens print, on as many lines as they stack.

use itertools::Itertools;

use super::commands::{self, Meaning};
use super::tokens::{Kind, Stream, Token};
use super::{MAX_NESTING, Refusal, rows};
use crate::reading::fault::excerpt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// In a LaTeX file, where plain braces print nothing.
    Printed,
    /// In CSV or Markdown, where braces are there to be seen, and a command may be in any case.
    Cell,
    /// A caption, in which an unknown command does no harm.
    Prose,
    /// What a column prints around its cells. It may hold no environment, so it cannot recurse.
    Nested,
}

pub fn text_of(tokens: &[Token<'_>], style: Style) -> Result<String, Refusal> {
    let text = Printer { style, depth: 0 }.print(tokens)?;
    if style == Style::Cell {
        return Ok(text);
    }
    // A line that starts with `+` can only continue the sum above it.
    let lines = text.lines().map(|line| line.split_whitespace().join(" "));
    Ok(lines.filter(|line| !line.is_empty()).join("\n").replace("\n+", "+"))
}

#[derive(Clone, Copy)]
struct Printer {
    style: Style,
    depth: usize,
}

impl Printer {
    fn print(self, tokens: &[Token<'_>]) -> Result<String, Refusal> {
        if let Some(first) = tokens.first().filter(|_| self.depth > MAX_NESTING) {
            return Err(Refusal::too_deep(first));
        }
        let mut stream = Stream(tokens);
        let mut text = String::new();
        while let Some(next) = stream.0.first() {
            if next.kind == Kind::Open && self.style != Style::Cell {
                self.group(&mut stream, &mut text)?;
                continue;
            }
            stream.take();
            match next.kind {
                Kind::Command(name) => self.command(name, next, &mut stream, &mut text)?,
                Kind::Char('$') => {}
                Kind::Char(character) => text.push(character),
                Kind::Space => text.push(' '),
                Kind::Open => text.push('{'),
                Kind::Close => text.push('}'),
                Kind::Tab => text.push('&'),
            }
        }
        Ok(text)
    }

    fn inner(self, tokens: &[Token<'_>]) -> Result<String, Refusal> {
        Self { depth: self.depth + 1, ..self }.print(tokens)
    }

    /// `2{a+b}` prints 2a+b, so braces are kept only around an index or a side of a fraction.
    fn group(self, stream: &mut Stream<'_, '_>, text: &mut String) -> Result<(), Refusal> {
        let inside = self.inner(stream.argument())?;
        let is_operand = text.trim_end().ends_with(['_', '^', '/']);
        if is_operand || stream.peek() == Some(Kind::Char('/')) {
            text.extend(["{", &inside, "}"]);
        } else {
            text.push_str(&inside);
        }
        Ok(())
    }

    fn command(
        self,
        name: &str,
        token: &Token<'_>,
        stream: &mut Stream<'_, '_>,
        text: &mut String,
    ) -> Result<(), Refusal> {
        if name == "begin" && self.style != Style::Nested {
            text.push_str(&self.environment(token, stream)?);
            return Ok(());
        }
        match self.meaning(name).ok_or_else(|| unknown(token, name))? {
            Meaning::Sign(sign) => text.push_str(sign),
            Meaning::Letter(letter) => text.push(letter),
            Meaning::Silent(arguments) => stream.skip_arguments(arguments),
            Meaning::Space(arguments) => {
                stream.skip_arguments(arguments);
                text.push(' ');
            }
            Meaning::Break(arguments) => {
                stream.skip_arguments(arguments);
                text.push('\n');
            }
            Meaning::Wrapper(arguments) => {
                stream.skip_arguments(arguments);
                // Without braces, what follows is printed in its turn.
                if stream.peek() == Some(Kind::Open) {
                    text.push_str(&self.inner(stream.argument())?);
                }
            }
            Meaning::BracketSize => drop(stream.eat(Kind::Char('.'))),
            Meaning::Fraction => {
                let top = self.inner(stream.argument())?;
                let bottom = self.inner(stream.argument())?;
                text.push_str(&format!("\\frac{{{top}}}{{{bottom}}}"));
            }
        }
        Ok(())
    }

    fn meaning(self, name: &str) -> Option<Meaning> {
        commands::meaning(name).or_else(|| match self.style {
            Style::Cell => commands::meaning(&name.to_ascii_lowercase()),
            Style::Prose => Some(Meaning::Sign("¿")),
            Style::Printed | Style::Nested => None,
        })
    }

    /// Lines stacked in one cell, or the entries of vectors.
    fn environment(
        self,
        begin: &Token<'_>,
        stream: &mut Stream<'_, '_>,
    ) -> Result<String, Refusal> {
        let name = stream.word();
        let content = stream.environment();
        let content = content.ok_or_else(|| Refusal::at(begin, "this is never ended; end it"))?;
        let Some(has_vectors) = commands::stack(&name) else {
            let cause = format!("the environment `{}` is unknown in a cell", excerpt(&name));
            return if self.style == Style::Prose {
                Ok("¿".into())
            } else {
                Err(Refusal::at(begin, cause))
            };
        };
        let mut lines = Vec::new();
        for row in rows::of_table(&name, content)? {
            let cells: Vec<String> = row.into_iter().map(|cell| self.inner(cell)).try_collect()?;
            let cells = cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty());
            lines.push(cells.map(String::from).collect_vec());
        }
        lines.retain(|cells| !cells.is_empty());
        let is_column = lines.iter().all(|cells| cells.len() == 1);
        Ok(match (has_vectors, is_column) {
            (true, true) => format!("[{}]", lines.concat().join(",")),
            (true, false) => lines.iter().map(|cells| format!("[{}]", cells.join(","))).join("\n"),
            (false, true) => format!("\n{}\n", lines.concat().join("\n")),
            // `|` between the lines, so that a matrix in brackets is not taken for one long vector.
            (false, false) if lines.iter().flatten().all(|cell| cell.parse::<i64>().is_ok()) => {
                lines.iter().map(|cells| cells.join(",")).join("|")
            }
            (false, false) => lines.iter().map(|cells| aligned_line(cells)).join("\n"),
        })
    }
}

/// An `&` beside a sign only aligns a sum, and any other stands between two sums.
fn aligned_line(cells: &[String]) -> String {
    cells.join("\n").replace("\n+", "+").replace("\n-", "-").replace("\n⊕", "+")
}

fn unknown(token: &Token<'_>, name: &str) -> Refusal {
    let fix = match name {
        "input" | "include" => "no other file is opened, so paste its text here",
        "multicolumn" | "multirow" => "it must be the whole of its cell",
        _ => "write out what it prints, or define it in this file as a macro without arguments",
    };
    Refusal::at(token, format!("the command `\\{}` is unknown; {fix}", excerpt(name)))
}
