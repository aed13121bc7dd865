//! Orders of groups and sizes of orbits, as products of factorials. Most of them cancel.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};
use pircheck_internal::count;
use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;

/// The product of n! to the power given for n. The default is 1.
#[derive(Clone, Debug, Default)]
pub struct Factorials(BTreeMap<u32, i64>);

impl Factorials {
    /// Multiplies by `n!` to the power `exponent`.
    pub fn times_factorial(&mut self, n: u32, exponent: i64) {
        if n > 1 {
            *self.0.entry(n).or_default() += exponent;
        }
    }

    /// Multiplies `exponent` times by the ways to pick `picked` of `n` things in order.
    pub fn times_picks(&mut self, n: u32, picked: u32, exponent: i64) {
        self.times_factorial(n, exponent);
        self.times_factorial(n - picked, -exponent);
    }

    pub fn times(&mut self, other: &Self, exponent: i64) {
        other.0.iter().for_each(|(&n, power)| self.times_factorial(n, power * exponent));
    }

    /// The value, which must be a whole number.
    pub fn value(&self, meter: &Meter) -> Result<BigUint, Error> {
        let (mut above, mut below) = (Vec::new(), Vec::new());
        let (mut exponent, mut bits) = (0, count(0));
        // Between two neighbouring keys, every factor has the same exponent.
        for ((&high, power), (&low, _)) in self.0.iter().rev().chain([(&1, &0)]).tuple_windows() {
            exponent += power;
            let times = exponent.unsigned_abs();
            bits += count(high - low) * count(times) * count(high.ilog2() + 1);
            match exponent.cmp(&0) {
                Ordering::Greater => above.push((low + 1..=high, times)),
                Ordering::Less => below.push((low + 1..=high, times)),
                Ordering::Equal => {}
            }
        }
        meter.spend((bits / count(64)).pow(2))?;
        let product = |runs: Vec<(std::ops::RangeInclusive<u32>, u64)>| {
            let power = |(run, times): (std::ops::RangeInclusive<u32>, u64)| {
                let base = run.map(BigUint::from).tree_reduce(|a, b| a * b);
                num_traits::Pow::pow(base.unwrap_or_else(BigUint::one), times)
            };
            runs.into_iter().map(power).product::<BigUint>()
        };
        let (value, remainder) = product(above).div_rem(&product(below));
        if remainder.is_zero() {
            return Ok(value);
        }
        Err(Error::Inconsistent("the size of an orbit is not a whole number".into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quotient_of_factorials_is_exact_or_refused() {
        let value = |powers: &[(u32, i64)]| {
            let mut product = Factorials::default();
            powers.iter().for_each(|&(n, exponent)| product.times_factorial(n, exponent));
            product.value(&Meter::new(&pircheck_scheme::Budget::default(), "")).ok()
        };
        assert_eq!(value(&[(10, 1), (5, -2), (3, 2)]), Some(9072u32.into()));
        assert_eq!(value(&[(4, 2), (5, -1)]), None);
    }
}
