//! Exact arithmetic that `num` lacks, or does slowly on numbers of thousands of digits.

use std::cmp::Ordering;

use num_bigint::BigUint;
use num_rational::BigRational as Rational;
use num_traits::{One, ToPrimitive, Zero};
use rustc_hash::FxHashSet;

/// A common denominator may have about 100,000 digits.
const MAX_DENOMINATOR_BITS: u64 = 332_200;

/// All numbers over it may take 2 GiB.
const MAX_TOTAL_BITS: u64 = 1 << 34;

/// Some fractions pass a fixed limit once they are over their common denominator.
#[derive(Clone, Copy, Debug)]
pub struct TooLong;

/// Euclid's algorithm. `num` subtracts bit by bit, even when one number nearly divides the other.
pub fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
        return num_integer::gcd(a, b).into();
    }
    let (mut a, mut b) = (a.clone(), b.clone());
    while !b.is_zero() {
        let remainder = a % &b;
        a = std::mem::replace(&mut b, remainder);
    }
    a
}

/// The least common multiple of two positive numbers.
pub fn lcm(a: &BigUint, b: &BigUint) -> BigUint {
    a * (b / gcd(a, b))
}

/// `numerator / denominator` in lowest terms. The denominator must be positive.
pub fn fraction(numerator: impl Into<BigUint>, denominator: impl Into<BigUint>) -> Rational {
    let (numerator, denominator) = (numerator.into(), denominator.into());
    let common = gcd(&numerator, &denominator);
    if common.is_one() {
        return Rational::new_raw(numerator.into(), denominator.into());
    }
    Rational::new_raw((numerator / &common).into(), (denominator / common).into())
}

/// The product of two non-negative fractions, quick when either is short.
pub fn product(a: &Rational, b: &Rational) -> Rational {
    let left = fraction(a.numer().magnitude().clone(), b.denom().magnitude().clone());
    let right = fraction(b.numer().magnitude().clone(), a.denom().magnitude().clone());
    Rational::new_raw(left.numer() * right.numer(), left.denom() * right.denom())
}

/// Orders fractions without the recursion of `Ord`, which goes deep on long, close values.
pub fn compare(a: &Rational, b: &Rational) -> Ordering {
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

/// Whether two fractions are equal, without the recursion of `==`.
pub fn equal(a: &Rational, b: &Rational) -> bool {
    compare(a, b).is_eq()
}

/// |a - b|.
pub fn difference(a: &Rational, b: &Rational) -> Rational {
    let numerator = a.numer() * b.denom() - b.numer() * a.denom();
    fraction(numerator.magnitude().clone(), (a.denom() * b.denom()).magnitude().clone())
}

/// Non-negative fractions as integers over their least common denominator.
///
/// # Errors
///
/// [`TooLong`] past the fixed limits.
pub fn over_common_denominator<'a>(
    values: impl Iterator<Item = &'a Rational> + Clone,
) -> Result<(Vec<BigUint>, BigUint), TooLong> {
    let mut seen = FxHashSet::default();
    let mut common = BigUint::one();
    let (mut count, mut previous) = (0u64, None);
    for value in values.clone() {
        count += 1;
        if previous.replace(value.denom()) != Some(value.denom()) && seen.insert(value.denom()) {
            common = lcm(&common, value.denom().magnitude());
        }
        if common.bits() > MAX_DENOMINATOR_BITS
            || count.saturating_mul(common.bits()) > MAX_TOTAL_BITS
        {
            return Err(TooLong);
        }
    }
    let scaled = values.map(|value| match value.denom().magnitude() {
        denominator if *denominator == common => value.numer().magnitude().clone(),
        denominator => value.numer().magnitude() * (&common / denominator),
    });
    Ok((scaled.collect(), common))
}

/// The sum of non-negative fractions.
///
/// # Errors
///
/// [`TooLong`] past the fixed limits.
pub fn total<'a>(values: impl Iterator<Item = &'a Rational> + Clone) -> Result<Rational, TooLong> {
    let (numerators, denominator) = over_common_denominator(values)?;
    Ok(fraction(numerators.iter().sum::<BigUint>(), denominator))
}

/// The number of `k`-subsets of `n` things.
pub fn binomial(n: u32, k: u32) -> BigUint {
    if k > n {
        return BigUint::zero();
    }
    (0..k.min(n - k)).fold(BigUint::one(), |ways, i| ways * (n - i) / (i + 1))
}

/// The number of ways to line up things that come in groups of identical ones.
pub fn multinomial(groups: impl IntoIterator<Item = u32>) -> BigUint {
    let mut placed = 0;
    let ways = groups.into_iter().map(|size| {
        placed += size;
        binomial(placed, size)
    });
    ways.product()
}

/// A fraction as text, with the middle of any long number left out.
pub fn abbreviated(value: &Rational) -> String {
    let shorten = |digits: String| match digits.len() {
        ..=80 => digits,
        length => format!("{}...{}({length} digits)", &digits[..10], &digits[length - 10..]),
    };
    let numerator = shorten(value.numer().to_string());
    if value.is_integer() {
        return numerator;
    }
    format!("{numerator}/{}", shorten(value.denom().to_string()))
}
