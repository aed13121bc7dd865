//! The bound for a table of rows.

use std::cmp::max_by;
use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use pircheck_internal::compare;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::table::Table;
use pircheck_scheme::{Budget, Error, Query, Rational, Scheme, group_by_pair};
use pircheck_verify::classes::{Classes, Unfolding};

use super::steps_to_add;
use crate::problem::{Condition, Dual, Optimization};
use crate::row_costs::{row_costs, row_leaks};

/// Whether `scheme` is the table with its open probabilities filled in.
pub fn admits(table: &Table, scheme: &Scheme) -> bool {
    let mut added = HashMap::<_, Rational>::new();
    for row in scheme.rows() {
        *added.entry((&row.pair, &row.queries)).or_default() += &row.probability;
    }
    for row in table.rows() {
        *added.entry((&row.pair, &row.queries)).or_default() -= &row.probability;
    }
    for open in table.rows().iter().filter(|row| row.probability.is_zero()) {
        if added.get(&(&open.pair, &open.queries)).is_some_and(Signed::is_positive) {
            added.remove(&(&open.pair, &open.queries));
        }
    }
    table.setting() == scheme.setting()
        && table.shuffle_set() == scheme.shuffle_set()
        && added.values().all(Rational::is_zero)
}

/// The least that the download can be by these prices, or nothing if no mix decodes. Each condition
/// has one of `shortfalls`.
pub fn floor(
    problem: &Optimization,
    table: &Table,
    dual: &Dual,
    shortfalls: &[Rational],
    cost_of_sum: &Rational,
    budget: &Budget,
) -> Result<Option<Rational>, Error> {
    let meter = Meter::new(budget, "rechecking");
    let (mut priced, mut floor) =
        priced_rows(problem, table, &dual.conditions, shortfalls, &meter)?;
    // What the user learns, less its budget, is at most 0 in every candidate.
    if let Some(most) = problem.question.budget().max_database_leak {
        floor -= most * &dual.database_price;
        priced
            .iter_mut()
            .zip(row_leaks(table, &meter)?)
            .for_each(|(price, leak)| *price -= leak * &dual.database_price);
    }
    let costs = row_costs(table, &problem.question, &meter)?;
    for indices in group_by_pair(table.rows()).into_values() {
        let (mut left, mut open) = (Rational::one(), Vec::new());
        for index in indices {
            let (row, cost) = (&table.rows()[index], costs[index].as_ref());
            let net = cost.map(|cost| cost * cost_of_sum - &priced[index]);
            match (row.probability.is_zero(), net) {
                (true, Some(net)) => open.push(net),
                (true, None) => {}
                (false, Some(net)) => {
                    meter.spend(steps_to_add(&floor, &net))?;
                    floor += &row.probability * net;
                    left -= &row.probability;
                }
                (false, None) => return Ok(None),
            }
        }
        if !left.is_zero() {
            let Some(cheapest) = open.into_iter().min_by(compare) else { return Ok(None) };
            meter.spend(steps_to_add(&floor, &cheapest))?;
            floor += left * cheapest;
        }
    }
    Ok(Some(floor))
}

/// What each row adds to the priced sum, for each unit of its probability; and the least that this sum can be.
fn priced_rows(
    problem: &Optimization,
    table: &Table,
    conditions: &[Condition],
    shortfalls: &[Rational],
    meter: &Meter,
) -> Result<(Vec<Rational>, Rational), Error> {
    let (rows, setting, shuffles) = (table.rows(), table.setting(), table.shuffle_set());
    let unfolding = Unfolding::for_orbits(setting, shuffles, rows, &problem.question, meter)?;
    let mut priced = vec![Rational::zero(); rows.len()];
    let mut shortfall_per_factor = BTreeMap::<&[u32], Rational>::new();
    for (servers, conditions) in
        &conditions.iter().zip(shortfalls).chunk_by(|(condition, _)| &condition.servers)
    {
        let viewpoints = unfolding.viewpoints(servers, meter)?.into_iter();
        let families: Vec<_> =
            viewpoints.map(|viewpoint| Classes::of(&unfolding, viewpoint, meter)).try_collect()?;
        // For each family, the shortfall per view in each class.
        let mut per_view = vec![HashMap::<&[Query], Rational>::new(); families.len()];
        for (Condition { queries, prices, .. }, shortfall) in conditions {
            let is_its_family =
                |classes: &&Classes| prices.iter().all(|(secret, _)| classes.are_about(secret));
            let Some((family, classes)) = families.iter().find_position(is_its_family) else {
                return Err(Error::invalid(
                    "the secrets of a condition must be of one family of cases",
                ));
            };
            let Some(class) = classes.class_of(queries)? else { continue };
            if !shortfall.is_zero() {
                *per_view[family].entry(class.view()).or_default() +=
                    shortfall / BigInt::from(classes.size_of(class)?);
            }
            for (secret, price) in prices {
                let Some(at) = classes.marking_of(class, queries, secret)? else { continue };
                let marking = &class.markings()[at];
                let per_draw = price * classes.likelihood_per_share(class, marking)?;
                for (row, share) in classes.shares(marking) {
                    meter.spend(steps_to_add(&priced[row], &per_draw))?;
                    priced[row] += &per_draw * BigInt::from(share.clone());
                }
            }
        }
        // All views of a class have one largest probability, and those of all views add up to the guessing factor.
        let of_families =
            per_view.into_iter().filter_map(|classes| classes.into_values().max_by(compare));
        *shortfall_per_factor.entry(servers).or_default() += of_families.sum::<Rational>();
    }
    let lost = most_lost(&shortfall_per_factor, problem, &unfolding, meter)?;
    Ok((priced, -lost))
}

/// The most that the sum of each observer's guessing factor times its `shortfall` can be, within the budget.
fn most_lost(
    shortfalls: &BTreeMap<&[u32], Rational>,
    problem: &Optimization,
    unfolding: &Unfolding,
    meter: &Meter,
) -> Result<Rational, Error> {
    let budget = problem.question.budget();
    let Some(most) = budget.max_guessing else { return Ok(Rational::zero()) };
    let Some(trust) = budget.trust.filter(|_| !unfolding.observers().are_alike()) else {
        return Ok(most * shortfalls.values().sum::<Rational>());
    };
    let (mut worst, mut left) = (Rational::zero(), most.clone());
    for (weight, server) in trust.iter().zip(1..) {
        match shortfalls.get(&[server][..]).filter(|shortfall| !shortfall.is_zero()) {
            Some(_) if weight.is_zero() => {
                return Err(Error::invalid(format!(
                    "the prices at server {server} are not balanced, and its trust is 0"
                )));
            }
            Some(shortfall) => worst = max_by(worst, shortfall / weight, compare),
            // A server that has no family has the factor 1.
            None if unfolding.viewpoints(&[server], meter)?.is_empty() => left -= weight,
            None => {}
        }
    }
    Ok(worst * left)
}
