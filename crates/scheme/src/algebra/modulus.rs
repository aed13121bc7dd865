//! Polynomials over GF(p) modulo a monic one, and the choice of that modulus.
//!
//! A polynomial of degree under m is the integer with its coefficients as digits in base p.

use std::fmt;

use itertools::Itertools;

/// Up to this q, the default modulus is Conway's polynomial.
pub const LARGEST_CONWAY_FIELD: u64 = 1 << 16;

/// x^degree + `rest`, where p^degree is below 2^64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Modulus {
    pub prime: u64,
    pub degree: u32,
    pub rest: u64,
}

impl Modulus {
    /// Conway's polynomial in a small field, and in any other the first that is irreducible.
    pub fn default_for(prime: u64, degree: u32) -> Self {
        let mut candidates = (0..prime.pow(degree)).map(|rest| Self { prime, degree, rest });
        if prime.pow(degree) > LARGEST_CONWAY_FIELD {
            return candidates.find(|it| it.is_irreducible()).expect("every degree has one");
        }
        let divisors = (1..degree).filter(|&divisor| degree.is_multiple_of(divisor));
        let subfields = divisors.map(|divisor| Self::default_for(prime, divisor)).collect_vec();
        let is_conway = |it: &Self| {
            it.is_primitive(it.root()) && subfields.iter().all(|subfield| it.extends(*subfield))
        };
        candidates.map(Self::with_alternating_signs).find(is_conway).expect("every degree has one")
    }

    /// Conway's order is that of the polynomials x^m - a x^(m-1) + b x^(m-2) - ..., by (a, b, ...).
    fn with_alternating_signs(self) -> Self {
        let signed =
            self.digits(self.rest).zip(0..).map(|(digit, power)| match (self.degree - power) % 2 {
                0 => digit,
                _ => (self.prime - digit) % self.prime,
            });
        Self { rest: self.number(signed), ..self }
    }

    /// Whether the norm of this root, down to the subfield, is a root of that modulus.
    fn extends(self, subfield: Self) -> bool {
        let norm = self.power(self.root(), (self.order() - 1) / (subfield.order() - 1));
        let horner = |value, &coefficient| self.add(self.multiply(value, norm), coefficient);
        subfield.coefficients().iter().rev().fold(0, horner) == 0
    }

    /// Rabin's test. The first condition makes the ring a product of subfields of GF(q), where a
    /// unit is whatever has a (q-1)th power of 1.
    pub fn is_irreducible(self) -> bool {
        let minus_root = self.scale(self.root(), self.prime - 1);
        let gap = |degree| self.add(self.power(self.root(), self.prime.pow(degree)), minus_root);
        let mut divisors = (1..self.degree).filter(|&divisor| self.degree.is_multiple_of(divisor));
        gap(self.degree) == 0
            && divisors.all(|divisor| self.power(gap(divisor), self.order() - 1) == 1)
    }

    /// Whether `element` has the order q-1. Only a field has such an element.
    pub fn is_primitive(self, element: u64) -> bool {
        has_order(self.order() - 1, |exponent| self.power(element, exponent))
    }

    pub fn order(self) -> u64 {
        self.prime.pow(self.degree)
    }

    /// x.
    fn root(self) -> u64 {
        self.times_x(1)
    }

    /// From the constant up to the leading 1.
    pub fn coefficients(self) -> Vec<u64> {
        self.digits(self.rest).chain([1]).collect()
    }

    fn digits(self, mut number: u64) -> impl Iterator<Item = u64> {
        (0..self.degree).map(move |_| {
            let digit = number % self.prime;
            number /= self.prime;
            digit
        })
    }

    fn number(self, digits: impl Iterator<Item = u64>) -> u64 {
        digits.fold((0, 1), |(number, unit), digit| (number + digit * unit, unit * self.prime)).0
    }

    pub fn add(self, a: u64, b: u64) -> u64 {
        if self.prime == 2 {
            return a ^ b;
        }
        self.number(self.digits(a).zip(self.digits(b)).map(|(a, b)| (a + b) % self.prime))
    }

    /// Times an element of GF(p). With a degree of 2 or more, p is below 2^32.
    pub fn scale(self, a: u64, factor: u64) -> u64 {
        match factor {
            0 | 1 => a * factor,
            _ => self.number(self.digits(a).map(|digit| digit * factor % self.prime)),
        }
    }

    fn times_x(self, a: u64) -> u64 {
        let highest = self.prime.pow(self.degree - 1);
        let overflow = self.scale(self.rest, (self.prime - a / highest) % self.prime);
        self.add(a % highest * self.prime, overflow)
    }

    pub fn multiply(self, mut a: u64, b: u64) -> u64 {
        let mut product = 0;
        for digit in self.digits(b) {
            (product, a) = (self.add(product, self.scale(a, digit)), self.times_x(a));
        }
        product
    }

    fn power(self, base: u64, exponent: u64) -> u64 {
        power(base, exponent, |a, b| self.multiply(a, b))
    }
}

/// By repeated squaring.
pub fn power(mut base: u64, mut exponent: u64, multiply: impl Fn(u64, u64) -> u64) -> u64 {
    let mut result = 1;
    while exponent > 0 && base != 1 {
        if exponent & 1 == 1 {
            result = multiply(result, base);
        }
        base = multiply(base, base);
        exponent >>= 1;
    }
    result
}

/// Whether the element with these powers has exactly this order, which must be small.
pub fn has_order(order: u64, power: impl Fn(u64) -> u64) -> bool {
    let small_divisors = (1..=order.isqrt()).filter(|&divisor| order.is_multiple_of(divisor));
    let mut divisors = small_divisors.flat_map(|divisor| [divisor, order / divisor]);
    divisors.all(|divisor| (power(divisor) == 1) == (divisor == order))
}

/// As in `x^3+2*x+1`.
impl fmt::Display for Modulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.coefficients().into_iter().enumerate().rev().filter(|term| term.1 != 0);
        let written = terms.map(|(power, coefficient)| {
            let factor = if coefficient == 1 { String::new() } else { format!("{coefficient}*") };
            match power {
                0 => coefficient.to_string(),
                1 => format!("{factor}x"),
                _ => format!("{factor}x^{power}"),
            }
        });
        written.format("+").fmt(f)
    }
}
