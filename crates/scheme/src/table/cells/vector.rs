//! A sum written as a vector: `[0,2,1]`, `(0, 1)`, `[1. 1.]` or `021`.

use super::Context;
use super::cursor::Cursor;
use super::polynomial::{Expander, Monomial, Polynomial};
use crate::Symbol;
use crate::table::fault::{Cause, Fault, Parsed, refuse_if};
use crate::table::settings::Vectors;

pub struct VectorEntry<'a> {
    pub digits: &'a str,
    pub is_negative: bool,
}

impl VectorEntry<'_> {
    pub fn is_zero(&self) -> bool {
        self.digits.bytes().all(|digit| digit == b'0')
    }
}

/// Whether a vector comes next. In `(2)*a` and `(1-2)*a`, the brackets hold a coefficient.
pub fn starts(mut cursor: Cursor<'_>, context: &Context<'_>) -> Parsed<bool> {
    match cursor.open("([")? {
        Some(")") if follows(cursor, ")") => {}
        bracket => return Ok(bracket == Some("]")),
    }
    let inside = cursor.adjacent(|c| c != ')').trim();
    cursor.close(")")?;
    let is_spaced = cursor.rest.starts_with(' ');
    // `(1) a` numbers a sum, so it is left to fail as a vector.
    let is_factor = match cursor.peek() {
        Some('*' | '/' | '^') => true,
        next => !is_spaced && next.is_some_and(|c| c.is_alphabetic() || c == '('),
    };
    let has_entries = inside.contains([',', ';', ' ', '\n']) && !inside.contains("- ");
    Ok(!is_factor && (has_entries || context.messages.is_none_or(|messages| messages == 1)))
}

/// Whether the bracket just opened holds entries, and not a sum such as `(2a+b)`.
pub fn follows(mut cursor: Cursor<'_>, bracket: &str) -> bool {
    let inside = cursor.adjacent(|c| c.is_ascii_digit() || " \n,;.-".contains(c));
    let is_empty_query = bracket == ")" && inside.trim() == "0";
    inside.contains(|c: char| c.is_ascii_digit()) && cursor.eat(bracket) && !is_empty_query
}

/// Steps over the entries, up to the closing bracket.
pub fn entries<'a>(cursor: &mut Cursor<'a>) -> Parsed<Vec<VectorEntry<'a>>> {
    let mut entries = Vec::new();
    loop {
        while cursor.eat("\n") {}
        let is_negative = cursor.eat("-");
        let Some(digits) = cursor.digits() else {
            return if is_negative { Err(cursor.expected("a number")) } else { Ok(entries) };
        };
        if let Some(rest) = cursor.rest.strip_prefix('.') {
            cursor.rest = rest;
            let is_whole =
                cursor.adjacent(|c| c.is_ascii_digit()).bytes().all(|digit| digit == b'0');
            refuse_if(!is_whole, "the entries of a vector must be whole numbers")?;
        }
        let cause = "a `-` joins two entries; put a space or a comma between them";
        refuse_if(cursor.rest.starts_with('-'), cause)?;
        entries.push(VectorEntry { digits, is_negative });
        while cursor.eat("\n") {}
        if !cursor.eat(",") {
            cursor.eat(";");
        }
    }
}

/// One entry for each digit.
pub fn digit_entries(digits: &str) -> Vec<VectorEntry<'_>> {
    let entry = |at| VectorEntry { digits: &digits[at..=at], is_negative: false };
    (0..digits.len()).map(entry).collect()
}

/// The terms of the sum that `entries` stand for.
pub fn terms<'a>(
    entries: &[VectorEntry<'a>],
    context: &Context<'_>,
    expander: &mut Expander,
) -> Parsed<Polynomial<'a>> {
    check_length(entries.len(), context)?;
    let per_message = context.subpackets.unwrap_or(1);
    let mut terms = Polynomial::new();
    for (entry, position) in entries.iter().zip(0..).filter(|(entry, _)| !entry.is_zero()) {
        if context.vectors == Vectors::Subpackets {
            let symbol = Symbol::Stored(position + 1, subpacket(entry, context)?);
            terms.push(Monomial::of_symbol(symbol));
            continue;
        }
        let symbol = Some(Symbol::Stored(position / per_message + 1, position % per_message + 1));
        let mut term = Monomial { symbol, digits: None, ..expander.number(entry.digits)? };
        expander.observe(&term);
        if entry.is_negative {
            term.constant = context.field.negate(term.constant);
        }
        // A vector has an entry for every message, so a zero names none.
        terms.extend(Some(term).filter(|term| term.constant != 0));
    }
    Ok(terms)
}

fn check_length(length: usize, context: &Context<'_>) -> Parsed<()> {
    let (Some(messages), Some(subpackets)) = (context.messages, context.subpackets) else {
        return Ok(());
    };
    let (length, coefficients) = (length as u64, u64::from(messages) * u64::from(subpackets));
    let rule = || format!("a vector needs K = {messages} entries, but this has");
    match context.vectors {
        Vectors::Subpackets if length == u64::from(messages) => Ok(()),
        Vectors::Coefficients if length == coefficients => Ok(()),
        Vectors::Subpackets if length == coefficients => {
            Err(may_be_coefficients(&format!("{} K*L = {length}", rule())))
        }
        Vectors::Subpackets => Err(format!("{} {length}; write it like [0,2,1]", rule()).into()),
        Vectors::Coefficients => {
            let rule = format!("a vector of coefficients needs K*L = {coefficients} entries");
            Err(format!("{rule}, but this has {length}").into())
        }
    }
}

/// The sub-packet that an entry names. Since 0 means none, these count from 1 in every file.
fn subpacket(entry: &VectorEntry<'_>, context: &Context<'_>) -> Parsed<u32> {
    let from_one = Context { first_index: 1, ..*context };
    match (from_one.subpacket(entry.digits), context.subpackets) {
        _ if entry.is_negative => {
            Err(may_be_coefficients("a sub-packet's number is never negative"))
        }
        (Err(_), Some(subpackets)) => Err(may_be_coefficients(&format!(
            "a vector names a sub-packet of each message, and {:.20} is past L = {subpackets}",
            entry.digits
        ))),
        (result, _) => result,
    }
}

fn may_be_coefficients(cause: &str) -> Fault {
    let message = format!("{cause}; if the entries are coefficients, pass --vectors coefficients");
    Fault::because(Cause::Vector, message)
}
