//! A linear program: non-negative variables, and non-negative costs to minimise.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use pircheck_internal::lcm;
use pircheck_scheme::Rational;

/// Non-zero entries, by increasing index.
pub type Sparse = Vec<(usize, BigInt)>;

/// Adds up the terms of each index.
pub fn collected(terms: impl IntoIterator<Item = (usize, BigInt)>) -> Sparse {
    let sorted = terms.into_iter().sorted_by_key(|(index, _)| *index);
    let sums = sorted.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
    sums.filter(|(_, factor)| *factor != BigInt::ZERO).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    AtMost,
}

pub struct Constraint {
    pub terms: Sparse,
    pub relation: Relation,
    pub bound: Rational,
}

#[derive(Default)]
pub struct Program {
    pub costs: Vec<BigInt>,
    pub constraints: Vec<Constraint>,
}

pub struct Solution {
    /// An optimal value for each variable, unless the program is infeasible.
    pub values: Option<Vec<Rational>>,
    /// A multiplier for each constraint. They prove the optimum, or else that there is none.
    pub duals: Vec<Rational>,
}

impl Program {
    /// The new variable's index.
    pub fn variable(&mut self, cost: impl Into<BigInt>) -> usize {
        self.costs.push(cost.into());
        self.costs.len() - 1
    }

    /// The new constraint's index. A variable may be named more than once.
    pub fn constrain(
        &mut self,
        terms: impl IntoIterator<Item = (usize, BigInt)>,
        relation: Relation,
        bound: Rational,
    ) -> usize {
        let terms = collected(terms);
        self.constraints.push(Constraint { terms, relation, bound });
        self.constraints.len() - 1
    }

    /// The same, multiplied by a number that makes the factors whole. It gives that number too.
    pub fn constrain_fractions(
        &mut self,
        terms: impl IntoIterator<Item = (usize, Rational)>,
        relation: Relation,
        bound: Rational,
    ) -> (usize, BigInt) {
        let terms = terms.into_iter().collect_vec();
        let common = terms.iter().fold(BigUint::from(1u32), |common, (_, factor)| {
            lcm(&common, factor.denom().magnitude())
        });
        let scale = BigInt::from(common);
        let whole =
            terms.into_iter().map(|(variable, factor)| (variable, (factor * &scale).to_integer()));
        (self.constrain(whole, relation, bound * &scale), scale)
    }
}
