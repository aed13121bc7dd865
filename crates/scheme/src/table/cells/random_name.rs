//! A declared letter with its indices: `r`, `r1`, `r_1`, `r(1)`, `r1.2`, `r_1(2)` or `r_{1,2}`.

use super::cursor::Cursor;
use crate::RandomName;
use crate::algebra::coefficient::MAX_INDICES;
use crate::table::fault::{Fault, Parsed};

/// Steps over the name whose letter comes next.
pub fn read(cursor: &mut Cursor<'_>) -> Parsed<RandomName> {
    let letter = cursor.rest.chars().next().unwrap_or_default();
    cursor.rest = &cursor.rest[letter.len_utf8()..];
    let mut indices = Vec::new();
    while let Some(rest) = next_index(cursor.rest, indices.is_empty()) {
        cursor.rest = rest;
        let bracket = cursor.open("({")?;
        loop {
            let digits = cursor.digits().ok_or_else(|| cursor.expected("a number"))?;
            let too_large = |_| Fault::limit("a name's index is past the limit of 2^32");
            indices.push(digits.parse().map_err(too_large)?);
            if bracket.is_none() || !(cursor.eat(",") || cursor.eat(".")) {
                break;
            }
        }
        bracket.map_or(Ok(()), |bracket| cursor.close(bracket))?;
    }
    if indices.len() > MAX_INDICES {
        return Err(Fault::limit(format!("a name is past the limit of {MAX_INDICES} indices")));
    }
    Ok(RandomName::from_slice(letter, &indices))
}

/// The text from the start of a name's next index, if it has one more.
fn next_index(rest: &str, is_first: bool) -> Option<&str> {
    let starts_with_digit = |text: &&str| text.starts_with(|c: char| c.is_ascii_digit());
    let unmarked = if is_first { Some(rest) } else { rest.strip_prefix('.') };
    // As in `a(2)`, numbers alone in brackets are indices, and no factor.
    let inside = rest.strip_prefix(['(', '{']).and_then(|rest| rest.split([')', '}']).next());
    let are_numbers =
        inside.is_some_and(|inside| inside.bytes().all(|byte| b"0123456789, ".contains(&byte)));
    rest.strip_prefix('_').or(unmarked.filter(starts_with_digit)).or(are_numbers.then_some(rest))
}
