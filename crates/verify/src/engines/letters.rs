//! A view in which no query has two sums is a **word**: one letter for each message.
//!
//! The letter says how the message takes part. The shuffles move letters between messages, and
//! renumber the sub-packets within a letter.

use itertools::Itertools;
use pircheck_scheme::{Query, Storage};

/// A term of the query at `position` in the view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Use {
    pub subpacket: u32,
    pub position: u64,
    pub coefficient: u64,
}

pub fn is_word(view: &[Query]) -> bool {
    view.iter().all(|query| query.sums().len() <= 1)
}

/// Gives each message in use and its letter to `each`, in order. If the sub-packets are
/// `shuffled`, letters that differ only in their numbers come out equal.
pub fn spell(view: &[Query], shuffled: bool, each: impl FnMut(u32, &[Use])) {
    let mut uses = Vec::with_capacity(view.iter().map(Query::size).sum());
    for (query, position) in view.iter().zip(0..) {
        uses.extend(query.terms().map(|term| {
            (
                term.message,
                Use { subpacket: term.subpacket, position, coefficient: term.coefficient },
            )
        }));
    }
    spell_uses(uses, shuffled, each);
}

/// As [`spell`], for a view whose sums stand in fixed places, or that is stored in a code. A use's
/// position is then a sum and a row of the code, and its sub-packet is a stripe.
pub fn spell_stripes(
    view: &[Query],
    storage: &Storage,
    shuffled: bool,
    each: impl FnMut(u32, &[Use]),
) {
    let mut uses = Vec::with_capacity(view.iter().map(Query::size).sum());
    for (sum, index) in view.iter().flat_map(Query::sums).zip(0..) {
        uses.extend(sum.terms().iter().map(|term| {
            let (stripe, row) = storage.locate(term.subpacket);
            let position = index * u64::from(storage.symbols_per_stripe()) + u64::from(row);
            (term.message, Use { subpacket: stripe + 1, position, coefficient: term.coefficient })
        }));
    }
    spell_uses(uses, shuffled, each);
}

fn spell_uses(mut uses: Vec<(u32, Use)>, shuffled: bool, mut each: impl FnMut(u32, &[Use])) {
    uses.sort();
    let mut letter = Vec::new();
    for of_message in uses.chunk_by(|a, b| a.0 == b.0) {
        letter.clear();
        letter.extend(of_message.iter().map(|&(_, term)| term));
        if shuffled {
            renumber(&mut letter);
        }
        each(of_message[0].0, &letter);
    }
}

/// The uses of each sub-packet.
pub fn columns(letter: &[Use]) -> impl Iterator<Item = &[Use]> {
    letter.chunk_by(|a, b| a.subpacket == b.subpacket)
}

fn unnumbered(column: &[Use]) -> impl Iterator<Item = (u64, u64)> {
    column.iter().map(|term| (term.position, term.coefficient))
}

fn renumber(letter: &mut Vec<Use>) {
    if let [only] = &mut letter[..] {
        only.subpacket = 1;
        return;
    }
    let sorted = columns(letter).sorted_by(|a, b| unnumbered(a).cmp(unnumbered(b)));
    let numbered = sorted
        .zip(1..)
        .flat_map(|(column, subpacket)| column.iter().map(move |&term| Use { subpacket, ..term }));
    *letter = numbered.collect();
}

/// The sizes of the groups of sub-packets that a renumbered letter uses in the same way.
pub fn twins(letter: &[Use]) -> Vec<u32> {
    let runs = columns(letter).dedup_by_with_count(|a, b| unnumbered(a).eq(unnumbered(b)));
    runs.map(|(size, _)| size as u32).collect()
}
