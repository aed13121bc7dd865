//! What a caption says: `W=1, S={2}`, or all the settings if `pircheck table` wrote it.

use itertools::Itertools;

use super::cells::plain;

/// A longer text is a paragraph, and no caption.
const MAX_BYTES: usize = 10 << 20;

/// Whether `text` reads `NAME at N=3 K=3 M=1 L=2 q=2; ...; shuffles: ...`.
pub fn is_our_own(text: &str) -> bool {
    own_settings(text).is_some()
}

/// The settings in such a caption, as a settings line would have them.
pub fn own_settings(text: &str) -> Option<String> {
    let (sizes, rest) = text.rsplit_once(" at N=")?.1.split_once("; ")?;
    let shuffles = rest.rsplit_once("shuffles: ")?.1;
    Some(format!(
        "N={sizes} shuffle={}",
        shuffles.replace("; claimed rate: ", " rate=").replace("; settings: ", " ")
    ))
}

/// The text of W and of S, where the caption gives exactly one value for each.
pub fn pair(text: &str) -> (Option<String>, Option<String>) {
    if text.len() > MAX_BYTES {
        return (None, None);
    }
    // A file's name could look like anything.
    let text = if is_our_own(text) { text.rsplit(" at N=").next().unwrap_or(text) } else { text };
    let text = plain(text).unwrap_or(text.into());
    let mut demands = ["W", "θ", "demand", "Demand"].iter().flat_map(|name| values(&text, name));
    let demand = demands.all_equal_value().ok();
    // `S=2` alone may be some other number.
    let is_set = |side: &&str| demand.is_some() || side.starts_with(['{', '∅']);
    let side = values(&text, "S").all_equal_value().ok().filter(is_set);
    (demand.map(String::from), side.map(String::from))
}

/// What follows each `name=` in `text`.
fn values<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    text.match_indices(name).filter_map(move |(at, _)| {
        let is_word = !text[..at].ends_with(|c: char| c.is_alphanumeric() || "_^¿".contains(c));
        let after = text[at + name.len()..].trim_start().strip_prefix('=').filter(|_| is_word)?;
        Some(value(after.trim_start())).filter(|value| !value.is_empty())
    })
}

/// A set in brackets, or else the words up to the first that cannot belong to a list of indices.
fn value(text: &str) -> &str {
    if let Some(inside) = text.strip_prefix(['{', '[']) {
        let mut depth = 1;
        let close = inside.find(|c| {
            depth += i32::from(c == '{' || c == '[') - i32::from(c == '}' || c == ']');
            depth == 0
        });
        return close.map_or(text, |at| &text[..at + 2]);
    }
    let word = |text: &str| {
        text.len()
            - text.trim_start_matches(|c: char| c.is_alphanumeric() || "_∅+-…¿".contains(c)).len()
    };
    let mut end = word(text);
    // `W=1, 2` and `W=1 or 2` are taken whole, so that they are refused and not read as W=1.
    loop {
        let rest = text[end..].trim_start_matches([' ', ',']);
        let rest =
            ["or ", "and "].iter().find_map(|joint| rest.strip_prefix(joint)).unwrap_or(rest);
        if rest.len() == text.len() - end
            || !rest.starts_with(|c: char| c.is_ascii_digit() || "…+¿".contains(c))
        {
            return &text[..end];
        }
        end = text.len() - rest.len() + word(rest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_is_found_only_where_the_caption_has_exactly_one() {
        for (caption, demand, side) in [
            (r"$\mathrm{W}=1,\mathrm{S}=\{2\}$", Some("1"), Some("{2}")),
            ("Queries for W = i and S = {j, k}, with N=3.", Some("i"), Some("{j, k}")),
            ("θ=2, S=∅", Some("2"), Some("∅")),
            ("W=1, S=2,3", Some("1"), Some("2,3")),
            ("W=1 or 2", Some("1 or 2"), None),
            ("W=1 (left) and W=2 (right)", None, None),
            ("With S=2 stragglers and |W|=1, BW=3", None, None),
            ("W=2.csv at N=1 K=2 M=0 L=1 q=2; W=1, S={}; shuffles: none", Some("1"), Some("{}")),
        ] {
            let found = pair(caption);
            assert_eq!((found.0.as_deref(), found.1.as_deref()), (demand, side), "{caption}");
        }
    }
}
