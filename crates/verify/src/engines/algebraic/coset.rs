//! A view whose coefficients are affine in uniform names is uniform on a coset.

use itertools::Itertools;
use pircheck_internal::count;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::linear::{Span, SparseVector, plus_multiple, sparse_vector};
use pircheck_scheme::{Error, Field};

use super::costs::STEPS_PER_ENTRY;

/// One coefficient of a view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    /// 0 for a shared symbol.
    pub message: u32,
    /// Of the stored symbol, or among the shared ones.
    pub number: u32,
    /// The sum's place among all of the view.
    pub sum: u32,
}

pub type Point = SparseVector<Slot>;

/// Two cosets are equal iff these are: the basis is reduced, and the offset is 0 where it leads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Coset {
    basis: Vec<Point>,
    offset: Point,
}

impl Coset {
    pub fn new(
        offset: &Point,
        directions: impl IntoIterator<Item = Point>,
        field: Field,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let (mut coset, mut offset_left) =
            (Self { basis: Vec::new(), offset: Vec::new() }, &offset[..]);
        for (block, last_slot) in independent_blocks(directions) {
            meter
                .spend(count(block.iter().map(Vec::len).sum::<usize>()) * count(STEPS_PER_ENTRY))?;
            let span = Span::of(block, field, meter)?;
            let (within, later) =
                offset_left.split_at(offset_left.partition_point(|&(slot, _)| slot <= last_slot));
            coset.offset.extend(span.remainder(within)?);
            coset.basis.extend(span.into_reduced()?);
            offset_left = later;
        }
        meter.spend(count(offset.len() + 1) * count(STEPS_PER_ENTRY))?;
        coset.offset.extend(offset_left);
        Ok(coset)
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    pub fn entries(&self) -> usize {
        self.offset.len() + self.basis.iter().map(Vec::len).sum::<usize>()
    }

    /// One of its points.
    pub fn offset(&self) -> &Point {
        &self.offset
    }

    /// The coset after a one-to-one change of the slots.
    pub fn moved(
        &self,
        image: impl Fn(Slot) -> Slot,
        field: Field,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let moved = |vector: &Point| {
            vector.iter().map(|&(slot, value)| (image(slot), value)).sorted_unstable().collect_vec()
        };
        let (offset, mut basis) = (moved(&self.offset), self.basis.iter().map(moved).collect_vec());
        // Each leading slot is 0 in all else. So if the same entries lead, the basis is still reduced.
        if !basis.iter().zip(&self.basis).all(|(new, old)| new[0].0 == image(old[0].0)) {
            return Self::new(&offset, basis, field, meter);
        }
        meter.spend(count(self.entries() + 1) * count(STEPS_PER_ENTRY))?;
        basis.sort_by_key(|vector| vector[0].0);
        Ok(Self { basis, offset })
    }

    /// The dimension of the sum of the two subspaces, if the cosets meet. Then a uniform point of
    /// one equals a uniform point of the other with probability q to the minus that.
    pub fn meeting(
        &self,
        other: &Self,
        field: Field,
        meter: &Meter,
    ) -> Result<Option<usize>, Error> {
        let gap = plus_multiple(&self.offset, field.negate(1), &other.offset, field);
        let differences =
            Self::new(&gap, self.basis.iter().chain(&other.basis).cloned(), field, meter)?;
        Ok(differences.offset.is_empty().then(|| differences.dimension()))
    }

    /// The coset that is just the point with this multiple of each basis vector.
    pub fn point(&self, multiple: impl Fn(usize) -> u64, field: Field) -> Self {
        let scaled = self.basis.iter().enumerate().flat_map(|(at, vector)| {
            let times = multiple(at);
            vector.iter().map(move |&(slot, value)| (slot, field.multiply(times, value)))
        });
        let offset = sparse_vector(self.offset.iter().copied().chain(scaled), field);
        Self { basis: Vec::new(), offset }
    }

    /// The part in which the last basis vector has this multiple. The q parts make the whole.
    pub fn slice(&self, multiple: u64, field: Field) -> Self {
        let Some((last, rest)) = self.basis.split_last() else { return self.clone() };
        Self { basis: rest.to_vec(), offset: plus_multiple(&self.offset, multiple, last, field) }
    }
}

/// The vectors that are not 0, in groups whose ranges of slots do not overlap, each with its last
/// slot. Each group is eliminated alone, so masks that keep to one message cost time linear in K.
fn independent_blocks(vectors: impl IntoIterator<Item = Point>) -> Vec<(Vec<Point>, Slot)> {
    let vectors = vectors.into_iter().filter(|vector| !vector.is_empty());
    let mut blocks = Vec::<(Vec<Point>, Slot)>::new();
    for vector in vectors.sorted_by_key(|vector| vector[0].0) {
        let (first, last) = (vector[0].0, vector[vector.len() - 1].0);
        match blocks.last_mut() {
            Some((block, end)) if first <= *end => {
                block.push(vector);
                *end = last.max(*end);
            }
            _ => blocks.push((vec![vector], last)),
        }
    }
    blocks
}
