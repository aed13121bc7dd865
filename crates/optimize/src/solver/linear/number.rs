//! The numbers in which a basis is sought: floats, pairs of floats, long fixed-point, and fractions.

use std::cmp::Ordering;
use std::ops::{Neg, Sub};

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};
use pircheck_internal::compare;
use pircheck_scheme::Rational;
use twofloat::TwoFloat;

pub trait Number: Clone + Default + Neg<Output = Self> + Sub<Output = Self> {
    fn from_exact(value: &Rational) -> Self;
    /// Anything smaller in size is taken for rounding error.
    fn tolerance() -> Self;
    /// The steps of work that one operation on this number takes.
    fn steps(&self) -> usize;
    fn is_negligible(&self) -> bool;
    fn order(&self, other: &Self) -> Ordering;
    fn add_product(&mut self, a: &Self, b: &Self);
    /// The divisor is never 0.
    fn divided_by(&self, divisor: &Self) -> Self;
    /// The base-2 logarithm of the size, roughly, to keep small pivots out. Fractions need none.
    fn magnitude(&self) -> i64;

    fn exceeds(&self, other: &Self) -> bool {
        self.order(other).is_gt()
    }
}

impl Number for f64 {
    fn from_exact(value: &Rational) -> Self {
        value.to_f64().unwrap_or_default()
    }

    fn tolerance() -> Self {
        1e-9
    }

    fn steps(&self) -> usize {
        2
    }

    fn is_negligible(&self) -> bool {
        self.abs() < 1e-15
    }

    fn order(&self, other: &Self) -> Ordering {
        self.total_cmp(other)
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    fn divided_by(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn magnitude(&self) -> i64 {
        (self.abs().to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i64
    }
}

impl Number for TwoFloat {
    fn from_exact(value: &Rational) -> Self {
        let high = f64::from_exact(value);
        let low =
            Rational::from_float(high).map_or(0.0, |rounded| f64::from_exact(&(value - rounded)));
        Self::new_add(high, low)
    }

    fn tolerance() -> Self {
        Self::from(1e-20)
    }

    fn steps(&self) -> usize {
        15
    }

    fn is_negligible(&self) -> bool {
        self.hi().abs() < 1e-30
    }

    fn order(&self, other: &Self) -> Ordering {
        (self.hi(), self.lo()).partial_cmp(&(other.hi(), other.lo())).unwrap_or(Ordering::Equal)
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    fn divided_by(&self, divisor: &Self) -> Self {
        // The crate's own quotient is only as good as a float, so its remainder is divided too.
        let rough = self / divisor.hi();
        rough + (self - rough * divisor) / divisor.hi()
    }

    fn magnitude(&self) -> i64 {
        self.hi().magnitude()
    }
}

/// A number with `PLACES` binary places.
#[derive(Clone, Default, derive_more::Neg, derive_more::Sub)]
pub struct Fixed<const PLACES: usize>(BigInt);

impl<const PLACES: usize> Number for Fixed<PLACES> {
    fn from_exact(value: &Rational) -> Self {
        Self((value.numer() << PLACES) / value.denom())
    }

    fn tolerance() -> Self {
        Self(BigInt::one() << (PLACES / 2))
    }

    fn steps(&self) -> usize {
        60 + PLACES * PLACES / 4096
    }

    fn is_negligible(&self) -> bool {
        self.0.bits() < PLACES as u64 / 8
    }

    fn order(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        self.0 += (&a.0 * &b.0) >> PLACES;
    }

    fn divided_by(&self, divisor: &Self) -> Self {
        Self((&self.0 << PLACES) / &divisor.0)
    }

    fn magnitude(&self) -> i64 {
        self.0.bits() as i64
    }
}

impl Number for Rational {
    fn from_exact(value: &Rational) -> Self {
        value.clone()
    }

    fn tolerance() -> Self {
        Self::zero()
    }

    fn steps(&self) -> usize {
        let bits = self.denom().bits() as usize;
        500 + 50 * bits + bits * bits / 30
    }

    fn is_negligible(&self) -> bool {
        self.is_zero()
    }

    fn order(&self, other: &Self) -> Ordering {
        compare(self, other)
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    fn divided_by(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn magnitude(&self) -> i64 {
        0
    }
}

/// The entries that are not 0, by increasing index.
pub type Entries<T> = Vec<(usize, T)>;

pub fn dot<T: Number>(entries: &Entries<T>, dense: &[T]) -> T {
    let mut sum = T::default();
    for (index, factor) in entries.iter().filter(|(index, _)| !dense[*index].is_negligible()) {
        sum.add_product(factor, &dense[*index]);
    }
    sum
}

/// Takes `times` the `entries` from `dense`.
pub fn subtract<T: Number>(dense: &mut [T], times: &T, entries: &Entries<T>) {
    if times.is_negligible() {
        return;
    }
    let times = -times.clone();
    for (index, factor) in entries {
        dense[*index].add_product(&times, factor);
    }
}

pub fn dense<T: Number>(entries: &Entries<T>, length: usize) -> Vec<T> {
    let mut dense = vec![T::default(); length];
    entries.iter().for_each(|(at, value)| dense[*at] = value.clone());
    dense
}
