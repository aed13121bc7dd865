//! The upper bound for any small setting, from Shannon's inequalities. `docs/capacity.md` says why it holds.

mod block;
pub(super) mod model;
mod program;
pub(super) mod symmetry;
#[cfg(test)]
mod tests;
mod unknowns;

use std::cmp::Reverse;

use itertools::Itertools;
use num_traits::{ToPrimitive, Zero};
use pircheck_internal::{Count, HUGE, UnionFind, approximately, choose, count, power};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Budget, Error, Rational, require};

pub use block::Block;
use model::{MAX_VARIABLES, Model};
use program::EntropyProgram;
use symmetry::{Symmetry, generators};
use unknowns::Unknowns;

use crate::certificate::StoredSymmetry;
use crate::{CapacitySetting, JointCases, SettingProof};

pub const JOB: &str = "the linear program";
const STEPS_PER_ENTROPY: u32 = 300;
const BYTES_PER_ENTROPY: u32 = 50;

/// Refuses blocks of these numbers of variables, each with its count, if their entropies are too many to list.
fn check_size(blocks: impl Iterator<Item = (usize, Count)>, budget: &Budget) -> Result<(), Error> {
    let blocks = blocks.collect_vec();
    let entropies: Count = blocks.iter().map(|&(size, times)| power(2, size as u32) * times).sum();
    let largest = blocks.iter().map(|(size, _)| *size).max().unwrap_or_default();
    let or_more = if entropies == HUGE { "more than " } else { "" };
    let job = format!(
        "{JOB}, on {or_more}{} entropies of up to {largest} variables,",
        approximately(entropies.0)
    );
    let cost = Cost {
        work: entropies * count(STEPS_PER_ENTROPY),
        memory: entropies * count(BYTES_PER_ENTROPY),
    };
    cost.within(budget, &job)?;
    match largest <= MAX_VARIABLES {
        true => Ok(()),
        false => Err(Error::TooLarge(format!(
            "{job} is past the fixed limit of {MAX_VARIABLES} variables"
        ))),
    }
}

/// Refuses at once a setting whose cases may not even be listed.
pub fn check_setting_size(setting: &CapacitySetting, budget: &Budget) -> Result<(), Error> {
    let size = setting.parameters();
    let cases = match setting.demand_count() {
        Some(demands) => {
            pircheck_internal::placements(size.messages, [demands, size.side_information])
        }
        None => count(setting.cases().len()),
    };
    check_size([(Model::source_count(setting) + size.servers as usize, cases)].into_iter(), budget)
}

/// A setting whose cases are listed, with its symmetries.
pub struct SettingSolver<'a> {
    pub setting: &'a CapacitySetting,
    pub(super) model: Model<'a>,
    pub(super) symmetries: Vec<Symmetry>,
}

impl<'a> SettingSolver<'a> {
    pub fn new(setting: &'a CapacitySetting, budget: &Budget) -> Result<Self, Error> {
        check_setting_size(setting, budget)?;
        let meter = Meter::new(budget, "finding the symmetries");
        let model = Model::new(setting, &meter)?;
        let is_missing =
            |case: &model::Case| model.ranks[case.wanted | case.held] > model.ranks[case.held];
        require(model.cases.iter().any(is_missing), || {
            "the user always holds the demand already, so no rate is too high".into()
        })?;
        Ok(Self { setting, symmetries: generators(&model, None, &meter)?, model })
    }

    /// The blocks of `size` cases that an observer cannot tell apart, one of each orbit.
    pub fn joint_blocks(&self, size: usize, budget: &Budget) -> Result<Vec<Block>, Error> {
        let (meter, mut blocks) = (Meter::new(budget, "listing the pairs"), Vec::new());
        for observer in
            self.model.observers.iter().filter(|all| all.servers.len() < self.model.servers)
        {
            for groups in &observer.families {
                let alone = groups
                    .iter()
                    .filter(|group| group.len() == 1)
                    .map(|group| group[0])
                    .collect_vec();
                let more = choose(alone.len() as u32, size as u32);
                meter.spend(more * count(1000 * (1 + self.symmetries.len())))?;
                meter.hold((more + count(blocks.len())) * count(200))?;
                let block = |cases| Block { shared: observer.servers.clone(), cases };
                blocks.extend(alone.into_iter().combinations(size).map(block));
            }
        }
        let blocks = blocks.into_iter().sorted().dedup().collect_vec();
        let mut orbits = UnionFind::new(blocks.len());
        for ((at, block), by) in blocks.iter().enumerate().cartesian_product(&self.symmetries) {
            orbits.unite(at, blocks.binary_search(&block.moved(by)).unwrap_or(at));
        }
        let firsts = blocks.into_iter().enumerate().filter(|(at, _)| orbits.first(*at) == *at);
        // An observer that holds much gives the most; and of two cases, most if it holds one demand.
        let promise = |block: &Block| {
            let held =
                block.shared.iter().fold(0, |set, &server| set | self.model.holdings[server]);
            let demands_held =
                block.cases.iter().filter(|&&case| self.model.cases[case].wanted & held != 0);
            (Reverse(held.count_ones()), demands_held.count().abs_diff(1))
        };
        Ok(firsts.map(|(_, block)| block).sorted_by_key(promise).collect())
    }

    /// The least bound that the cases and these `joint` blocks give, unless it seems no less than one that is `known`.
    pub fn bound(
        &self,
        joint: &[Block],
        known: Option<&Rational>,
        meter: &Meter,
    ) -> Result<Option<SettingProof>, Error> {
        let (model, budget) = (&self.model, meter.budget());
        let cases = (model.sources + model.servers, count(model.cases.len()));
        check_size(joint.iter().map(|block| (block.size(model), count(1))).chain([cases]), budget)?;
        let mut symmetries = self.symmetries.clone();
        for block in joint {
            let own = generators(model, Some(block), meter)?;
            symmetries.extend(own.into_iter().filter(|by| !symmetries.contains(by)).collect_vec());
        }
        let mut proof = self.empty_proof(joint, &symmetries);
        let Some(unknowns) = Unknowns::new(model, joint, &symmetries, meter)? else {
            return Ok(Some(proof));
        };

        let program = EntropyProgram::new(model, &unknowns, meter)?;
        let wanted = model.wanted_size();
        let floor = known.and_then(|rate| (-rate / &wanted).to_f64()).unwrap_or(f64::NEG_INFINITY);
        let Some(weights) = program.linear.solve(floor, meter)? else { return Ok(None) };
        for (row, weight) in weights {
            match program.rule(row) {
                Some(rule) => proof.weighted.push((rule, weight * &wanted)),
                None => proof.rate = weight * &wanted,
            }
        }
        Ok(Some(proof))
    }

    fn empty_proof(&self, joint: &[Block], symmetries: &[Symmetry]) -> SettingProof {
        let model = &self.model;
        let numbers = |items: &[usize]| items.iter().map(|item| item + 1).collect_vec();
        let symmetry = |by: &Symmetry| StoredSymmetry {
            servers: numbers(&by.servers),
            messages: numbers(&by.sources[..model.messages]),
        };
        let joint_cases = |block: &Block| JointCases {
            servers: numbers(&block.shared),
            cases: numbers(&block.cases),
        };
        let functions = model.functions.iter().zip(model.linear - model.functions.len()..);
        SettingProof {
            rate: Rational::zero(),
            weighted: Vec::new(),
            symmetries: symmetries.iter().map(symmetry).collect(),
            joint_cases: joint.iter().map(joint_cases).collect(),
            cases: model.cases.iter().map(|case| case.pair.to_string()).collect(),
            functions: functions
                .map(|(sums, source)| (model.source_name(source), sums.iter().join(", ")))
                .collect(),
        }
    }
}
