//! Sums with brackets, products and random names, such as `u4*(2*u1*X1-u3*X3)`.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};

use super::Context;
use super::cursor::Cursor;
use super::number::{MAX_DIGITS, too_many_digits};
use super::query::{Traits, Written};
use super::subpacket::SubpacketReader;
use crate::coefficient::MAX_INDICES;
use crate::reading::fault::{Fault, Parsed};
use crate::{LetterKind, Product, RandomName, Sum, Symbol};

/// Multiplying out a cell may make this many terms, and this many more for each of its bytes.
const MAX_TERMS: usize = 10_000;
const MAX_TERMS_PER_BYTE: usize = 20;
const MAX_DEGREE: usize = 64;

/// In the sums of a `code` cell, these messages stand for the sub-packets and the noise.
pub const CODE_DATA: u32 = 1;
pub const CODE_NOISE: u32 = 2;

/// What the symbols of a cell are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Query,
    /// A demand or side information, where `X1` is the whole message.
    Case,
    /// `x1` and `z1`, in a stripe of this many sub-packets.
    Code(u32),
}

#[derive(Clone)]
struct Monomial {
    constant: u64,
    names: Vec<RandomName>,
    symbol: Option<Symbol>,
}

type Polynomial = Vec<Monomial>;

fn constant(constant: u64) -> Polynomial {
    vec![Monomial { constant, names: Vec::new(), symbol: None }]
}

/// `text` is plain already.
pub fn parse(text: &str, context: &Context<'_>, dialect: Dialect) -> Parsed<Written> {
    let run = |text| {
        let mut parser = FormulaParser {
            cursor: Cursor::new(text),
            context,
            dialect,
            traits: Traits::default(),
            unknown: BTreeSet::new(),
            terms_left: MAX_TERMS + MAX_TERMS_PER_BYTE * text.len(),
        };
        let sums = parser.sums()?;
        parser.traits.starts_with_sign = text.starts_with(['+', '-']);
        if parser.unknown.is_empty() {
            Ok(Written { sums, traits: parser.traits })
        } else {
            Err(Fault::unknown_names(parser.unknown))
        }
    };
    // Braces around everything may hold several sums.
    let inside = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    run(text)
        .or_else(|fault| inside.map_or(Err(fault.clone()), |inside| run(inside).map_err(|_| fault)))
}

struct FormulaParser<'a> {
    cursor: Cursor<'a>,
    context: &'a Context<'a>,
    dialect: Dialect,
    traits: Traits,
    unknown: BTreeSet<String>,
    terms_left: usize,
}

impl FormulaParser<'_> {
    fn sums(&mut self) -> Parsed<Vec<Sum>> {
        let mut sums = Vec::new();
        loop {
            let polynomial = self.sum()?;
            sums.push(self.finish(polynomial)?);
            let before = self.cursor;
            while ["|", ";", ",", "\n"].iter().any(|separator| self.cursor.eat(separator)) {}
            let separators = self.cursor.since(before).trim_matches(' ');
            match self.cursor.peek() {
                None => return Ok(sums),
                Some(_) if separators.is_empty() => {
                    return Err(self.cursor.expected("`+`, `-`, `*` or `|`"));
                }
                Some(sign @ ('+' | '-')) if sign == '+' || separators.trim().is_empty() => {
                    return Err(format!("a `{sign}` follows a break, so this may be one sum or two; remove the break, or put only `|` between the sums").into());
                }
                Some(_) => {}
            }
        }
    }

    fn finish(&mut self, polynomial: Polynomial) -> Parsed<Sum> {
        let mut products = Vec::with_capacity(polynomial.len());
        for Monomial { constant, names, symbol } in polynomial {
            match symbol {
                Some(symbol) => products.push(Product::new(constant, names, symbol)),
                None if constant == 0 => {}
                None => return Err("a number or a coefficient stands alone; multiply it by a symbol, as in r1*X1.2".into()),
            }
        }
        let constants = products
            .iter()
            .filter(|product| product.names.is_empty())
            .map(|product| product.symbol);
        if let Some(Symbol::Stored(message, number)) = constants.duplicates().next() {
            self.traits.repeated_term.get_or_insert((message, number));
        }
        Ok(Sum::of_products(products, self.context.field))
    }

    fn sum(&mut self) -> Parsed<Polynomial> {
        let mut total = Polynomial::new();
        let mut is_negative = self.sign().unwrap_or(false);
        loop {
            let mut term = self.product()?;
            if is_negative {
                term.iter_mut().for_each(|monomial| {
                    monomial.constant = self.context.field.negate(monomial.constant)
                });
            }
            total.extend(term);
            let Some(next) = self.sign() else { return Ok(total) };
            is_negative = next;
            while self.cursor.eat("\n") {}
        }
    }

    /// Whether the sign that comes next is a minus.
    fn sign(&mut self) -> Option<bool> {
        if self.cursor.eat("+") {
            return Some(false);
        }
        let is_minus = self.cursor.eat("-");
        self.traits.has_minus |= is_minus;
        is_minus.then_some(true)
    }

    fn product(&mut self) -> Parsed<Polynomial> {
        let (mut value, mut has_divided) = (self.power()?, false);
        loop {
            let factor = if self.cursor.eat("*") {
                self.power()?
            } else if self.cursor.eat("/") {
                has_divided = true;
                let divisor = self.power()?;
                self.inverse(divisor)?
            } else if self
                .cursor
                .peek()
                .is_some_and(|next| next.is_alphabetic() || "({\\".contains(next))
            {
                let factor = self.power()?;
                if has_divided && factor.iter().any(|monomial| monomial.symbol.is_none()) {
                    return Err(
                        "what follows the `/` may be one factor or two; add brackets".into()
                    );
                }
                factor
            } else {
                return Ok(value);
            };
            value = self.multiply(&value, &factor)?;
        }
    }

    fn power(&mut self) -> Parsed<Polynomial> {
        let base = self.factor()?;
        if !self.cursor.eat("^") && !self.cursor.eat("**") {
            return Ok(base);
        }
        let bracket = self.cursor.open("{")?;
        let exponent = self
            .cursor
            .digits()
            .and_then(|digits| digits.parse().ok())
            .filter(|&exponent| exponent <= MAX_DEGREE);
        let exponent =
            exponent.ok_or_else(|| format!("a power must be a whole number up to {MAX_DEGREE}"))?;
        bracket.map_or(Ok(()), |bracket| self.cursor.close(bracket))?;
        (0..exponent).try_fold(constant(1), |value, _| self.multiply(&value, &base))
    }

    fn factor(&mut self) -> Parsed<Polynomial> {
        if let Some(bracket) = self.cursor.open("({")? {
            let inside = self.sum()?;
            return self.cursor.close(bracket).map(|()| inside);
        }
        if self.cursor.eat("\\frac") {
            if self.cursor.peek() != Some('{') {
                return Err(self.cursor.expected("`{`"));
            }
            let above = self.factor()?;
            if self.cursor.peek() != Some('{') {
                return Err(self.cursor.expected("`{`"));
            }
            let below = self.factor()?;
            let inverse = self.inverse(below)?;
            return self.multiply(&above, &inverse);
        }
        if let Some(digits) = self.cursor.digits() {
            return self.number(digits);
        }
        let letter = self.cursor.rest.chars().next();
        let (names, symbol) =
            match (self.dialect, letter.and_then(|letter| self.context.letters.kind_of(letter))) {
                (Dialect::Code(stripe), _) => (Vec::new(), Some(self.code_symbol(stripe)?)),
                (_, Some(LetterKind::Shared)) => (Vec::new(), Some(Symbol::Shared(self.name()?))),
                (_, Some(_)) => (vec![self.name()?], None),
                (_, None) => (Vec::new(), Some(self.stored_symbol()?)),
            };
        Ok(vec![Monomial { constant: 1, names, symbol }])
    }

    fn number(&mut self, digits: &str) -> Parsed<Polynomial> {
        if digits.len() > MAX_DIGITS {
            return Err(too_many_digits());
        }
        let prime = u128::from(self.context.field.characteristic());
        let residue =
            digits.bytes().fold(0, |value, digit| (value * 10 + u128::from(digit - b'0')) % prime);
        self.traits.largest_coefficient =
            self.traits.largest_coefficient.max(digits.parse().unwrap_or(u64::MAX));
        Ok(constant(residue as u64))
    }

    fn stored_symbol(&mut self) -> Parsed<Symbol> {
        if let Some(letter @ b'A'..=b'z') = self.cursor.rest.bytes().next() {
            self.traits.letters |= 1 << (letter - b'A');
        }
        let Self { cursor, context, unknown, dialect, .. } = self;
        let (message, number) =
            SubpacketReader { cursor, context, unknown }.read_factor(*dialect == Dialect::Case)?;
        Ok(Symbol::Stored(message, number))
    }

    /// `r`, `r1`, `r_1`, `r(1)`, `r1.2`, `r_1(2)` or `r_{1,2}`.
    fn name(&mut self) -> Parsed<RandomName> {
        let letter = self.cursor.rest.chars().next().unwrap_or_default();
        self.cursor.rest = &self.cursor.rest[letter.len_utf8()..];
        let mut indices = Vec::new();
        while let Some(rest) = self.next_index(indices.is_empty()) {
            self.cursor.rest = rest;
            let bracket = self.cursor.open("({")?;
            loop {
                let digits =
                    self.cursor.digits().ok_or_else(|| self.cursor.expected("a number"))?;
                indices.push(
                    digits
                        .parse()
                        .map_err(|_| Fault::limit("a name's index is past the limit of 2^32"))?,
                );
                if bracket.is_none() || !(self.cursor.eat(",") || self.cursor.eat(".")) {
                    break;
                }
            }
            bracket.map_or(Ok(()), |bracket| self.cursor.close(bracket))?;
        }
        if indices.len() > MAX_INDICES {
            return Err(Fault::limit(format!("a name is past the limit of {MAX_INDICES} indices")));
        }
        Ok(RandomName::from_slice(letter, &indices))
    }

    fn code_symbol(&mut self, stripe: u32) -> Parsed<Symbol> {
        let Some(letter @ ('x' | 'z')) = self.cursor.peek() else {
            return Err(self
                .cursor
                .expected("a sub-packet of the stripe such as x1, or noise such as z1,"));
        };
        let first = self.context.first_index;
        let index = match self.name()?.indices() {
            [] if letter == 'z' || stripe == 1 => Some(1),
            [index] => index.checked_add(1 - first),
            _ => None,
        };
        match (letter, index) {
            ('z', Some(index)) => Ok(Symbol::Stored(CODE_NOISE, index)),
            (_, Some(index)) if (1..=stripe).contains(&index) => Ok(Symbol::Stored(CODE_DATA, index)),
            _ => Err(format!("a stripe has the sub-packets x{first} to x{}, as stripe = {stripe}; correct the index, or set `stripe`", stripe - 1 + first).into()),
        }
    }

    fn inverse(&self, divisor: Polynomial) -> Parsed<Polynomial> {
        let field = self.context.field;
        if divisor.iter().any(|monomial| monomial.symbol.is_some() || !monomial.names.is_empty()) {
            return Err("only a constant can divide".into());
        }
        match divisor.iter().fold(0, |sum, monomial| field.add(sum, monomial.constant)) {
            0 => {
                Err(format!("this divides by a number that is 0 when q = {}", field.order()).into())
            }
            value => Ok(constant(field.invert(value))),
        }
    }

    fn multiply(&mut self, left: &Polynomial, right: &Polynomial) -> Parsed<Polynomial> {
        self.terms_left = self.terms_left.checked_sub(left.len().saturating_mul(right.len())).ok_or_else(|| {
            Fault::limit(format!(
                "multiplied out, this is past the limit of {MAX_TERMS} terms and {MAX_TERMS_PER_BYTE} for each character; use fewer brackets"
            ))
        })?;
        let product = |(a, b): (&Monomial, &Monomial)| {
            if let (Some(one), Some(other)) = (a.symbol, b.symbol) {
                return Err(format!("this multiplies {one} by {other}, but an answer is linear; declare a random coefficient's letter, as in `random=r`").into());
            }
            if a.names.len() + b.names.len() > MAX_DEGREE {
                return Err(Fault::limit(format!(
                    "a product is past the limit of {MAX_DEGREE} names"
                )));
            }
            let constant = self.context.field.multiply(a.constant, b.constant);
            Ok(Monomial {
                constant,
                names: [&a.names[..], &b.names].concat(),
                symbol: a.symbol.or(b.symbol),
            })
        };
        iproduct!(left, right).map(product).collect()
    }
}

impl<'a> FormulaParser<'a> {
    /// The text from the start of a name's next index, if it has one more.
    fn next_index(&self, is_first: bool) -> Option<&'a str> {
        let rest = self.cursor.rest;
        let starts_with_digit = |text: &&str| text.starts_with(|c: char| c.is_ascii_digit());
        let unmarked = if is_first { Some(rest) } else { rest.strip_prefix('.') };
        // As in `a(2)`, numbers alone in brackets are indices, and no factor.
        let inside = rest.strip_prefix(['(', '{']).and_then(|rest| rest.split([')', '}']).next());
        let are_numbers =
            inside.is_some_and(|inside| inside.bytes().all(|byte| b"0123456789, ".contains(&byte)));
        rest.strip_prefix('_')
            .or(unmarked.filter(starts_with_digit))
            .or(are_numbers.then_some(rest))
    }
}
