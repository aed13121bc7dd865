//! Every outcome of a scheme: each row, under each value of the user's randomness.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};
use pircheck_scheme::parts::StripePart;
use pircheck_scheme::{Demand, Pair, RandomName, Rational, Row, Scheme, Sum, Symbol};

use crate::algebra::{Form, Span, add_term};
use crate::randomness::{Matrix, draws, orders, shared_orders, signs, stripe_maps};
use crate::{Field, whole};

/// The sums that one server receives. A set is sorted, and has no zero and no repeat.
pub type SentQuery = Vec<Form<Symbol>>;

/// What the user wants and has, and what each server receives.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Outcome {
    /// W, as a space of sums of whole messages. For a class, its members span it.
    pub demand: Span<u32>,
    /// S.
    pub side: BTreeSet<u32>,
    /// The sums of sub-packets that the user holds.
    pub held: BTreeSet<Form<Symbol>>,
    /// Each server that knows of some messages in S, with those.
    pub knows: BTreeMap<u32, BTreeSet<u32>>,
    /// One for each server.
    pub queries: Vec<SentQuery>,
}

pub fn every_outcome(scheme: &Scheme) -> BTreeMap<Outcome, Rational> {
    let (size, shuffles) = (scheme.parameters(), scheme.shuffle_set().parts());
    let field = &Field::of(size.field);
    let renamings = orders(size.messages, shuffles.messages);
    let dealings = orders(size.servers, shuffles.servers);
    let (stripe_maps, priors) = (stripe_maps(scheme), priors(scheme));
    let (signs, shared_orders) = (signs(scheme, field), shared_orders(scheme));
    let shuffles = iproduct!(&renamings, &signs, &stripe_maps, &shared_orders).collect_vec();

    let mut outcomes = BTreeMap::<Outcome, Rational>::new();
    for row in scheme.rows() {
        let draws = draws(scheme, row);
        let ways = draws.len() * shuffles.len() * dealings.len();
        let probability = &priors[&row.pair] * &row.probability / whole(ways);
        for (values, &(renaming, signs, matrices, shared)) in iproduct!(&draws, &shuffles) {
            let undealt =
                Drawn { scheme, field, values, renaming, signs, matrices, shared }.outcome(row);
            for dealing in &dealings {
                let queries =
                    dealing.iter().map(|&server| undealt.queries[server as usize - 1].clone());
                let outcome = Outcome { queries: queries.collect(), ..undealt.clone() };
                *outcomes.entry(outcome).or_default() += &probability;
            }
        }
    }
    outcomes
}

/// Demands are equally likely unless they have a prior, and so are the cases of one demand.
fn priors(scheme: &Scheme) -> BTreeMap<&Pair, Rational> {
    let field = &Field::of(scheme.parameters().field);
    let mut by_demand = BTreeMap::<Span<u32>, BTreeSet<&Pair>>::new();
    for Row { pair, .. } in scheme.rows() {
        by_demand
            .entry(span_of(&pair.wanted(), |message| message, field))
            .or_default()
            .insert(pair);
    }
    let stated = scheme.uneven_prior().into_iter().flatten();
    let stated: BTreeMap<_, _> =
        stated.map(|(demand, prior)| (span_of(&demand, |message| message, field), prior)).collect();
    let (even, mut priors) = (whole(by_demand.len()).recip(), BTreeMap::new());
    for (demand, cases) in &by_demand {
        let prior = stated.get(demand).copied().unwrap_or(&even) / whole(cases.len());
        priors.extend(cases.iter().map(|&case| (case, prior.clone())));
    }
    priors
}

fn span_of(demand: &Demand, rename: impl Fn(u32) -> u32, field: &Field) -> Span<u32> {
    let form = |sum: &Sum| {
        sum.terms().iter().map(|term| (rename(term.message), term.coefficient)).collect()
    };
    Span::of(demand.functions().iter().map(form), field)
}

/// One value of all that the user draws, but the row and the dealing.
struct Drawn<'a> {
    scheme: &'a Scheme,
    field: &'a Field,
    values: &'a BTreeMap<RandomName, u64>,
    renaming: &'a [u32],
    /// One for each stripe.
    signs: &'a [u64],
    /// One for each message.
    matrices: &'a [Matrix],
    shared: &'a BTreeMap<Symbol, Symbol>,
}

impl Drawn<'_> {
    fn outcome(&self, row: &Row) -> Outcome {
        let setting = self.scheme.setting();
        let whole_messages = Demand::of_messages(row.pair.side().iter().copied()).functions();
        let held_sums = row.pair.held_sums().unwrap_or(&whole_messages);
        let held = held_sums.iter().flat_map(|sum| {
            let length = sum.messages().first().map_or(1, |&message| setting.length(message));
            (1..=length).map(|position| self.sum(sum, setting.storage().stripe(), position))
        });
        let names = |messages: &[u32]| messages.iter().map(|&message| self.name(message)).collect();
        Outcome {
            demand: span_of(&row.pair.wanted(), |message| self.name(message), self.field),
            side: names(row.pair.side()),
            held: held.collect(),
            knows: row.pair.knows().iter().map(|(server, known)| (*server, names(known))).collect(),
            queries: row.queries.iter().map(|query| self.query(query.sums())).collect(),
        }
    }

    fn name(&self, message: u32) -> u32 {
        self.renaming[message as usize - 1]
    }

    fn query(&self, sums: &[Sum]) -> SentQuery {
        let setting = self.scheme.setting().parts();
        let symbols_per_stripe = setting.storage.code.len().max(1) as u32;
        let sent = |sum| self.sum(sum, symbols_per_stripe, 0);
        let is_list = setting.letters.has_coefficients()
            || self.scheme.shuffle_set().parts().stripes == StripePart::Bases;
        let fewer_messages_first = |sum: &&Sum| {
            let named = sum.parts().filter_map(|(_, _, symbol)| symbol.message());
            let named: BTreeSet<u32> = named.map(|message| self.name(message)).collect();
            (named.len(), named)
        };
        if setting.keeps_order {
            sums.iter().map(sent).collect()
        } else if is_list {
            sums.iter().sorted_by_key(fewer_messages_first).map(sent).collect()
        } else {
            sums.iter().map(sent).filter(|form| !form.is_empty()).sorted().dedup().collect()
        }
    }

    /// `sum` with its names drawn and its shuffles applied. A stripe has `width` numbers, and a whole
    /// message, which has the number 0, is taken at `position`.
    fn sum(&self, sum: &Sum, width: u32, position: u32) -> Form<Symbol> {
        let (field, mut form) = (self.field, Form::new());
        for (constant, names, symbol) in sum.parts() {
            let coefficient =
                names.iter().fold(constant, |value, name| field.multiply(value, self.values[name]));
            let Symbol::Stored(message, number) = symbol else {
                add_term(&mut form, self.shared[&symbol], coefficient, field);
                continue;
            };
            let from_zero = if number == 0 { position } else { number } - 1;
            let (stripe, offset) = (from_zero / width, from_zero % width);
            let coefficient = field.multiply(coefficient, self.signs[stripe as usize]);
            for (&image, &entry) in &self.matrices[message as usize - 1][&stripe] {
                let moved = Symbol::Stored(self.name(message), image * width + offset + 1);
                add_term(&mut form, moved, field.multiply(coefficient, entry), field);
            }
        }
        form
    }
}
