//! Every outcome of a scheme, with the case that it is for.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};
use pircheck_scheme::{
    Demand, LetterKind, Pair, RandomName, Rational, Row, Scheme, StripeShuffle, Sum, Symbol,
};

use super::vectors::{Vector, every_choice, invertible_matrices, permutation_matrices, whole_span};
use crate::support::whole;

/// The coefficients that are not 0.
pub type Sent = BTreeMap<Symbol, u64>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Outcome {
    /// Every function of the messages that the demand yields.
    pub demand: BTreeSet<Vector>,
    pub side: BTreeSet<u32>,
    /// Sums of sub-packets.
    pub held: BTreeSet<Sent>,
    pub queries: Vec<Vec<Sent>>,
}

pub fn prime_of(scheme: &Scheme) -> u64 {
    scheme.parameters().field.order()
}

pub fn is_list(scheme: &Scheme) -> bool {
    let letters = scheme.setting().letters();
    scheme.setting().keeps_order()
        || letters.has(LetterKind::Random)
        || letters.has(LetterKind::Nonzero)
        || scheme.shuffle_set().stripes() == StripeShuffle::Bases
}

/// One value of all that the user draws but the row and the dealing.
pub struct Chance<'a> {
    scheme: &'a Scheme,
    values: &'a BTreeMap<RandomName, u64>,
    renaming: &'a [u32],
    /// One for each message.
    matrices: &'a [Vec<Vector>],
}

impl Chance<'_> {
    fn name(&self, message: u32) -> u32 {
        self.renaming[message as usize - 1]
    }

    /// A stripe has `width` numbers. The number 0 stands for `whole_as`.
    fn applied(&self, sum: &Sum, width: u32, whole_as: u32) -> Sent {
        let (prime, mut sent) = (prime_of(self.scheme), Sent::new());
        for (constant, names, symbol) in sum.parts() {
            let value =
                names.iter().fold(constant, |value, name| value * self.values[name] % prime);
            let Symbol::Stored(message, number) = symbol else {
                *sent.entry(symbol).or_default() += value;
                continue;
            };
            let from_zero = if number == 0 { whole_as } else { number } - 1;
            let mixing = &self.matrices[message as usize - 1][(from_zero / width) as usize];
            for (factor, stripe) in mixing.iter().zip(0..) {
                let image =
                    Symbol::Stored(self.name(message), stripe * width + from_zero % width + 1);
                *sent.entry(image).or_default() += value * factor;
            }
        }
        sent.into_iter()
            .map(|(symbol, value)| (symbol, value % prime))
            .filter(|&(_, value)| value != 0)
            .collect()
    }

    fn query(&self, sums: &[Sum]) -> Vec<Sent> {
        let sent =
            |sum| self.applied(sum, self.scheme.setting().storage().code().len().max(1) as u32, 0);
        if !is_list(self.scheme) {
            return sums.iter().map(sent).filter(|sum| !sum.is_empty()).sorted().dedup().collect();
        }
        if self.scheme.setting().keeps_order() {
            return sums.iter().map(sent).collect();
        }
        let named = |sum: &&Sum| {
            let messages: BTreeSet<_> = sum
                .parts()
                .filter_map(|(_, _, symbol)| symbol.message())
                .map(|message| self.name(message))
                .collect();
            (messages.len(), messages)
        };
        sums.iter().sorted_by_key(named).map(sent).collect()
    }

    fn outcome(&self, row: &Row) -> Outcome {
        let subpackets = 1..=self.scheme.parameters().subpackets;
        let whole_messages = Demand::of_messages(row.pair.side().iter().copied()).functions();
        let held = iproduct!(row.pair.held_sums().unwrap_or(&whole_messages), subpackets);
        Outcome {
            demand: span_of(&row.pair.wanted(), self.renaming, prime_of(self.scheme)),
            side: row.pair.side().iter().map(|&message| self.name(message)).collect(),
            held: held
                .map(|(sum, copy)| {
                    self.applied(sum, self.scheme.setting().storage().stripe(), copy)
                })
                .collect(),
            queries: row.queries.iter().map(|query| self.query(query.sums())).collect(),
        }
    }
}

pub fn span_of(demand: &Demand, renaming: &[u32], prime: u64) -> BTreeSet<Vector> {
    let dense = |function: &Sum| {
        let mut vector = vec![0; renaming.len()];
        for term in function.terms() {
            vector[renaming[term.message as usize - 1] as usize - 1] = term.coefficient;
        }
        vector
    };
    whole_span(&demand.functions().iter().map(dense).collect_vec(), prime)
}

fn orders(size: u32, is_shuffled: bool) -> Vec<Vec<u32>> {
    (1..=size).permutations(size as usize).take(if is_shuffled { usize::MAX } else { 1 }).collect()
}

/// Each choice of a matrix for every message, or the first `most` and one more.
fn matrices(scheme: &Scheme, most: usize) -> Vec<Vec<Vec<Vector>>> {
    let (stripes, messages) =
        (scheme.setting().stripes() as usize, scheme.parameters().messages as usize);
    let permutations = permutation_matrices(stripes);
    match scheme.shuffle_set().stripes() {
        StripeShuffle::None => vec![vec![permutations[0].clone(); messages]],
        StripeShuffle::Positions => {
            permutations.into_iter().map(|matrix| vec![matrix; messages]).collect()
        }
        StripeShuffle::Subpackets => every_choice(vec![permutations; messages]),
        _ => {
            let each = vec![invertible_matrices(stripes, prime_of(scheme)); messages];
            each.into_iter().multi_cartesian_product().take(most + 1).collect()
        }
    }
}

fn draws(scheme: &Scheme, row: &Row, most: usize) -> Vec<BTreeMap<RandomName, u64>> {
    let sums = row
        .queries
        .iter()
        .flat_map(|query| query.sums())
        .chain(row.pair.held_sums().unwrap_or_default());
    let names: BTreeSet<_> = sums.flat_map(Sum::parts).flat_map(|(_, names, _)| names).collect();
    let values = |name: &RandomName| {
        let is_nonzero =
            scheme.setting().letters().kind_of(name.letter()) == Some(LetterKind::Nonzero);
        (u64::from(is_nonzero)..prime_of(scheme)).map(|value| (*name, value)).collect_vec()
    };
    names
        .into_iter()
        .map(values)
        .multi_cartesian_product()
        .take(most + 1)
        .map(BTreeMap::from_iter)
        .collect()
}

/// Demands are equally likely, and so are the cases of one demand.
fn chance_of_case(scheme: &Scheme, pair: &Pair) -> Rational {
    let unmoved = (1..=scheme.parameters().messages).collect_vec();
    let demand = |pair: &Pair| span_of(&pair.wanted(), &unmoved, prime_of(scheme));
    let cases = scheme.rows().iter().map(|row| &row.pair).unique().map(demand).counts();
    whole(cases.len() * cases[&demand(pair)]).recip()
}

/// The outcomes with their probabilities, unless that takes more than `most` of them.
pub fn every_outcome(scheme: &Scheme, most: usize) -> Option<BTreeMap<Outcome, Rational>> {
    let (size, shuffles) = (scheme.parameters(), scheme.shuffle_set());
    let (renamings, dealings) =
        (orders(size.messages, shuffles.messages()), orders(size.servers, shuffles.servers()));
    let (matrices, mut listed) = (matrices(scheme, most), 0);
    let mut outcomes = BTreeMap::<Outcome, Rational>::new();
    for row in scheme.rows() {
        let draws = draws(scheme, row, most);
        let ways = draws.len() * renamings.len() * matrices.len() * dealings.len();
        listed += ways;
        if listed > most {
            return None;
        }
        let mut times = BTreeMap::<Outcome, usize>::new();
        for (values, renaming, matrices) in iproduct!(&draws, &renamings, &matrices) {
            let outcome = Chance { scheme, values, renaming, matrices }.outcome(row);
            for dealing in &dealings {
                let queries = dealing
                    .iter()
                    .map(|&server| outcome.queries[server as usize - 1].clone())
                    .collect();
                *times.entry(Outcome { queries, ..outcome.clone() }).or_default() += 1;
            }
        }
        let each = &row.probability * chance_of_case(scheme, &row.pair) / whole(ways);
        for (outcome, times) in times {
            *outcomes.entry(outcome).or_default() += &each * whole(times);
        }
    }
    Some(outcomes)
}

/// A row that has no random name, as it stands. A list keeps the order that it has.
pub fn as_it_stands(scheme: &Scheme, row: &Row) -> Outcome {
    let renaming = &(1..=scheme.parameters().messages).collect_vec();
    let matrices =
        &vec![permutation_matrices(scheme.setting().stripes() as usize).remove(0); renaming.len()];
    let chance = Chance { scheme, values: &BTreeMap::new(), renaming, matrices };
    let in_place = |sums: &[Sum]| match is_list(scheme) {
        true => sums.chunks(1).flat_map(|sum| chance.query(sum)).collect(),
        false => chance.query(sums),
    };
    Outcome {
        queries: row.queries.iter().map(|query| in_place(query.sums())).collect(),
        ..chance.outcome(row)
    }
}
