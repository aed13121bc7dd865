//! A quick reader for the cells that large tables are made of: sums such as `X1.2+3*X4.1` or
//! `a1+b2`, with `|` between them. It declines anything else, and every mistake.

use super::Context;
use super::query::{Traits, Written};
use crate::{Sum, SumOrder, Term};

pub fn parse(text: &str, context: &Context<'_>) -> Option<Written> {
    let has_declarations = !context.letters.is_empty() || !context.message_letters.is_empty();
    if context.order != SumOrder::Set || has_declarations || context.field.is_extended() {
        return None;
    }
    let mut written = Written { sums: Vec::with_capacity(1), traits: Traits::default() };
    for text in text.as_bytes().split(|&byte| byte == b'|') {
        written.sums.push(sum(text, context, &mut written.traits)?);
    }
    Some(written)
}

fn sum(text: &[u8], context: &Context<'_>, traits: &mut Traits) -> Option<Sum> {
    let parts = text.split(|&byte| byte == b'+');
    let mut terms = Vec::<Term>::with_capacity(parts.clone().count());
    for part in parts {
        terms.push(term(without_spaces(part), context, traits)?);
    }
    terms.sort_unstable();
    let are_distinct = terms
        .is_sorted_by(|one, next| (one.message, one.subpacket) < (next.message, next.subpacket));
    are_distinct.then(|| Sum::new(terms, context.field))
}

fn without_spaces(text: &[u8]) -> &[u8] {
    let text = text.strip_prefix(b" ").unwrap_or(text);
    text.strip_suffix(b" ").unwrap_or(text)
}

fn term(mut rest: &[u8], context: &Context<'_>, traits: &mut Traits) -> Option<Term> {
    let mut coefficient = 1;
    if rest.first()?.is_ascii_digit() {
        coefficient = u64::from(number(&mut rest)?);
        if coefficient > 1 {
            traits.largest_coefficient = traits.largest_coefficient.max(coefficient);
        }
        rest = rest.strip_prefix(b"*")?;
    }
    let (&letter, mut rest) = rest.split_first()?;
    let from_one = |written: u32| written + 1 - context.first_index;
    let message = match letter {
        b'X' => from_one(number(&mut rest)?),
        b'a'..=b'm' => u32::from(letter - b'a') + 1,
        _ => return None,
    };
    let subpacket = if rest.is_empty() && context.subpackets == Some(1) {
        1
    } else {
        rest = if letter == b'X' { rest.strip_prefix(b".")? } else { rest };
        from_one(number(&mut rest)?)
    };
    traits.letters |= 1 << (letter - b'A');
    let exists = (1..=context.messages?).contains(&message)
        && (1..=context.subpackets?).contains(&subpacket);
    (exists && rest.is_empty()).then_some(Term { message, subpacket, coefficient })
}

/// Steps over one to nine digits.
fn number(rest: &mut &[u8]) -> Option<u32> {
    let length = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let digits = rest.split_off(..length).filter(|_| (1..=9).contains(&length))?;
    Some(digits.iter().fold(0, |value, digit| 10 * value + u32::from(digit - b'0')))
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::super::names::Names;
    use super::super::query::parse_any;
    use super::*;
    use crate::{Field, Parameters};

    #[test]
    fn whatever_it_takes_the_general_reader_reads_alike() {
        let (names, mut taken) = (Names::default(), 0);
        let pieces =
            ["X1", "X2.", "X0.", "a", "c", "+", "+X3.1", "0", "1", "2", "3*", ".", " | ", " "];
        for (subpackets, first_index, order) in iproduct!([1, 2], [0, 1], [2, 3]) {
            let field = Field::new(order).unwrap();
            let size =
                Parameters { servers: 1, messages: 3, side_information: 0, subpackets, field };
            let context = Context { first_index, ..Context::at(&size, &names) };
            let cells = |length| std::iter::repeat_n(pieces, length).multi_cartesian_product();
            for cell in (1..=4).flat_map(cells).map(|pieces| pieces.concat()) {
                let Some(quick) = parse(&cell, &context) else { continue };
                let general = parse_any(&cell, &context).expect(&cell);
                assert!(quick.sums == general.sums && quick.traits == general.traits, "{cell}");
                taken += 1;
            }
        }
        assert!(taken > 500);
    }
}
