//! The text that some tokens print, on as many lines as they stack.

use std::ops::Range;

use itertools::Itertools;

use super::commands::{self, Meaning};
use super::tokens::{Kind, Stream, Token, span_of};
use super::{MAX_NESTING, Refusal, rows};
use crate::table::fault::excerpt;

/// What an unknown command prints in prose.
pub const UNKNOWN: &str = "¿";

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

#[derive(Default)]
pub struct Printed {
    pub text: String,
    /// What stands under a brace or in a footnote's mark, with its bytes.
    pub labels: Vec<(String, Range<usize>)>,
}

pub fn print(tokens: &[Token<'_>], style: Style) -> Result<Printed, Refusal> {
    let mut printer = Printer { style, depth: 0, labels: Vec::new() };
    let text = printer.print(tokens)?;
    if style == Style::Cell {
        return Ok(Printed { text, labels: printer.labels });
    }
    // A line that starts with `+` can only continue the sum above it.
    let lines = text.lines().map(|line| line.split_whitespace().join(" "));
    let text = lines.filter(|line| !line.is_empty()).join("\n").replace("\n+", "+");
    Ok(Printed { text, labels: printer.labels })
}

/// For a caller who has no place for labels: in prose they are part of the text, and elsewhere refused.
pub fn text_of(tokens: &[Token<'_>], style: Style) -> Result<String, Refusal> {
    let Printed { text, labels } = print(tokens, style)?;
    match labels.first() {
        Some((_, span)) if style != Style::Prose => Err(Refusal {
            span: span.clone(),
            fault: "a label is read only in a cell of a LaTeX table; remove it".into(),
        }),
        _ => Ok(labels.iter().fold(text, |text, (label, _)| text + " " + label)),
    }
}

/// Text so far, and its last character that is no space.
#[derive(Default)]
struct Output {
    text: String,
    last: Option<char>,
}

impl Output {
    fn push(&mut self, text: &str) {
        self.last = text.trim_end().chars().next_back().or(self.last);
        self.text.push_str(text);
    }
}

struct Printer {
    style: Style,
    depth: usize,
    labels: Vec<(String, Range<usize>)>,
}

impl Printer {
    fn print(&mut self, tokens: &[Token<'_>]) -> Result<String, Refusal> {
        if let Some(first) = tokens.first().filter(|_| self.depth > MAX_NESTING) {
            return Err(Refusal::too_deep(first));
        }
        self.depth += 1;
        let mut stream = Stream(tokens);
        let mut output = Output::default();
        while let Some(next) = stream.0.first() {
            if next.kind == Kind::Open && self.style != Style::Cell {
                self.group(&mut stream, &mut output)?;
                continue;
            }
            stream.take();
            match next.kind {
                Kind::Command(name) => output.push(&self.command(name, next, &mut stream)?),
                Kind::Char('$') => {}
                Kind::Char(character) => output.push(character.encode_utf8(&mut [0; 4])),
                Kind::Space => output.push(" "),
                Kind::Open => output.push("{"),
                Kind::Close => output.push("}"),
                Kind::Tab => output.push("&"),
            }
        }
        self.depth -= 1;
        Ok(output.text)
    }

    /// `2{a+b}` prints 2a+b, so braces are kept only around an index or a side of a fraction.
    fn group(&mut self, stream: &mut Stream<'_, '_>, output: &mut Output) -> Result<(), Refusal> {
        let tokens = stream.argument();
        let mut inside = self.print(tokens)?;
        // Between sub-packets it is a plus, but in an index it must stay itself, to be refused.
        if output.last == Some('_') && tokens.iter().any(|token| token.command() == Some("oplus")) {
            inside = inside.replace('+', "⊕");
        }
        let is_operand = matches!(output.last, Some('_' | '^' | '/'));
        if is_operand || stream.peek() == Some(Kind::Char('/')) {
            output.push(&format!("{{{inside}}}"));
        } else {
            output.push(&inside);
        }
        Ok(())
    }

    fn command(
        &mut self,
        name: &str,
        token: &Token<'_>,
        stream: &mut Stream<'_, '_>,
    ) -> Result<String, Refusal> {
        if name == "begin" && self.style != Style::Nested {
            return self.environment(token, stream);
        }
        let mut after = |arguments: &str, text: &str| {
            stream.skip_arguments(arguments);
            text.to_owned()
        };
        Ok(match self.meaning(name).ok_or_else(|| unknown(token, name))? {
            Meaning::Sign(sign) => sign.into(),
            Meaning::Letter(letter) => letter.into(),
            Meaning::Silent(arguments) => after(arguments, ""),
            Meaning::Space(arguments) => after(arguments, " "),
            Meaning::Break(arguments) => after(arguments, "\n"),
            Meaning::Wrapper(arguments) => {
                stream.skip_arguments(arguments);
                // Without braces, what follows is printed in its turn.
                if stream.peek() == Some(Kind::Open) {
                    self.print(stream.argument())?
                } else {
                    String::new()
                }
            }
            Meaning::BracketSize => {
                stream.eat(Kind::Char('.'));
                String::new()
            }
            Meaning::Fraction => {
                let (top, bottom) =
                    (self.print(stream.argument())?, self.print(stream.argument())?);
                format!("\\frac{{{top}}}{{{bottom}}}")
            }
            Meaning::Brace => {
                let text = self.print(stream.argument())?;
                if stream.eat(Kind::Char(if name == "underbrace" { '_' } else { '^' })) {
                    self.label(stream, |_| false)?;
                }
                text
            }
            Meaning::Mark => {
                self.label(stream, |mark| {
                    mark.split(',').all(|each| {
                        each.trim().chars().count() <= 1 || each.chars().all(|c| c == '*')
                    })
                })?;
                String::new()
            }
        })
    }

    /// Sets the next argument aside, unless it `says_nothing`.
    fn label(
        &mut self,
        stream: &mut Stream<'_, '_>,
        says_nothing: fn(&str) -> bool,
    ) -> Result<(), Refusal> {
        let start = *stream;
        // The argument of `_\text{one}` is the command with its own.
        if stream.argument().first().is_some_and(|first| first.command().is_some())
            && start.peek() != Some(Kind::Open)
        {
            stream.skip_arguments("w");
        }
        self.set_aside(stream.since(start), says_nothing)
    }

    fn set_aside(
        &mut self,
        tokens: &[Token<'_>],
        says_nothing: fn(&str) -> bool,
    ) -> Result<(), Refusal> {
        let style = std::mem::replace(&mut self.style, Style::Prose);
        let text = self.print(tokens)?;
        self.style = style;
        self.labels.extend(
            span_of(tokens)
                .filter(|_| !text.trim().is_empty() && !says_nothing(&text))
                .map(|span| (text, span)),
        );
        Ok(())
    }

    fn meaning(&self, name: &str) -> Option<Meaning> {
        commands::meaning(name).or_else(|| match self.style {
            Style::Cell => commands::meaning(&name.to_ascii_lowercase()),
            Style::Prose => commands::meaning_in_prose(name).or(Some(Meaning::Sign(UNKNOWN))),
            Style::Printed | Style::Nested => None,
        })
    }

    /// Lines stacked in one cell, or the entries of vectors.
    fn environment(
        &mut self,
        begin: &Token<'_>,
        stream: &mut Stream<'_, '_>,
    ) -> Result<String, Refusal> {
        let name = stream.word();
        let content = stream.environment();
        let content = content.ok_or_else(|| Refusal::at(begin, "this is never ended; end it"))?;
        if let Some(arguments) = commands::box_arguments(&name) {
            let mut inside = Stream(content);
            inside.skip_arguments(arguments);
            return self.print(inside.0);
        }
        let Some(has_vectors) = commands::stack(&name) else {
            let cause = format!("the environment `{}` is unknown in a cell", excerpt(&name));
            return if self.style == Style::Prose {
                Ok(UNKNOWN.into())
            } else {
                Err(Refusal::at(begin, cause))
            };
        };
        let mut lines = Vec::new();
        for row in rows::of_body(rows::after_arguments(&name, content, &[])?) {
            let row = row?;
            for tokens in row.above.texts {
                self.set_aside(tokens, |_| false)?;
            }
            let cells: Vec<String> =
                row.cells.into_iter().map(|cell| self.print(cell)).try_collect()?;
            let cells = cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty());
            lines.extend(
                Some(cells.map(String::from).collect_vec()).filter(|cells| !cells.is_empty()),
            );
        }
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
        "verbatim" => "no verbatim text is read in a table, so write it as a cell",
        _ => "write out what it prints, or define it in this file as a macro",
    };
    Refusal::at(token, format!("the command `\\{}` is unknown; {fix}", excerpt(name)))
}
