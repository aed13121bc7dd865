//! After Sun and Jafar: one row, in which round k asks for sums of k messages.

use itertools::Itertools;
use pircheck_internal::{Count, count, power};

use super::partition_and_code::Partition;
use super::{Family, Subpackets};
use crate::bounds::capacity;
use crate::{Parameters, Query, Row, ShuffleSet, StripeShuffle, Sum, Term};

pub static FAMILY: Family = Family {
    name: "sun-jafar",
    source: "after Sun and Jafar (arXiv 1602.09134)",
    admits: "N >= 2, K >= 2, L = N^K; M defaults to 0 and is not used",
    rate: "C(N,K)",
    summary: "Sums over every subset of the messages, with privately permuted sub-packets.",
    complete: |design, request| {
        Subpackets(design.servers, design.messages).only(request, "L = N^K")
    },
    published_rate: |parameters| capacity(parameters.servers, parameters.messages),
    size: |parameters| (count(1), row_size(parameters, parameters.messages)),
    rows: |parameters| {
        let row = row(parameters, &Partition::singletons(parameters));
        Ok((ShuffleSet::MESSAGES.with_stripes(StripeShuffle::Subpackets), vec![row]))
    },
    extras: super::NO_EXTRAS,
};

/// The terms of a row, with room for the lists that it is built from.
pub fn row_size(parameters: &Parameters, blocks: u32) -> Count {
    count(2 * parameters.messages + 8) * power(parameters.servers, blocks)
}

/// A sum, as (block, sub-packet) picks. Block 0 is the demand's.
type Picks = Vec<(usize, u32)>;

/// Fetches the demand's block.
pub fn row(parameters: &Parameters, partition: &Partition) -> Row {
    let blocks = partition.blocks().collect_vec();
    let servers = parameters.servers as usize;
    let mut used = vec![0; blocks.len()];
    let mut fresh = |block: usize| {
        used[block] += 1;
        (block, used[block])
    };
    let mut asked: Vec<Vec<Picks>> = (0..servers).map(|_| vec![vec![fresh(0)]]).collect();
    for round in 1..blocks.len() {
        for subset in (1..blocks.len()).combinations(round) {
            for _ in 0..(servers - 1).pow(round as u32 - 1) {
                for server in 0..servers {
                    let interference: Picks = subset.iter().map(|&block| fresh(block)).collect();
                    for other in (0..servers).filter(|&other| other != server) {
                        asked[other].push([&[fresh(0)], &interference[..]].concat());
                    }
                    asked[server].push(interference);
                }
            }
        }
    }
    let sum = |picks: Picks| {
        let terms = picks.into_iter().flat_map(|(block, subpacket)| {
            blocks[block].iter().map(move |&message| Term::new(message, subpacket))
        });
        Sum::new(terms, parameters.field)
    };
    let queries = asked.into_iter().map(|sums| Query::new(sums.into_iter().map(sum)));
    Row::new(parameters.first_pair(), partition.probability.clone(), queries.collect())
}
