//! Confirms the bound for a setting: each inequality is rebuilt from the setting, and they are added up.

mod automorphism;
mod equalities;
mod facts;
pub mod search;

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use num_traits::{One, Signed, Zero};
use pircheck_internal::{abbreviated, fraction};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Budget, Error, Rational, require};

use super::{Flaw, Stop, steps_to_add};
use crate::certificate::SettingCertificate;
use crate::{CapacitySetting, Rule};
use automorphism::Automorphism;
use equalities::{Block, Equalities, confirm_joint};
use facts::{Facts, Set, Source};

const MAX_VARIABLES: usize = 26;

/// A factor times the entropy of a set in a block.
type Term = (Rational, usize, Set);

pub fn prove(
    certificate: &SettingCertificate,
    setting: &CapacitySetting,
    rate: &Rational,
    budget: &Budget,
) -> Result<(), Stop> {
    let meter = Meter::new(budget, "rechecking");
    let facts = Facts::new(setting, &meter)?;
    let blocks = blocks(certificate, &facts)?;
    let mut symmetries = Vec::new();
    for (stated, number) in certificate.symmetries.iter().zip(1..) {
        meter.spend(50 * facts.ranks.len() + 1000 * facts.cases.len() * facts.observers.len())?;
        let symmetry = Automorphism::confirm(stated, &facts);
        symmetries.push(symmetry.map_err(|broken| Flaw::NoSymmetry { number, broken })?);
    }
    let mut equalities = Equalities::new(&facts, &blocks, &symmetries, &meter)?;

    // The inequalities, less the claim that the rate times the download is at least the demand.
    let mut terms = Vec::new();
    for (case, probability) in facts.probabilities.iter().enumerate() {
        terms.push((probability.clone(), case, facts.wanted(case)));
        let factor = -rate * probability * fraction(facts.answering, facts.servers);
        terms.extend(
            (0..facts.servers)
                .map(|server| (factor.clone(), case, blocks[case].answers_of(case, [server]))),
        );
    }
    for (weighted, number) in certificate.weighted().zip(1..) {
        let (rule, multiplier) = weighted?;
        let about = |error: Error| Error::invalid(format!("inequality {number}: {error}"));
        let is_equation = !matches!(rule, Rule::Shannon { .. });
        require(is_equation || !multiplier.is_negative(), || "its multiplier is negative".into())
            .map_err(about)?;
        for (factor, block, set) in left_side(rule, &facts, &blocks).map_err(about)? {
            meter.spend(steps_to_add(&factor, &multiplier))?;
            terms.push((factor * &multiplier, block, set));
        }
    }

    let mut ranks = BTreeMap::new();
    for (block, (set, &rank)) in (0..blocks.len()).cartesian_product(facts.ranks.iter().enumerate())
    {
        if *ranks.entry(equalities.class(block, set)).or_insert(rank) != rank {
            // Two different ranks would be equal. So no scheme exists, and every bound holds.
            return Ok(());
        }
    }
    // The constant is under `None`.
    let mut sum = BTreeMap::<Option<usize>, Rational>::new();
    for (factor, block, set) in terms {
        let class = equalities.class(block, set);
        let (key, amount) = match ranks.get(&class) {
            Some(&rank) => (None, factor * fraction(rank, 1u32)),
            None => (Some(class), factor),
        };
        let total = sum.entry(key).or_default();
        meter.spend(steps_to_add(total, &amount))?;
        *total += amount;
    }
    let Some((key, factor)) = sum.into_iter().rfind(|(_, factor)| !factor.is_zero()) else {
        return Ok(());
    };
    let term = key.map(|class| {
        let (block, set) = equalities.member(class);
        let names = blocks[block].names.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1);
        format!("H({}) of block {}", names.map(|(_, name)| name).join(" "), block + 1)
    });
    Err(Flaw::Remainder { factor, term: term.unwrap_or("a sub-packet".into()) }.into())
}

pub fn statement(setting: &CapacitySetting, rate: &Rational) -> String {
    format!("no scheme at {setting}, has a rate above {}", abbreviated(rate))
}

fn check_block_size(variables: usize) -> Result<(), Error> {
    match variables <= MAX_VARIABLES {
        true => Ok(()),
        false => Err(Error::TooLarge(format!(
            "the proof has a block of {variables} variables, past the fixed limit of {MAX_VARIABLES}"
        ))),
    }
}

/// Counted from 0. The number 0 becomes one that nothing has.
fn indices(numbers: &[usize]) -> Vec<usize> {
    numbers.iter().map(|number| number.wrapping_sub(1)).collect()
}

fn blocks(certificate: &SettingCertificate, facts: &Facts) -> Result<Vec<Block>, Error> {
    let mut blocks =
        (0..facts.cases.len()).map(|case| Block::new(facts, Vec::new(), vec![case])).collect_vec();
    for joint in &certificate.joint_cases {
        let (observer, cases) = (indices(&joint.servers), indices(&joint.cases));
        confirm_joint(facts, &observer, &cases)?;
        check_block_size(
            facts.sources.len() + observer.len() + cases.len() * (facts.servers - observer.len()),
        )?;
        blocks.push(Block::new(facts, observer, cases));
    }
    Ok(blocks)
}

/// What `rule` says is at least 0, or is 0.
fn left_side(rule: &Rule, facts: &Facts, blocks: &[Block]) -> Result<Vec<Term>, Error> {
    let information = |block: usize, first: Set, second: Set, given: Set| {
        let added = [first | given, second | given].map(|set| (Rational::one(), block, set));
        let taken = [first | second | given, given].map(|set| (-Rational::one(), block, set));
        added.into_iter().chain(taken).collect()
    };
    let shared_randomness = facts.set_of([Source::SharedRandomness]);
    let with_private_database = |number: usize| {
        require(shared_randomness != 0, || "the setting has no private database".into())?;
        require((1..=facts.cases.len()).contains(&number), || {
            format!("there is no case {number}")
        })?;
        Ok::<_, Error>(number - 1)
    };
    match *rule {
        Rule::Shannon { block: number, ref first, ref second, ref given } => {
            require((1..=blocks.len()).contains(&number), || {
                format!("there is no block {number}")
            })?;
            let block = &blocks[number - 1];
            Ok(information(number - 1, block.read(first)?, block.read(second)?, block.read(given)?))
        }
        Rule::Database { case } => {
            let case = with_private_database(case)?;
            let answers = blocks[case].answers_of(case, 0..facts.servers);
            Ok(information(case, answers, facts.messages(), facts.wanted(case) | facts.held(case)))
        }
        Rule::Randomness { case } => Ok(information(
            with_private_database(case)?,
            shared_randomness,
            facts.linear_sources(),
            0,
        )),
        Rule::Privacy { ref servers, ref groups, ref of } => {
            let observer = indices(servers);
            let shares = confirm_groups(facts, &observer, groups)?;
            let others = (0..facts.servers).filter(|server| !observer.contains(server));
            let set = blocks[0].read(of)?;
            require(set & blocks[0].answers_of(0, others) == 0, || {
                "it has another server's answer".into()
            })?;

            Ok(shares.into_iter().map(|(case, share)| (share, case, set)).collect())
        }
    }
}

/// The mean over the first of `groups` less that over the second, as a factor for each case. The observer
/// must be unable to tell them apart.
fn confirm_groups(
    facts: &Facts,
    observer: &[usize],
    groups: &[Vec<usize>; 2],
) -> Result<Vec<(usize, Rational)>, Error> {
    let groups = groups.each_ref().map(|group| BTreeSet::from_iter(indices(group)));
    let mut families = facts.observers.get(observer).into_iter().flatten();
    require(families.any(|family| groups.iter().all(|group| family.contains(group))), || {
        "these are not two groups of cases that these servers must confuse".into()
    })?;
    let mean = |group: &BTreeSet<usize>, sign: Rational| {
        let chance: Rational = group.iter().map(|&case| &facts.probabilities[case]).sum();
        group.iter().map(|&case| (case, &sign * &facts.probabilities[case] / &chance)).collect_vec()
    };
    Ok([mean(&groups[0], Rational::one()), mean(&groups[1], -Rational::one())].concat())
}
