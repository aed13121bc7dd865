//! The terms of entropies and of the mutual information. They are the only floats, and no verdict depends on them.

use std::f64::consts::LN_2;

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};
use pircheck_scheme::Rational;

/// The bits that an event adds to I(W; Q), if it has probability `joint / scale`, and would have
/// `independent / scale` were the view independent of the secret.
///
/// This is p ln(p/q) - p + q. The added q - p cancels over all events, and leaves no term negative,
/// so a leak of 10^-60 is not lost in rounding.
pub fn information(joint: &BigUint, independent: &BigUint, scale: &BigUint) -> f64 {
    let float = |numerator: BigInt, denominator: &BigUint| {
        Rational::new_raw(numerator, denominator.clone().into()).to_f64().unwrap_or(f64::NAN)
    };
    let (p, q) = (BigInt::from(joint.clone()), BigInt::from(independent.clone()));
    let excess = float(&p - &q, independent);
    let nats = if joint.is_zero() {
        float(q, scale)
    } else if excess.abs() < 0.01 {
        let series = (2..10).map(|n| (-excess).powi(n) / f64::from(n * (n - 1)));
        float(q, scale) * series.sum::<f64>()
    } else {
        // The ratio may be past the range of a float, but its logarithm is not.
        let shift = joint.bits() as i64 - independent.bits() as i64;
        let near_one = float(&p << (-shift).max(0), &(independent << shift.max(0)));
        let logarithm = near_one.ln() + shift as f64 * LN_2;
        float(p, scale) * (logarithm - 1.0) + float(q, scale)
    };
    nats / LN_2
}

/// The base-2 logarithm of a positive number of any size.
pub fn bits(number: &BigUint) -> f64 {
    let shift = number.bits().saturating_sub(u64::BITS.into());
    (number >> shift).to_f64().unwrap_or(f64::NAN).log2() + shift as f64
}

/// What some equally likely values add to an entropy, if together they have the probability `part / whole`.
/// It takes `bits_within` to tell them apart.
pub fn entropy(part: &BigUint, whole: &BigUint, bits_within: f64) -> f64 {
    if part.is_zero() {
        return 0.0;
    }
    let surprise = bits(whole) - bits(part);
    (-surprise).exp2() * (surprise + bits_within)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn information_is_accurate_at_every_scale() {
        let close = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-9;
        let direct = |p: f64, q: f64| (p * (p / q).ln() - p + q) / LN_2;
        let big = |n: u32| BigUint::from(n);
        for (p, q) in [(1, 2), (300, 7), (1009, 1000), (991, 1000), (1011, 1000)] {
            let expected = direct(f64::from(p) / 4000.0, f64::from(q) / 4000.0);
            assert!(close(information(&big(p), &big(q), &big(4000)), expected), "{p} {q}");
        }
        let huge = big(10).pow(60);
        assert!(close(information(&(&huge + 1u32), &huge, &huge), 0.5e-120 / LN_2));
        let vast = big(2).pow(5000);
        assert!(close(information(&vast, &big(1), &vast), 5000.0 - 1.0 / LN_2));
    }
}
