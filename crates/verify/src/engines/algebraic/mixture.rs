//! The law of a view, as a mixture of uniform laws on cosets; and where two such laws differ.

use std::hash::Hash;

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;
use pircheck_internal::count;
use pircheck_scheme::symmetry::Renaming;
use pircheck_scheme::{Error, Query, Rational};
use rustc_hash::FxBuildHasher;

use super::coset::Coset;
use super::piece::{Piece, Space};
use crate::rows::draws::scatter;

/// Points tried before a witness is sought slice by slice, which takes an elimination for each dimension.
const TRIES: u64 = 64;
const STEPS_PER_PAIR: u32 = 200;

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

    /// Whether `renaming` keeps the joint law of the view and of what its sums name.
    pub fn is_kept_by(&self, renaming: &Renaming, space: &Space) -> Result<bool, Error> {
        let renamed = self.renamed(renaming, space)?;
        for (_, difference) in differences(self, &renamed, |piece| &piece.naming) {
            if !difference.is_zero(space)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A view that the two laws give different probabilities, unless they are equal.
    pub fn differing_view(&self, other: &Self, space: &Space) -> Result<Option<Vec<Query>>, Error> {
        for (shape, difference) in differences(self, other, Piece::shape) {
            if !difference.is_zero(space)? {
                return Ok(Some(space.view(&shape, difference.point_not_zero(space)?.offset())));
            }
        }
        Ok(None)
    }

    pub fn probability(&self, view: &[Query], space: &Space) -> Result<Rational, Error> {
        let seen = space.piece(view)?;
        let of_its_shape = self.iter().filter(|(piece, _)| piece.shape() == seen.shape());
        SignedMixture(of_its_shape.map(|(piece, weight)| (&piece.coset, weight.clone())).collect())
            .mean_over(&seen.coset, space)
    }
}

/// One law less the other, in a part for each `key`. Equal cosets cancel at once.
fn differences<'a, K: Eq + Hash>(
    one: &'a Mixture,
    other: &'a Mixture,
    key: impl Fn(&'a Piece) -> K,
) -> IndexMap<K, SignedMixture<'a>, FxBuildHasher> {
    let mut parts =
        IndexMap::<K, IndexMap<&Coset, Rational, FxBuildHasher>, FxBuildHasher>::default();
    for (piece, weight) in one
        .iter()
        .map(|(piece, weight)| (piece, weight.clone()))
        .chain(other.iter().map(|(piece, weight)| (piece, -weight)))
    {
        *parts.entry(key(piece)).or_default().entry(&piece.coset).or_default() += weight;
    }
    let left = |part: IndexMap<&'a Coset, Rational, _>| {
        SignedMixture(part.into_iter().filter(|(_, weight)| !weight.is_zero()).collect())
    };
    parts.into_iter().map(|(key, part)| (key, left(part))).collect()
}

/// The function that adds up each weight times the uniform law on its coset.
struct SignedMixture<'a>(Vec<(&'a Coset, Rational)>);

impl SignedMixture<'_> {
    /// The function's mean over `region`.
    fn mean_over(&self, region: &Coset, space: &Space) -> Result<Rational, Error> {
        let mut mean = Rational::zero();
        for (coset, weight) in &self.0 {
            if let Some(dimension) = coset.meeting(region, space.field, space.meter)? {
                space.meter.spend(
                    (count(dimension) * count(space.field.order().ilog2() + 1) / count(64)).pow(2),
                )?;
                mean = exact_sum(
                    &mean,
                    weight,
                    BigInt::from(space.field.order()).pow(dimension as u32),
                );
            }
        }
        Ok(mean)
    }

    /// The function's squared norm is the sum of each weight times its mean over that coset. So it
    /// is 0 everywhere iff all those means are.
    fn coset_with_a_mean(&self, space: &Space) -> Result<Option<&Coset>, Error> {
        space.meter.spend(count(self.0.len()).pow(2) * count(STEPS_PER_PAIR))?;
        for (coset, _) in
            self.0.iter().sorted_by_key(|(coset, _)| std::cmp::Reverse(coset.dimension()))
        {
            if !self.mean_over(coset, space)?.is_zero() {
                return Ok(Some(coset));
            }
        }
        Ok(None)
    }

    fn is_zero(&self, space: &Space) -> Result<bool, Error> {
        Ok(self.coset_with_a_mean(space)?.is_none())
    }

    /// For a function that is not 0.
    fn point_not_zero(&self, space: &Space) -> Result<Coset, Error> {
        let (field, lost) =
            (space.field, || Error::Inconsistent("two laws differ, but no view does".into()));
        let mut region = self.coset_with_a_mean(space)?.ok_or_else(lost)?.clone();
        // Most points of a largest coset lie in no other, unless the field is small.
        let largest = self
            .0
            .iter()
            .map(|&(coset, _)| coset)
            .max_by_key(|coset| coset.dimension())
            .ok_or_else(lost)?;
        let simplest =
            self.0.iter().take(TRIES as usize).map(|(coset, _)| coset.point(|_| 0, field));
        let scattered = (0..TRIES)
            .map(|seed| largest.point(|at| scatter(seed, at as u64) % field.order(), field));
        for point in simplest.chain(scattered) {
            if !self.mean_over(&point, space)?.is_zero() {
                return Ok(point);
            }
        }
        // A mean is that of the slices' means, so some slice has one too.
        while region.dimension() > 0 {
            let mut slices = (0..field.order()).map(|multiple| region.slice(multiple, field));
            let with_a_mean = slices.find_map(|slice| {
                self.mean_over(&slice, space)
                    .map(|mean| (!mean.is_zero()).then_some(slice))
                    .transpose()
            });
            region = with_a_mean.ok_or_else(lost)??;
        }
        Ok(region)
    }
}

/// `sum + weight / divisor`. The operators reduce bit by bit, which is slow for a long divisor.
fn exact_sum(sum: &Rational, weight: &Rational, divisor: BigInt) -> Rational {
    let below = weight.denom() * divisor;
    let above = sum.numer() * &below + weight.numer() * sum.denom();
    let size = pircheck_internal::fraction(
        above.magnitude().clone(),
        (below * sum.denom()).magnitude().clone(),
    );
    if above.sign() == num_bigint::Sign::Minus { -size } else { size }
}
