//! What the probabilities of each (W, S) add up to.

use num_traits::{One, Zero};
use pircheck_internal::{abbreviated, compare, product, total};

use super::header::Header;
use super::rows::{Draft, Entry};
use super::{Problem, Problems};
use crate::budget::Meter;
use crate::linear::missing_subpacket;
use crate::model::cases::RowsByPair;
use crate::table::fault::{Cause, Fault, Parsed};
use crate::{Budget, Pair, Parameters, Rational};

/// Scales weights to probabilities. Probabilities are never scaled.
pub fn settle(
    draft: &mut Draft,
    cases: &RowsByPair,
    header: &Header,
    parameters: &Parameters,
    problems: &mut Problems,
) {
    let are_weights = header.is_weight || header.probability.is_none();
    let (rounded, is_plain) = (draft.notes.rounded(), draft.has_plain_messages);
    for (pair, indices) in cases {
        let line = draft.entries[indices[0]].row.line;
        let mut group = CaseRows { entries: &mut draft.entries, indices, pair };
        let settled = match are_weights {
            true => group.scale_weights(),
            false => group.check_probabilities(is_plain.then_some(parameters), rounded.as_deref()),
        };
        problems.take(settled.map_err(|fault| Problem::new(line, fault)));
    }
}

/// The rows of one (W, S).
struct CaseRows<'a> {
    entries: &'a mut [Entry],
    indices: &'a [usize],
    pair: &'a Pair,
}

impl CaseRows<'_> {
    fn members(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.indices.iter().map(|&index| &self.entries[index])
    }

    fn sum(&self) -> Parsed<Rational> {
        Ok(total(self.members().map(|entry| &entry.row.probability))?)
    }

    fn scale_weights(&mut self) -> Parsed<()> {
        let sum = self.sum()?;
        match (self.members().any(|entry| entry.is_open), sum.is_zero()) {
            (true, true) => return Ok(()),
            (true, false) => {
                return Err("weights cannot be mixed with `?`; write every number as a \
                                         probability, and call the column `probability`"
                    .into());
            }
            (false, true) => {
                return Err(format!(
                    "the weights for {} are all 0; make at least one positive",
                    self.pair
                )
                .into());
            }
            (false, false) => {}
        }
        let scale = sum.recip();
        for &index in self.indices {
            let row = &mut self.entries[index].row;
            row.probability = product(&row.probability, &scale);
        }
        Ok(())
    }

    /// With the `parameters` of a table whose messages are plain, it can tell whether the lines are sums.
    fn check_probabilities(
        &self,
        parameters: Option<&Parameters>,
        rounded: Option<&str>,
    ) -> Parsed<()> {
        let sum = self.sum()?;
        let leaves_room =
            || self.members().any(|entry| entry.is_open) && compare(&sum, &Rational::one()).is_le();
        if sum.is_one() || leaves_room() {
            return Ok(());
        }
        let start =
            format!("the probabilities for {} add up to {}, not 1", self.pair, abbreviated(&sum));
        let numbers = || self.members().map(|entry| &entry.row.probability);
        if numbers().all(Rational::is_one) {
            let as_sums = format!(
                "{start}; if these lines make one outcome, a sum to a line, pass --lines sums"
            );
            // Merging outcomes can hide a leak, so only lines that are seen not to decode get a command to try.
            match parameters.filter(|_| self.members().all(Entry::is_plain)) {
                None => {
                    return Err(format!(
                        "{as_sums}; if each is an outcome, call the column `weight`"
                    )
                    .into());
                }
                Some(parameters) if self.some_may_decode(parameters) => {}
                Some(_) => return Err(Fault::because(Cause::Missing, as_sums)),
            }
        }
        let fix = match rounded {
            _ if numbers().all(Rational::is_integer) && !sum.is_zero() => {
                "if these whole numbers are weights, call the column `weight` to have them scaled"
                    .into()
            }
            Some(rounded) => format!("{rounded}, so write exact fractions"),
            None => "correct them, as exact fractions such as 1/3, and see that no row is missing"
                .to_owned(),
        };
        Err(format!("{start}; {fix}").into())
    }

    fn some_may_decode(&self, parameters: &Parameters) -> bool {
        let meter = Meter::new(&Budget::default(), "reading");
        let decodes =
            |entry: &Entry| missing_subpacket(parameters, self.pair, &entry.row.queries, &meter);
        self.members().any(|entry| !matches!(decodes(entry), Ok(Some(_))))
    }
}
