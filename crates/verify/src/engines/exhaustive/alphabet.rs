//! Words as numbers: a digit for each message, 0 where it is not used.

use indexmap::IndexSet;
use itertools::Itertools;
use pircheck_internal::{Count, choose, count, placements};
use pircheck_scheme::{Query, Term};
use rustc_hash::FxBuildHasher;

use super::scenario::Scenario;
use crate::engines::spelling::{Use, columns, repeated_columns};

pub type Code = u128;
/// A set of messages, as bits.
pub type Places = u128;

/// The letters that occur, numbered from 1.
pub struct Alphabet {
    scenario: Scenario,
    letters: IndexSet<Vec<Use>, FxBuildHasher>,
    variants: Vec<Count>,
    /// The value of the digit 1 at each message. They fall, so that words which are listed together have near codes.
    powers: Vec<Code>,
}

impl Alphabet {
    pub fn new(scenario: &Scenario) -> Option<Self> {
        (scenario.parameters.messages < Places::BITS).then(|| Self {
            scenario: *scenario,
            letters: IndexSet::default(),
            variants: Vec::new(),
            powers: Vec::new(),
        })
    }

    /// The number of `letter`, which is added if it is new.
    pub fn number(&mut self, letter: &[Use]) -> u32 {
        let index = self.letters.get_index_of(letter).unwrap_or_else(|| {
            self.variants.push(match self.scenario.shuffles.subpackets {
                true => placements(self.scenario.parameters.subpackets, repeated_columns(letter)),
                false => count(1),
            });
            self.letters.insert_full(letter.to_vec()).0
        });
        index as u32 + 1
    }

    /// The alphabet, ready to encode, unless a word could overflow its code.
    pub fn finished(mut self) -> Option<Self> {
        let (radix, messages) = (self.radix(), self.scenario.parameters.messages);
        radix.checked_pow(messages)?;
        self.powers = (0..messages).rev().map(|place| radix.pow(place)).collect();
        Some(self)
    }

    /// Whether a message is either used in the one way or not used.
    pub fn has_one_letter(&self) -> bool {
        self.letters.len() == 1
    }

    fn radix(&self) -> Code {
        self.letters.len() as Code + 1
    }

    /// How many letters the `subpackets` shuffle makes of this one.
    pub fn variants(&self, letter: u32) -> Count {
        self.variants[letter as usize - 1]
    }

    /// The code of a list of messages with their letters.
    pub fn encode(&self, word: &[(u32, u32)]) -> Code {
        word.iter().map(|&(message, l)| Code::from(l) * self.powers[message as usize - 1]).sum()
    }

    /// One more than the largest code.
    pub fn code_count(&self) -> Code {
        self.radix().pow(self.scenario.parameters.messages)
    }

    /// Each distinct way to put the sorted `letters` on `places`, one to a place. Those of one letter
    /// come in dictionary order.
    pub fn arrange(&self, letters: &[u32], places: Places) -> Vec<Code> {
        let chosen = self.powers.iter().enumerate().filter(|(at, _)| places >> at & 1 == 1);
        let powers = chosen.map(|(_, &power)| power).collect_vec();
        let mut codes = Vec::new();
        let runs = letters.iter().dedup_with_count().map(|(times, &letter)| (letter.into(), times));
        arrange_runs(&runs.collect_vec(), &powers, 0, &mut codes);
        codes
    }

    /// The view that is variant number `variant` of the word `code`.
    pub fn decode(&self, code: Code, variant: usize) -> Vec<Query> {
        let mut variant = variant as u128;
        let mut terms = vec![Vec::new(); self.scenario.colluding as usize];
        for (power, message) in self.powers.iter().zip(1..) {
            let number @ 1.. = (code / power % self.radix()) as u32 else { continue };
            let (letter, variants) = (&self.letters[number as usize - 1], self.variants(number).0);
            for (column, subpacket) in
                columns(letter).zip(self.numbering(letter, variant % variants))
            {
                for &Use { position, coefficient, .. } in column {
                    terms[position as usize].push(Term { message, subpacket, coefficient });
                }
            }
            variant /= variants;
        }
        terms.into_iter().map(|terms| Query::sum(terms, self.scenario.parameters.field)).collect()
    }

    /// The sub-packet of each column in one variant of `letter`.
    fn numbering(&self, letter: &[Use], mut variant: u128) -> Vec<u32> {
        if !self.scenario.shuffles.subpackets {
            return columns(letter).map(|column| column[0].subpacket).collect();
        }
        let mut numbers = Vec::new();
        for size in repeated_columns(letter) {
            let free = (1..=self.scenario.parameters.subpackets).filter(|n| !numbers.contains(n));
            let free = free.collect_vec();
            let subsets = choose(free.len() as u32, size).0;
            numbers.extend(nth_subset(&free, size, variant % subsets));
            variant /= subsets;
        }
        numbers
    }
}

/// Each run is a letter and how often it occurs; `free` has the powers of the places left.
fn arrange_runs(runs: &[(Code, usize)], free: &[Code], code: Code, codes: &mut Vec<Code>) {
    match *runs {
        [] => codes.push(code),
        [(letter, times)] => add_subsets(letter, times, free, code, codes),
        [(letter, times), ref later @ ..] => {
            for taken in free.iter().copied().combinations(times) {
                let left = free.iter().copied().filter(|power| !taken.contains(power));
                let code = code + letter * taken.iter().sum::<Code>();
                arrange_runs(later, &left.collect_vec(), code, codes);
            }
        }
    }
}

/// The last run is the hot loop, so it allocates nothing.
fn add_subsets(letter: Code, times: usize, free: &[Code], code: Code, codes: &mut Vec<Code>) {
    let with = |power: Code| code + letter * power;
    if times == 1 {
        return codes.extend(free.iter().map(|&power| with(power)));
    }
    if times == free.len() {
        return codes.push(with(free.iter().sum()));
    }
    for first in 0..=free.len() - times {
        add_subsets(letter, times - 1, &free[first + 1..], with(free[first]), codes);
    }
}

fn nth_subset(items: &[u32], mut size: u32, mut rank: u128) -> Vec<u32> {
    let mut subset = Vec::new();
    for (&item, later) in items.iter().zip((0..items.len() as u32).rev()) {
        if size == 0 {
            break;
        }
        let with_item = choose(later, size - 1).0;
        if rank < with_item {
            subset.push(item);
            size -= 1;
        } else {
            rank -= with_item;
        }
    }
    subset
}
