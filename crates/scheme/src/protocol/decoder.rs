//! The user's second role: rebuild the demand from the answers and the user's own copies.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Write};

use twox_hash::XxHash3_128;

use super::message::{HEADER_BYTES, header};
use super::server::answered_sums;
use super::{Error, Layout, Message, xor_into};
use crate::budget::Meter;
use crate::linear::recipes;
use crate::{Budget, Pair, Query, Sum, require};

/// Writes the demand to `output`, and gives the bytes downloaded from each server.
///
/// `held` has the user's copies, in the order of [`Pair::side`]. The digest is checked last, so
/// after an error the output must be thrown away.
///
/// # Errors
///
/// If the queries do not yield the demand, a copy is stale, or reading or writing fails.
pub fn decode(
    layout: &Layout,
    pair: &Pair,
    queries: &[Query],
    answers: &mut [impl Read],
    held: &[Message],
    output: &mut impl Write,
) -> Result<Vec<u64>, Error> {
    pair.validate(&layout.parameters)?;
    require(answers.len() == queries.len() && held.len() == pair.side().len(), || {
        "decoding needs an answer for each query and a copy of each message in S".into()
    })?;
    if held.iter().any(|copy| copy.length > layout.capacity()) {
        return Err(Error::Stale);
    }
    let plan = DecodingPlan::new(layout, pair, queries)?;
    let mut downloaded = vec![0; answers.len()];
    let mut unpadder = Unpadder::default();
    let (mut chunk, mut decoded) = (Vec::new(), Vec::new());
    for stripe in (0..).map_while(|index| layout.stripe(index)) {
        let width = stripe.chunk_bytes;
        chunk.resize(width, 0);
        decoded.clear();
        decoded.resize(width * layout.parameters.subpackets as usize, 0);
        let mut add = |chunk: &[u8], target: usize| xor_into(&mut decoded[target * width..], chunk);
        for (server, targets) in &plan.answered {
            answers[*server].read_exact(&mut chunk)?;
            downloaded[*server] += width as u64;
            targets.iter().for_each(|&target| add(&chunk, target));
        }
        for (&(copy, subpacket), targets) in &plan.held {
            held[copy].read_chunk(pair.side()[copy], stripe, subpacket, &mut chunk)?;
            targets.iter().for_each(|&target| add(&chunk, target));
        }
        output.write_all(unpadder.content_of(&decoded))?;
    }
    if unpadder.is_intact(pair.demand()) { Ok(downloaded) } else { Err(Error::Stale) }
}

/// Which sub-packets of the demand each incoming chunk is added to.
struct DecodingPlan {
    /// For each answered sum in order, its server and its targets.
    answered: Vec<(usize, Vec<usize>)>,
    /// The targets of each (copy, sub-packet) that has to be taken out again.
    held: BTreeMap<(usize, u32), BTreeSet<usize>>,
}

impl DecodingPlan {
    fn new(layout: &Layout, pair: &Pair, queries: &[Query]) -> Result<Self, Error> {
        let mut plan = Self { answered: Vec::new(), held: BTreeMap::new() };
        let mut sums = Vec::<&Sum>::new();
        for (server, query) in queries.iter().enumerate() {
            sums.extend(answered_sums(query, layout)?);
            plan.answered.resize(sums.len(), (server, Vec::new()));
        }
        let meter = Meter::new(&Budget::default(), "decoding");
        for (target, recipe) in recipes(&layout.parameters, pair, &sums, &meter)?.iter().enumerate()
        {
            for &source in recipe.as_ref().ok_or(Error::Undecodable(target as u32 + 1))? {
                plan.answered[source].1.push(target);
                for term in sums[source].terms() {
                    let Ok(copy) = pair.side().binary_search(&term.message) else { continue };
                    let targets = plan.held.entry((copy, term.subpacket)).or_default();
                    if !targets.remove(&target) {
                        targets.insert(target);
                    }
                }
            }
        }
        plan.held.retain(|_, targets| !targets.is_empty());
        Ok(plan)
    }
}

/// Takes the header and the padding off a padded message as it streams by.
#[derive(Default)]
struct Unpadder {
    header: Vec<u8>,
    length: u64,
    hasher: XxHash3_128,
}

impl Unpadder {
    fn content_of<'a>(&mut self, bytes: &'a [u8]) -> &'a [u8] {
        let (head, rest) = bytes.split_at(bytes.len().min(HEADER_BYTES - self.header.len()));
        self.header.extend(head);
        let stated = self.header.first_chunk().map_or(0, |length| u64::from_le_bytes(*length));
        let content = &rest[..(stated - self.length).min(rest.len() as u64) as usize];
        self.length += content.len() as u64;
        self.hasher.write(content);
        content
    }

    fn is_intact(&self, number: u32) -> bool {
        self.header == header(number, self.length, self.hasher.finish_128())
    }
}
