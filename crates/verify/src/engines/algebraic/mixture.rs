//! The law of a view, as a mixture of uniform laws on cosets; and where two such laws differ.

use std::borrow::Borrow;
use std::cmp::Reverse;

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::{BigInt, Sign};
use num_traits::Zero;
use pircheck_internal::{count, fraction};
use pircheck_scheme::symmetry::Renaming;
use pircheck_scheme::{Error, Query, Rational};
use rustc_hash::FxBuildHasher;

use super::coset::Coset;
use super::costs::STEPS_PER_PAIR_OF_COSETS;
use super::piece::{Piece, Space};
use crate::leakage::information::entropy;
use crate::limits::scatter::scatter;
use crate::properties::privacy::Likelihood;

/// Points tried before a witness is sought slice by slice, which takes an elimination for each dimension.
const TRIES: u64 = 64;

#[derive(Clone, Default)]
pub struct Mixture(IndexMap<Piece, Rational, FxBuildHasher>);

impl Mixture {
    pub fn add(&mut self, piece: Piece, weight: Rational) {
        *self.0.entry(piece).or_default() += weight;
    }

    pub fn add_all(&mut self, other: &Self, times: &Rational) {
        other.iter().for_each(|(piece, weight)| self.add(piece.clone(), weight * times));
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Piece, &Rational)> {
        self.0.iter()
    }

    pub fn renamed(&self, renaming: &Renaming, space: &Space) -> Result<Self, Error> {
        let pieces = self
            .iter()
            .map(|(piece, weight)| Ok((space.renamed(piece, renaming)?, weight.clone())));
        pieces.collect::<Result<_, Error>>().map(Self)
    }

    /// In bits, unless two different cosets meet.
    pub fn entropy(&self, space: &Space) -> Result<Option<f64>, Error> {
        let (mut bits, nothing) = (0.0, Self::default());
        let [seen, none] = [self, &nothing].map(|law| Seen { law, space, with_naming: false });
        for (_, SignedMixture(cosets)) in seen.less(&none) {
            for ((one, _), (other, _)) in cosets.iter().tuple_combinations() {
                if one.meeting(other, space.field, space.meter)?.is_some() {
                    return Ok(None);
                }
            }
            for (coset, weight) in cosets {
                let within = coset.dimension() as f64 * (space.field.order() as f64).log2();
                bits += entropy(weight.numer().magnitude(), weight.denom().magnitude(), within);
            }
        }
        Ok(Some(bits))
    }

    pub fn probability(&self, view: &[Query], space: &Space) -> Result<Rational, Error> {
        let seen = space.piece(view)?;
        let of_its_shape = self.iter().filter(|(piece, _)| piece.shape() == seen.shape());
        SignedMixture(of_its_shape.map(|(piece, weight)| (&piece.coset, weight.clone())).collect())
            .mean_over(&seen.coset, space)
    }
}

/// A law, as an observer sees it.
pub struct Seen<'a> {
    pub law: &'a Mixture,
    pub space: &'a Space<'a>,
    /// Whether the observer also sees which messages each sum names as written. No real one does.
    pub with_naming: bool,
}

impl Likelihood for Seen<'_> {
    fn equals(&self, other: &Self) -> Result<bool, Error> {
        for (_, difference) in self.less(other) {
            if difference.coset_with_a_mean(self.space)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl<'a> Seen<'a> {
    /// A view to which two laws that are not equal give different probabilities.
    pub fn differing_view(&self, other: &Self) -> Result<Vec<Query>, Error> {
        for (shape, difference) in self.less(other) {
            if let Some(region) = difference.coset_with_a_mean(self.space)? {
                let point = difference.point_not_zero(region, self.space)?;
                return Ok(self.space.view(&shape, point.offset()));
            }
        }
        Err(no_witness())
    }

    /// This law less the other, in parts that the observer tells apart, each with its shape.
    /// Equal cosets cancel at once.
    fn less(&self, other: &Self) -> impl Iterator<Item = (Vec<usize>, SignedMixture<'a>)> {
        type Part<'a> = IndexMap<&'a Coset, Rational, FxBuildHasher>;
        let mut parts = IndexMap::<_, Part, FxBuildHasher>::default();
        let added = self.law.iter().map(|(piece, weight)| (piece, weight.clone()));
        for (piece, weight) in added.chain(other.law.iter().map(|(piece, weight)| (piece, -weight)))
        {
            let key = (piece.shape(), self.with_naming.then_some(&piece.naming));
            *parts.entry(key).or_default().entry(&piece.coset).or_default() += weight;
        }
        parts.into_iter().map(|((shape, _), part)| {
            let left = part.into_iter().filter(|(_, weight)| !weight.is_zero());
            (shape, SignedMixture(left.collect()))
        })
    }
}

fn no_witness() -> Error {
    Error::Inconsistent("two laws differ, but no view does".into())
}

/// The function that adds up each weight times the uniform law on its coset.
struct SignedMixture<'a>(Vec<(&'a Coset, Rational)>);

impl SignedMixture<'_> {
    /// The function's mean over `region`.
    fn mean_over(&self, region: &Coset, space: &Space) -> Result<Rational, Error> {
        let (order, mut mean) = (space.field.order(), Rational::zero());
        for (coset, weight) in &self.0 {
            if let Some(dimension) = coset.meeting(region, space.field, space.meter)? {
                let words = count(dimension) * count(order.ilog2() + 1) / count(64);
                space.meter.spend(words.pow(2))?;
                mean = exact_sum(&mean, weight, BigInt::from(order).pow(dimension as u32));
            }
        }
        Ok(mean)
    }

    /// The first of `regions` over which the mean is not 0.
    fn first_with_a_mean<C: Borrow<Coset>>(
        &self,
        regions: impl Iterator<Item = C>,
        space: &Space,
    ) -> Result<Option<C>, Error> {
        for region in regions {
            if !self.mean_over(region.borrow(), space)?.is_zero() {
                return Ok(Some(region));
            }
        }
        Ok(None)
    }

    /// The function's squared norm is the sum of each weight times its mean over that coset. So it
    /// is 0 everywhere iff all those means are.
    fn coset_with_a_mean(&self, space: &Space) -> Result<Option<&Coset>, Error> {
        space.meter.spend(count(self.0.len()).pow(2) * count(STEPS_PER_PAIR_OF_COSETS))?;
        let cosets = self.0.iter().map(|&(coset, _)| coset);
        self.first_with_a_mean(cosets.sorted_by_key(|coset| Reverse(coset.dimension())), space)
    }

    /// For a function whose mean over `region` is not 0.
    fn point_not_zero(&self, region: &Coset, space: &Space) -> Result<Coset, Error> {
        let (field, cosets) = (space.field, || self.0.iter().map(|&(coset, _)| coset));
        // Most points of a largest coset lie in no other, unless the field is small.
        let largest = cosets().max_by_key(|coset| coset.dimension()).unwrap_or(region);
        let simplest = cosets().take(TRIES as usize).map(|coset| coset.point(|_| 0, field));
        let scattered = (0..TRIES)
            .map(|seed| largest.point(|at| scatter(seed, at as u64) % field.order(), field));
        if let Some(point) = self.first_with_a_mean(simplest.chain(scattered), space)? {
            return Ok(point);
        }
        // A mean is that of the slices' means, so some slice has one too.
        let mut region = region.clone();
        while region.dimension() > 0 {
            let slices = (0..field.order()).map(|multiple| region.slice(multiple, field));
            region = self.first_with_a_mean(slices, space)?.ok_or_else(no_witness)?;
        }
        Ok(region)
    }
}

/// `sum + weight / divisor`. The operators reduce bit by bit, which is slow for a long divisor.
fn exact_sum(sum: &Rational, weight: &Rational, divisor: BigInt) -> Rational {
    let below = weight.denom() * divisor;
    let (sign, above) = (sum.numer() * &below + weight.numer() * sum.denom()).into_parts();
    let size = fraction(above, below.magnitude() * sum.denom().magnitude());
    if sign == Sign::Minus { -size } else { size }
}
