//! The program for a table: one variable for each open row that decodes.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};
use pircheck_internal::over_common_denominator;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::table::Table;
use pircheck_scheme::{Error, Rational, Row, group_by_pair};
use pircheck_verify::classes::{Class, Classes, Unfolding};

use super::privacy::{Mass, PrivacyRows};
use super::program::{Program, Relation, collected};
use super::{Solved, guessing, simplex};
use crate::problem::{Condition, Conflict, Optimization};
use crate::row_costs::{row_costs, row_leaks};

pub fn solve(problem: &Optimization, table: &Table, meter: &Meter) -> Result<Solved, Error> {
    let (rows, ratio, budget) = (table.rows(), problem.ratio_limit(), problem.question.budget());
    let costs = row_costs(table, &problem.question, meter)?;
    // The program's costs are this many times the expected download, which makes them whole.
    let scale = BigInt::from(over_common_denominator(costs.iter().flatten())?.1);
    let undecodable = costs.iter().positions(Option::is_none).collect();
    let mut solved = Solved { undecodable, ..Solved::default() };
    if solved.undecodable.iter().any(|&row| !rows[row].probability.is_zero()) {
        return Ok(solved);
    }
    let mut program = Program::default();
    let variables = rows.iter().zip(&costs).map(|(row, cost)| {
        let cost = cost.as_ref().filter(|_| row.probability.is_zero())?;
        Some(program.variable((cost * &scale).to_integer()))
    });
    let variables = variables.collect_vec();
    // The probabilities of each case add up to 1.
    let one = BigUint::one();
    for indices in group_by_pair(rows).values() {
        let total = mass(rows, &variables, indices.iter().map(|&index| (index, &one)), &one);
        program.constrain(total.variables, Relation::Equal, Rational::one() - total.fixed);
    }

    let database_budget = budget.max_database_leak.map(|most| {
        let (mut open, mut left) = (Vec::new(), most.clone());
        for ((leak, row), variable) in
            row_leaks(table, meter)?.into_iter().zip(rows).zip(&variables)
        {
            left -= &leak * &row.probability;
            open.extend(variable.map(|variable| (variable, leak)));
        }
        Ok::<_, Error>(program.constrain_fractions(open, Relation::AtMost, left))
    });
    let database_budget = database_budget.transpose()?;

    let (setting, shuffles) = (table.setting(), table.shuffle_set());
    let unfolding = Unfolding::for_orbits(setting, shuffles, rows, &problem.question, meter)?;
    let observers = Classes::of_every_observer(&unfolding, meter)?;
    let (mut requirements, mut ceilings) = (Vec::new(), Vec::new());
    for classes in &observers {
        let mut own_ceilings = Vec::new();
        for class in classes.iter() {
            let markings = class.markings().iter();
            let masses = markings.map(|m| mass(rows, &variables, classes.shares(m), m.secrets()));
            let is_complete = classes.unmarked(class)?.is_zero();
            let masses = masses.collect_vec();
            let mut privacy = match ratio {
                Some(ratio) => PrivacyRows::add(&mut program, &masses, is_complete, ratio),
                None => PrivacyRows::none(masses.len()),
            };
            own_ceilings
                .extend(budget.max_guessing.map(|_| privacy.add_ceiling(&mut program, &masses)));
            requirements.push((classes, class, privacy));
        }
        ceilings.push((classes, own_ceilings));
    }
    guessing::constrain(&mut program, &ceilings, budget, unfolding.observers().are_alike());

    let solution = simplex::solve(&program, meter)?;
    if let Some((constraint, factor)) = database_budget {
        solved.dual.database_price = -&solution.duals[constraint] * factor / &scale;
    }
    for (classes, class, privacy) in requirements {
        let prices = privacy.prices(&solution.duals).into_iter();
        let prices = prices.map(|(at, price)| (at, price / &scale)).collect_vec();
        if !prices.is_empty() {
            let (condition, conflict) = restate(classes, class, prices, ratio)?;
            solved.dual.conditions.push(condition);
            solved.conflicts.extend(solution.values.is_none().then_some(conflict));
        }
    }
    if let Some(values) = solution.values {
        for (row, variable) in rows.iter().zip(variables) {
            solved.probabilities.push(variable.map_or(&row.probability, |at| &values[at]).clone());
        }
        solved.scheme = Some(table.with_probabilities(&solved.probabilities)?);
    }
    Ok(solved)
}

/// The sum of the rows' probabilities, each times its share. Only an open row has a variable.
fn mass<'a>(
    rows: &[Row],
    variables: &[Option<usize>],
    shares: impl Iterator<Item = (usize, &'a BigUint)>,
    secrets: &BigUint,
) -> Mass {
    let secrets = secrets.clone().into();
    let mut mass = Mass { variables: Vec::new(), fixed: Rational::zero(), secrets };
    for (index, share) in shares {
        let share = BigInt::from(share.clone());
        match variables[index] {
            Some(variable) => mass.variables.push((variable, share)),
            None => mass.fixed += &rows[index].probability * share,
        }
    }
    mass
}

/// Restates prices on the masses of a class of views as prices on the probabilities of one view.
fn restate(
    classes: &Classes,
    class: &Class,
    on_masses: Vec<(usize, Rational)>,
    max_ratio: Option<&Rational>,
) -> Result<(Condition, Conflict), Error> {
    let (mut prices, mut cases) = (Vec::new(), Vec::new());
    let (servers, known) = (classes.viewpoint().servers(), classes.viewpoint().family().known());
    for (at, price) in on_masses {
        let marking = &class.markings()[at];
        let secret = classes.secret_in(class, marking)?.knowing(known);
        let per_draw = classes.likelihood_per_share(class, marking)?;
        let shares = classes.shares(marking).map(|(row, share)| (row, share.clone().into()));
        let terms = collected(shares).into_iter().map(|(row, share)| (row, &per_draw * share));
        cases.push((secret.narrowed(), terms.collect()));
        prices.push((secret, price / per_draw));
    }
    if let Some(max_ratio) = max_ratio
        && let Some(never) = classes.impossible_secret(class)?
    {
        // A probability of 0 can take any price, so this one restores the balance.
        let owed: Rational = prices.iter().map(|(_, price)| price.abs()).sum();
        cases.push((never.narrowed(), Vec::new()));
        prices.push((never.knowing(known), owed * max_ratio));
    }
    let (servers, queries) = (servers.to_vec(), class.view().to_vec());
    let values = prices.iter().map(|(secret, _)| secret.clone()).collect();
    let conflict = Conflict { servers: servers.clone(), queries: queries.clone(), cases, values };
    Ok((Condition { servers, queries, prices }, conflict))
}
