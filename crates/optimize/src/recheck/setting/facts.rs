//! What a setting says, worked out afresh: its variables, their ranks, and what each observer must confuse.
//!
//! A set of variables is a bit mask. Servers and cases count from 0 here.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use pircheck_internal::{choose, count, fraction, power};
use pircheck_reference::{Field, Form, Span};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::parts::SecrecyPart;
use pircheck_scheme::{Demand, Error, Pair, Rational, Setting, Sum, Symbol, Unknown};

use crate::CapacitySetting;

pub type Set = usize;
/// Groups of cases that an observer must not tell apart.
pub type Family = BTreeSet<BTreeSet<usize>>;

/// A variable that does not depend on the queries.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Message(u32),
    Stored(u32),
    Function(Vec<Sum>),
    SharedRandomness,
}

pub struct Facts<'a> {
    pub setting: &'a Setting,
    pub servers: usize,
    /// This many answers must do.
    pub answering: usize,
    /// In order, so that all but the last are linear in the data.
    pub sources: Vec<Source>,
    /// For each set of linear sources, in sub-packets.
    pub ranks: Vec<usize>,
    pub cases: Vec<&'a Pair>,
    pub probabilities: Vec<Rational>,
    /// Each observer with its families.
    pub observers: BTreeMap<Vec<usize>, BTreeSet<Family>>,
}

impl<'a> Facts<'a> {
    pub fn new(stated: &'a CapacitySetting, meter: &Meter) -> Result<Self, Error> {
        let (setting, question) = (stated.blank.setting(), stated.blank.question());
        let (size, cases) = (setting.parameters(), stated.cases().collect_vec());
        let storage = setting.parts().storage;

        let mut sources: BTreeSet<_> = (1..=size.messages).map(Source::Message).collect();
        if !storage.code.is_empty() || !storage.subpackets.is_empty() {
            sources.extend((1..=size.servers).map(Source::Stored));
        }
        sources.extend(cases.iter().flat_map(|case| [wanted_by(case), held_in(case)]).flatten());
        let linear = sources.iter().cloned().collect_vec();
        sources.extend(question.database_privacy().then_some(Source::SharedRandomness));
        super::check_block_size(sources.len() + size.servers as usize)?;

        let demands = cases.iter().map(|case| case.wanted()).counts();
        let in_order = demands.keys().sorted().collect_vec();
        let probability = |case: &&Pair| {
            let demand = case.wanted();
            let prior = setting
                .parts()
                .prior
                .map(|prior| prior[in_order.partition_point(|other| **other < demand)].clone());
            prior.unwrap_or_else(|| fraction(1u32, demands.len()))
                * fraction(1u32, demands[&demand])
        };
        Ok(Self {
            setting,
            servers: size.servers as usize,
            answering: (size.servers - question.silent()) as usize,
            ranks: ranks(&linear, setting, meter)?,
            sources: sources.into_iter().collect(),
            probabilities: cases.iter().map(probability).collect(),
            observers: observers(stated, meter)?,
            cases,
        })
    }

    /// Those of `sources` that are variables here.
    pub fn set_of(&self, sources: impl IntoIterator<Item = Source>) -> Set {
        let places =
            sources.into_iter().filter_map(|source| self.sources.binary_search(&source).ok());
        places.fold(0, |set, place| set | 1 << place)
    }

    pub fn wanted(&self, case: usize) -> Set {
        self.set_of(wanted_by(self.cases[case]))
    }

    pub fn held(&self, case: usize) -> Set {
        self.set_of(held_in(self.cases[case]))
    }

    pub fn messages(&self) -> Set {
        self.set_of((1..=self.setting.parameters().messages).map(Source::Message))
    }

    pub fn linear_sources(&self) -> Set {
        self.ranks.len() - 1
    }

    /// What its answer is a function of, besides its query.
    pub fn holding(&self, server: usize) -> Set {
        let server = server as u32 + 1;
        let messages = 1..=self.setting.parameters().messages;
        let stored = match self.set_of([Source::Stored(server)]) {
            0 => self.set_of(
                messages.filter(|&k| self.setting.storage().holds(server, k)).map(Source::Message),
            ),
            coded => coded,
        };
        stored | self.set_of([Source::SharedRandomness])
    }

    pub fn source_names(&self) -> Vec<String> {
        let mut functions = 0;
        let name = |source: &Source| match source {
            Source::Message(message) => format!("X{message}"),
            Source::Stored(server) => format!("Y{server}"),
            Source::Function(_) => {
                functions += 1;
                format!("F{functions}")
            }
            Source::SharedRandomness => "Z".into(),
        };
        self.sources.iter().map(name).collect()
    }
}

fn wanted_by(case: &Pair) -> Vec<Source> {
    match case.wanted() {
        Demand::Functions(sums) => vec![Source::Function(sums)],
        demand => demand.messages().into_iter().map(Source::Message).collect(),
    }
}

fn held_in(case: &Pair) -> Vec<Source> {
    match case.held_sums() {
        Some(sums) => vec![Source::Function(sums.to_vec())],
        None => case.side().iter().copied().map(Source::Message).collect(),
    }
}

/// By the reference checker's elimination.
fn ranks(linear: &[Source], setting: &Setting, meter: &Meter) -> Result<Vec<usize>, Error> {
    let (size, sets) = (setting.parameters(), power(2, linear.len() as u32));
    let most_forms = count(linear.len()) * count(size.messages) * count(size.subpackets);
    meter.hold(sets * count(8) + most_forms * count(200))?;
    let forms = linear.iter().map(|source| forms(source, setting)).collect_vec();
    let field = Field::of(size.field);
    let rank = |set: Set| {
        let own = forms
            .iter()
            .enumerate()
            .filter(|(at, _)| set >> at & 1 == 1)
            .flat_map(|(_, forms)| forms);
        meter.spend(count(own.clone().count() + 10).pow(2) * count(20))?;
        Ok(Span::of(own.cloned(), &field).rank())
    };
    (0..1 << linear.len()).map(rank).collect()
}

fn forms(source: &Source, setting: &Setting) -> Vec<Form<Unknown>> {
    let (storage, positions) = (setting.storage(), |message| 1..=setting.length(message));
    match *source {
        Source::Message(message) => {
            positions(message).map(|at| [(Unknown::Data(message, at), 1)].into()).collect()
        }
        Source::Stored(server) => {
            let messages = (1..=setting.parameters().messages)
                .filter(|&message| storage.holds(server, message));
            let symbols = messages.flat_map(|message| {
                let in_part = storage.subpackets_held(server, message);
                let all = 1..=storage.symbols_per_message(setting.length(message));
                let held =
                    all.filter(move |number| in_part.is_none_or(|part| part.contains(number)));
                held.map(move |number| Symbol::Stored(message, number))
            });
            let form = |symbol| {
                let mut form = Form::new();
                storage.for_each_unknown(server, symbol, |unknown, value| {
                    form.extend([(unknown, value)])
                });
                form
            };
            symbols.map(form).collect()
        }
        Source::Function(ref sums) => {
            let at_position = |sum: &Sum, position: Option<u32>| {
                let terms = sum.terms().iter();
                terms
                    .map(|term| {
                        (
                            Unknown::Data(term.message, position.unwrap_or(term.subpacket)),
                            term.coefficient,
                        )
                    })
                    .collect()
            };
            let of_sum = |sum: &Sum| match sum.terms()[0] {
                first if first.subpacket == 0 => {
                    positions(first.message).map(|at| at_position(sum, Some(at))).collect()
                }
                _ => vec![at_position(sum, None)],
            };
            sums.iter().flat_map(of_sum).collect()
        }
        Source::SharedRandomness => Vec::new(),
    }
}

fn observers(
    stated: &CapacitySetting,
    meter: &Meter,
) -> Result<BTreeMap<Vec<usize>, BTreeSet<Family>>, Error> {
    let (question, size) = (stated.blank.question().parts(), stated.parameters());
    let memberships = choose(size.servers, question.colluding)
        * count(stated.cases().len())
        * count(size.messages);
    meter.hold(memberships * count(100))?;
    meter.spend(memberships * count(300))?;

    let by_demand_among = |hidden: Option<&Vec<u32>>| {
        let is_hidden = |case: &Pair| hidden.is_none_or(|demands| demands.contains(&case.demand()));
        grouped(stated, |case| is_hidden(case).then(|| case.wanted()))
    };
    // `CapacitySetting` admits the last two secrets only for single servers and single demands.
    let families = |server: usize| match question.privacy {
        SecrecyPart::Demand => vec![by_demand_among(None)],
        SecrecyPart::DemandAndSide => {
            vec![grouped(stated, |case| Some((case.wanted(), case.side().to_vec())))]
        }
        SecrecyPart::Individual => (1..=size.messages)
            .map(|message| {
                grouped(stated, |case| Some(case.wanted().messages().contains(&message)))
            })
            .collect(),
        SecrecyPart::Local => vec![by_demand_among(
            stated.blank.setting().storage().placement().map(|all| &all[server]),
        )],
        SecrecyPart::Sets => {
            vec![by_demand_among(question.hides.and_then(|all| all[server].as_ref()))]
        }
    };
    let named = question
        .coalitions
        .iter()
        .map(|set| set.iter().map(|&server| server as usize - 1).sorted().collect());
    let all = (0..size.servers as usize).combinations(question.colluding as usize).chain(named);
    let with_families = |servers: Vec<usize>| {
        let families = families(servers[0]).into_iter().filter(|family| family.len() > 1);
        (servers, families.collect())
    };
    Ok(all.map(with_families).collect())
}

/// The cases that have a secret, grouped by it.
fn grouped<T: Ord>(stated: &CapacitySetting, secret: impl Fn(&Pair) -> Option<T>) -> Family {
    let mut groups = BTreeMap::<T, BTreeSet<usize>>::new();
    for (at, case) in stated.cases().enumerate() {
        secret(case).into_iter().for_each(|secret| groups.entry(secret).or_default().extend([at]));
    }
    groups.into_values().collect()
}
