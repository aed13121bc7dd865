//! Wang, Heidarzadeh and Sprintson (arXiv 2401.16628): one row for each value of their I.

use std::str::FromStr;

use itertools::Itertools;
use num_traits::{One, Signed};
use pircheck_internal::{abbreviated, count, fraction, product, total};

use super::{Extras, Family, NO_EXTRAS, Subpackets, block_count};
use crate::{
    Error, Field, Parameters, Phrase, Query, Rational, Row, ShuffleSet, StripeShuffle, Term,
    require, table,
};

pub static FAMILY: Family = Family {
    name: "wang",
    source: "Wang, Heidarzadeh and Sprintson (arXiv 2401.16628)",
    admits: "N >= 2, K >= 2, 0 <= M <= K-1, 1 <= L <= N-1 (default N-1)",
    rate: "R = L / (L + 1 - P_0)",
    summary: "At most one sum from each server. With L < N-1 it uses the first L+1 servers.",
    complete: |parameters, request| {
        let most = parameters.servers - 1;
        let subpackets = request.subpackets.unwrap_or(most);
        require(subpackets <= most, || format!("needs L <= N-1 = {most}, but L = {subpackets}"))?;
        Ok((Subpackets(subpackets, 1), request.field.unwrap_or(Field::BINARY)))
    },
    published_rate: |design| published_rate(design),
    size: |parameters| {
        let used = parameters.subpackets + 1;
        let orders = if used == parameters.servers { 1 } else { used };
        let average_sum = (parameters.messages + parameters.side_information) / 2 + 1;
        (count(block_count(parameters)) * count(orders), count(used / orders) * count(average_sum))
    },
    rows: |parameters| {
        let first = total(relative_probabilities(parameters, Rational::one()).iter())?.recip();
        Ok(rows_with(parameters, &relative_probabilities(parameters, first)))
    },
    extras: Extras { uses_side_information: true, ..NO_EXTRAS },
};

/// P_k = P_0 L^k r_k for k in 0..g, where L+1 servers are in use.
fn relative_probabilities(parameters: &Parameters, first: Rational) -> Vec<Rational> {
    let mut probabilities = vec![first];
    for k in 1..block_count(parameters) {
        probabilities.push(product(&probabilities[k as usize - 1], &step(parameters, k)));
    }
    probabilities
}

/// P_k / P_(k-1) = L (K/(M+1) - k) / k.
fn step(parameters: &Parameters, k: u32) -> Rational {
    let covered = k * (parameters.side_information + 1);
    fraction(u64::from(parameters.subpackets) * u64::from(parameters.messages - covered), covered)
}

/// Theorem 1, and Theorem 3 for L < N-1.
fn published_rate(parameters: &Parameters) -> Rational {
    let plus_one = |x: Rational| Rational::new_raw(x.numer() + x.denom(), x.denom().clone());
    let horner = |inner, k| plus_one(product(&inner, &step(parameters, k)));
    let inverse_first = (1..block_count(parameters)).rev().fold(Rational::one(), horner);
    let (top, bottom) = (inverse_first.numer().magnitude(), inverse_first.denom().magnitude());
    fraction(top * parameters.subpackets, top * (parameters.subpackets + 1) - bottom)
}

pub fn rows_with(parameters: &Parameters, probabilities: &[Rational]) -> super::ShuffledRows {
    let pair = parameters.first_pair();
    let used = parameters.subpackets as usize + 1;
    let all_servers = used == parameters.servers as usize;
    let mut rows = Vec::new();
    for (probability, k) in probabilities.iter().zip(0..) {
        let queries = step_one(parameters, k);
        if all_servers {
            rows.push(Row::new(pair.clone(), probability.clone(), queries));
            continue;
        }
        // The `servers` shuffle would involve the idle servers. So v1 takes each place in turn,
        // and shuffling the demand's sub-packets supplies every order of the other queries.
        let share = product(probability, &fraction(1u32, used));
        for place in 0..used {
            let mut placed = queries.clone();
            placed[..=place].rotate_left(1);
            placed.resize(parameters.servers as usize, Query::default());
            rows.push(Row::new(pair.clone(), share.clone(), placed));
        }
    }
    (ShuffleSet::MESSAGES.with_stripes(StripeShuffle::Subpackets).with_servers(all_servers), rows)
}

/// v1..v(L+1) for I = k, W = 1 and S = {2..M+1}. The shuffles make the paper's other choices.
fn step_one(parameters: &Parameters, k: u32) -> Vec<Query> {
    let Parameters { messages, subpackets, field, .. } = *parameters;
    let block = parameters.side_information + 1;
    let last = (k + 1) * block;
    let first_subpacket = |message| Term::new(message, 1);
    let interference = (block + 1..=last.min(messages)).map(first_subpacket);
    let side = (2..=block).map(first_subpacket);
    // b1 fills the last row's v1 up to a whole number of blocks.
    let b1 = side.clone().take(last.saturating_sub(messages) as usize);
    let with_demand = (1..=subpackets).map(|subpacket| {
        let terms = [Term::new(1, subpacket)].into_iter().chain(side.clone());
        Query::sum(terms.chain(interference.clone()), field)
    });
    [Query::sum(b1.chain(interference.clone()), field)].into_iter().chain(with_demand).collect()
}

/// A replacement for P_0..P_(g-1) of `wang`. It reads from `uniform` or `1/3,2/3`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Probabilities {
    /// Each is 1/g.
    Uniform,
    /// These g values.
    Given(Vec<Rational>),
}

impl Probabilities {
    pub(super) fn resolve(&self, parameters: &Parameters) -> Result<Vec<Rational>, Error> {
        let blocks = block_count(parameters);
        let Self::Given(values) = self else {
            return Ok(vec![fraction(1u32, blocks); blocks as usize]);
        };
        let refuse =
            |rule: String| Err(Error::BadOption(Phrase::about("probabilities").then(rule)));
        if values.len() != blocks as usize {
            let given = values.len();
            return refuse(format!(" needs g = ceil(K/(M+1)) = {blocks} values, but has {given}"));
        }
        require(!values.iter().any(Signed::is_negative), || "a probability is negative".into())?;
        let sum = total(values.iter())?;
        if !sum.is_one() {
            return refuse(format!(" must add up to exactly 1, not {}", abbreviated(&sum)));
        }
        Ok(values.clone())
    }
}

impl FromStr for Probabilities {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if text.trim().eq_ignore_ascii_case("uniform") {
            return Ok(Self::Uniform);
        }
        text.split(',').map(table::parse_number).try_collect().map(Self::Given)
    }
}
