//! Builds and solves the linear programs. Nothing that it finds is trusted.

mod class;
pub mod converse;
mod guessing;
mod lifting;
mod linear;
mod outcomes;
mod privacy;
mod program;
mod rows;
mod scaled;
pub mod search;
pub mod setting;
mod simplex;
mod types;

use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Budget, Error, Rational, Scheme};

use crate::problem::{Candidates, Conflict, Dual, Optimization};

/// The last three fields are for tables.
#[derive(Default)]
pub struct Solved {
    pub scheme: Option<Scheme>,
    pub dual: Dual,
    pub probabilities: Vec<Rational>,
    pub undecodable: Vec<usize>,
    pub conflicts: Vec<Conflict>,
}

pub fn solve(problem: &Optimization, budget: &Budget) -> Result<Solved, Error> {
    let meter = Meter::new(budget, "the optimizer");
    match &problem.candidates {
        Candidates::Rows(table) => rows::solve(problem, table, &meter),
        Candidates::Class { sums, .. } => class::solve(problem, *sums, budget, &meter),
    }
}
