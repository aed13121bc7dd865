//! The program for a table: one variable for each open row that decodes.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::linear::missing_subpacket;
use pircheck_scheme::table::Table;
use pircheck_scheme::{Error, Rational, Row};
use pircheck_verify::classes::{Class, Classes};
use pircheck_verify::download;

use super::evenness::{Evenness, Mass};
use super::program::{Program, Relation};
use super::{Solved, simplex};
use crate::Conflict;
use crate::problem::{Condition, Optimization};

pub fn solve(problem: &Optimization, table: &Table, meter: &Meter) -> Result<Solved, Error> {
    let rows = table.rows();
    let mut program = Program::default();
    let (unknowns, undecodable) = Unknowns::new(table, &mut program, meter)?;
    let mut solved = Solved { undecodable, ..Solved::default() };
    if solved.undecodable.iter().any(|&row| !rows[row].probability.is_zero()) {
        return Ok(solved);
    }
    let pairs = unknowns.require_totals(&mut program);

    let scenario = &problem.scenario;
    let sort = |servers: Vec<u32>| {
        Classes::of(rows, scenario, &servers, meter).map(|classes| (servers, classes))
    };
    let observers: Vec<_> = scenario.observers().map(sort).try_collect()?;
    let mut requirements = Vec::new();
    for (servers, classes) in &observers {
        for class in classes.iter() {
            let masses = class
                .markings()
                .iter()
                .map(|marking| unknowns.mass(marking.rows(), marking.secrets().clone().into()));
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
        // The program adds up the download over the pairs, where the rate takes its mean.
        let prices = evenness
            .prices(&solution.duals)
            .into_iter()
            .map(|(at, price)| (at, price / BigInt::from(pairs)));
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
}

impl<'a> Unknowns<'a> {
    /// Each variable costs its row's download. The rows that do not decode are listed too.
    fn new(
        table: &'a Table,
        program: &mut Program,
        meter: &Meter,
    ) -> Result<(Self, Vec<usize>), Error> {
        let (rows, parameters) = (table.rows(), table.parameters());
        let (mut variables, mut undecodable) = (vec![None; rows.len()], Vec::new());
        for (index, row) in rows.iter().enumerate() {
            if missing_subpacket(parameters, &row.pair, &row.queries, meter)?.is_some() {
                undecodable.push(index);
            } else if row.probability.is_zero() {
                variables[index] =
                    Some(program.variable(download(&row.queries, parameters.field, meter)?));
            }
        }
        Ok((Self { rows, variables }, undecodable))
    }

    fn mass(&self, indices: &[usize], secrets: BigInt) -> Mass {
        Mass {
            variables: indices.iter().filter_map(|&index| self.variables[index]).collect(),
            fixed: indices.iter().map(|&index| &self.rows[index].probability).sum(),
            secrets,
        }
    }

    /// Makes the probabilities of each (W, S) add up to 1, and gives the number of those.
    fn require_totals(&self, program: &mut Program) -> usize {
        let mut by_pair = BTreeMap::<_, Vec<usize>>::new();
        for (index, row) in self.rows.iter().enumerate() {
            by_pair.entry(&row.pair).or_default().push(index);
        }
        for indices in by_pair.values() {
            let Mass { variables, fixed, .. } = self.mass(indices, BigInt::one());
            let terms = variables.into_iter().map(|variable| (variable, BigInt::one()));
            program.constrain(terms, Relation::Equal, Rational::one() - fixed);
        }
        by_pair.len()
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
                (classes.secret_in(class, marking)?, classes.likelihood_per_draw(class, marking)?);
            let factors = marking.rows().iter().dedup_with_count();
            cases.push((
                secret.clone(),
                factors.map(|(times, &row)| (row, &per_draw * BigInt::from(times))).collect(),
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
        let conflict = Conflict { servers: servers.clone(), queries: queries.clone(), cases };
        Ok(Some((Condition { servers, queries, prices }, conflict)))
    }
}
