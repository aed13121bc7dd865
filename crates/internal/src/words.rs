//! Lists and counts, as a sentence has them.

use std::fmt::Display;

use itertools::Itertools;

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
    let length = characters.len();
    if length <= 300 {
        return String::from_iter(characters);
    }
    let [start, end] = [&characters[..100], &characters[length - 40..]].map(String::from_iter);
    format!("{start} ... {end} ({length} characters)")
}
