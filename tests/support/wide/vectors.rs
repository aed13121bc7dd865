//! Dense linear algebra modulo a small prime.

use std::collections::BTreeSet;

use itertools::Itertools;

pub type Vector = Vec<u64>;

pub fn rank<'a>(vectors: impl IntoIterator<Item = &'a Vector>, prime: u64) -> usize {
    let mut rows = vectors.into_iter().cloned().collect_vec();
    let mut rank = 0;
    for column in 0..rows.first().map_or(0, Vec::len) {
        let Some(at) = rows.iter().position(|row| row[column] != 0) else { continue };
        let pivot = rows.swap_remove(at);
        for row in &mut rows {
            let factor = prime - row[column];
            for (entry, above) in row.iter_mut().zip(&pivot) {
                *entry = (*entry * pivot[column] + factor * above) % prime;
            }
        }
        rank += 1;
    }
    rank
}

/// Every list with one item from each of `choices`.
pub fn every_choice<T: Clone>(choices: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    choices.into_iter().multi_cartesian_product().collect()
}

pub fn every_vector(length: usize, prime: u64) -> Vec<Vector> {
    every_choice(vec![(0..prime).collect(); length])
}

/// Every combination of `vectors`, of which there is at least one.
pub fn whole_span(vectors: &[Vector], prime: u64) -> BTreeSet<Vector> {
    let combination = |factors: Vector| {
        let entry = |at| {
            factors
                .iter()
                .zip(vectors)
                .map(|(factor, vector): (_, &Vector)| factor * vector[at])
                .sum::<u64>()
                % prime
        };
        (0..vectors[0].len()).map(|at: usize| entry(at)).collect()
    };
    every_vector(vectors.len(), prime).into_iter().map(combination).collect()
}

pub fn invertible_matrices(size: usize, prime: u64) -> Vec<Vec<Vector>> {
    let all = every_choice(vec![every_vector(size, prime); size]);
    all.into_iter().filter(|matrix| rank(matrix, prime) == size).collect()
}

/// The first is the identity.
pub fn permutation_matrices(size: usize) -> Vec<Vec<Vector>> {
    let unit = |one: usize| (0..size).map(|at| u64::from(at == one)).collect();
    (0..size).permutations(size).map(|order| order.into_iter().map(unit).collect()).collect()
}
