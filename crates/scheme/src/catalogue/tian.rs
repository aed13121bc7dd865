//! After Tian, Sun and Chen: uniform digits pick the sub-packets, and server n's digits add up to n.

use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_internal::{Count, choose, count, fraction, multinomial, product};

use super::partition_and_code::{Block, Partition};
use super::{Family, Subpackets};
use crate::bounds::capacity;
use crate::{Parameters, Query, Row, ShuffleSet, Term};

pub static FAMILY: Family = Family {
    name: "tian",
    source: "after Tian, Sun and Chen (arXiv 1808.07536)",
    admits: "N >= 2, K >= 2, L = N-1; M defaults to 0 and is not used",
    rate: "C(N,K)",
    summary: "One sum from each server, with no server shuffle: each server has its own distribution.",
    complete: |parameters, request| Subpackets(parameters.servers - 1, 1).only(request, "L = N-1"),
    published_rate: |parameters| capacity(parameters.servers, parameters.messages),
    size: |parameters| {
        let terms = count(parameters.servers) * count(parameters.messages);
        (row_count(parameters, &Partition::singletons(parameters)), terms)
    },
    rows: |design| Ok((ShuffleSet::MESSAGES, rows(design, &Partition::singletons(design)))),
    extras: super::NO_EXTRAS,
};

pub fn row_count(parameters: &Parameters, partition: &Partition) -> Count {
    let multisets = |blocks: u32| choose(blocks + parameters.servers - 1, blocks);
    partition.others.iter().map(|alike| multisets(alike.len() as u32)).product()
}

/// Fetches the demand's block. The `messages` shuffle permutes blocks that are alike, so a row
/// for each multiset of their digits is enough.
pub fn rows(parameters: &Parameters, partition: &Partition) -> Vec<Row> {
    let servers = parameters.servers;
    let blocks = partition.others.iter().flatten().collect_vec();
    let keys = BigUint::from(servers).pow(blocks.len() as u32);
    let multisets = |alike: &Vec<Block>| (0..servers).combinations_with_replacement(alike.len());
    let row = |groups: Vec<Vec<u32>>| {
        let orders = groups.iter().map(|digits| {
            multinomial(digits.iter().dedup_with_count().map(|(times, _)| times as u32))
        });
        let share = fraction(orders.product::<BigUint>(), keys.clone());
        let digits = groups.concat();
        let offset = digits.iter().fold(0, |sum, digit| (sum + digit) % servers);
        let query = |server| {
            let demanded = (&partition.demanded, (server + servers - offset) % servers);
            let picks = [demanded].into_iter().chain(blocks.iter().copied().zip(digits.clone()));
            let terms = picks.filter(|&(_, digit)| digit != 0).flat_map(|(block, digit)| {
                block.iter().map(move |&message| Term::new(message, digit))
            });
            Query::sum(terms, parameters.field)
        };
        let probability = product(&partition.probability, &share);
        Row::new(parameters.first_pair(), probability, (0..servers).map(query).collect())
    };
    partition.others.iter().map(multisets).multi_cartesian_product().map(row).collect()
}
