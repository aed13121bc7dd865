//! Small pieces of sentences.

use std::fmt::Display;

use itertools::Itertools;

const LINE_WIDTH: usize = 88;

/// `1`, `1 and 2`, `1, 2 and 3`.
pub fn and_list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items = items.into_iter().map(|item| item.to_string()).collect_vec();
    match items.split_last() {
        Some((last, earlier @ [_, ..])) => format!("{} and {last}", earlier.join(", ")),
        _ => items.concat(),
    }
}

/// `1 point`, `2 points`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `server 1`, `servers 1 and 2`.
pub fn servers(numbers: &[u32]) -> String {
    format!("server{} {}", if numbers.len() == 1 { "" } else { "s" }, and_list(numbers))
}

/// The text, with its middle left out if it is long.
pub fn shortened(text: impl Display) -> String {
    let characters = text.to_string().chars().collect_vec();
    let part = String::from_iter;
    match characters.len() {
        ..=300 => part(&characters[..]),
        length => {
            format!(
                "{} ... {} ({length} characters)",
                part(&characters[..100]),
                part(&characters[length - 40..])
            )
        }
    }
}

/// A command line that a POSIX shell reads back as these words.
pub fn shell_line(words: &[String]) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "+,-./:=_".contains(c);
    let quote = |word: &String| match !word.is_empty() && word.chars().all(plain) {
        true => word.clone(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    words.iter().map(quote).join(" ")
}

/// Indented lines of a label and its value.
pub fn fields(fields: &[(&str, String)]) -> String {
    let width = fields.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    fields.iter().map(|(label, value)| format!("  {label:width$}  {value}\n")).collect()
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
