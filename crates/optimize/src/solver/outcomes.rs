//! The outcomes that decode, known only by the types of their queries' unknown parts.

use indexmap::IndexMap;
use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::types::Types;
use crate::subspace::BitEchelon;

/// For each sorted list of N of the `unknown` types that can decode, N such subspaces that do.
pub fn decodable(
    types: &Types,
    unknown: &[usize],
    sums: u32,
    meter: &Meter,
) -> Result<Vec<Vec<usize>>, Error> {
    let from_first = (0..unknown.len()).into_par_iter().map(|first| {
        let (chosen, found) = Default::default();
        let mut search = DecodableOutcomes { types, sums, meter, chosen, found };
        // By symmetry the first query can be any one member of its type.
        let member = types.types.first(unknown[first]);
        search.choose(BitEchelon::default(), member, &unknown[first..])?;
        Ok(search.found.into_values().collect::<Vec<_>>())
    });
    Ok(from_first.collect::<Result<Vec<_>, Error>>()?.concat())
}

struct DecodableOutcomes<'a> {
    types: &'a Types,
    sums: u32,
    meter: &'a Meter<'a>,
    chosen: Vec<usize>,
    found: IndexMap<Vec<usize>, Vec<usize>, FxBuildHasher>,
}

impl DecodableOutcomes<'_> {
    fn kinds(&self) -> impl Iterator<Item = usize> {
        self.chosen.iter().map(|&span| self.types.types.of[span])
    }

    /// Adds `next` to the outcome, and completes it from `later` types. Says whether it can decode.
    fn choose(&mut self, span: BitEchelon, next: usize, later: &[usize]) -> Result<bool, Error> {
        let parameters = &self.types.space.0;
        let span = span.with(self.types.spans[next].basis());
        let left = parameters.servers as usize - self.chosen.len() - 1;
        if span.missing(parameters.subpackets) > left * self.sums as usize {
            return Ok(false);
        }
        self.chosen.push(next);
        if left == 0 {
            self.found.insert(self.kinds().collect(), self.chosen.clone());
            self.meter.hold(self.found.len() * (100 + 16 * self.chosen.len()))?;
        }
        let mut key: Vec<usize> = self.kinds().chain([0]).collect();
        for (at, &kind) in later.iter().enumerate().filter(|_| left > 0) {
            key[self.chosen.len()] = kind;
            if self.found.contains_key(&key) {
                continue;
            }
            let members = &self.types.types.members[kind];
            self.meter.spend(50 + 20 * members.len())?;
            // Past the first query, those of one type are taken in order.
            let in_order = self.chosen.len() > 1 && at == 0;
            for &member in members.iter().filter(|&&member| !in_order || member >= next) {
                if self.choose(span, member, &later[at..])? && left == 1 {
                    break;
                }
            }
        }
        self.chosen.pop();
        Ok(true)
    }
}
