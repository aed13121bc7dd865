//! Small pieces of sentences.

use std::fmt::Display;

use itertools::Itertools;

const LINE_WIDTH: usize = 88;

/// Indented lines of a label and its value.
pub fn fields(fields: &[(&str, String)]) -> String {
    let width = fields.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    fields.iter().map(|(label, value)| format!("  {label:width$}  {value}\n")).collect()
}

/// Each of `sentences` on a line of its own.
pub fn lines(sentences: &[impl Display]) -> String {
    sentences.iter().map(|sentence| format!("{sentence}\n")).collect()
}

/// A paragraph, broken into lines that each start with `indent`.
pub fn wrapped(text: &str, indent: &str) -> String {
    let lines = text.split(' ').map(String::from).coalesce(|line, word| {
        if line.len() + word.len() < LINE_WIDTH {
            Ok(format!("{line} {word}"))
        } else {
            Err((line, word))
        }
    });
    lines.map(|line| format!("{indent}{line}\n")).collect()
}
