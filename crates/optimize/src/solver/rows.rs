//! The program for a table: one variable for each open row that decodes.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};
use pircheck_internal::over_common_denominator;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::table::Table;
use pircheck_scheme::{Error, Question, Rational, Row, group_by_pair};
use pircheck_verify::classes::{Class, Classes, Unfolding};

use super::privacy::{Mass, PrivacyRows};
use super::program::{Program, Relation, collected};
use super::{Solved, simplex};
use crate::problem::{Condition, Conflict, Optimization};
use crate::row_costs::row_costs;

pub fn solve(problem: &Optimization, table: &Table, meter: &Meter) -> Result<Solved, Error> {
    let (rows, ratio) = (table.rows(), &problem.max_ratio);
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
            let privacy = PrivacyRows::add(&mut program, &masses.collect_vec(), is_complete, ratio);
            requirements.push((servers, classes, class, privacy));
        }
    }

    let solution = simplex::solve(&program, meter)?;
    for (servers, classes, class, privacy) in requirements {
        let prices = privacy.prices(&solution.duals).into_iter();
        let prices = prices.map(|(at, price)| (at, price / &unknowns.scale)).collect_vec();
        if !prices.is_empty() {
            let (condition, conflict) = restate(servers, classes, class, prices, ratio)?;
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

/// Restates prices on the masses of a class of views as prices on the probabilities of one view.
fn restate(
    servers: &[u32],
    classes: &Classes,
    class: &Class,
    on_masses: Vec<(usize, Rational)>,
    max_ratio: &Rational,
) -> Result<(Condition, Conflict), Error> {
    let (mut prices, mut cases) = (Vec::new(), Vec::new());
    for (at, price) in on_masses {
        let marking = &class.markings()[at];
        let secret = classes.secret_in(class, marking)?;
        let per_draw = classes.likelihood_per_share(class, marking)?;
        let shares = classes.shares(marking).map(|(row, share)| (row, share.clone().into()));
        let terms = collected(shares).into_iter().map(|(row, share)| (row, &per_draw * share));
        cases.push((secret.narrowed(), terms.collect()));
        prices.push((secret, price / per_draw));
    }
    if let Some(never) = classes.impossible_secret(class)? {
        // A probability of 0 can take any price, so this one restores the balance.
        let owed: Rational = prices.iter().map(|(_, price)| price.abs()).sum();
        cases.push((never.narrowed(), Vec::new()));
        prices.push((never, owed * max_ratio));
    }
    let (servers, queries) = (servers.to_vec(), class.view().to_vec());
    let values = prices.iter().map(|(secret, _)| secret.clone()).collect();
    let conflict = Conflict { servers: servers.clone(), queries: queries.clone(), cases, values };
    Ok((Condition { servers, queries, prices }, conflict))
}
