//! Short vectors over a prime field, packed in one word, and their spans.

use pircheck_internal::{Count, count};

/// Each coordinate has a lane of bits, and the first has the lowest.
pub type Vector = u64;

#[derive(Clone, Copy)]
pub struct Packing {
    prime: u64,
    /// The bits in a lane.
    width: u32,
}

impl Packing {
    pub fn new(prime: u64) -> Self {
        Self { prime, width: u64::BITS - (prime - 1).leading_zeros() }
    }

    pub fn max_coordinates(self) -> usize {
        (Vector::BITS / self.width) as usize
    }

    pub fn vector(self, coordinate: usize, value: u64) -> Vector {
        value << (coordinate as u32 * self.width)
    }

    pub fn entry(self, vector: Vector, coordinate: usize) -> u64 {
        vector >> (coordinate as u32 * self.width) & u64::MAX >> (u64::BITS - self.width)
    }

    /// The last coordinate that is not 0.
    pub fn pivot(self, vector: Vector) -> usize {
        (vector.ilog2() / self.width) as usize
    }

    /// Each coordinate goes to its place, or is dropped if it has none.
    pub fn moved(self, vector: Vector, places: &[Option<usize>]) -> Vector {
        let entries = places.iter().enumerate();
        entries.filter_map(|(from, to)| Some(self.vector((*to)?, self.entry(vector, from)))).sum()
    }

    fn plus_multiple(self, vector: Vector, factor: u64, other: Vector) -> Vector {
        if self.prime == 2 || factor == 0 || other == 0 {
            return vector ^ (factor * other);
        }
        let entry = |at| (self.entry(vector, at) + factor * self.entry(other, at)) % self.prime;
        (0..=self.pivot(vector | other)).map(|at| self.vector(at, entry(at))).sum()
    }

    /// Cancels the pivot of `by`, which must be 1.
    fn reduced(self, vector: Vector, by: Vector) -> Vector {
        if self.prime == 2 {
            return vector.min(vector ^ by);
        }
        self.plus_multiple(
            vector,
            (self.prime - self.entry(vector, self.pivot(by))) % self.prime,
            by,
        )
    }

    /// Widens a reduced echelon `basis`, whose vectors are in order. So equal spans have equal bases.
    pub fn insert(self, basis: &mut Vec<Vector>, vector: Vector) {
        let mut rest = basis.iter().fold(vector, |rest, &by| self.reduced(rest, by));
        if rest == 0 {
            return;
        }
        if self.prime != 2 {
            let leading = self.entry(rest, self.pivot(rest));
            let inverse = (1..self.prime).find(|factor| factor * leading % self.prime == 1);
            rest = self.plus_multiple(0, inverse.unwrap_or_default(), rest);
        }
        basis.iter_mut().for_each(|other| *other = self.reduced(*other, rest));
        basis.insert(basis.partition_point(|&other| other < rest), rest);
    }

    pub fn span(self, vectors: impl IntoIterator<Item = Vector>) -> Vec<Vector> {
        let mut basis = Vec::new();
        vectors.into_iter().for_each(|vector| self.insert(&mut basis, vector));
        basis
    }

    /// The basis of every subspace of these `coordinates`, which are in order, up to dimension `sums`.
    pub fn subspaces(self, coordinates: &[usize], sums: usize) -> Vec<Vec<Vector>> {
        let mut found: Vec<Vec<Vector>> = vec![Vec::new()];
        for (at, &pivot) in coordinates.iter().enumerate() {
            for narrower in 0..found.len() {
                let basis = found[narrower].clone();
                if basis.len() == sums {
                    continue;
                }
                let is_free = |&&coordinate: &&usize| {
                    basis.iter().all(|&other| self.pivot(other) != coordinate)
                };
                let mut vectors = vec![self.vector(pivot, 1)];
                for &free in coordinates[..at].iter().filter(is_free) {
                    let with_each_value = |vector: Vector| {
                        (0..self.prime).map(move |value| vector + self.vector(free, value))
                    };
                    vectors = vectors.into_iter().flat_map(with_each_value).collect();
                }
                found.extend(vectors.into_iter().map(|vector| [&basis[..], &[vector]].concat()));
            }
        }
        found
    }

    /// How many there are, by the recurrence of the Gaussian binomials.
    pub fn subspace_count(self, coordinates: usize, sums: usize) -> Count {
        let mut by_dimension = vec![count(0); sums.min(coordinates) + 1];
        by_dimension[0] = count(1);
        for _ in 0..coordinates {
            for dimension in (1..by_dimension.len()).rev() {
                let without = by_dimension[dimension] * count(self.prime).pow(dimension as u32);
                by_dimension[dimension] = without + by_dimension[dimension - 1];
            }
        }
        by_dimension.into_iter().sum()
    }
}
