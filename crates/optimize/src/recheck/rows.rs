//! The bound for a table of rows.

use std::collections::HashMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use pircheck_internal::compare;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::table::Table;
use pircheck_scheme::{Budget, Error, Rational, Scheme, group_by_pair};
use pircheck_verify::classes::{Classes, Unfolding};

use super::steps_to_add;
use crate::problem::{Condition, Optimization};
use crate::row_costs::row_costs;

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

/// The least that download less priced sum can be, or nothing if no mix decodes.
pub fn floor(
    problem: &Optimization,
    table: &Table,
    conditions: &[Condition],
    cost_of_sum: &Rational,
    budget: &Budget,
) -> Result<Option<Rational>, Error> {
    let meter = Meter::new(budget, "rechecking");
    let priced = priced_rows(problem, table, conditions, &meter)?;
    let costs = row_costs(table, &problem.question, &meter)?;
    let mut floor = Rational::zero();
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

/// What each row adds to the priced sum, for each unit of its probability.
fn priced_rows(
    problem: &Optimization,
    table: &Table,
    conditions: &[Condition],
    meter: &Meter,
) -> Result<Vec<Rational>, Error> {
    let (rows, setting, shuffles) = (table.rows(), table.setting(), table.shuffle_set());
    let unfolding = Unfolding::for_orbits(setting, shuffles, rows, &problem.question, meter)?;
    let mut priced = vec![Rational::zero(); rows.len()];
    for (servers, conditions) in &conditions.iter().chunk_by(|condition| &condition.servers) {
        let viewpoints = unfolding.viewpoints(servers, meter)?.into_iter();
        let families: Vec<_> =
            viewpoints.map(|viewpoint| Classes::of(&unfolding, viewpoint, meter)).try_collect()?;
        for Condition { queries, prices, .. } in conditions {
            let is_its_family =
                |classes: &&Classes| prices.iter().all(|(secret, _)| classes.are_about(secret));
            let Some(classes) = families.iter().find(is_its_family) else {
                return Err(Error::invalid(
                    "the secrets of a condition must be of one family of cases",
                ));
            };
            let Some(class) = classes.class_of(queries)? else { continue };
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
    }
    Ok(priced)
}
