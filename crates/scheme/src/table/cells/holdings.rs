//! A `stores` cell: whole messages, and runs of sub-packets such as `X1.1..4`.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Context, message_set, plain};
use crate::table::fault::{Fault, Parsed, refuse_if};

const USAGE: &str = "write message numbers, like `1 2`, or sub-packets, like `X1.1..4 X2.3`";
const TWICE: &str = "this names a message twice; list each once";

/// Each message, with its sub-packets unless it is whole.
pub type Holdings = BTreeMap<u32, Option<Vec<u32>>>;

/// `room` is the number of sub-packets that may still be listed.
pub fn parse(cell: &str, context: &Context<'_>, room: &mut u32) -> Parsed<Holdings> {
    let text = plain(cell)?.replace('W', "X");
    if !text.contains('X') {
        let whole = message_set::parse_as_a_list(cell, context)?;
        refuse_if(!whole.iter().all_unique(), TWICE)?;
        return Ok(whole.into_iter().map(|message| (message, None)).collect());
    }
    let mut holdings = Holdings::new();
    for item in without_typography(&text)?.split_whitespace() {
        let Some((message, run)) = item.strip_prefix('X').and_then(|rest| rest.split_once('.'))
        else {
            let message = context.message(digits(item.strip_prefix('X').unwrap_or(item))?)?;
            refuse_if(holdings.insert(message, None).is_some(), TWICE)?;
            continue;
        };
        let (first, last) = run.split_once("..").unwrap_or((run, run));
        let last = last.strip_prefix(&format!("X{message}.")).unwrap_or(last);
        let (first, last) = (context.subpacket(digits(first)?)?, context.subpacket(digits(last)?)?);
        refuse_if(
            first > last,
            "this run of sub-packets goes backwards; write the lower end first",
        )?;
        let too_many = || Fault::limit("the `stores` row lists too many sub-packets".to_owned());
        *room = room.checked_sub(last - first + 1).ok_or_else(too_many)?;
        let held = holdings.entry(context.message(digits(message)?)?).or_insert(Some(Vec::new()));
        held.as_mut().ok_or(TWICE)?.extend(first..=last);
    }
    let are_distinct = holdings.values().flatten().all(|held| held.iter().all_unique());
    refuse_if(!are_distinct, "this names a sub-packet twice; list each once")?;
    Ok(holdings)
}

fn digits(text: &str) -> Parsed<&str> {
    refuse_if(text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()), USAGE)
        .map(|()| text)
}

/// `{X_{1,1..4}, X_{2,3}}` as `X1.1..4 X2.3`.
fn without_typography(text: &str) -> Parsed<String> {
    let text = message_set::with_runs_as_dots(text);
    let mut pieces = text.split("_{");
    let mut bare = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (indices, rest) = piece.split_once('}').unwrap_or((piece, "?"));
        bare += &(indices.replace(' ', "").replace(',', ".") + rest);
    }
    let has_number_after_comma =
        bare.split(',').skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    refuse_if(
        has_number_after_comma,
        "a number after a comma may be a sub-packet or a message; write `X1.2`, or `X1 X2`",
    )?;
    Ok(bare.replace(['_', ')'], "").replace('(', ".").replace(['{', '}', ',', ';', '|'], " "))
}
