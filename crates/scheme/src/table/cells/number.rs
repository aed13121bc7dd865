//! Exact numbers, in the ways that people write them: `1/4`, `25%`, `{P_0}/{2}`, `p(1-p)`.

mod quotient;

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::cursor::Cursor;
use super::names::Names;
use super::{plain, rounded};
use crate::Rational;
use crate::table::fault::{Fault, Parsed, refuse_if};
use quotient::Quotient;

pub const MAX_DIGITS: usize = 20_000;
const MAX_EXPONENT: u32 = 20_000;
/// Each operation may take numbers of the greatest length, so their count is limited too.
const MAX_OPERATIONS: usize = 200;

const VULGAR_FRACTIONS: [(char, u32, u32); 8] = [
    ('½', 1, 2),
    ('⅓', 1, 3),
    ('⅔', 2, 3),
    ('¼', 1, 4),
    ('¾', 3, 4),
    ('⅙', 1, 6),
    ('⅛', 1, 8),
    ('⅜', 3, 8),
];

const NOT_A_NUMBER: &str = "this is not a number; write it like 1/4, 0.25 or 25%";
pub const AFTER_DIVISION: &str = "what follows the `/` may be one factor or two; add brackets";

pub const DATE: &str = "this looks like a date, which is what a spreadsheet makes of a fraction; \
                        format the column as text and type the fraction again";

/// Reads a whole cell as a number that is not negative.
pub fn parse(text: &str, names: &Names) -> Parsed<Rational> {
    let text = plain(text)?;
    refuse_if(looks_like_date(&text), DATE)?;
    let is_cut_short = text.contains("...") || text.contains(['≈', '…', '⋮']);
    refuse_if(is_cut_short, "this is not exact, or not all here; write every row and digit")?;
    if let Some(value) = fraction_beside_its_decimal(&text) {
        return Ok(value);
    }
    let text = python_fraction(&text).map_or(text, Into::into);
    let mut cursor = Cursor::new(&text);
    let value = evaluate(&mut cursor, names, Literals::Decimal)?;
    refuse_if(cursor.peek().is_some(), NOT_A_NUMBER)?;
    refuse_if(value.is_negative(), "this is negative; it must be 0 or more")?;
    Ok(value)
}

/// Steps over an index such as `2`, `i` or `2i+1`, and gives its digits.
pub fn index(cursor: &mut Cursor<'_>, names: &Names) -> Parsed<String> {
    let value = evaluate(cursor, names, Literals::Whole)?;
    let cause = "an index must be a whole number; correct the value of its name";
    refuse_if(!value.is_integer(), cause)?;
    Ok(value.to_string())
}

/// `1/4 (0.25)`, as `pircheck table` prints it.
fn fraction_beside_its_decimal(text: &str) -> Option<Rational> {
    let (fraction, decimal) = text.strip_suffix(')')?.split_once(" (")?;
    if !fraction.contains('/') || decimal.contains('(') {
        return None;
    }
    let value = parse(fraction, &Names::default()).ok()?;
    rounded::is_rounding_of(decimal, &value).then_some(value)
}

/// `Fraction(1, 4)`.
fn python_fraction(text: &str) -> Option<String> {
    let (top, bottom) = text.strip_prefix("Fraction(")?.strip_suffix(')')?.split_once(',')?;
    Some(format!("({top})/({bottom})"))
}

pub fn not_a_number() -> Fault {
    NOT_A_NUMBER.into()
}

pub fn too_many_digits() -> Fault {
    Fault::limit(format!("a number is past the limit of {MAX_DIGITS} digits; use a shorter one"))
}

pub fn looks_like_date(text: &str) -> bool {
    let months = "jan feb mar apr may jun jul aug sep oct nov dec \
                  mär mai okt dez ene abr ago dic fév avr";
    let numbers = |separator| {
        let parts = text.split([' ', 't', 'T']).next().unwrap_or_default().split(separator);
        let all_digits = |part: &str| part.len() <= 4 && part.bytes().all(|b| b.is_ascii_digit());
        if parts.clone().all(all_digits) { parts.count() } else { 0 }
    };
    let has_month = || {
        let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() >= 3);
        let mut words = words.map(str::to_lowercase);
        words.any(|word| months.split(' ').any(|month| word.starts_with(month)))
    };
    let is_day_and_month = !text.starts_with('-') && !text.contains(' ') && numbers('-') == 2;
    text.contains(|c: char| c.is_ascii_digit())
        && (['/', '-', '.'].into_iter().any(|separator| numbers(separator) == 3)
            || is_day_and_month
            || has_month())
}

/// In an index, `.` and `,` separate and mark no decimals.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Literals {
    Decimal,
    Whole,
}

struct Formula<'a, 'text> {
    cursor: &'a mut Cursor<'text>,
    names: &'a Names,
    literals: Literals,
    unknown: BTreeSet<String>,
    operations: usize,
}

fn evaluate(cursor: &mut Cursor<'_>, names: &Names, literals: Literals) -> Parsed<Rational> {
    let mut formula = Formula { cursor, names, literals, unknown: BTreeSet::new(), operations: 0 };
    let value = formula.sum();
    // A name without a value was given a stand-in, so that every such name is found.
    match formula.unknown.is_empty() {
        true => value.map(Quotient::reduced),
        false => Err(Fault::unknown_names(formula.unknown)),
    }
}

impl Formula<'_, '_> {
    fn sum(&mut self) -> Parsed<Quotient> {
        let mut value =
            if self.cursor.eat("-") { self.product()?.negated() } else { self.product()? };
        loop {
            if self.cursor.eat("+") {
                value = value.plus(self.product()?)?;
            } else if self.cursor.eat("-") {
                value = value.plus(self.product()?.negated())?;
            } else {
                return Ok(value);
            }
        }
    }

    fn product(&mut self) -> Parsed<Quotient> {
        let start = *self.cursor;
        let mut value = self.power()?;
        let mut has_divided = false;
        loop {
            if self.cursor.eat("*") {
                value = value.times(self.power()?)?;
            } else if self.cursor.eat("/") {
                value = value.over(self.power()?)?;
                has_divided = true;
            } else if self.factor_follows(self.cursor.since(start))? {
                refuse_if(has_divided, AFTER_DIVISION)?;
                value = value.times(self.power()?)?;
            } else if self.cursor.eat("%") {
                return value.over(Quotient::whole(100));
            } else {
                return Ok(value);
            }
        }
    }

    /// Whether a factor follows with no sign before it, as in `2p` and `p(1-p)`.
    fn factor_follows(&mut self, before: &str) -> Parsed<bool> {
        let Some(next) = self.cursor.peek() else { return Ok(false) };
        let is_bracket = matches!(next, '(' | '{' | '\\');
        let has_name = |text: &str| text.replace("\\frac", "").contains(char::is_alphabetic);
        // `1\frac12` may be a mixed number, and `2 (0.5)` a weight beside its share.
        let is_bare_number = before.trim().bytes().all(|b| b.is_ascii_digit() || b == b'.');
        let cause = "two numbers stand side by side; put `*` or `+` between them";
        refuse_if(is_bracket && is_bare_number && !has_name(self.cursor.rest), cause)?;
        Ok(is_bracket || next.is_alphabetic())
    }

    fn power(&mut self) -> Parsed<Quotient> {
        let base = self.factor()?;
        if !self.cursor.eat("^") && !self.cursor.eat("**") {
            return Ok(base);
        }
        let exponent = if self.cursor.eat("-") { self.factor()?.negated() } else { self.factor()? };
        let exponent = exponent.reduced();
        let cause = "a power must be a whole number, or the value is not exact";
        refuse_if(!exponent.is_integer(), cause)?;
        base.power(exponent.numer().to_i32().ok_or_else(too_many_digits)?)
    }

    fn factor(&mut self) -> Parsed<Quotient> {
        self.operations += 1;
        if self.operations > MAX_OPERATIONS {
            let message = format!("a formula is past the limit of {MAX_OPERATIONS} terms");
            return Err(Fault::limit(message));
        }
        self.cursor.eat("+");
        if let Some(bracket) = self.cursor.open("({")? {
            let inside = self.sum()?;
            return self.cursor.close(bracket).map(|()| inside);
        }
        if self.cursor.eat("\\frac") {
            return self.frac_argument()?.over(self.frac_argument()?);
        }
        let next = self.cursor.peek().ok_or_else(not_a_number)?;
        if let Some(&(sign, top, bottom)) = VULGAR_FRACTIONS.iter().find(|entry| entry.0 == next) {
            self.cursor.rest = &self.cursor.rest[sign.len_utf8()..];
            return Quotient::whole(top).over(Quotient::whole(bottom));
        }
        if next.is_alphabetic() { self.name() } else { self.literal() }
    }

    /// A braced group, a name, or one digit as in `\frac12`.
    fn frac_argument(&mut self) -> Parsed<Quotient> {
        match self.cursor.peek() {
            Some(digit @ '0'..='9') => {
                self.cursor.rest = &self.cursor.rest[1..];
                Ok(Quotient::whole(digit as u8 - b'0'))
            }
            Some(next) if next == '{' || next.is_alphabetic() => self.factor(),
            _ => Err(self.cursor.expected("`{`")),
        }
    }

    fn name(&mut self) -> Parsed<Quotient> {
        let name = self.names.next(self.cursor)?;
        if let Some(value) = self.names.get(&name) {
            return Ok(value.into());
        }
        self.unknown.insert(name);
        Ok(Quotient::whole(1 + self.unknown.len()))
    }

    fn literal(&mut self) -> Parsed<Quotient> {
        let whole = self.cursor.digits().unwrap_or_default();
        let mut decimals = "";
        let after_mark = self.cursor.rest.strip_prefix(['.', ',']);
        if let Some(rest) = after_mark.filter(|_| self.literals == Literals::Decimal) {
            self.cursor.rest = rest;
            decimals = self.cursor.adjacent(|c| c.is_ascii_digit());
        }
        if whole.len() + decimals.len() > MAX_DIGITS {
            return Err(too_many_digits());
        }
        let digits: BigInt = [whole, decimals].concat().parse().map_err(|_| not_a_number())?;
        Ok(Quotient::decimal(digits, self.exponent()? - decimals.len() as i32))
    }

    /// The `e-3` of `2.5e-3`, or 0.
    fn exponent(&mut self) -> Parsed<i32> {
        let mut ahead = *self.cursor;
        if self.literals == Literals::Whole || !ahead.eat("e") {
            return Ok(0);
        }
        let sign = if !ahead.eat("+") && ahead.eat("-") { -1 } else { 1 };
        let Some(digits) = ahead.digits() else { return Ok(0) };
        let cause = "this `e` may be the name or an exponent; write `2*e`, or the number in full";
        refuse_if(self.names.get("e").or(self.names.get("E")).is_some(), cause)?;
        *self.cursor = ahead;
        let Ok(size @ ..=MAX_EXPONENT) = digits.parse() else {
            let rule = format!("the exponent is past the limit of {MAX_EXPONENT}");
            return Err(Fault::limit(rule + "; use a smaller one"));
        };
        Ok(sign * size as i32)
    }
}
