//! The sets of stripes within which a shuffle acts.

use itertools::Itertools;

use crate::Setting;

/// A partition of the stripes. A shorter message has the first few of each block. Blocks and stripes
/// count from 0 here.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct StripeBlocks {
    /// Those of the longest message.
    stripes: u32,
    /// The stripes of each message, unless all have as many.
    lengths: Vec<u32>,
    /// The stripes of each block, in order, unless one block has them all.
    members: Vec<Vec<u32>>,
    /// For each stripe, its block and its place in that.
    homes: Vec<(u32, u32)>,
}

impl StripeBlocks {
    /// Those of a valid setting.
    pub fn of(setting: &Setting) -> Self {
        let (parts, stripe) = (setting.parts(), setting.storage().stripe());
        let stripes_of = |block: &Vec<u32>| {
            block.iter().map(|subpacket| (subpacket - 1) / stripe).dedup().collect()
        };
        let members: Vec<Vec<u32>> =
            parts.blocks.unwrap_or_default().iter().map(stripes_of).collect();
        let mut homes = vec![(0, 0); members.iter().map(Vec::len).sum()];
        for (stripes, block) in members.iter().zip(0..) {
            stripes
                .iter()
                .zip(0..)
                .for_each(|(&stripe, place)| homes[stripe as usize] = (block, place));
        }
        let lengths =
            parts.lengths.unwrap_or_default().iter().map(|length| length / stripe).collect();
        Self { stripes: setting.stripes(), lengths, members, homes }
    }

    /// One block, which every message has whole.
    pub fn single(stripes: u32) -> Self {
        Self { stripes, lengths: Vec::new(), members: Vec::new(), homes: Vec::new() }
    }

    /// How many there are.
    pub fn count(&self) -> u32 {
        self.members.len().max(1) as u32
    }

    /// The block of `stripe`, and its place in that.
    pub fn home(&self, stripe: u32) -> (u32, u32) {
        if self.homes.is_empty() { (0, stripe) } else { self.homes[stripe as usize] }
    }

    /// The stripe at this `place` of `block`.
    pub fn member(&self, block: u32, place: u32) -> u32 {
        if self.members.is_empty() { place } else { self.members[block as usize][place as usize] }
    }

    /// How many stripes of `block` the `message` has, or without one, the longest message.
    pub fn size(&self, block: u32, message: Option<u32>) -> u32 {
        let own = message.and_then(|message| self.lengths.get(message as usize - 1));
        let length = own.copied().unwrap_or(self.stripes);
        match self.members.get(block as usize) {
            Some(stripes) => stripes.partition_point(|&stripe| stripe < length) as u32,
            None => length,
        }
    }
}

/// Each run of consecutive `numbers`, as in `1..4` or `7`.
pub fn runs(numbers: &[u32]) -> impl Iterator<Item = String> {
    numbers.chunk_by(|a, b| a.checked_add(1) == Some(*b)).map(|run| match run {
        [first, .., last] => format!("{first}..{last}"),
        _ => run.iter().join(""),
    })
}
