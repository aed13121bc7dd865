//! Exact numbers, in the ways that people write them.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::cursor::{Cursor, Parsed, plain};
use super::problem::excerpt;
use crate::exact::fraction;
use crate::{Error, Rational};

pub const MAX_DIGITS: usize = 20_000;
const MAX_EXPONENT: u32 = 20_000;
/// Room for the longest digits with the largest exponent.
const MAX_BITS: u64 = 133_000;

pub const DATE: &str = "this looks like a date, which is what a spreadsheet makes of a fraction; \
                        format the column as text and type the fraction again";

/// Reads a non-negative number exactly: `1/4`, `0.25`, `25%`, `2.5e-1` or `\frac{1}{4}`.
pub fn parse_number(text: &str) -> Result<Rational, Error> {
    parse(&super::encoding::normalize(text))
        .map_err(|cause| Error::invalid(format!("`{}`: {cause}", excerpt(text))))
}

pub fn parse(text: &str) -> Parsed<Rational> {
    let text = plain(text);
    if looks_like_date(&text) {
        return Err(DATE.into());
    }
    let mut cursor = Cursor::new(&text);
    let (numerator, mut denominator) = quotient(&mut cursor)?;
    if cursor.eat("%") {
        denominator *= 100u32;
    }
    if cursor.peek().is_some() {
        return Err(not_a_number());
    }
    Ok(fraction(numerator, denominator))
}

fn not_a_number() -> String {
    "this is not a number; write it like 1/4, 0.25 or 25%".into()
}

pub fn looks_like_date(text: &str) -> bool {
    let months = "jan feb mar apr may jun jul aug sep oct nov dec \
                  mär mai okt dez ene abr ago dic fév avr";
    let numbers = |separator| {
        let parts = text.split([' ', 't']).next().unwrap_or_default().split(separator);
        let all_digits = |part: &str| part.len() <= 4 && part.bytes().all(|b| b.is_ascii_digit());
        if parts.clone().all(all_digits) { parts.count() } else { 0 }
    };
    let has_month = || {
        let mut words = text.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() >= 3);
        words.any(|word| months.split(' ').any(|month| word.starts_with(month)))
    };
    text.contains(|c: char| c.is_ascii_digit())
        && (['/', '-', '.'].into_iter().any(|separator| numbers(separator) == 3) || has_month())
}

/// Numerator and denominator, reduced only at the end.
type Quotient = (BigUint, BigUint);

fn quotient(cursor: &mut Cursor<'_>) -> Parsed<Quotient> {
    let top = factor(cursor)?;
    if cursor.eat("/") { divide(top, factor(cursor)?) } else { Ok(top) }
}

fn divide(top: Quotient, bottom: Quotient) -> Parsed<Quotient> {
    if bottom.0.is_zero() {
        return Err("the denominator is zero; write a fraction like 1/4".into());
    }
    let result = (top.0 * bottom.1, top.1 * bottom.0);
    if result.0.bits().max(result.1.bits()) > MAX_BITS {
        return Err(too_many_digits());
    }
    Ok(result)
}

fn factor(cursor: &mut Cursor<'_>) -> Parsed<Quotient> {
    if cursor.eat("-") {
        return Err("this is negative; it must be 0 or more".into());
    }
    cursor.eat("+");
    if let Some(bracket) = cursor.open("({")? {
        let inside = quotient(cursor)?;
        return cursor.close(bracket).map(|()| inside);
    }
    if cursor.eat("\\frac") {
        return divide(frac_argument(cursor)?, frac_argument(cursor)?);
    }
    let signs =
        [("½", 1u32, 2u32), ("⅓", 1, 3), ("⅔", 2, 3), ("¼", 1, 4), ("¾", 3, 4), ("⅛", 1, 8)];
    match signs.into_iter().find(|(sign, ..)| cursor.eat(sign)) {
        Some((_, top, bottom)) => Ok((top.into(), bottom.into())),
        None => decimal(cursor),
    }
}

/// A braced group, or one digit as in `\frac12`.
fn frac_argument(cursor: &mut Cursor<'_>) -> Parsed<Quotient> {
    match cursor.peek() {
        Some('{') => factor(cursor),
        Some(digit @ '0'..='9') => {
            cursor.rest = &cursor.rest[1..];
            Ok(((digit as u8 - b'0').into(), BigUint::one()))
        }
        _ => Err(cursor.expected("`{`")),
    }
}

fn decimal(cursor: &mut Cursor<'_>) -> Parsed<Quotient> {
    let whole = cursor.digits().unwrap_or_default();
    let mut decimals = "";
    if let Some(rest) = cursor.rest.strip_prefix(['.', ',']) {
        cursor.rest = rest;
        decimals = cursor.adjacent_digits();
    }
    if whole.len() + decimals.len() > MAX_DIGITS {
        return Err(too_many_digits());
    }
    let digits: BigUint = [whole, decimals].concat().parse().map_err(|_| not_a_number())?;
    let ten_to = |exponent: u32| BigUint::from(10u32).pow(exponent);
    let scale = ten_to(decimals.len() as u32);
    if !cursor.eat("e") {
        return Ok((digits, scale));
    }
    let is_negative = !cursor.eat("+") && cursor.eat("-");
    let exponent = cursor.digits().ok_or_else(not_a_number)?.parse().ok();
    match exponent.filter(|&exponent| exponent <= MAX_EXPONENT) {
        Some(exponent) if is_negative => Ok((digits, scale * ten_to(exponent))),
        Some(exponent) => Ok((digits * ten_to(exponent), scale)),
        None => Err(format!("the exponent is past the limit of {MAX_EXPONENT}; use a smaller one")),
    }
}

pub fn too_many_digits() -> String {
    format!("a number is past the limit of {MAX_DIGITS} digits; use a shorter one")
}
