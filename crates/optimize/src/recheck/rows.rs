//! The bound for a table of rows.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use num_traits::{One, Signed, Zero};
use pircheck_internal::compare;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::linear::missing_subpacket;
use pircheck_scheme::table::Table;
use pircheck_scheme::{Budget, Error, Pair, Rational, Row, Scheme};
use pircheck_verify::classes::Classes;
use pircheck_verify::download;

use super::steps_to_add;
use crate::problem::{Condition, Optimization};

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
        added.entry((&open.pair, &open.queries)).and_modify(|added| {
            if added.is_positive() {
                added.set_zero()
            }
        });
    }
    table.shuffles() == scheme.shuffles() && added.values().all(Rational::is_zero)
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
    let priced = priced_rows(problem, table.rows(), conditions, &meter)?;
    let mut by_pair = BTreeMap::<&Pair, Vec<(&Row, Rational)>>::new();
    table
        .rows()
        .iter()
        .zip(priced)
        .for_each(|(row, price)| by_pair.entry(&row.pair).or_default().push((row, price)));
    let cost_of_sum = cost_of_sum / Rational::from_integer(by_pair.len().into());

    let mut floor = Rational::zero();
    for rows in by_pair.into_values() {
        let (mut left, mut open) = (Rational::one(), Vec::new());
        for (row, price) in rows {
            let decodes =
                missing_subpacket(table.parameters(), &row.pair, &row.queries, &meter)?.is_none();
            let sums = download(&row.queries, table.parameters().field, &meter)?;
            let net = &cost_of_sum * Rational::from_integer(sums.into()) - price;
            match (row.probability.is_zero(), decodes) {
                (true, true) => open.push(net),
                (true, false) => {}
                (false, true) => {
                    meter.spend(steps_to_add(&floor, &net))?;
                    floor += &row.probability * net;
                    left -= &row.probability;
                }
                (false, false) => return Ok(None),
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
    rows: &[Row],
    conditions: &[Condition],
    meter: &Meter,
) -> Result<Vec<Rational>, Error> {
    let mut priced = vec![Rational::zero(); rows.len()];
    for (servers, conditions) in &conditions.iter().chunk_by(|condition| &condition.servers) {
        let classes = Classes::of(rows, &problem.scenario, servers, meter)?;
        for Condition { queries, prices, .. } in conditions {
            let Some(class) = classes.class_of(queries)? else { continue };
            for (secret, price) in prices {
                let Some(at) = classes.marking_of(class, queries, secret)? else { continue };
                let marking = &class.markings()[at];
                let per_draw = price * classes.likelihood_per_draw(class, marking)?;
                for &row in marking.rows() {
                    meter.spend(steps_to_add(&priced[row], &per_draw))?;
                    priced[row] += &per_draw;
                }
            }
        }
    }
    Ok(priced)
}
