//! Splitting a sweep into shards, and the manifest from which they are joined again.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::str::FromStr;

use itertools::Itertools;
use pircheck_api::SweepRecord;
use pircheck_internal::{Count, count};
use serde::{Deserialize, Serialize};

pub const MANIFEST: &str = "shard.json";
pub const MANIFEST_FORMAT: u32 = 1;
pub const MAX_SHARDS: u32 = 1_000_000;

/// Share `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, derive_more::Display)]
#[display("{index}/{count}")]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    /// A digest of the version, the options and every point of the whole sweep.
    pub sweep: String,
    pub shard: Shard,
    /// The number of points in the whole sweep.
    pub points: usize,
    /// This shard's records, each with its position in the whole sweep.
    pub records: Vec<(usize, SweepRecord)>,
    /// Digests of the records, and of each report by name, as they were written.
    pub records_digest: String,
    pub report_digests: BTreeMap<String, String>,
}

impl Shard {
    pub fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= MAX_SHARDS
    }

    /// The positions of this shard's points. This is longest-processing-time scheduling: the points
    /// are taken by falling cost, and each goes to the shard that has the least work so far.
    pub fn select(self, costs: &[Count]) -> Vec<usize> {
        let mut loads: BinaryHeap<_> =
            (1..=self.count).map(|shard| Reverse((count(0), shard))).collect();
        let by_falling_cost = (0..costs.len()).sorted_by_key(|&point| Reverse(costs[point]));
        let mine = by_falling_cost.filter(|&point| {
            loads.peek_mut().is_some_and(|mut least_loaded| {
                let Reverse((load, shard)) = &mut *least_loaded;
                *load += costs[point];
                *shard == self.index
            })
        });
        mine.sorted_unstable().collect()
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/');
        let shard =
            parts.and_then(|(i, n)| Some(Self { index: i.parse().ok()?, count: n.parse().ok()? }));
        shard.filter(|shard| shard.is_valid()).ok_or(format!(
            "write i/n with 1 <= i <= n <= {MAX_SHARDS}, such as 1/4: shards count from 1"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_share_out_the_cost_and_not_the_count() {
        let costs = [1, 1, 1, 1, 4, 1, 1, 10].map(count);
        let shares = [1, 2].map(|index| Shard { index, count: 2 }.select(&costs));
        assert_eq!(shares, [vec![7], vec![0, 1, 2, 3, 4, 5, 6]]);
    }
}
