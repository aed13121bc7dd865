//! The demand and side cells: message numbers, alone or as a set.

use std::collections::BTreeSet;

use super::cursor::Cursor;
use super::{Context, number, plain};
use crate::table::fault::{Cause, Fault, Parsed, refuse_if};

const NO_MESSAGES: [&str; 9] = ["", "-", "--", "∅", "φ", "null", "none", "nan", "na"];

/// The messages that `cell` lists, counted from 1.
pub fn parse(cell: &str, context: &Context<'_>) -> Parsed<Vec<u32>> {
    let text = plain(cell)?;
    let text = without_label(&text);
    if let Some(number) = as_a_spreadsheet_shows_it(text, context) {
        return Ok(vec![context.message(&number)?]);
    }
    let list = without_outer_brackets(text);
    if NO_MESSAGES.iter().any(|word| word.eq_ignore_ascii_case(list)) {
        return Ok(Vec::new());
    }
    let cause = "this looks like a date; format the column as text and type it again, like `2 3`";
    refuse_if(number::looks_like_date(list), cause)?;
    let (mut messages, mut unknown) = (Vec::new(), BTreeSet::new());
    for word in list.split([' ', ',', ';', '\n']).filter(|word| !word.is_empty()) {
        match message(word, context) {
            Ok(message) => messages.push(message),
            Err(Fault { cause: Cause::Names(names), .. }) => unknown.extend(names),
            Err(fault) => return Err(fault),
        }
    }
    if unknown.is_empty() { Ok(messages) } else { Err(Fault::unknown_names(unknown)) }
}

/// What follows any `W=` or `S=`.
pub fn without_label(text: &str) -> &str {
    let labelled =
        text.strip_prefix(['W', 'S', 'θ']).and_then(|rest| rest.trim().strip_prefix('='));
    labelled.unwrap_or(text).trim()
}

/// 2 may be shown as `2.0`, `2,00` or `2.00E+00`. Where 0 is a message, `2,0` is a set.
fn as_a_spreadsheet_shows_it(text: &str, context: &Context<'_>) -> Option<String> {
    if text.contains("e+") || text.contains("E+") {
        return number::parse(text, context.names).ok().map(|value| value.to_string());
    }
    let (whole, decimals) = text.split_once(['.', ','])?;
    let is_set = context.first_index == 0 && text.ends_with(",0");
    let is_number = is_digits(whole) && decimals.bytes().all(|digit| digit == b'0');
    (is_number && !is_set).then(|| whole.into())
}

fn without_outer_brackets(mut text: &str) -> &str {
    while let Some(inside) = text.strip_prefix(['{', '[', '(']) {
        text = inside.strip_suffix(['}', ']', ')']).unwrap_or(inside).trim();
    }
    text
}

fn message(word: &str, context: &Context<'_>) -> Parsed<u32> {
    let bare = word.trim_matches(['{', '}', '[', ']', '(', ')']);
    // numpy writes whole numbers as `2.` or `2.0`.
    let whole = bare.split_once('.').filter(|(_, decimals)| decimals.bytes().all(|b| b == b'0'));
    let bare = whole.map_or(bare, |(whole, _)| whole);
    if is_digits(bare) {
        return context.message(bare);
    }
    let usage = "write message numbers, like `1` or `2 3`";
    refuse_if(!word.contains(char::is_alphabetic), usage)?;
    let mut cursor = Cursor::new(word);
    let digits = number::index(&mut cursor, context.names)?;
    if cursor.peek().is_some() { Err(usage.into()) } else { context.message(&digits) }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
