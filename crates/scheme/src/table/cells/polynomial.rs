//! Multiplies a cell out into terms, within a limit.

use itertools::iproduct;

use super::Context;
use super::number::{MAX_DIGITS, too_many_digits};
use crate::table::fault::{Fault, Parsed, refuse_if};
use crate::{Field, RandomName, Symbol};

/// Multiplying out a cell may make this many terms, and this many more for each of its bytes.
const MAX_TERMS: usize = 10_000;
const MAX_TERMS_PER_BYTE: usize = 20;
pub const MAX_DEGREE: usize = 64;

#[derive(Clone, Default)]
pub struct Monomial<'a> {
    /// In the field.
    pub constant: u64,
    /// The constant as written: without its sign, and not reduced.
    pub size: u64,
    pub names: Vec<RandomName>,
    pub symbol: Option<Symbol>,
    /// Its text, while it is a number alone. It may yet turn out to be a vector, such as `021`.
    pub digits: Option<&'a str>,
    pub is_negated: bool,
}

pub type Polynomial<'a> = Vec<Monomial<'a>>;

impl Monomial<'_> {
    fn one() -> Self {
        Self { constant: 1, size: 1, ..Self::default() }
    }

    pub fn of_symbol(symbol: Symbol) -> Self {
        Self { symbol: Some(symbol), ..Self::one() }
    }

    pub fn of_name(name: RandomName) -> Self {
        Self { names: vec![name], ..Self::one() }
    }
}

pub struct Expander {
    field: Field,
    has_integer_elements: bool,
    lacks_modulus: bool,
    terms_left: usize,
    pub largest_coefficient: u64,
}

impl Expander {
    pub fn new(context: &Context<'_>, cell_bytes: usize) -> Self {
        let Context { field, has_integer_elements, lacks_modulus, .. } = *context;
        let terms_left = MAX_TERMS + MAX_TERMS_PER_BYTE * cell_bytes;
        Self { field, has_integer_elements, lacks_modulus, terms_left, largest_coefficient: 0 }
    }

    /// Records that the constant of `term` is used as a coefficient. A 1 is never reduced.
    pub fn observe(&mut self, term: &Monomial<'_>) {
        if term.size > 1 {
            self.largest_coefficient = self.largest_coefficient.max(term.size);
        }
    }

    pub fn number<'a>(&self, digits: &'a str) -> Parsed<Monomial<'a>> {
        if digits.len() > MAX_DIGITS {
            return Err(too_many_digits());
        }
        if self.has_integer_elements {
            let order = self.field.order();
            let element = digits.parse().ok().filter(|&element| element < order).ok_or_else(|| {
                format!("{digits:.20} is no element of GF({order}); with `elements=integers` they are 0 to {}", order - 1)
            })?;
            return Ok(Monomial { digits: Some(digits), ..self.element(element)? });
        }
        let prime = u128::from(self.field.characteristic());
        let residue =
            digits.bytes().fold(0, |value, digit| (value * 10 + u128::from(digit - b'0')) % prime);
        let size = digits.parse().unwrap_or(u64::MAX);
        Ok(Monomial { constant: residue as u64, size, digits: Some(digits), ..Monomial::one() })
    }

    /// The root of the modulus, whose digits are 1 and 0.
    pub fn generator<'a>(&self) -> Parsed<Monomial<'a>> {
        // A survey for advice reads the table modulo a large prime.
        self.element(if self.field.is_extended() { self.field.characteristic() } else { 1 })
    }

    fn element<'a>(&self, constant: u64) -> Parsed<Monomial<'a>> {
        if self.lacks_modulus && self.field.is_extended() && constant >= self.field.characteristic()
        {
            let (prime, order) = (self.field.characteristic(), self.field.order());
            return Err(format!("this is outside GF({prime}), and GF({order}) is too large to have a default modulus; set `modulus`").into());
        }
        Ok(Monomial { constant, size: constant.min(1), ..Monomial::one() })
    }

    pub fn negated<'a>(&self, mut terms: Polynomial<'a>) -> Polynomial<'a> {
        for term in &mut terms {
            term.constant = self.field.negate(term.constant);
            term.is_negated = !term.is_negated;
        }
        terms
    }

    pub fn inverse<'a>(&mut self, divisor: &Polynomial<'a>) -> Parsed<Polynomial<'a>> {
        let field = self.field;
        let has_letters =
            divisor.iter().any(|term| term.symbol.is_some() || !term.names.is_empty());
        refuse_if(has_letters, "only a constant can divide")?;
        divisor.iter().for_each(|term| self.observe(term));
        let value = divisor.iter().fold(0, |sum, term| field.add(sum, term.constant));
        if value == 0 {
            let order = field.order();
            return Err(format!("this divides by a number that is 0 when q = {order}").into());
        }
        Ok(vec![Monomial { constant: field.invert(value), ..Monomial::one() }])
    }

    /// Whoever writes a power means it in the field, so its size is not recorded.
    pub fn power<'a>(&mut self, base: &Polynomial<'a>, exponent: u64) -> Parsed<Polynomial<'a>> {
        if base.iter().all(|term| term.names.is_empty()) {
            base.iter().filter(|_| exponent > 0).for_each(|term| self.observe(term));
            let value = base.iter().fold(0, |sum, term| self.field.add(sum, term.constant));
            return Ok(vec![Monomial {
                constant: self.field.power(value, exponent),
                ..Monomial::one()
            }]);
        }
        let mut value = vec![Monomial::one()];
        for _ in 0..exponent {
            value = self.multiply(&value, base)?;
            value.iter_mut().for_each(|term| term.size = 1);
        }
        Ok(value)
    }

    pub fn multiply<'a>(
        &mut self,
        left: &Polynomial<'a>,
        right: &Polynomial<'a>,
    ) -> Parsed<Polynomial<'a>> {
        let terms = left.len().saturating_mul(right.len());
        self.terms_left = self.terms_left.checked_sub(terms).ok_or_else(|| {
            Fault::limit(format!(
                "multiplied out, this is past the limit of {MAX_TERMS} terms and \
                 {MAX_TERMS_PER_BYTE} for each character; use fewer brackets"
            ))
        })?;
        left.iter().chain(right).for_each(|term| self.observe(term));
        iproduct!(left, right).map(|(one, other)| self.product(one, other)).collect()
    }

    fn product<'a>(&self, one: &Monomial<'a>, other: &Monomial<'a>) -> Parsed<Monomial<'a>> {
        if let (Some(one), Some(other)) = (one.symbol, other.symbol) {
            let fix = "declare a random coefficient's letter, as in `random=r`";
            let cause = format!("this multiplies {one} by {other}, but an answer is linear; {fix}");
            return Err(cause.into());
        }
        let names = [&one.names[..], &other.names].concat();
        if names.len() > MAX_DEGREE {
            return Err(Fault::limit(format!("a product is past the limit of {MAX_DEGREE} names")));
        }
        let size = one.size.saturating_mul(other.size);
        Ok(Monomial {
            constant: self.field.multiply(one.constant, other.constant),
            // The multiples of a random name are meant in the field.
            size: if names.is_empty() { size } else { size.min(1) },
            names,
            symbol: one.symbol.or(other.symbol),
            ..Monomial::one()
        })
    }
}
