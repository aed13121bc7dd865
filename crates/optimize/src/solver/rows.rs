//! The program for a table: one variable for each open row that decodes.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};
use pircheck_internal::over_common_denominator;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::table::Table;
use pircheck_scheme::{Error, Question, Rational, Row, group_by_pair};
use pircheck_verify::SecretValue;
use pircheck_verify::classes::{Class, Classes, Unfolding};

use super::evenness::{Evenness, Mass};
use super::program::{Program, Relation};
use super::{Solved, simplex};
use crate::Conflict;
use crate::problem::{Condition, Optimization};
use crate::row_costs::row_costs;

pub fn solve(problem: &Optimization, table: &Table, meter: &Meter) -> Result<Solved, Error> {
    let rows = table.rows();
    let mut program = Program::default();
    let (unknowns, undecodable) = Unknowns::new(table, &problem.question, &mut program, meter)?;
    let mut solved = Solved { undecodable, ..Solved::default() };
    if solved.undecodable.iter().any(|&row| !rows[row].probability.is_zero()) {
        return Ok(solved);
    }
    unknowns.require_totals(&mut program);

    let (setting, shuffles) = (table.setting(), table.shuffle_set());
    let unfolding = Unfolding::for_orbits(setting, shuffles, rows, &problem.question, meter)?;
    let observers = Classes::of_every_observer(&unfolding, meter)?;
    let mut requirements = Vec::new();
    for (servers, classes) in &observers {
        for class in classes.iter() {
            let masses = class.markings().iter().map(|marking| {
                unknowns.mass(classes.shares(marking), marking.secrets().clone().into())
            });
            let is_complete = classes.unmarked(class)?.is_zero();
            let evenness = Evenness::require(
                &mut program,
                &masses.collect_vec(),
                is_complete,
                &problem.max_ratio,
            );
            requirements.push((ObservedClass { servers, classes, class }, evenness));
        }
    }

    let solution = simplex::solve(&program, meter)?;
    for (observed, evenness) in &requirements {
        let prices = evenness
            .prices(&solution.duals)
            .into_iter()
            .map(|(at, price)| (at, price / &unknowns.scale));
        if let Some((condition, conflict)) =
            observed.explain(prices.collect(), &problem.max_ratio)?
        {
            solved.dual.push(condition);
            solved.conflicts.extend(solution.values.is_none().then_some(conflict));
        }
    }
    if let Some(values) = solution.values {
        solved.probabilities = unknowns.probabilities(&values);
        solved.scheme = Some(table.with_probabilities(&solved.probabilities)?);
    }
    Ok(solved)
}

/// The rows, and the variable of each whose probability is to be found.
struct Unknowns<'a> {
    rows: &'a [Row],
    variables: Vec<Option<usize>>,
    /// The costs are this many times the expected download, which makes them whole.
    scale: BigInt,
}

impl<'a> Unknowns<'a> {
    /// Each variable costs its row's download. The rows that do not decode are listed too.
    fn new(
        table: &'a Table,
        question: &Question,
        program: &mut Program,
        meter: &Meter,
    ) -> Result<(Self, Vec<usize>), Error> {
        let (rows, costs) = (table.rows(), row_costs(table, question, meter)?);
        let scale = BigInt::from(over_common_denominator(costs.iter().flatten())?.1);
        let variables = rows.iter().zip(&costs).map(|(row, cost)| {
            let cost = cost.as_ref().filter(|_| row.probability.is_zero())?;
            Some(program.variable((cost * &scale).to_integer()))
        });
        let variables = variables.collect();
        Ok((Self { rows, variables, scale }, costs.iter().positions(Option::is_none).collect()))
    }

    /// The sum of the rows' probabilities, each times its share.
    fn mass<'b>(
        &self,
        shares: impl Iterator<Item = (usize, &'b BigUint)>,
        secrets: BigInt,
    ) -> Mass {
        let mut mass = Mass { variables: Vec::new(), fixed: Rational::zero(), secrets };
        for (index, share) in shares {
            let share = BigInt::from(share.clone());
            match self.variables[index] {
                Some(variable) => mass.variables.push((variable, share)),
                None => mass.fixed += &self.rows[index].probability * share,
            }
        }
        mass
    }

    /// Makes the probabilities of each case add up to 1.
    fn require_totals(&self, program: &mut Program) {
        let whole_row = BigUint::one();
        for indices in group_by_pair(self.rows).values() {
            let shares = indices.iter().map(|&index| (index, &whole_row));
            let Mass { variables, fixed, .. } = self.mass(shares, BigInt::one());
            program.constrain(variables, Relation::Equal, Rational::one() - fixed);
        }
    }

    fn probabilities(&self, values: &[Rational]) -> Vec<Rational> {
        let rows = self.rows.iter().zip(&self.variables);
        rows.map(|(row, variable)| variable.map_or(&row.probability, |at| &values[at]).clone())
            .collect()
    }
}

/// A class of one observer's views.
struct ObservedClass<'a> {
    servers: &'a [u32],
    classes: &'a Classes<'a>,
    class: &'a Class,
}

impl ObservedClass<'_> {
    /// Restates prices on masses as prices on the probabilities of one view.
    fn explain(
        &self,
        on_masses: Vec<(usize, Rational)>,
        max_ratio: &Rational,
    ) -> Result<Option<(Condition, Conflict)>, Error> {
        let Self { classes, class, .. } = self;
        if on_masses.is_empty() {
            return Ok(None);
        }
        let (mut prices, mut cases) = (Vec::new(), Vec::new());
        for (at, price) in on_masses {
            let marking = &class.markings()[at];
            let (secret, per_draw) =
                (classes.secret_in(class, marking)?, classes.likelihood_per_share(class, marking)?);
            let of_rows = classes
                .shares(marking)
                .map(|(row, share)| (row, share.clone()))
                .sorted_by_key(|&(row, _)| row);
            let of_rows = of_rows
                .coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
            cases.push((
                secret.clone(),
                of_rows.map(|(row, share)| (row, &per_draw * BigInt::from(share))).collect(),
            ));
            prices.push((secret, price / per_draw));
        }
        if let Some(never) = classes.impossible_secret(class)? {
            // A probability of 0 can take any price, so this one restores the balance.
            let owed: Rational = prices.iter().map(|(_, price)| price.abs()).sum();
            prices.push((never.clone(), owed * max_ratio));
            cases.push((never, Vec::new()));
        }
        let (servers, queries) = (self.servers.to_vec(), class.view().to_vec());
        let (values, cases) = cases
            .into_iter()
            .map(|(value, terms): (SecretValue, _)| (value.clone(), (value.narrowed(), terms)))
            .unzip();
        let conflict =
            Conflict { servers: servers.clone(), queries: queries.clone(), cases, values };
        Ok(Some((Condition { servers, queries, prices }, conflict)))
    }
}
