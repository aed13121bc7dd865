//! A table's own way of writing a query, so that a witness can be shown in it.

use itertools::Itertools;

use crate::{Parameters, Query, Sum, Term};

/// A longer vector would be harder to read than the sum.
const MAX_ENTRIES: u64 = 200;

/// What the entries of a vector are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, derive_more::Display)]
#[display(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Vectors {
    /// For each message, the sub-packet in the sum, or 0.
    #[default]
    Subpackets,
    /// The coefficient of each sub-packet, message by message.
    Coefficients,
}

/// How a table writes its queries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// A letter, and the text around its indices: `X_{1,2}` has `_{`, `,` and `}`. Where each
    /// message has a letter of its own, `letters` lists them, and the message takes no index.
    Indexed { letter: char, letters: Vec<char>, around: Vec<String>, first_index: u32 },
    /// The text before, between and after the entries.
    Vector { open: String, between: String, close: String, has_coefficients: bool },
}

impl Spelling {
    /// The query as the table would write it, unless it has no way to.
    pub fn write(&self, query: &Query, parameters: &Parameters) -> Option<String> {
        if query.sums().is_empty() {
            return Some("0".into());
        }
        let sums: Option<Vec<String>> =
            query.sums().iter().map(|sum| self.write_sum(sum, parameters)).collect();
        Some(sums?.join(" | "))
    }

    fn write_sum(&self, sum: &Sum, parameters: &Parameters) -> Option<String> {
        match self {
            Self::Indexed { letter, letters, around, first_index } => {
                let write = |term| write_term(term, *letter, letters, around, *first_index);
                let terms: Option<Vec<String>> = sum.terms().iter().map(write).collect();
                Some(terms?.join("+"))
            }
            Self::Vector { open, between, close, has_coefficients } => {
                let entries = entries(sum, parameters, *has_coefficients)?;
                let is_ambiguous = between.is_empty() && entries.iter().any(|&entry| entry > 9);
                (!is_ambiguous).then(|| format!("{open}{}{close}", entries.iter().format(between)))
            }
        }
    }
}

fn write_term(
    term: &Term,
    letter: char,
    letters: &[char],
    around: &[String],
    first_index: u32,
) -> Option<String> {
    let mut text = match term.coefficient {
        1 => String::new(),
        coefficient => format!("{coefficient}*"),
    };
    let mut indices = Vec::new();
    if letters.is_empty() {
        text.push(letter);
        indices.push(term.message);
    } else {
        text.push(*letters.get(term.message as usize - 1)?);
    }
    if around.len() > indices.len() + 1 {
        indices.push(term.subpacket);
    }
    let indices = indices.iter().map(|index| (index - 1 + first_index).to_string());
    text.extend(around.iter().cloned().interleave(indices));
    Some(text)
}

fn entries(sum: &Sum, parameters: &Parameters, has_coefficients: bool) -> Option<Vec<u64>> {
    let per_message = if has_coefficients { u64::from(parameters.subpackets) } else { 1 };
    let length = u64::from(parameters.messages) * per_message;
    if length > MAX_ENTRIES {
        return None;
    }
    if !has_coefficients {
        let vector = Query::new([sum.clone()]).as_vector(parameters.messages)?;
        return Some(vector.into_iter().map(u64::from).collect());
    }
    let mut entries = vec![0; length as usize];
    for term in sum.terms() {
        let position = (term.message - 1) * parameters.subpackets + term.subpacket - 1;
        *entries.get_mut(position as usize)? = term.coefficient;
    }
    Some(entries)
}
