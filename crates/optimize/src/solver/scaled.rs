//! A sparse vector of fractions over one positive denominator.

use itertools::{EitherOrBoth, Itertools};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use pircheck_internal::gcd;
use pircheck_scheme::Rational;

use super::program::Sparse;

#[derive(Clone)]
pub struct Scaled {
    pub entries: Sparse,
    pub denominator: BigInt,
}

impl Scaled {
    pub fn new(entries: Sparse) -> Self {
        Self { entries, denominator: BigInt::one() }
    }

    fn get(&self, index: usize) -> Option<&BigInt> {
        self.entries
            .binary_search_by_key(&index, |entry| entry.0)
            .ok()
            .map(|at| &self.entries[at].1)
    }

    /// The numerator of the product with `column`.
    pub fn dot(&self, column: &Sparse) -> BigInt {
        column.iter().filter_map(|(index, factor)| Some(self.get(*index)? * factor)).sum()
    }

    /// Adds `added / (divisor * self.denominator)` times `entries`, and gives the work done.
    pub fn add(&mut self, added: &BigInt, divisor: &BigInt, entries: &Sparse) -> usize {
        let common = BigInt::from(gcd(added.magnitude(), divisor.magnitude())) * divisor.signum();
        let (kept, added) = (divisor / &common, added / &common);
        let own = std::mem::take(&mut self.entries).into_iter();
        let scale = |value: BigInt| if kept.is_one() { value } else { value * &kept };
        let merged = own.merge_join_by(entries, |a, b| a.0.cmp(&b.0)).map(|pair| match pair {
            EitherOrBoth::Left((index, a)) => (index, scale(a)),
            EitherOrBoth::Right((index, b)) => (*index, b * &added),
            EitherOrBoth::Both((index, a), (_, b)) => (index, scale(a) + b * &added),
        });
        self.entries = merged.filter(|(_, value)| !value.is_zero()).collect();
        self.denominator *= kept;
        self.reduce();
        (self.entries.len() + entries.len()) * (1 + self.denominator.bits() as usize / 128)
    }

    pub fn reduce(&mut self) {
        let mut common = self.denominator.magnitude().clone();
        for (_, value) in &self.entries {
            if common.is_one() {
                return;
            }
            common = gcd(value.magnitude(), &common);
        }
        let common = BigInt::from(common);
        self.entries.iter_mut().for_each(|(_, value)| *value /= &common);
        self.denominator /= common;
    }

    pub fn fractions(&self, length: usize) -> Vec<Rational> {
        let entry = |index| self.get(index).cloned().unwrap_or_default();
        (0..length).map(|index| Rational::new(entry(index), self.denominator.clone())).collect()
    }
}
