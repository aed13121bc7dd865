//! After Kadhe et al.: split the messages into g blocks, so that the user holds all of the demand's
//! block but the demand, and ask one server for the sum of each block.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::One;
use pircheck_internal::{Count, HUGE, binomial, count, fraction, multinomial};

use super::{Extras, Family, NO_EXTRAS, Subpackets, block_count};
use crate::{Parameters, Query, Rational, Row, ShuffleSet, Sum, Term};

pub static FAMILY: Family = Family {
    name: "partition-and-code",
    source: "after Kadhe et al. (arXiv 1709.00112)",
    admits: "N = 1, K >= 2, 0 <= M <= K-1, L = 1",
    rate: "1/g",
    summary: "One server sums each of g blocks; the demand's block holds only W and side information.",
    complete: |_, request| Subpackets(1, 1).only(request, "L = 1"),
    published_rate: |parameters| fraction(1u32, block_count(parameters)),
    size: |parameters| (Partition::count(parameters), count(4 * parameters.messages)),
    rows: |parameters| {
        let sum =
            |block: &Block| Sum::new(block.iter().map(|&m| Term::new(m, 1)), parameters.field);
        let row = |partition: Partition| {
            let query = Query::new(partition.blocks().map(sum));
            Row::new(parameters.first_pair(), partition.probability, vec![query])
        };
        Ok((ShuffleSet::MESSAGES, Partition::all(parameters).map(row).collect()))
    },
    extras: Extras { fixed_servers: Some(1), uses_side_information: true, ..NO_EXTRAS },
};

pub type Block = Vec<u32>;

/// A partition for W = 1 and S = {2..M+1}, standing for all that the `messages` shuffle makes of it.
pub struct Partition {
    pub probability: Rational,
    pub demanded: Block,
    /// The other blocks, grouped by their size and by how much side information they have.
    pub others: Vec<Vec<Block>>,
}

impl Partition {
    fn new(size: &Parameters, probability: Rational, demanded: Block, others: Vec<Block>) -> Self {
        let last_held = size.side_information + 1;
        let kind = |block: &Block| (block.len(), block.iter().filter(|&&m| m <= last_held).count());
        let groups = others.into_iter().chunk_by(kind);
        let others = groups.into_iter().map(|(_, alike)| alike.collect()).collect();
        Self { probability, demanded, others }
    }

    /// Each message as a block of its own.
    pub fn singletons(parameters: &Parameters) -> Self {
        let others = (2..=parameters.messages).map(|message| vec![message]).collect();
        Self::new(parameters, Rational::one(), vec![1], others)
    }

    /// The demand's block, then the others.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        [&self.demanded].into_iter().chain(self.others.iter().flatten())
    }

    /// The demand's block is drawn by size. If it is the short one, the side information left
    /// over is dealt into the full blocks, and each way to spread it is a partition of its own.
    pub fn all(parameters: &Parameters) -> impl Iterator<Item = Self> {
        let (messages, size) = (parameters.messages, parameters.side_information + 1);
        let (full_blocks, short) = (messages / size, messages % size);
        let interference = (size + 1..=messages).collect_vec();
        let others = interference.chunks(size as usize).map(<[u32]>::to_vec).collect();
        let share = fraction(messages - short, messages);
        let in_full_block = Self::new(parameters, share, (1..=size).collect(), others);
        let spreads = spreads(size - short, full_blocks).take_while(move |_| short > 0);
        let in_short_block = spreads.map(move |mut spread| {
            spread.resize(full_blocks as usize, 0);
            let orders = multinomial(spread.iter().dedup_with_count().map(|(n, _)| n as u32));
            let seats: BigUint = spread.iter().map(|&held| binomial(size, held)).product();
            let deals = binomial(messages - short, size - short);
            let (mut side, mut interference) = (short + 1..=size, size + 1..=messages);
            let others = spread.iter().map(|&held| {
                let rest = interference.by_ref().take((size - held) as usize);
                side.by_ref().take(held as usize).chain(rest).collect()
            });
            let share = fraction(orders * seats * short, deals * messages);
            Self::new(parameters, share, (1..=short).collect(), others.collect())
        });
        [in_full_block].into_iter().chain(in_short_block)
    }

    /// How many partitions [`Self::all`] yields.
    pub fn count(parameters: &Parameters) -> Count {
        let size = parameters.side_information + 1;
        let (full_blocks, short) = (parameters.messages / size, parameters.messages % size);
        if short == 0 {
            return count(1);
        }
        let spare = (size - short) as usize;
        let mut ways = vec![count(0); spare + 1];
        ways[0] = count(1);
        for part in 1..=spare.min(full_blocks as usize) {
            for total in part..=spare {
                ways[total] = ways[total] + ways[total - part];
            }
            if ways[spare] == HUGE {
                break;
            }
        }
        ways[spare] + count(1)
    }
}

/// The ways to write `total` as at most `parts` positive numbers, largest first.
fn spreads(total: u32, parts: u32) -> impl Iterator<Item = Vec<u32>> {
    let mut unfinished = vec![(Vec::new(), total)];
    std::iter::from_fn(move || {
        while let Some((start, left)) = unfinished.pop() {
            if left == 0 {
                return Some(start);
            }
            let smallest = left.div_ceil(parts - start.len() as u32);
            let largest = start.last().map_or(left, |&last| left.min(last));
            let longer = |next| ([&start[..], &[next]].concat(), left - next);
            unfinished.extend((smallest..=largest).map(longer));
        }
        None
    })
}
