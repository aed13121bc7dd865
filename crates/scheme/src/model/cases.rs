//! Which cases a scheme must list, and how likely each is.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use pircheck_internal::{count, placements};

use super::renaming::Renaming;
use crate::parts::SettingParts;
use crate::{Demand, Error, Pair, Row, Setting, ShuffleSet, require};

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

/// Some cases that a renaming makes of the listed ones, and whose (W, S) is not listed.
fn renamed_but_missing(setting: &Setting, listed: &RowsByPair) -> Vec<Pair> {
    let parameters = setting.parameters();
    let secret = |pair: &Pair| (pair.wanted().span(parameters.field), pair.side().to_vec());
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
    // A gate: the theorems take this to mean that those cases are equally likely.
    let SettingParts { parameters, storage: _, letters: _, lists_its_cases: _, keeps_order: _ } =
        setting.parts();
    let listed = cases.len();
    let mut sizes = cases.map(|pair| match pair.wanted() {
        Demand::Messages(wanted)
            if pair.held_sums().is_none()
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

/// The probability of each of `cases`, as a weight. Demands are equally likely, and so are the
/// cases of one demand.
///
/// # Errors
///
/// [`Error::TooLarge`] if the weights would add up to 2^64 or more.
pub fn case_weights<'a>(
    cases: impl IntoIterator<Item = &'a Pair>,
    setting: &Setting,
) -> Result<BTreeMap<&'a Pair, u64>, Error> {
    // A gate: nothing in the setting changes the prior.
    let SettingParts { parameters, storage: _, letters: _, lists_its_cases: _, keeps_order: _ } =
        setting.parts();
    let mut by_demand = BTreeMap::<Demand, BTreeSet<&Pair>>::new();
    for pair in cases {
        by_demand.entry(pair.wanted().span(parameters.field)).or_default().insert(pair);
    }
    let common = by_demand.values().try_fold(1u64, |common, cases| {
        let size = cases.len() as u64;
        common.checked_mul(size / num_integer::gcd(common, size))
    });
    let common = common.filter(|common| common.checked_mul(by_demand.len() as u64).is_some());
    let common = common.ok_or_else(|| {
        Error::TooLarge("the demands have too many different numbers of cases".into())
    })?;
    let weighted = by_demand
        .values()
        .flat_map(|cases| cases.iter().map(|&pair| (pair, common / cases.len() as u64)));
    Ok(weighted.collect())
}
