//! The checks on a table as a whole: which (W, S) it lists, and what their probabilities add up to.

use num_traits::{One, Zero};

use super::header::Header;
use super::rows::Entry;
use super::{Problem, Problems};
use crate::exact::{abbreviated, compare, product, total};
use crate::model::{check_pairs, group_by_pair};
use crate::{Pair, Parameters, Rational, Shuffles};

/// Scales weights to probabilities. Probabilities are never scaled.
pub fn settle(
    entries: &mut [Entry],
    header: &Header<'_>,
    parameters: &Parameters,
    shuffles: Shuffles,
    problems: &mut Problems,
) {
    // With a row unread, its pair or its share would be reported as missing too.
    if !problems.is_empty() {
        return;
    }
    let groups = group_by_pair(entries.iter().map(|(row, _)| row));
    if let Err(cause) = check_pairs(parameters, shuffles, &groups) {
        let second_pair = entries.iter().find(|(row, _)| row.pair != entries[0].0.pair);
        let line = second_pair.filter(|_| shuffles.messages).and_then(|(row, _)| row.line);
        problems.push(Problem::new(line.unwrap_or(header.line), cause));
    }
    for (pair, indices) in &groups {
        let line = entries[indices[0]].0.line;
        problems
            .take(settle_pair(entries, pair, indices, header).map_err(|c| Problem::new(line, c)));
    }
}

fn settle_pair(
    entries: &mut [Entry],
    pair: &Pair,
    indices: &[usize],
    header: &Header<'_>,
) -> Result<(), String> {
    let given = indices.iter().map(|&index| &entries[index].0.probability);
    let sum = total(given).map_err(|cause| cause.to_string())?;
    let has_open = indices.iter().any(|&index| entries[index].1);
    match (header.is_weight, has_open) {
        (true, true) if sum.is_zero() => Ok(()),
        (true, true) => {
            Err("weights cannot be mixed with `?`; call the column `probability`".into())
        }
        (true, false) if sum.is_zero() => {
            Err(format!("the weights for {pair} are all 0; make at least one positive"))
        }
        (true, false) => {
            let scale = sum.recip();
            for &index in indices {
                let row = &mut entries[index].0;
                row.probability = product(&row.probability, &scale);
            }
            Ok(())
        }
        (false, true) if compare(&sum, &Rational::one()).is_le() => Ok(()),
        (false, false) if sum.is_one() => Ok(()),
        (false, _) => Err(format!(
            "the probabilities for {pair} add up to {}, not 1; write exact fractions such as 1/3, \
             or call the column `weight` to have them scaled",
            abbreviated(&sum)
        )),
    }
}
