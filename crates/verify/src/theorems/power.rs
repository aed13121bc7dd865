//! Fractional powers of a fraction, exact or else rounded up.

use num_bigint::BigUint;
use num_traits::One;
use pircheck_internal::{fraction, product};
use pircheck_scheme::Rational;

/// The whole part of an exponent is cut so that the power has at most this many bits.
const MAX_BITS: u64 = 1 << 16;
/// The binary places kept of an exponent, and of a number while its roots are taken.
const EXPONENT_BITS: u32 = 80;
const WORKING_BITS: u32 = 128;
/// The decimal places kept of an irrational factor.
const DECIMAL_PLACES: u32 = 18;

pub struct Power {
    /// Never less than the true value.
    pub value: Rational,
    pub is_rounded: bool,
}

/// `base` to the power `above / below`, for a base strictly between 0 and 1.
///
/// Such a power falls as its exponent grows, so every exponent here is rounded down.
pub fn at_least(base: &Rational, above: u32, below: u32) -> Power {
    let common = num_integer::gcd(above, below);
    let (above, below) = (above / common, below / common);
    let (whole, rest) = (above / below, above % below);

    let affordable = (MAX_BITS / base.denom().bits()) as u32;
    if whole > affordable {
        return Power { value: whole_power(base, affordable), is_rounded: true };
    }
    let (factor, is_rounded) = match exact_root(base, below) {
        Some(root) => (whole_power(&root, rest), false),
        None => (proper_power_rounded_up(base, rest, below), true),
    };
    Power { value: product(&whole_power(base, whole), &factor), is_rounded }
}

fn whole_power(base: &Rational, exponent: u32) -> Rational {
    Rational::new_raw(base.numer().pow(exponent), base.denom().pow(exponent))
}

fn exact_root(base: &Rational, degree: u32) -> Option<Rational> {
    let root = Rational::new_raw(base.numer().nth_root(degree), base.denom().nth_root(degree));
    let power = whole_power(&root, degree);
    (power.numer() == base.numer() && power.denom() == base.denom()).then_some(root)
}

/// For an exponent under 1: the product of the repeated square roots that its binary digits pick.
fn proper_power_rounded_up(base: &Rational, above: u32, below: u32) -> Rational {
    let one = BigUint::one() << WORKING_BITS;
    let digits = (u128::from(above) << EXPONENT_BITS) / u128::from(below);

    let mut root = divide_up(base.numer().magnitude() * &one, base.denom().magnitude());
    let mut power = one.clone();
    for place in (0..EXPONENT_BITS).rev() {
        root = (root * &one).sqrt() + 1u32;
        if digits >> place & 1 == 1 {
            power = divide_up(power * &root, &one);
        }
    }
    let scale = BigUint::from(10u32).pow(DECIMAL_PLACES);
    fraction(divide_up(power * &scale, &one), scale)
}

fn divide_up(numerator: BigUint, denominator: &BigUint) -> BigUint {
    (numerator + denominator - 1u32) / denominator
}
