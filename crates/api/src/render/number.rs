//! Fractions as decimals, by integer arithmetic, so that every machine prints the same digits.

use num_bigint::BigUint;
use num_traits::{Signed, Zero};
use pircheck_internal::{abbreviated, fraction};
use pircheck_scheme::Rational;
use pircheck_verify::Extended;

const SIGNIFICANT_DIGITS: i64 = 6;

/// The size of `value` times 10^`places`, rounded.
fn scaled(value: &Rational, places: i64) -> BigUint {
    let power = |exponent: i64| BigUint::from(10u32).pow(exponent.max(0) as u32);
    let above = value.numer().magnitude() * power(places);
    let below = value.denom().magnitude() * power(-places);
    (above * 2u32 + &below) / (below * 2u32)
}

/// A non-negative fraction to this many decimal places.
pub fn fixed(value: &Rational, places: usize) -> String {
    let digits = format!("{:0>1$}", scaled(value, places as i64).to_string(), places + 1);
    let (whole, part) = digits.split_at(digits.len() - places);
    format!("{whole}.{part}")
}

/// Six significant digits, with an exponent for the very small and the very large.
pub fn decimal(value: &Rational) -> String {
    if value.is_zero() {
        return "0".into();
    }
    let bits = value.numer().bits() as i64 - value.denom().bits() as i64;
    // Start below the true exponent, and go up until the digits fit.
    let mut exponent = (bits * 30_103).div_euclid(100_000) - 2;
    let digits = loop {
        let digits = scaled(value, SIGNIFICANT_DIGITS - 1 - exponent).to_string();
        if digits.len() as i64 <= SIGNIFICANT_DIGITS {
            break digits;
        }
        exponent += 1;
    };
    let trim = |text: &str| text.trim_end_matches('0').trim_end_matches('.').to_owned();
    let sign = if value.is_negative() { "-" } else { "" };
    if (-4..SIGNIFICANT_DIGITS).contains(&exponent) {
        let places = (SIGNIFICANT_DIGITS - 1 - exponent) as usize;
        return format!("{sign}{}", trim(&fixed(value, places)));
    }
    format!("{sign}{}e{exponent}", trim(&format!("{}.{}", &digits[..1], &digits[1..])))
}

/// The least decimal of seven places that is not below a positive `value`.
pub fn rounded_up(value: &Rational) -> String {
    let scale = BigUint::from(10u32).pow(7);
    let (above, below) = (value.numer().magnitude() * &scale, value.denom().magnitude());
    fixed(&fraction((above + below - 1u32) / below, scale), 7)
}

/// `4/5 (0.8)`, with a huge fraction shortened.
pub fn with_decimal(value: &Rational) -> String {
    match value.is_integer() {
        true => abbreviated(value),
        false => format!("{} ({})", abbreviated(value), decimal(value)),
    }
}

/// Whether a sentence has room for the fraction. If not, it gives the decimal alone.
pub fn is_short(value: &Rational) -> bool {
    value.denom().bits() <= 64
}

pub fn brief(value: &Rational) -> String {
    if is_short(value) { with_decimal(value) } else { format!("of about {}", decimal(value)) }
}

pub fn extended(value: &Extended) -> String {
    match value {
        Extended::Finite(value) => with_decimal(value),
        Extended::Infinite => "infinite".into(),
    }
}

#[cfg(test)]
mod tests {
    use pircheck_scheme::table::parse_number;

    use super::*;

    #[test]
    fn decimals_round_correctly_at_every_size() {
        for (value, expected) in [
            ("4/5", "0.8"),
            ("23/37", "0.621622"),
            ("0.99999999", "1"),
            ("100", "100"),
            ("100000", "100000"),
            ("1234567", "1.23457e6"),
            ("1/8000", "0.000125"),
            ("1e-5", "1e-5"),
            ("9.9999999e-3001", "1e-3000"),
            ("3e9000", "3e9000"),
        ] {
            assert_eq!(decimal(&parse_number(value).unwrap()), expected);
        }
        assert_eq!(fixed(&parse_number("2/3").unwrap(), 4), "0.6667");
    }
}
