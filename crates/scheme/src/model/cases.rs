//! Which cases a scheme must list, and how likely each is.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_internal::{choose, count, over_common_denominator, placements};

use super::renaming::Renaming;
use crate::parts::SettingParts;
use crate::{Demand, Error, Pair, Parameters, Row, Setting, ShuffleSet, require};

pub type RowsByPair = BTreeMap<Pair, Vec<usize>>;

/// The indices of the rows of each case.
pub fn group_by_pair<'a>(rows: impl IntoIterator<Item = &'a Row>) -> RowsByPair {
    let mut groups = RowsByPair::new();
    for (pair, run) in &rows.into_iter().enumerate().chunk_by(|(_, row)| &row.pair) {
        groups.entry(pair.clone()).or_default().extend(run.map(|(index, _)| index));
    }
    groups
}

/// Checks that the valid cases in `listed` are the ones that the setting and the shuffles call for.
pub fn check_cases(
    setting: &Setting,
    shuffles: ShuffleSet,
    listed: &RowsByPair,
) -> Result<(), Error> {
    require(!listed.is_empty(), || "the scheme has no rows; add at least one".into())?;
    check_prior(setting, shuffles, listed)?;
    if shuffles.messages() {
        return require(listed.len() == 1, || {
            format!(
                "the `messages` shuffle takes rows for one (W, S), but there are rows for {}; keep one pair, or drop the shuffle and list every pair",
                listed.keys().take(2).join(" and for ")
            )
        });
    }
    if setting.lists_its_cases() {
        return Ok(());
    }
    let parameters = setting.parameters();
    let missing = if listed.keys().all(Pair::is_plain) {
        if count(listed.len()) == parameters.pair_count() {
            return Ok(());
        }
        parameters.pairs().filter(|pair| !listed.contains_key(pair)).take(4).collect_vec()
    } else if setting.parts().classes.is_some() {
        require(listed.keys().all(|pair| pair.knows().is_empty()), || {
            "with both `classes` and a `knows` column, say `cases=listed`".into()
        })?;
        classes_missing(setting, listed)
    } else {
        let dimensions = listed.keys().map(|pair| pair.wanted().dimension(parameters.field));
        require(dimensions.into_iter().all_equal(), || {
            "the demands differ in size; say `cases=listed` if these are all that there are".into()
        })?;
        renamed_but_missing(setting, listed)
    };
    require(missing.is_empty(), || {
        format!(
            "rows are missing for {}{}; list every (W, S), or give one and add the `messages` shuffle, or say `cases=listed` if these are all that there are",
            missing.iter().take(3).join(" and "),
            if missing.len() > 3 { " and more" } else { "" }
        )
    })
}

/// A prior has one probability for each demand.
fn check_prior(setting: &Setting, shuffles: ShuffleSet, listed: &RowsByPair) -> Result<(), Error> {
    let Some(prior) = setting.parts().prior else { return Ok(()) };
    let (size, demands) = (setting.parameters(), demands_of(listed.keys(), setting));
    let demands = match demands.first() {
        Some(Demand::Messages(wanted)) if shuffles.messages() => {
            choose(size.messages, wanted.len() as u32)
        }
        _ if shuffles.messages() => {
            return Err(Error::invalid(
                "the `messages` shuffle makes all demands equally likely; remove `prior`",
            ));
        }
        _ => count(demands.len()),
    };
    require(count(prior.len()) == demands, || {
        format!(
            "the prior has {} probabilities, but the number of demands is {demands}; give one for each, in sorted order",
            prior.len()
        )
    })
}

/// The span of each demand among `cases`, once and in the order of a prior.
pub fn demands_of<'a>(
    cases: impl Iterator<Item = &'a Pair>,
    setting: &Setting,
) -> BTreeSet<Demand> {
    cases.map(|pair| pair.wanted().span(setting.parameters().field)).collect()
}

/// Some (W, S) that are not listed, where W is a class of which S lacks a message.
fn classes_missing(setting: &Setting, listed: &RowsByPair) -> Vec<Pair> {
    let Parameters { messages, side_information, .. } = *setting.parameters();
    let known: BTreeSet<_> =
        listed.keys().map(|pair| (pair.wanted(), pair.side().to_vec())).collect();
    let cases = setting.class_demands().flat_map(|class| {
        let members = class.messages();
        // With its members last, the side sets that have them all do not come first.
        let order = (1..=messages).sorted_by_key(|message| members.binary_search(message).is_ok());
        let cases = order
            .combinations(side_information as usize)
            .map(move |side| Pair::wanting(class.clone(), side));
        cases.filter(move |pair| !members.iter().all(|&member| pair.holds(member)))
    });
    cases.filter(|pair| !known.contains(&(pair.wanted(), pair.side().to_vec()))).take(4).collect()
}

/// Some cases that a renaming makes of the listed ones, and whose (W, S) is not listed.
fn renamed_but_missing(setting: &Setting, listed: &RowsByPair) -> Vec<Pair> {
    let parameters = setting.parameters();
    let secret = |pair: &Pair| {
        (pair.wanted().span(parameters.field), pair.side().to_vec(), pair.knows().to_vec())
    };
    let known: BTreeSet<_> = listed.keys().map(secret).collect();
    let generators =
        Renaming::generators(parameters.messages, &(1..=parameters.messages).collect_vec());
    let images = listed
        .keys()
        .cartesian_product(&generators)
        .map(|(pair, by)| pair.renamed(|message| by.image(message)));
    images.filter(|image| !known.contains(&secret(image))).unique().take(4).collect()
}

/// D, if `cases` stand for every choice of D messages to want and of M others to hold.
pub fn complete_demand_count<'a>(
    setting: &Setting,
    shuffles: ShuffleSet,
    cases: impl ExactSizeIterator<Item = &'a Pair>,
) -> Option<u32> {
    // A gate: no more than the sizes says which cases there are.
    let SettingParts {
        parameters,
        storage: _,
        letters: _,
        lists_its_cases: _,
        keeps_order: _,
        lengths: _,
        prior: _,
        blocks: _,
        classes: _,
    } = setting.parts();
    let listed = cases.len();
    let mut sizes = cases.map(|pair| match pair.wanted() {
        Demand::Messages(wanted)
            if pair.held_sums().is_none()
                && pair.knows().is_empty()
                && pair.side().len() == parameters.side_information as usize =>
        {
            Some(wanted.len() as u32)
        }
        _ => None,
    });
    let demands = sizes.all_equal_value().ok()??;
    let all = placements(parameters.messages, [demands, parameters.side_information]);
    (shuffles.messages() || count(listed) == all).then_some(demands)
}

/// The probability of each of `cases`, as a weight. Each demand has its prior, and the cases of one
/// demand are equally likely.
///
/// # Errors
///
/// [`Error::TooLarge`] if the weights would add up to 2^64 or more.
pub fn case_weights<'a>(
    cases: impl IntoIterator<Item = &'a Pair>,
    setting: &Setting,
) -> Result<BTreeMap<&'a Pair, u64>, Error> {
    // A gate: nothing else in the setting makes one case likelier than another.
    let SettingParts {
        parameters,
        storage: _,
        letters: _,
        lists_its_cases: _,
        keeps_order: _,
        lengths: _,
        prior: _,
        blocks: _,
        classes: _,
    } = setting.parts();
    let mut by_demand = BTreeMap::<Demand, BTreeSet<&Pair>>::new();
    for pair in cases {
        by_demand.entry(pair.wanted().span(parameters.field)).or_default().insert(pair);
    }
    let (of_demands, whole) = match setting.uneven_prior() {
        Some(prior) => over_common_denominator(prior.iter())?,
        None => (vec![BigUint::from(1u32); by_demand.len()], by_demand.len().into()),
    };
    require(of_demands.len() == by_demand.len(), || "the prior is for other demands".into())?;
    let common = by_demand.values().try_fold(1u64, |common, cases| {
        let size = cases.len() as u64;
        common.checked_mul(size / num_integer::gcd(common, size))
    });
    let Some(common) = common.filter(|&common| u64::try_from(&whole * common).is_ok()) else {
        let cause = "the probabilities of the cases have no common denominator below 2^64";
        return Err(Error::TooLarge(cause.into()));
    };
    let mut weights = BTreeMap::new();
    for (cases, of_demand) in by_demand.values().zip(of_demands) {
        let weight = u64::try_from(of_demand).unwrap_or_default() * (common / cases.len() as u64);
        weights.extend(cases.iter().map(|&pair| (pair, weight)));
    }
    Ok(weights)
}
