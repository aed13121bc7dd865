//! The expected value of a number that each row has.

use num_bigint::BigUint;
use pircheck_internal::{fraction, product, total};
use pircheck_scheme::{Error, Rational, Scheme, case_weights};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The index of each row, and its probability among all rows as a weight. With them, the whole weight.
pub fn weighted_rows(
    scheme: &Scheme,
) -> Result<(impl ParallelIterator<Item = (usize, BigUint)>, BigUint), Error> {
    let cases = case_weights(scheme.rows_by_pair().keys(), scheme.setting())?;
    let whole = scheme.denominator() * cases.values().sum::<u64>();
    let rows = cases.into_par_iter().flat_map(move |(pair, weight)| {
        scheme.rows_by_pair()[pair]
            .par_iter()
            .map(move |&row| (row, &scheme.weights()[row] * weight))
    });
    Ok((rows, whole))
}

/// The expected value of `of_row`, which takes a row's index.
pub fn expectation(
    scheme: &Scheme,
    of_row: impl Fn(usize) -> Result<Rational, Error> + Sync,
) -> Result<Rational, Error> {
    let (rows, whole) = weighted_rows(scheme)?;
    let sums = rows.try_fold(WeightedSum::default, |sum, (row, weight)| {
        of_row(row).map(|value| sum.plus(weight, &value))
    });
    sums.try_reduce(WeightedSum::default, |a, b| Ok(a.merged(b)))?.over(whole)
}

/// A sum of weights times values. The values have few denominators, so each has a numerator of its own.
#[derive(Default)]
pub struct WeightedSum(FxHashMap<BigUint, BigUint>);

impl WeightedSum {
    #[must_use]
    pub fn plus(mut self, weight: BigUint, value: &Rational) -> Self {
        *self.0.entry(value.denom().magnitude().clone()).or_default() +=
            weight * value.numer().magnitude();
        self
    }

    #[must_use]
    pub fn merged(mut self, other: Self) -> Self {
        for (denominator, numerator) in other.0 {
            *self.0.entry(denominator).or_default() += numerator;
        }
        self
    }

    pub fn over(self, whole: BigUint) -> Result<Rational, Error> {
        let parts: Vec<_> =
            self.0.into_iter().map(|(below, above)| fraction(above, below)).collect();
        Ok(product(&total(parts.iter())?, &fraction(1u32, whole)))
    }
}
