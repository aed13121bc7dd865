//! Linear programs with free variables, solved exactly.
//!
//! An optimal basis is sought in floats, then in longer and longer numbers, each stage going on from
//! the last. Only a basis that is optimal in exact fractions is used.

mod factors;
mod first_order;
mod interior;
pub mod large;
mod number;
mod parametric;
mod simplex;
mod steepest_edge;

use itertools::Itertools;
use num_traits::{Signed, Zero};
use pircheck_internal::compare;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Error, Rational};
use twofloat::TwoFloat;

use factors::Factors;
pub use number::Entries;
use number::{Fixed, dense, dot};
use parametric::improve;

/// The product of `entries` and the variables is at least `constant`.
#[derive(Clone)]
pub struct Constraint {
    pub entries: Entries<Rational>,
    pub constant: Rational,
}

impl Constraint {
    /// The other half of an equation.
    pub fn negated(&self) -> Self {
        let entries = self.entries.iter().map(|(at, factor)| (*at, -factor)).collect();
        Self { entries, constant: -&self.constant }
    }
}

pub struct LinearProgram {
    pub rows: Vec<Constraint>,
    /// What is minimised.
    pub cost: Entries<Rational>,
    /// A row for each variable. They add up to the cost with weights that are not negative.
    pub first_basis: Vec<usize>,
}

/// An optimum.
pub struct Vertex {
    /// The rows that add up to the cost, in order, each with a positive weight.
    pub weights: Vec<(usize, Rational)>,
    pub point: Vec<Rational>,
}

impl LinearProgram {
    pub fn solve(&self, meter: &Meter) -> Result<Vertex, Error> {
        let stages = [
            improve::<TwoFloat>,
            improve::<Fixed<256>>,
            improve::<Fixed<1024>>,
            improve::<Fixed<4096>>,
            improve::<Rational>,
        ];
        let mut basis = steepest_edge::approach(self, meter)?;
        for improve in stages {
            basis = improve(self, basis, meter)?;
            if let Some(vertex) = self.vertex_if_optimal(&basis, meter)? {
                return Ok(vertex);
            }
        }
        Err(Error::Inconsistent("the simplex method ended at no optimum".into()))
    }

    /// It is optimal if no weight is negative, and its point satisfies every row.
    fn vertex_if_optimal(&self, basis: &[usize], meter: &Meter) -> Result<Option<Vertex>, Error> {
        let rows = || basis.iter().map(|&row| &self.rows[row]);
        let Some(factors) = Factors::new(rows().map(|row| row.entries.clone()).collect(), meter)?
        else {
            return Ok(None);
        };
        let weights = factors.combine(dense(&self.cost, basis.len()));
        if weights.iter().any(Signed::is_negative) {
            return Ok(None);
        }
        let point = factors.solve(rows().map(|row| row.constant.clone()).collect());
        if self.rows.iter().any(|row| compare(&dot(&row.entries, &point), &row.constant).is_lt()) {
            return Ok(None);
        }
        let used = basis.iter().copied().zip(weights).filter(|(_, weight)| !weight.is_zero());
        Ok(Some(Vertex { weights: used.sorted_by_key(|(row, _)| *row).collect(), point }))
    }
}
