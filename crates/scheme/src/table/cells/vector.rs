//! A sum written as a vector: `[0,2,1]`, `(0, 1)`, `[1. 1.]` or `021`.

use super::Context;
use super::cursor::Cursor;
use crate::reading::fault::{Cause, Fault, Parsed};
use crate::reading::settings::Vectors;

pub struct VectorEntry<'a> {
    pub digits: &'a str,
    pub is_negative: bool,
}

impl VectorEntry<'_> {
    pub fn is_zero(&self) -> bool {
        self.digits.bytes().all(|digit| digit == b'0')
    }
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
            if cursor.adjacent(|c| c.is_ascii_digit()).bytes().any(|digit| digit != b'0') {
                return Err("the entries of a vector must be whole numbers".into());
            }
        }
        if cursor.rest.starts_with('-') {
            return Err("a `-` joins two entries; put a space or a comma between them".into());
        }
        entries.push(VectorEntry { digits, is_negative });
        while cursor.eat("\n") {}
        if !cursor.eat(",") {
            cursor.eat(";");
        }
    }
}

/// One entry for each digit.
pub fn digit_entries(digits: &str) -> Vec<VectorEntry<'_>> {
    (0..digits.len())
        .map(|at| VectorEntry { digits: &digits[at..=at], is_negative: false })
        .collect()
}

pub fn check_length(length: usize, context: &Context<'_>) -> Parsed<()> {
    let (Some(messages), Some(subpackets)) = (context.messages, context.subpackets) else {
        return Ok(());
    };
    let (length, coefficients) = (length as u64, u64::from(messages) * u64::from(subpackets));
    match context.vectors {
        Vectors::Subpackets if length == u64::from(messages) => Ok(()),
        Vectors::Coefficients if length == coefficients => Ok(()),
        Vectors::Subpackets if length == coefficients => Err(may_be_coefficients(&format!(
            "a vector needs K = {messages} entries, but this has K*L = {length}"
        ))),
        Vectors::Subpackets => Err(format!(
            "a vector needs K = {messages} entries, but this has {length}; write it like [0,2,1]"
        )
        .into()),
        Vectors::Coefficients => Err(format!(
            "a vector of coefficients needs K*L = {coefficients} entries, but this has {length}"
        )
        .into()),
    }
}

/// The sub-packet that an entry names. Since 0 means none, these count from 1 in every file.
pub fn subpacket(entry: &VectorEntry<'_>, context: &Context<'_>) -> Parsed<u32> {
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
