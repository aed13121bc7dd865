//! The revised dual simplex method, in integers.
//!
//! Each constraint has a slack, and the slacks are the first basis. No cost is negative, so that
//! basis is dual feasible and there is no first phase. The slack of an equation never returns.
//!
//! These programs are very degenerate. A second, scattered cost breaks ties in the first. After a
//! pivot that improves neither, Bland's rule takes over until one does, so the method ends.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use pircheck_internal::lcm;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Error, Rational};

use super::program::{Program, Relation, Solution, Sparse};
use super::scaled::Scaled;

/// The steps that one operation on small integers takes.
const STEPS_PER_OPERATION: usize = 60;

/// A row of the basis's inverse.
struct BasicRow {
    variable: usize,
    inverse: Scaled,
    /// The numerator of the variable's value.
    value: BigInt,
    /// The squared length of the inverse's numerators, where the value is out of bounds.
    length: Option<BigInt>,
}

struct Simplex<'a> {
    program: &'a Program,
    /// The variables, then the slacks.
    columns: Vec<Sparse>,
    /// The bounds, times `scale`.
    bounds: Sparse,
    scale: BigInt,
    rows: Vec<BasicRow>,
    /// The multipliers for the true and for the tie-breaking costs.
    duals: [Scaled; 2],
}

pub fn solve(program: &Program, meter: &Meter) -> Result<Solution, Error> {
    let mut simplex = Simplex::new(program);
    let mut stalled = false;
    while let Some(leaving) = simplex.leaving(stalled) {
        let mut operations = 0;
        let Some(entering) = simplex.entering(leaving, &mut operations) else {
            return Ok(simplex.infeasible(leaving));
        };
        stalled = simplex.pivot(leaving, entering, &mut operations);
        meter.spend(operations * STEPS_PER_OPERATION)?;
        meter.hold(simplex.rows.iter().map(|row| 72 * row.inverse.entries.len()).sum::<usize>())?;
    }
    Ok(simplex.optimal())
}

impl<'a> Simplex<'a> {
    fn new(program: &'a Program) -> Self {
        let constraints = || program.constraints.iter().enumerate();
        let mut columns = vec![Sparse::new(); program.costs.len()];
        for (index, constraint) in constraints() {
            for (variable, factor) in &constraint.terms {
                columns[*variable].push((index, factor.clone()));
            }
            columns.push(vec![(index, BigInt::one())]);
        }
        let denominators =
            constraints().map(|(_, constraint)| constraint.bound.denom().magnitude());
        let scale = BigInt::from(denominators.fold(One::one(), |scale, next| lcm(&scale, next)));
        let bounds = constraints()
            .map(|(index, constraint)| (index, (&constraint.bound * &scale).to_integer()));
        let bounds = bounds.filter(|(_, bound)| !bound.is_zero()).collect();
        let duals = [(); 2].map(|()| Scaled::new(Sparse::new()));
        let mut simplex = Self { program, columns, bounds, scale, rows: Vec::new(), duals };
        for slack in program.costs.len()..simplex.columns.len() {
            simplex
                .rows
                .push(simplex.basic_row(slack, Scaled::new(simplex.columns[slack].clone())));
        }
        simplex
    }

    fn is_pinned(&self, variable: usize) -> bool {
        let slack_of = variable.checked_sub(self.program.costs.len());
        slack_of.is_some_and(|index| self.program.constraints[index].relation == Relation::Equal)
    }

    fn basic_row(&self, variable: usize, inverse: Scaled) -> BasicRow {
        let value = inverse.dot(&self.bounds);
        let out_of_bounds =
            value.is_negative() || (value.is_positive() && self.is_pinned(variable));
        let length =
            out_of_bounds.then(|| inverse.entries.iter().map(|(_, entry)| entry * entry).sum());
        BasicRow { variable, inverse, value, length }
    }

    /// The row that is farthest out of bounds (the steepest edge), or the first by Bland's rule.
    fn leaving(&self, stalled: bool) -> Option<usize> {
        let wrong = self
            .rows
            .iter()
            .enumerate()
            .filter_map(|(at, row)| Some((at, row, row.length.as_ref()?)));
        let chosen = match stalled {
            true => wrong.min_by_key(|(_, row, _)| row.variable),
            false => wrong.max_by(|(_, a, a_length), (_, b, b_length)| {
                (&a.value * &a.value * *b_length).cmp(&(&b.value * &b.value * *a_length))
            }),
        };
        chosen.map(|(at, ..)| at)
    }

    /// The numerator of a variable's reduced cost, true (0) or tie-breaking (1).
    fn reduced_cost(&self, level: usize, variable: usize) -> BigInt {
        let scattered = (variable as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48;
        let cost = match self.program.costs.get(variable) {
            Some(cost) if level == 0 => &self.duals[level].denominator * cost,
            Some(_) => &self.duals[level].denominator * (scattered + 1),
            None => BigInt::ZERO,
        };
        cost - self.duals[level].dot(&self.columns[variable])
    }

    /// The first of the variables that can repair the row at the least cost.
    fn entering(&self, leaving: usize, operations: &mut usize) -> Option<usize> {
        let row = &self.rows[leaving];
        let mut effects = vec![BigInt::ZERO; self.columns.len()];
        for (index, multiplier) in &row.inverse.entries {
            let terms = &self.program.constraints[*index].terms;
            terms.iter().for_each(|(variable, factor)| effects[*variable] += multiplier * factor);
            effects[self.program.costs.len() + index] = multiplier.clone();
            *operations += terms.len();
        }
        *operations += effects.len() / 8;
        let helpful = effects.into_iter().enumerate().filter(|(variable, effect)| {
            effect.sign() == row.value.sign() && !self.is_pinned(*variable)
        });
        let priced = helpful.map(|(variable, effect)| {
            *operations += 3 + self.columns[variable].len();
            (variable, effect.abs(), self.reduced_cost(0, variable))
        });
        let cheapest = priced.min_by(|(a, a_effect, a_cost), (b, b_effect, b_cost)| {
            let tie_break = || -> Ordering {
                (self.reduced_cost(1, *a) * b_effect).cmp(&(self.reduced_cost(1, *b) * a_effect))
            };
            (a_cost * b_effect).cmp(&(b_cost * a_effect)).then_with(tie_break)
        });
        cheapest.map(|(variable, ..)| variable)
    }

    /// Says whether the pivot left both costs as they were.
    fn pivot(&mut self, leaving: usize, entering: usize, operations: &mut usize) -> bool {
        let mut inverse = self.rows[leaving].inverse.clone();
        let pivot = inverse.dot(&self.columns[entering]);
        let costs = [0, 1].map(|level| self.reduced_cost(level, entering));
        for (duals, cost) in self.duals.iter_mut().zip(&costs).filter(|(_, cost)| !cost.is_zero()) {
            *operations += duals.add(cost, &pivot, &inverse.entries);
        }
        for at in (0..self.rows.len()).filter(|&at| at != leaving) {
            let effect = self.rows[at].inverse.dot(&self.columns[entering]);
            if !effect.is_zero() {
                let mut changed =
                    std::mem::replace(&mut self.rows[at].inverse, Scaled::new(Sparse::new()));
                *operations += changed.add(&-effect, &pivot, &inverse.entries);
                self.rows[at] = self.basic_row(self.rows[at].variable, changed);
            }
        }
        *operations += self.rows.len();
        inverse.entries.iter_mut().for_each(|(_, entry)| *entry *= pivot.signum());
        inverse.denominator = pivot.abs();
        inverse.reduce();
        self.rows[leaving] = self.basic_row(entering, inverse);
        costs.iter().all(BigInt::is_zero)
    }

    fn optimal(&self) -> Solution {
        let mut values = vec![Rational::zero(); self.program.costs.len()];
        for row in &self.rows {
            if let Some(value) = values.get_mut(row.variable) {
                *value = Rational::new(row.value.clone(), &row.inverse.denominator * &self.scale);
            }
        }
        Solution { values: Some(values), duals: self.duals[0].fractions(self.rows.len()) }
    }

    /// A row that nothing can repair is a sum of constraints that cannot hold.
    fn infeasible(&self, at: usize) -> Solution {
        let BasicRow { inverse, value, .. } = &self.rows[at];
        let duals =
            inverse.fractions(self.rows.len()).into_iter().map(|dual| dual * value.signum());
        Solution { values: None, duals: duals.collect() }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use pircheck_scheme::Budget;

    use super::super::program::Constraint;
    use super::*;

    /// Weak duality: a solution that passes this is right, however it was found.
    fn assert_proven(program: &Program, Solution { values, duals }: &Solution) {
        let costs = program.costs.iter().map(|cost| cost * usize::from(values.is_some()));
        let mut reduced = costs.map(Rational::from_integer).collect_vec();
        let mut floor = Rational::zero();
        for (Constraint { terms, relation, bound }, dual) in program.constraints.iter().zip(duals) {
            assert!(*relation == Relation::Equal || !dual.is_positive());
            terms.iter().for_each(|(variable, factor)| reduced[*variable] -= dual * factor);
            floor += dual * bound;
        }
        assert!(!reduced.iter().any(Signed::is_negative));
        let Some(values) = values else { return assert!(floor.is_positive()) };
        assert!(!values.iter().any(Signed::is_negative));
        for Constraint { terms, relation, bound } in &program.constraints {
            let sum: Rational = terms.iter().map(|(at, factor)| &values[*at] * factor).sum();
            assert!(sum == *bound || (sum < *bound && *relation == Relation::AtMost));
        }
        let paid = values.iter().zip(&program.costs).map(|(value, cost)| value * cost);
        assert_eq!(paid.sum::<Rational>(), floor);
    }

    #[test]
    fn degenerate_random_programs_end_with_a_proof() {
        let mut state = 1u64;
        let mut below = |bound: u64| {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(0x1405_7b7e_f767_814f);
            ((state >> 33) % bound) as i64
        };
        let mut feasible = 0;
        for _ in 0..1500 {
            let mut program = Program::default();
            let variables =
                (0..=below(9)).map(|_| program.variable(below(3) as usize)).collect_vec();
            for _ in 0..=below(7) {
                let terms = variables.iter().map(|&at| (at, (below(5) - 2).into())).collect_vec();
                let relation = if below(2) == 0 { Relation::Equal } else { Relation::AtMost };
                // Most bounds are 0, which is what makes a program degenerate.
                let bound = Rational::new(((below(7) - 3) / 2).into(), (1 + below(3)).into());
                program.constrain(terms, relation, bound);
            }
            let solution = solve(&program, &Meter::new(&Budget::default(), "a test")).unwrap();
            assert_proven(&program, &solution);
            feasible += usize::from(solution.values.is_some());
        }
        assert!((300..1200).contains(&feasible), "both endings are exercised: {feasible}");
    }

    /// The dual of Beale's program, on which the textbook rule cycles for ever.
    #[test]
    fn beales_program_ends() {
        let mut program = Program::default();
        let variables = [0, 0, 1].map(|cost| program.variable(cost));
        let rows = [([-1, -2, 0], -3), ([8, 12, 0], 20), ([2, 1, -2], -1), ([-9, -3, 0], 6)];
        for (factors, bound) in rows {
            let terms = variables.into_iter().zip(factors.map(BigInt::from));
            program.constrain(terms, Relation::AtMost, Rational::from_integer(bound.into()));
        }
        let solution = solve(&program, &Meter::new(&Budget::default(), "a test")).unwrap();
        assert_proven(&program, &solution);
        assert_eq!(solution.values.unwrap()[2].to_string(), "5/4");
    }
}
