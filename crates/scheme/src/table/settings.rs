//! The `# pircheck:` line, merged with the settings from the command line.

use std::fmt::Display;

use itertools::Itertools;

use super::{Problem, Problems, parse_number};
use crate::error::closest;
use crate::parameters::{MAX_MESSAGES, MAX_SERVERS, MAX_SUBPACKETS};
use crate::{Error, Field, Rational, Request, Shuffles};

const NAMES: [&str; 8] = ["shuffle", "format", "rate", "k", "l", "q", "n", "m"];

/// What a table's settings line may say. A caller may say it instead, but may not contradict it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// N, K, M, L and the field.
    pub parameters: Request,
    /// The shuffles. There are none unless they are named.
    pub shuffles: Option<Shuffles>,
    /// A rate to compare the measured one with.
    pub claimed_rate: Option<Rational>,
}

pub struct Reader<'a> {
    given: &'a Settings,
    merged: Settings,
}

impl<'a> Reader<'a> {
    pub fn new(given: &'a Settings) -> Self {
        Self { given, merged: given.clone() }
    }

    /// Reads a comment or title, which may be a settings line that was quoted, padded or split.
    pub fn read_line(&mut self, text: &str, line: usize, problems: &mut Problems) {
        if !text.contains([':', '=']) {
            return;
        }
        let text = text.replace([',', ';', '\t', '"', '\n'], " ");
        let text = text.trim_start_matches([' ', '#', '\'']);
        let (word, rest) = text.split_at(text.find([' ', ':']).unwrap_or(text.len()));
        let (rest, has_colon) = match rest.trim_start().strip_prefix(':') {
            Some(rest) => (rest, true),
            None => (rest, false),
        };
        let assignments = assignments(rest.split('#').next().unwrap_or_default());
        let assigns = assignments.first().is_some_and(|first| first.contains('='));
        if !word.eq_ignore_ascii_case("pircheck") {
            if assigns && word.len() > 5 && closest(word, ["pircheck"]).is_some() {
                let cause = "this looks like a settings line; start it with `# pircheck:`";
                problems.push(Problem::new(line, cause).in_cell("comment", text.trim_end()));
            }
            return;
        }
        for assignment in assignments.iter().filter(|_| has_colon || assigns) {
            if let Err(cause) = self.assign(assignment) {
                problems.push(Problem::new(line, cause).in_cell("setting", assignment));
            }
        }
    }

    fn assign(&mut self, assignment: &str) -> Result<(), Error> {
        let (name, value) =
            assignment.split_once('=').filter(|(_, v)| !v.is_empty()).ok_or_else(|| {
                Error::invalid(
                    "a setting is a name, `=` and a value, as in `K=3 L=2 shuffle=messages`",
                )
            })?;
        let (merged, given) = (&mut self.merged.parameters, &self.given.parameters);
        let size = |slot: &mut Option<u32>, given: Option<u32>, least: u32, most: u32| {
            let size = value.parse().ok().filter(|size| (least..=most).contains(size));
            let limit = || format!("it must be a whole number from {least} to the limit of {most}");
            set(slot, size.ok_or_else(|| Error::invalid(limit()))?, given.is_some(), |n| *n)
        };
        match name.to_lowercase().as_str() {
            "n" => size(&mut merged.servers, given.servers, 1, MAX_SERVERS),
            "k" => size(&mut merged.messages, given.messages, 1, MAX_MESSAGES),
            "m" => size(&mut merged.side_information, given.side_information, 0, MAX_MESSAGES),
            "l" => size(&mut merged.subpackets, given.subpackets, 1, MAX_SUBPACKETS),
            "q" => {
                let order = value.parse().map_err(|_| {
                    Error::invalid("q must be a prime power below 2^64, written out in digits")
                })?;
                set(&mut merged.field, Field::new(order)?, given.field.is_some(), |f| f.order())
            }
            "shuffle" => {
                set(&mut self.merged.shuffles, value.parse()?, self.given.shuffles.is_some(), |s| {
                    *s
                })
            }
            "rate" => {
                let is_given = self.given.claimed_rate.is_some();
                set(&mut self.merged.claimed_rate, parse_number(value)?, is_given, Clone::clone)
            }
            "format" if value == "1" => Ok(()),
            "format" => Err(Error::invalid("this version reads format 1; upgrade pircheck")),
            _ => Err(Error::invalid(match closest(name, NAMES).filter(|known| known.len() > 1) {
                Some(known) => format!("unknown setting; did you mean `{known}`?"),
                None => "unknown setting; the settings are K, L, q, shuffle, N, M, rate and format"
                    .into(),
            })),
        }
    }

    pub fn finish(self) -> Settings {
        self.merged
    }
}

/// Splits at spaces, except around `=` and within the list of shuffles.
fn assignments(text: &str) -> Vec<String> {
    let text = text.split('=').map(str::trim).join("=");
    let mut assignments = Vec::<String>::new();
    for word in text.split_whitespace() {
        let is_shuffle =
            |text: &str| text.get(..8).is_some_and(|s| s.eq_ignore_ascii_case("shuffle="));
        match assignments.last_mut() {
            Some(last) if !word.contains('=') && is_shuffle(last) => last.extend([" ", word]),
            _ => assignments.push(word.into()),
        }
    }
    assignments
}

fn set<T: PartialEq, D: Display>(
    slot: &mut Option<T>,
    value: T,
    is_given: bool,
    show: impl Fn(&T) -> D,
) -> Result<(), Error> {
    if let Some(earlier) = slot.as_ref().filter(|earlier| **earlier != value) {
        let origin = if is_given { "the command line" } else { "an earlier setting" };
        let earlier = show(earlier);
        return Err(Error::invalid(format!(
            "this contradicts {origin}, which says {earlier}; remove one of them"
        )));
    }
    *slot = Some(value);
    Ok(())
}
