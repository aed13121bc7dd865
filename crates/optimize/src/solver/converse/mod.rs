//! The least download that the inequalities on the entropies allow.
//!
//! An optimal basis is sought in floats, then in longer and longer numbers, each stage going on from
//! the last. Only a basis that is optimal in exact fractions is used.

mod factors;
mod number;
mod parametric;
mod program;
mod simplex;
mod steepest_edge;

use itertools::Itertools;
use num_traits::{Signed, Zero};
use pircheck_internal::{compare, count};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Budget, Error, Rational};
use twofloat::TwoFloat;

use crate::entropy::{Entropies, Inequality};
use factors::Factors;
use number::{Fixed, dense, dot};
use parametric::improve;
use program::ConverseProgram;

const JOB: &str = "the linear program";

const STEPS_TO_STATE_A_POINT: u32 = 30_000;
const BYTES_PER_VARIABLE: u32 = 30_000;
/// The pivots grow with the variables, and each takes about their square.
const STEPS_PER_CUBED_VARIABLE: u32 = 4;
/// Values that differ by more binary places than this need longer, slower numbers.
const PLACES_IN_FLOATS: u32 = 50;

/// A rough estimate, so the run is metered too.
fn cost(entropies: &Entropies) -> Cost {
    let [demands, held, others] = entropies.largest();
    let points = count(demands + 1) * count(held + 1) * count(others + 1);
    let variables =
        if entropies.depend_on_size_alone() { count(demands + held + others) } else { points };

    // Each further D+M messages change the optimum by about 1/ρ of what the last did.
    let rho = entropies.servers_per_coalition().ceil().to_integer();
    let places = others / (demands + held) * (rho - 1u32).bits() as u32;
    let slowdown = count(1 + places / PLACES_IN_FLOATS).pow(2);

    let pivoting = variables.pow(3) * count(STEPS_PER_CUBED_VARIABLE) * slowdown;
    Cost {
        work: points * count(STEPS_TO_STATE_A_POINT) + pivoting,
        memory: variables * (count(BYTES_PER_VARIABLE) + variables * count(16)),
    }
}

/// The weights with which the inequalities add up to the best bound on the download.
pub fn solve(entropies: &Entropies, budget: &Budget) -> Result<Vec<(Inequality, Rational)>, Error> {
    cost(entropies).within(budget, JOB)?;
    let meter = Meter::new(budget, JOB);
    let program = ConverseProgram::new(entropies);
    let stages = [
        improve::<TwoFloat>,
        improve::<Fixed<256>>,
        improve::<Fixed<1024>>,
        improve::<Fixed<4096>>,
        improve::<Rational>,
    ];

    let mut basis = steepest_edge::approach(&program, &meter)?;
    for improve in stages {
        basis = improve(&program, basis, &meter)?;
        if let Some(weights) = weights_if_optimal(&program, &basis, &meter)? {
            return Ok(weights);
        }
    }
    Err(Error::Inconsistent("the simplex method ended at no optimum".into()))
}

/// The weights that are not 0, if none is negative and the basis's point satisfies every row.
fn weights_if_optimal(
    program: &ConverseProgram,
    basis: &[usize],
    meter: &Meter,
) -> Result<Option<Vec<(Inequality, Rational)>>, Error> {
    let rows = basis.iter().map(|&row| &program.rows[row]).collect_vec();
    let Some(factors) = Factors::new(rows.iter().map(|row| row.entries.clone()).collect(), meter)?
    else {
        return Ok(None);
    };
    let weights = factors.combine(dense(&program.cost, basis.len()));
    if weights.iter().any(Signed::is_negative) {
        return Ok(None);
    }
    let point = factors.solve(rows.iter().map(|row| row.constant.clone()).collect());
    if program.rows.iter().any(|row| compare(&dot(&row.entries, &point), &row.constant).is_lt()) {
        return Ok(None);
    }
    let used = rows.iter().zip(weights).filter(|(_, weight)| !weight.is_zero());
    let signed =
        used.map(|(row, weight)| (row.inequality, if row.is_negated { -weight } else { weight }));
    Ok(Some(signed.sorted_by_key(|(inequality, _)| *inequality).collect()))
}
