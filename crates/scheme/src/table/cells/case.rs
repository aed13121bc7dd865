//! A demand or side cell that may have sums in it.

use super::formula::{self, Dialect};
use super::query::Traits;
use super::{Context, messages, plain};
use crate::Sum;
use crate::reading::fault::Parsed;

pub enum CaseCell {
    Messages(Vec<u32>),
    Sums(Vec<Sum>, Traits),
}

pub fn parse(cell: &str, context: &Context<'_>) -> Parsed<CaseCell> {
    let as_numbers = match messages::parse(cell, context) {
        Ok(messages) => return Ok(CaseCell::Messages(messages)),
        Err(fault) => fault,
    };
    let text = plain(cell)?;
    let labelled = ["W=", "S=", "W =", "S ="].iter().find_map(|label| text.strip_prefix(label));
    let text = labelled.unwrap_or(&text).trim();
    // Other letters, such as the `i` of `W=i`, are names that lack a value.
    let is_early_letter = |c: char| {
        !c.is_alphabetic() || ('a'..='h').contains(&c) || context.letters.kind_of(c).is_some()
    };
    let is_lettered = text.contains(['+', '|', '_']) && text.chars().all(is_early_letter);
    if !text.contains(['X', 'x', 'W', 'w']) && !is_lettered {
        return Err(as_numbers);
    }
    // Unlike a query, this is about the messages themselves, however they are stored.
    let written = formula::parse(text, context, Dialect::Case)?;
    Ok(CaseCell::Sums(written.sums, written.traits))
}
