//! After Erhili and Heidarzadeh (arXiv 2401.16630): hides the side set too, with L = N-1.

use itertools::iproduct;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};
use pircheck_internal::{binomial, count, fraction, product};

use super::{Design, Extras, Family, NO_EXTRAS, ShuffledRows, Subpackets};
use crate::bounds::private_side_capacity;
use crate::{
    Error, Parameters, Query, Question, Row, Secrecy, ShuffleSet, StripeShuffle, Term, require,
};

pub static FAMILY: Family = Family {
    name: "erhili",
    source: "after Erhili and Heidarzadeh (arXiv 2401.16630)",
    admits: "N >= 2, K >= 2, 0 <= M <= min(N,K)-1, L = N-1",
    rate: "C(N,K-M)",
    summary: "One sum from each server. It hides S as well as W, which is what it is asked by default.",
    complete: |design, request| {
        let Parameters { servers, side_information: held, .. } = design.parameters;
        require(servers > held, || format!("needs N >= M+1, but N = {servers} and M = {held}"))?;
        Subpackets(servers - 1, 1).only(request, "L = N-1")
    },
    published_rate: |design| {
        private_side_capacity(design.servers, design.messages, design.side_information)
    },
    size: |design| {
        let Parameters { servers, messages, side_information: held, .. } = design.parameters;
        (count(2) * count(held + 1) * count(messages - held), count(servers) * count(messages))
    },
    rows,
    extras: Extras {
        uses_side_information: true,
        promise: |_| Question::default().with_privacy(Secrecy::DemandAndSide),
        ..NO_EXTRAS
    },
};

/// m(0) to m(K-1): the weight of each support of that size for the query without the demand.
fn support_weights(design: &Design) -> Vec<BigUint> {
    let (held, mut sum) = (design.side_information, BigInt::zero());
    let mut weights = vec![BigUint::one()];
    for size in 1..design.messages {
        if size > held {
            // Horner's rule: the sum gains its term for k = s - M - 1, and one more factor N - 1.
            let k = size - held - 1;
            let ways = BigInt::from(binomial((held + k).saturating_sub(1), k));
            sum = (if k % 2 == 0 { sum + ways } else { sum - ways }) * (design.servers - 1);
        }
        weights.push(sum.to_biguint().unwrap_or_default());
    }
    weights
}

fn rows(design: &Design) -> Result<ShuffledRows, Error> {
    let (held, others) = (design.side_information, design.messages - design.side_information - 1);
    let (weights, whole) = (support_weights(design), BigUint::from(design.servers).pow(others));
    let mut rows = Vec::new();
    for (from_side, interfering) in iproduct!(0..=held, 0..=others) {
        let ways = binomial(held, from_side) * binomial(others, interfering);
        let probability =
            fraction(ways * &weights[(from_side + interfering) as usize], whole.clone());
        let left_out = held - from_side;
        for (dropping, share) in [(from_side, 1), (0, left_out)] {
            let probability = product(&probability, &fraction(share, left_out + 1));
            if !probability.is_zero() {
                let queries = queries(design, from_side, interfering, dropping);
                rows.push(Row::new(design.first_pair(), probability, queries));
            }
        }
    }
    Ok((ShuffleSet::MESSAGES.with_stripes(StripeShuffle::Subpackets).with_servers(true), rows))
}

/// A is the first `from_side` messages of S, and B the first `interfering` others. In `dropping` of
/// the queries for the demand, A less one message takes the place of S.
fn queries(design: &Design, from_side: u32, interfering: u32, dropping: u32) -> Vec<Query> {
    let after_side = design.side_information + 2;
    let (side, a, b) = (2..after_side, 2..2 + from_side, after_side..after_side + interfering);
    let query = |known: Vec<u32>, wanted: Option<Term>| {
        let firsts = known.into_iter().chain(b.clone()).map(|message| Term::new(message, 1));
        Query::sum(firsts.chain(wanted), design.field)
    };
    let for_demand = (1..=design.subpackets).map(|subpacket| {
        let known = match subpacket <= dropping {
            true => a.clone().filter(|&message| message != subpacket + 1).collect(),
            false => side.clone().collect(),
        };
        query(known, Some(Term::new(1, subpacket)))
    });
    [query(a.clone().collect(), None)].into_iter().chain(for_demand).collect()
}
