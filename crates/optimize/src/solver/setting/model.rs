//! A setting as numbered variables. Sets of them are bit masks, and everything counts from 0.
//!
//! The **sources** come first: the messages, what each server stores if that is coded, the functions
//! that are wanted or held, and last any shared randomness. The answers follow.

use std::collections::BTreeSet;

use itertools::Itertools;
use pircheck_internal::{count, fraction, power};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::linear::{Span, SparseVector, sparse_vector};
use pircheck_scheme::{
    CaseFamily, Demand, Error, Pair, Rational, Secrecy, Setting, Sum, Symbol, Unknown, case_weights,
};

use crate::CapacitySetting;

pub type Set = usize;

pub fn set_of(members: impl IntoIterator<Item = usize>) -> Set {
    members.into_iter().fold(0, |set, member| set | 1 << member)
}

pub fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    (0..Set::BITS as usize - set.leading_zeros() as usize).filter(move |at| set >> at & 1 == 1)
}

/// The image of every set, where variable i goes to `places[i]`.
pub fn images(places: &[usize]) -> Vec<Set> {
    let mut images = vec![0; 1 << places.len()];
    for set in 1..images.len() {
        images[set] = images[set & (set - 1)] | 1 << places[set.trailing_zeros() as usize];
    }
    images
}

pub struct Case {
    pub pair: Pair,
    pub wanted: Set,
    pub held: Set,
    /// Its probability, times the same number for all.
    pub weight: u64,
}

/// Some cases, in order, that have one secret.
pub type Group = Vec<usize>;

pub struct Observer {
    pub servers: Vec<usize>,
    /// In each, it must not tell the groups apart.
    pub families: Vec<Vec<Group>>,
}

pub struct Model<'a> {
    pub setting: &'a Setting,
    pub servers: usize,
    pub messages: usize,
    pub is_coded: bool,
    pub functions: Vec<Vec<Sum>>,
    /// The sources that are linear in the data.
    pub linear: usize,
    pub sources: usize,
    /// For each set of linear sources, in sub-packets.
    pub ranks: Vec<u64>,
    /// The sources of each server's answer.
    pub holdings: Vec<Set>,
    pub answering: usize,
    pub cases: Vec<Case>,
    pub observers: Vec<Observer>,
}

/// No table of sets is indexed by more variables.
pub const MAX_VARIABLES: usize = 26;

impl<'a> Model<'a> {
    /// The number of sources, which is known before any work.
    pub fn source_count(stated: &CapacitySetting) -> usize {
        let size = stated.parameters();
        let stored = if stated.is_coded() { size.servers } else { 0 };
        let shared = stated.blank.question().database_privacy();
        (size.messages + stored) as usize + functions(stated).len() + usize::from(shared)
    }

    pub fn new(stated: &'a CapacitySetting, meter: &Meter) -> Result<Self, Error> {
        let (setting, question) = (stated.blank.setting(), stated.blank.question());
        let size = setting.parameters();
        let (servers, messages) = (size.servers as usize, size.messages as usize);
        let (is_coded, functions) = (stated.is_coded(), functions(stated));
        let sources = Self::source_count(stated);
        if sources + servers > MAX_VARIABLES {
            return Err(Error::TooLarge(format!(
                "this setting has {} variables in each case, past the fixed limit of {MAX_VARIABLES}",
                sources + servers
            )));
        }
        let linear = sources - usize::from(question.database_privacy());
        let shared = set_of(linear..sources);

        let holding = |server: usize| match is_coded {
            true => 1 << (messages + server),
            false => set_of(
                (0..messages).filter(|&k| setting.storage().holds(server as u32 + 1, k as u32 + 1)),
            ),
        };
        let as_set = |sums: Option<Vec<Sum>>, whole: &[u32]| match sums {
            Some(sums) => {
                set_of(functions.binary_search(&sums).map(|at| linear - functions.len() + at))
            }
            None => set_of(whole.iter().map(|&message| message as usize - 1)),
        };
        let cases = case_weights(stated.cases(), setting)?.into_iter().map(|(pair, weight)| Case {
            pair: pair.clone(),
            wanted: as_set(wanted_sums(pair), &pair.wanted().messages()),
            held: as_set(pair.held_sums().map(<[_]>::to_vec), pair.side()),
            weight,
        });
        let mut model = Self {
            setting,
            servers,
            messages,
            is_coded,
            linear,
            sources,
            ranks: Vec::new(),
            holdings: (0..servers).map(|server| holding(server) | shared).collect(),
            answering: servers - question.silent() as usize,
            cases: cases.collect(),
            observers: observers(stated, meter)?,
            functions,
        };
        model.ranks = model.all_ranks(meter)?;
        Ok(model)
    }

    pub fn source_name(&self, source: usize) -> String {
        let first_function = self.linear - self.functions.len();
        match source {
            _ if source < self.messages => format!("X{}", source + 1),
            _ if source < first_function => format!("Y{}", source - self.messages + 1),
            _ if source < self.linear => format!("F{}", source - first_function + 1),
            _ => "Z".into(),
        }
    }

    /// Every set of sources and of its own answers.
    pub fn sets_seen_by(&self, observer: &Observer) -> Vec<Set> {
        let answers = observer.servers.iter().map(|server| self.sources + server);
        images(&(0..self.sources).chain(answers).collect_vec())
    }

    /// Each case with its probability, given that it is in `group`.
    pub fn shares(&self, group: &[usize]) -> impl Iterator<Item = (usize, Rational)> + Clone {
        let total: u64 = group.iter().map(|&case| self.cases[case].weight).sum();
        group.iter().map(move |&case| (case, fraction(self.cases[case].weight, total)))
    }

    /// The expected size of the demand, in sub-packets.
    pub fn wanted_size(&self) -> Rational {
        let size = |case: usize| fraction(self.ranks[self.cases[case].wanted], 1u32);
        self.shares(&(0..self.cases.len()).collect_vec())
            .map(|(case, share)| share * size(case))
            .sum()
    }

    fn all_ranks(&self, meter: &Meter) -> Result<Vec<u64>, Error> {
        let sets = power(2, self.linear as u32);
        Cost { work: sets * count(20), memory: sets * count(8) }
            .within(meter.budget(), "listing the ranks")?;
        if self.linear == self.messages {
            let length = |message| u64::from(self.setting.length(message as u32 + 1));
            return Ok((0..1 << self.linear).map(|set| members(set).map(length).sum()).collect());
        }
        meter.hold(
            count(self.linear * self.messages)
                * count(self.setting.parameters().subpackets)
                * count(100),
        )?;
        let forms = (0..self.linear).map(|source| self.forms(source)).collect_vec();
        let mut ranks = vec![0; 1 << self.linear];
        let mut open = vec![(0, 0, Span::new(self.setting.parameters().field, meter))];
        while let Some((set, next, span)) = open.pop() {
            ranks[set] = span.rank() as u64;
            for (source, forms) in forms.iter().enumerate().skip(next) {
                meter.spend(100 * (span.rank() + 1))?;
                let mut wider = span.clone();
                forms.iter().try_for_each(|form| wider.insert(form.clone()).map(drop))?;
                open.push((set | 1 << source, source + 1, wider));
            }
        }
        Ok(ranks)
    }

    /// What a linear source is made of.
    fn forms(&self, source: usize) -> Vec<SparseVector<Unknown>> {
        let (setting, field) = (self.setting, self.setting.parameters().field);
        let (storage, first_function) = (setting.storage(), self.linear - self.functions.len());
        if source < self.messages {
            let message = source as u32 + 1;
            return (1..=setting.length(message))
                .map(|at| vec![(Unknown::Data(message, at), 1)])
                .collect();
        }
        let mut forms = Vec::new();
        if source < first_function {
            let server = (source - self.messages) as u32 + 1;
            for message in
                (1..=self.messages as u32).filter(|&message| storage.holds(server, message))
            {
                let all = (1..=storage.symbols_per_message(setting.length(message))).collect_vec();
                for &number in storage.subpackets_held(server, message).unwrap_or(&all) {
                    let mut entries = Vec::new();
                    let symbol = Symbol::Stored(message, number);
                    storage.for_each_unknown(server, symbol, |unknown, value| {
                        entries.push((unknown, value))
                    });
                    forms.push(sparse_vector(entries, field));
                }
            }
            return forms;
        }
        for terms in self.functions[source - first_function].iter().map(Sum::terms) {
            // A sum of whole messages stands for that sum at each position.
            let positions =
                if terms[0].subpacket == 0 { setting.length(terms[0].message) } else { 1 };
            forms.extend((1..=positions).map(|position| {
                let at = |subpacket| if subpacket == 0 { position } else { subpacket };
                let entries = terms.iter().map(|term| {
                    (Unknown::Data(term.message, at(term.subpacket)), term.coefficient)
                });
                sparse_vector(entries, field)
            }));
        }
        forms
    }
}

fn wanted_sums(case: &Pair) -> Option<Vec<Sum>> {
    match case.wanted() {
        Demand::Functions(sums) => Some(sums),
        _ => None,
    }
}

fn functions(stated: &CapacitySetting) -> Vec<Vec<Sum>> {
    let wanted = stated.cases().filter_map(wanted_sums);
    let held = stated.cases().filter_map(|case| case.held_sums().map(<[_]>::to_vec));
    wanted.chain(held).sorted().dedup().collect()
}

fn observers(stated: &CapacitySetting, meter: &Meter) -> Result<Vec<Observer>, Error> {
    let (setting, question) = (stated.blank.setting(), stated.blank.question());
    let size = setting.parameters();
    let coalitions = pircheck_internal::choose(size.servers, question.colluding());
    let each = count(stated.cases().len()) * count(size.messages) * count(100);
    Cost { work: coalitions * each, memory: coalitions * each }
        .within(meter.budget(), "listing the observers")?;

    let named = question.coalitions().iter().map(|set| set.iter().copied().sorted().collect());
    let sets: BTreeSet<Vec<u32>> =
        (1..=size.servers).combinations(question.colluding() as usize).chain(named).collect();
    // Under individual privacy each message has a secret of its own.
    let is_individual = question.privacy() == Secrecy::Individual;
    let secret = |case: &Pair, message: u32| match question.privacy() {
        Secrecy::Individual => {
            (None, case.wanted().messages().into_iter().filter(|&k| k == message).collect())
        }
        Secrecy::DemandAndSide => (Some(case.wanted()), case.side().to_vec()),
        _ => (Some(case.wanted()), Vec::new()),
    };
    let observer = |servers: Vec<u32>| {
        let families = CaseFamily::all_of(&servers, setting, question, stated.cases());
        let secrets = 1..=if is_individual { size.messages } else { 1 };
        let families = families.iter().cartesian_product(secrets).map(|(family, message)| {
            let cases = stated.cases().enumerate().filter(|(_, case)| family.has(case));
            let groups = cases.map(|(at, case)| (secret(case, message), at)).into_group_map();
            groups.into_values().sorted().collect_vec()
        });
        let families = families.filter(|groups| groups.len() > 1).sorted().dedup().collect();
        Observer { servers: servers.iter().map(|&server| server as usize - 1).collect(), families }
    };
    Ok(sets.into_iter().map(observer).collect())
}
