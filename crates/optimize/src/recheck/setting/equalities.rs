//! Which entropies are equal: by a functional dependence, by privacy, or by a symmetry.

use std::collections::BTreeMap;

use itertools::Itertools;
use pircheck_internal::{count, power};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Error, require};

use super::automorphism::{Automorphism, moved};
use super::facts::{Facts, Set};

/// The variables of one case, or of several that share an observer's query.
pub struct Block {
    shared: Vec<usize>,
    cases: Vec<usize>,
    /// The variable of each server's answer in each case.
    answers: BTreeMap<(usize, usize), usize>,
    /// Of all variables. The sources are first.
    pub names: Vec<String>,
}

impl Block {
    pub fn new(facts: &Facts, shared: Vec<usize>, cases: Vec<usize>) -> Self {
        let (mut names, mut answers) = (facts.source_names(), BTreeMap::new());
        for ((turn, &case), server) in cases.iter().enumerate().cartesian_product(0..facts.servers)
        {
            let primes = if shared.contains(&server) { 0 } else { turn };
            let name = format!("A{}{}", server + 1, "'".repeat(primes));
            let known = names.iter().position(|other| *other == name);
            answers.insert((case, server), known.unwrap_or(names.len()));
            names.extend(known.is_none().then_some(name));
        }
        Self { shared, cases, answers, names }
    }

    /// The set with these names.
    pub fn read(&self, names: &str) -> Result<Set, Error> {
        names.split_whitespace().try_fold(0, |set, name| {
            let place = self.names.iter().position(|known| known == name);
            Ok(set
                | 1 << place
                    .ok_or_else(|| Error::invalid(format!("there is no variable {name} there")))?)
        })
    }

    pub fn answers_of(&self, case: usize, servers: impl IntoIterator<Item = usize>) -> Set {
        servers.into_iter().fold(0, |set, server| set | 1 << self.answers[&(case, server)])
    }

    fn sets(&self) -> std::ops::Range<Set> {
        0..1 << self.names.len()
    }
}

/// A partition of the entropies of all blocks, as a forest.
pub struct Equalities<'a> {
    facts: &'a Facts<'a>,
    blocks: &'a [Block],
    /// The number of each block's empty set.
    starts: Vec<usize>,
    parents: Vec<u32>,
}

impl<'a> Equalities<'a> {
    /// The first blocks must be the cases, in order.
    pub fn new(
        facts: &'a Facts,
        blocks: &'a [Block],
        symmetries: &[Automorphism],
        meter: &Meter,
    ) -> Result<Self, Error> {
        let entropies = blocks
            .iter()
            .map(|block| power(2, block.names.len() as u32))
            .sum::<pircheck_internal::Count>();
        meter.hold(entropies * count(4))?;
        let entropies = u32::try_from(entropies.0)
            .map_err(|_| Error::TooLarge("the proof has 2^32 entropies or more".into()))?;
        let ends = blocks
            .iter()
            .scan(0, |end, block| Some(std::mem::replace(end, *end + block.sets().len())));
        let mut equalities =
            Self { facts, blocks, starts: ends.collect(), parents: (0..entropies).collect() };
        for (at, block) in blocks.iter().enumerate() {
            meter.spend(block.sets().len().saturating_mul(10 * block.names.len()))?;
            equalities.add_dependences(at);
            equalities.add_halves(at);
            for symmetry in symmetries {
                meter.spend(30 * block.sets().len() + 50 * blocks.len())?;
                equalities.add_symmetry(at, symmetry);
            }
        }
        equalities.add_privacy(meter)?;
        Ok(equalities)
    }

    /// The one number that stands for this entropy and all that equal it.
    pub fn class(&mut self, block: usize, set: Set) -> usize {
        let mut at = self.starts[block] + set;
        while self.parents[at] as usize != at {
            let parent = self.parents[at] as usize;
            self.parents[at] = self.parents[parent];
            at = parent;
        }
        at
    }

    /// The block and the set that a class is named after.
    pub fn member(&self, class: usize) -> (usize, Set) {
        let block = self.starts.partition_point(|&start| start <= class) - 1;
        (block, class - self.starts[block])
    }

    fn equate(&mut self, (block, set): (usize, Set), (other_block, other_set): (usize, Set)) {
        let classes = [self.class(block, set), self.class(other_block, other_set)];
        self.parents[classes[0].max(classes[1])] = classes[0].min(classes[1]) as u32;
    }

    /// A function of a set adds nothing to its entropy.
    fn add_dependences(&mut self, at: usize) {
        let (facts, block) = (self.facts, &self.blocks[at]);
        let answers = block
            .answers
            .iter()
            .map(|(&(_, server), &answer)| (facts.holding(server), 1 << answer))
            .collect_vec();
        let demands = block.cases.iter().map(|&case| {
            (block.answers_of(case, 0..facts.servers), facts.held(case), facts.wanted(case))
        });
        let demands = demands.collect_vec();
        for set in block.sets() {
            let linear = set & facts.linear_sources();
            let sources = (0..facts.linear_sources().count_ones()).map(|source| 1 << source);
            let spanned =
                sources.filter(|source| facts.ranks[linear | source] == facts.ranks[linear]);
            let answered = answers
                .iter()
                .filter(|(holding, _)| holding & !set == 0)
                .map(|(_, answer)| *answer);
            let decoded = demands.iter().filter(|(answers, held, _)| {
                held & !set == 0 && (answers & set).count_ones() as usize >= facts.answering
            });
            let functions = spanned.chain(answered).chain(decoded.map(|(_, _, wanted)| *wanted));
            self.equate((at, set), (at, functions.fold(set, |set, function| set | function)));
        }
    }

    /// Within a block, each case's variables have that case's entropies.
    fn add_halves(&mut self, at: usize) {
        let (facts, block) = (self.facts, &self.blocks[at]);
        for &case in block.cases.iter().filter(|&&case| case != at) {
            let answers = (0..facts.servers).map(|server| block.answers[&(case, server)]);
            let places = (0..facts.sources.len()).chain(answers).collect_vec();
            self.blocks[case]
                .sets()
                .for_each(|set| self.equate((case, set), (at, moved(set, &places))));
        }
    }

    fn add_symmetry(&mut self, at: usize, by: &Automorphism) {
        let block = &self.blocks[at];
        let shared = block.shared.iter().map(|&server| by.servers[server]).sorted().collect_vec();
        let cases = block.cases.iter().map(|&case| by.cases[case]).sorted().collect_vec();
        let is_image = |other: &Block| other.shared == shared && other.cases == cases;
        let Some(image) = self.blocks.iter().position(is_image) else { return };

        let mut places = by.sources.clone();
        places.resize(block.names.len(), 0);
        for (&(case, server), &answer) in &block.answers {
            places[answer] = self.blocks[image].answers[&(by.cases[case], by.servers[server])];
        }
        block.sets().for_each(|set| self.equate((at, set), (image, moved(set, &places))));
    }

    /// Where a group is one case, the mean over it is that case's own entropy.
    fn add_privacy(&mut self, meter: &Meter) -> Result<(), Error> {
        let facts = self.facts;
        for (observer, families) in &facts.observers {
            let seen = (0..facts.sources.len())
                .chain(observer.iter().map(|server| facts.sources.len() + server))
                .collect_vec();
            for family in families {
                meter.spend(family.len().saturating_mul(30 << seen.len()))?;
                let alone = family.iter().filter(|group| group.len() == 1).flatten();
                for ((&case, &other), set) in
                    alone.tuple_windows().cartesian_product(0..1 << seen.len())
                {
                    self.equate((case, moved(set, &seen)), (other, moved(set, &seen)));
                }
            }
        }
        Ok(())
    }
}

/// Checks that an observer cannot tell `cases` apart, each alone in its group.
pub fn confirm_joint(facts: &Facts, observer: &[usize], cases: &[usize]) -> Result<(), Error> {
    let mut families = facts.observers.get(observer).into_iter().flatten();
    let are_alone =
        families.any(|family| cases.iter().all(|&case| family.contains(&[case].into())));
    require(are_alone && cases.len() > 1 && cases.is_sorted_by(|a, b| a < b), || {
        "joint cases must be two or more, in order, that their servers cannot tell apart, each alone in its group".into()
    })
}
