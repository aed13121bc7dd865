//! What a caption or title states: `W=1, S={2}`, or all the settings if `pircheck table` wrote it.

use std::ops::Range;

use itertools::Itertools;

use super::cells::plain;

/// A longer text is a paragraph, and no caption.
const MAX_BYTES: usize = 10 << 20;
/// Any more are left in the text, like other words that are not read.
const MAX_STATEMENTS: usize = 100;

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Demand,
    Side,
}

/// One `W=1` or `S={2}`.
pub struct Statement {
    pub subject: Subject,
    /// Where it starts, and where its value stands, in the caption's plain text.
    start: usize,
    value: Range<usize>,
}

pub struct Caption {
    text: String,
    pub statements: Vec<Statement>,
}

impl Caption {
    pub fn read(text: &str) -> Self {
        if text.len() > MAX_BYTES {
            return Self { text: text.into(), statements: Vec::new() };
        }
        // A file's name could look like anything.
        let text =
            if is_our_own(text) { text.rsplit(" at N=").next().unwrap_or(text) } else { text };
        let text = plain(text).unwrap_or(text.into()).into_owned();
        let names = ["W", "θ", "demand", "Demand"];
        let demands = names.iter().flat_map(|name| statements(&text, name, Subject::Demand));
        let mut all = demands.take(MAX_STATEMENTS).collect_vec();
        // `S=2` alone may be some other number.
        let has_demand = !all.is_empty();
        let is_set =
            |side: &Statement| has_demand || text[side.value.start..].starts_with(['{', '∅']);
        all.extend(statements(&text, "S", Subject::Side).take(MAX_STATEMENTS).filter(is_set));
        all.sort_by_key(|statement| statement.start);
        Self { text, statements: all }
    }

    pub fn value(&self, statement: &Statement) -> &str {
        &self.text[statement.value.clone()]
    }

    /// The text of W or of S, where the caption gives exactly one value for it.
    pub fn only(&self, subject: Subject) -> Option<&str> {
        let about = self.statements.iter().filter(|statement| statement.subject == subject);
        about.map(|statement| self.value(statement)).all_equal_value().ok()
    }

    /// The text that is left without some of its statements.
    pub fn without(&self, statements: &[&Statement]) -> String {
        let (mut rest, mut done) = (String::new(), 0);
        for statement in statements {
            rest.extend([&self.text[done.min(statement.start)..statement.start], " "]);
            done = done.max(statement.value.end);
        }
        rest + &self.text[done..]
    }

    /// The bytes of `source` that print `statement`, unless a macro does.
    pub fn locate(&self, statement: &Statement, source: &str) -> Option<Range<usize>> {
        let earlier = self.text[..statement.start].matches('=').count();
        let (equals, _) = source.match_indices('=').nth(earlier)?;
        let before = source[..equals].trim_end_matches([' ', '$']);
        let is_of_name = |c: char| c.is_alphabetic() || "\\{}".contains(c);
        let mut start = before.trim_end_matches(is_of_name).len();
        // The brace of `\caption{W=1}` is not closed in the name.
        let name = &source[start..equals];
        if name.matches('{').count() > name.matches('}').count() {
            start += name.find('{')? + 1;
        }
        let mut end = equals + 1;
        for printed in self.value(statement).chars().filter(|&c| c != ' ') {
            match source[end..].find(printed) {
                Some(at) => end += at + printed.len_utf8(),
                None => end = source.len() - source[end..].trim_start_matches(is_of_name).len(),
            }
        }
        Some(start..end)
    }
}

/// Each `name=value` in `text`.
fn statements<'a>(
    text: &'a str,
    name: &'a str,
    subject: Subject,
) -> impl Iterator<Item = Statement> + 'a {
    text.match_indices(name).filter_map(move |(start, _)| {
        let is_word = !text[..start].ends_with(|c: char| c.is_alphanumeric() || "_^¿".contains(c));
        let after =
            text[start + name.len()..].trim_start().strip_prefix('=').filter(|_| is_word)?;
        let after = after.trim_start();
        let from = text.len() - after.len();
        let value = from..from + value(after).len();
        (!value.is_empty()).then_some(Statement { subject, start, value })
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
            let found = Caption::read(caption);
            let found = (found.only(Subject::Demand), found.only(Subject::Side));
            assert_eq!(found, (demand, side), "{caption}");
        }
    }
}
