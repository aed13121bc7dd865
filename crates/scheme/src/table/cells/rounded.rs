//! Tells when a decimal such as 0.1667 is a simple fraction, rounded. The decimal is still read
//! as typed: this only words a note or an error.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::names::Names;
use super::{number, plain};
use crate::Rational;

/// With fewer digits, too many decimals are near a simple fraction by chance.
const LEAST_DIGITS: usize = 3;
const MOST_DIGITS: usize = 60;
/// A float is printed with about this many digits, and only its first 50 bits can be trusted.
const FLOAT_DIGITS: std::ops::RangeInclusive<usize> = 15..=19;
const FLOAT_BITS: u32 = 50;

/// A decimal, and how far from the number meant it may be.
struct Decimal {
    value: Rational,
    error: Rational,
    digits: usize,
}

impl Decimal {
    fn read(text: &str) -> Option<Self> {
        if text.len() > 2 * MOST_DIGITS || !text.contains(['.', ',', 'e', 'E']) {
            return None;
        }
        let text = plain(text).ok()?;
        let end = text.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',');
        let (mantissa, scale) = text.split_at(end.unwrap_or(text.len()));
        if !scale.chars().all(|c| c.is_ascii_digit() || "eE+-% ".contains(c)) {
            return None;
        }
        let digits = mantissa.replace(['.', ','], "");
        let value = number::parse(&text, &Names::default()).ok()?;
        let units: BigInt = digits.parse().ok().filter(|units: &BigInt| !units.is_zero())?;
        let digits = digits.trim_start_matches('0').len();
        let mut error = &value / units;
        if FLOAT_DIGITS.contains(&digits) {
            error = error.max(&value / (BigInt::one() << FLOAT_BITS));
        }
        (digits <= MOST_DIGITS && !value.is_zero()).then_some(Self { value, error, digits })
    }
}

/// Whether `text` is `value`, to the digits that it has.
pub fn is_rounding_of(text: &str, value: &Rational) -> bool {
    match Decimal::read(text) {
        Some(decimal) => (&decimal.value - value).abs() < decimal.error,
        None => {
            text == "1" && (value - Rational::one()).abs() < Rational::new(1.into(), 1000.into())
        }
    }
}

/// The simple fraction that `text` seems to stand for, if that is not its own value.
pub fn fraction_meant(text: &str) -> Option<Rational> {
    let Decimal { value, error, digits } = Decimal::read(text)?;
    if digits < LEAST_DIGITS || value.is_integer() {
        return None;
    }
    let simplest = simplest_between(&value - &error, &value + &error);
    // About n^2 fractions have a denominator up to n, so chance alone seldom comes this close.
    let is_striking = error * simplest.denom().pow(2) * BigInt::from(10) <= Rational::one();
    (is_striking && simplest != value).then_some(simplest)
}

/// The fraction of least denominator strictly between the two, by continued fractions.
fn simplest_between(low: Rational, high: Rational) -> Rational {
    let whole = low.floor();
    if &whole + Rational::one() < high {
        return whole + Rational::one();
    }
    let (low, high) = (low - &whole, high - &whole);
    let inverse = match low.is_zero() {
        true => high.recip().floor() + Rational::one(),
        false => simplest_between(high.recip(), low.recip()),
    };
    whole + inverse.recip()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_decimals_strikingly_near_a_simple_fraction_are_named() {
        for (text, meant) in [
            ("0.333", "1/3"),
            ("0.1667", "1/6"),
            ("66.66%", "2/3"),
            ("0,142857", "1/7"),
            ("0.30000000000000004", "3/10"),
            ("3.333333333333333148e-01", "1/3"),
        ] {
            assert_eq!(fraction_meant(text).unwrap().to_string(), meant);
        }
        for exact in ["0.5", "0.33", "0.125", "0.0078125", "0.499", "0.1234", "1/3", "2.000", "0.0"]
        {
            assert_eq!(fraction_meant(exact), None, "{exact}");
        }
    }
}
