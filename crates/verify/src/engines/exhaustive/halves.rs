//! The arrangements of some letters, as those of two halves of the places.
//!
//! Each half has few, and all orbits share them. So an arrangement of the whole costs one addition.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::alphabet::{Alphabet, Code, Places};

/// Some sorted letters for the first half, and the others for the second, each by its number.
pub type Split = [usize; 2];

pub struct Halves {
    sizes: [usize; 2],
    letters: [IndexSet<Vec<u32>, FxBuildHasher>; 2],
}

impl Halves {
    pub fn of(places: usize) -> Self {
        let first = places / 2;
        Self { sizes: [first, places - first], letters: Default::default() }
    }

    /// Every way to share the sorted `letters` between the halves.
    pub fn splits(&mut self, letters: &[u32]) -> Vec<Split> {
        let runs = letters.chunk_by(|a, b| a == b);
        let cuts =
            runs.map(|run| (0..=run.len()).map(|at| run.split_at(at))).multi_cartesian_product();
        let mut splits = Vec::new();
        for cut in cuts {
            let (first, second): (Vec<_>, Vec<_>) = cut.into_iter().unzip();
            let (first, second) = (first.concat(), second.concat());
            if first.len() <= self.sizes[0] && second.len() <= self.sizes[1] {
                splits.push([
                    self.letters[0].insert_full(first).0,
                    self.letters[1].insert_full(second).0,
                ]);
            }
        }
        splits
    }

    /// For each half of `places`, the codes of each of its sets of letters.
    pub fn arrange(&self, alphabet: &Alphabet, places: Places) -> [Vec<Vec<Code>>; 2] {
        let without_lowest = |places: Places| places & (places - 1);
        let second = (0..self.sizes[0]).fold(places, |left, _| without_lowest(left));
        [(0, places ^ second), (1, second)].map(|(half, places)| {
            self.letters[half].iter().map(|letters| alphabet.arrange(letters, places)).collect()
        })
    }
}
