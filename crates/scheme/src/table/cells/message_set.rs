//! A cell that says something of some whole messages: `1 2`, `X1, X2`, `a, b` or `1..3`.

use itertools::Itertools;

use super::case::{self, CaseCell};
use super::{Context, plain};
use crate::table::fault::{Parsed, refuse_if};
use crate::{Sum, Term};

/// A run may have this many messages.
const MAX_RUN: u32 = 10_000;

/// Papers write `[3]` for 1 to 3, and Python for 3 alone.
pub fn may_be_a_range(cell: &str) -> bool {
    let text = plain(cell).unwrap_or_default();
    let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).map(str::trim);
    inside.is_some_and(|inside| {
        !matches!(inside, "" | "0" | "1") && inside.chars().all(char::is_alphanumeric)
    })
}

pub fn parse(cell: &str, context: &Context<'_>) -> Parsed<Vec<u32>> {
    refuse_if(
        may_be_a_range(cell),
        "this may be one message, or all up to it; write `3` or `1..3`",
    )?;
    parse_as_a_list(cell, context)
}

/// The same, where `[3]` is message 3.
pub fn parse_as_a_list(cell: &str, context: &Context<'_>) -> Parsed<Vec<u32>> {
    let text = with_runs_as_dots(&plain(cell)?);
    let bare = text.trim_matches(['{', '}', '[', ']', ' ']);
    if let Some((first, last)) =
        bare.split_once("..").filter(|(first, last)| is_number(first) && is_number(last))
    {
        let (first, last) = (context.message(first)?, context.message(last)?);
        refuse_if(
            first > last || last - first >= MAX_RUN,
            &format!("a run goes upwards, over at most {MAX_RUN} messages"),
        )?;
        return Ok((first..=last).collect());
    }
    let whole_message = |sum: &Sum| match (sum.terms(), sum.products()) {
        (&[Term { message, subpacket: 0, coefficient: 1 }], []) => Some(message),
        _ => None,
    };
    let usage = "write whole messages, like `1 2` or `X1, X2`";
    match case::parse(cell, context) {
        Ok(CaseCell::Messages(messages)) => Ok(messages),
        Ok(CaseCell::Sums(sums, _)) => {
            sums.iter().map(|sum| whole_message(sum).ok_or(usage.into())).try_collect()
        }
        // No value would make a word such as `all` right.
        Err(fault)
            if fault.lacks_names() && bare.chars().filter(|c| c.is_alphabetic()).count() > 1 =>
        {
            Err(usage.into())
        }
        Err(_) if bare.len() > 2 && bare.chars().all(char::is_alphabetic) => Err(usage.into()),
        Err(fault) => Err(fault),
    }
}

/// `1,...,4`, `1--4` and `1:4` as `1..4`.
pub fn with_runs_as_dots(text: &str) -> String {
    let text = text.replace(['…', '⋯', ':'], "..").replace("...", "..").replace("--", "..");
    text.split("..").map(|part| part.trim_matches([' ', ','])).join("..")
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
