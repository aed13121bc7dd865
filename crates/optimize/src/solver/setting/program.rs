//! The rows of the program.
//!
//! All entropies are scaled so that the download is at most 1. Variable 0 is the scale, by which every
//! rank is multiplied, and the largest scale gives the bound. It is 0 where no scheme exists.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_traits::{One, Signed, Zero};
use pircheck_internal::fraction;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Error, Rational};
use rustc_hash::FxHashSet;

use super::model::{Model, Set, members, set_of};
use super::unknowns::{Entropy, Unknowns};
use crate::Rule;
use crate::solver::linear::large::LargeProgram;
use crate::solver::linear::{Constraint, Entries};

const BYTES_PER_ROW: usize = 1500;

/// I(first; second | given) ≥ 0, where the first two are variables.
#[derive(Clone, Copy)]
struct Elemental {
    block: usize,
    first: usize,
    second: usize,
    given: Set,
}

pub struct EntropyProgram<'a> {
    model: &'a Model<'a>,
    unknowns: &'a Unknowns,
    /// The rows are these, and then `elemental`, and last the download.
    equations: Vec<Rule>,
    elemental: Vec<Elemental>,
    pub linear: LargeProgram,
}

impl<'a> EntropyProgram<'a> {
    pub fn new(model: &'a Model<'a>, unknowns: &'a Unknowns, meter: &Meter) -> Result<Self, Error> {
        let cost = vec![(0, -Rational::one())];
        let linear =
            LargeProgram { variables: unknowns.count + 1, cost, rows: Vec::new(), equations: 0 };
        let mut program =
            Self { model, unknowns, equations: Vec::new(), elemental: Vec::new(), linear };
        program.add_privacy(meter)?;
        program.add_database_privacy();
        program.linear.equations = program.equations.len();
        program.add_shannon(meter)?;
        program.add_download();
        Ok(program)
    }

    /// An entropy, as variables with factors.
    fn terms(&self, block: usize, set: Set) -> impl Iterator<Item = (usize, i64)> + use<> {
        let Entropy { rank, excess } = self.unknowns.entropies[block][set];
        excess.map(|number| (number as usize, 1)).into_iter().chain([(0, rank.into())])
    }

    /// A sum of entropies, each in a block and with a factor.
    fn entries(
        &self,
        terms: impl IntoIterator<Item = (usize, Set, Rational)>,
    ) -> Entries<Rational> {
        let mut sum = BTreeMap::<usize, Rational>::new();
        for (block, set, factor) in terms {
            for (at, times) in self.terms(block, set) {
                *sum.entry(at).or_default() += &factor * Rational::from_integer(times.into());
            }
        }
        sum.into_iter().filter(|(_, factor)| !factor.is_zero()).collect()
    }

    /// I(first; second | given), in whole numbers since there are so many.
    fn information(&self, block: usize, first: Set, second: Set, given: Set) -> Entries<Rational> {
        let terms =
            [(first | given, 1), (second | given, 1), (first | second | given, -1), (given, -1)];
        let terms = terms.into_iter().flat_map(|(set, sign)| {
            self.terms(block, set).map(move |(at, times)| (at, sign * times))
        });
        let merged = terms
            .sorted()
            .coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
        merged
            .filter(|term| term.1 != 0)
            .map(|(at, factor)| (at, Rational::from_integer(factor.into())))
            .collect()
    }

    fn add_row(&mut self, entries: Entries<Rational>) {
        self.linear.rows.push(Constraint { entries, constant: Rational::zero() });
    }

    /// Groups of one case have their unknowns in common already.
    fn add_privacy(&mut self, meter: &Meter) -> Result<(), Error> {
        let (model, mut known) = (self.model, FxHashSet::default());
        let numbers = |items: &[usize]| items.iter().map(|item| item + 1).collect_vec();
        for observer in &model.observers {
            let neighbours =
                observer.families.iter().flat_map(|groups| groups.iter().tuple_windows());
            for (first, second) in
                neighbours.filter(|(first, second)| first.len() + second.len() > 2)
            {
                for set in model.sets_seen_by(observer) {
                    meter.spend(1000 * (first.len() + second.len()))?;
                    let added = model.shares(first).map(|(case, share)| (case, set, share));
                    let taken = model.shares(second).map(|(case, share)| (case, set, -share));
                    let entries = self.entries(added.chain(taken));
                    let Some((_, scale)) = entries.first() else { continue };
                    if known.insert(
                        entries.iter().map(|(at, factor)| (*at, factor / scale)).collect_vec(),
                    ) {
                        self.add_row(entries);
                        self.equations.push(Rule::Privacy {
                            servers: numbers(&observer.servers),
                            groups: [numbers(first), numbers(second)],
                            of: self.unknowns.blocks[0].names(model, set),
                        });
                    }
                }
            }
        }
        Ok(())
    }

    fn add_database_privacy(&mut self) {
        let model = self.model;
        if model.sources == model.linear {
            return;
        }
        let answers = set_of(model.sources..model.sources + model.servers);
        for &case in
            self.unknowns.representatives.iter().filter(|&&block| block < model.cases.len())
        {
            let known = model.cases[case].wanted | model.cases[case].held;
            self.add_row(self.information(case, answers, set_of(0..model.messages), known));
            self.add_row(self.information(case, 1 << model.linear, set_of(0..model.linear), 0));
            self.equations
                .extend([Rule::Database { case: case + 1 }, Rule::Randomness { case: case + 1 }]);
        }
    }

    /// Only closed sets need be given, and only the variables that widen such a set least. The other
    /// elemental inequalities are sums of those.
    fn add_shannon(&mut self, meter: &Meter) -> Result<(), Error> {
        let (unknowns, mut known) = (self.unknowns, FxHashSet::default());
        for &block in &unknowns.representatives {
            let (closures, entropies) = (&unknowns.closures[block], &unknowns.entropies[block]);
            for given in (0..closures.len()).filter(|&set| closures[set] == set) {
                let added = |variable: usize| closures[given | 1 << variable] ^ given;
                let is_first_of_a_cover = |&variable: &usize| {
                    members(added(variable))
                        .all(|other| other >= variable && added(other) == added(variable))
                };
                let covers =
                    members((closures.len() - 1) ^ given).filter(is_first_of_a_cover).collect_vec();
                meter.spend(200 + 30 * covers.len() * covers.len())?;

                let only = covers.iter().exactly_one().map(|only| (only, only));
                for (&first, &second) in covers.iter().tuple_combinations().chain(only) {
                    let two = |a: Set, b: Set| {
                        let (a, b) = (entropies[given | a], entropies[given | b]);
                        (a.min(b), a.max(b))
                    };
                    let (larger, smaller) =
                        (two(1 << first, 1 << second), two(0, 1 << first | 1 << second));
                    if larger == smaller || !known.insert((larger, smaller)) {
                        continue;
                    }
                    let entries = self.information(block, 1 << first, 1 << second, given);
                    if entries.iter().any(|(at, factor)| *at != 0 || factor.is_negative()) {
                        self.add_row(entries);
                        self.elemental.push(Elemental { block, first, second, given });
                    }
                }
                meter.hold(self.elemental.len() * BYTES_PER_ROW)?;
            }
        }
        Ok(())
    }

    /// The N-U costliest answers are at least their share of all N.
    fn add_download(&mut self) {
        let (model, all) = (self.model, (0..self.model.cases.len()).collect_vec());
        let part = fraction(model.answering, model.servers);
        let answers =
            model.shares(&all).cartesian_product(model.sources..model.sources + model.servers);
        let entries = self
            .entries(answers.map(|((case, share), answer)| (case, 1 << answer, -share * &part)));
        self.linear.rows.push(Constraint { entries, constant: -Rational::one() });
    }

    /// What a row states, unless it is the download.
    pub fn rule(&self, row: usize) -> Option<Rule> {
        if let Some(equation) = self.equations.get(row) {
            return Some(equation.clone());
        }
        let Elemental { block, first, second, given } =
            *self.elemental.get(row - self.equations.len())?;
        // The variables that are functions of the others need not be named.
        let mut needed = given;
        for variable in
            members(given).sorted_by_key(|&variable| (variable < self.model.sources, !variable))
        {
            if self.unknowns.closures[block][needed ^ 1 << variable] == given {
                needed ^= 1 << variable;
            }
        }
        let names = |set| self.unknowns.blocks[block].names(self.model, set);
        Some(Rule::Shannon {
            block: block + 1,
            first: names(1 << first),
            second: names(1 << second),
            given: names(needed),
        })
    }
}
