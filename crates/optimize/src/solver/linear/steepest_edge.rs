//! The dual simplex method with steepest-edge pricing, in floats. It needs far fewer pivots than the
//! parametric method, but only reaches the optimum for a slightly changed cost.

use itertools::izip;
use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;

use super::LinearProgram;
use super::factors::Factors;
use super::number::{Number, dot};
use super::simplex::{Pivot, Tableau};

/// The μ at which the cost is held.
const PERTURBATION: f64 = 1e-6;

/// A basis that is nearly optimal.
pub fn approach(program: &LinearProgram, meter: &Meter) -> Result<Vec<usize>, Error> {
    let tableau = Tableau::<f64>::new(program, program.first_basis.clone());
    // For each row, an estimate of how far the weights move for each unit that it gains.
    let mut squared_lengths = vec![1.0; program.rows.len()];
    let choose = |tableau: &Tableau<f64>, factors: &Factors<f64>| {
        let rows = tableau.slacks.values.iter().zip(&squared_lengths).enumerate();
        let violated = rows.filter(|(_, (slack, _))| **slack < -f64::tolerance());
        let steepness = violated.map(|(row, (slack, length))| (row, slack * slack / length));
        let (entering, _) = steepness.max_by(|a, b| a.1.total_cmp(&b.1))?;

        let pivot = tableau.dual_pivot(factors, entering, &PERTURBATION)?;
        update(&mut squared_lengths, tableau, factors, &pivot);
        Some(pivot)
    };
    Ok(tableau.run(choose, meter)?.unwrap_or_else(|| program.first_basis.clone()))
}

/// The recurrence of Forrest and Goldfarb for the squared lengths.
fn update(lengths: &mut [f64], tableau: &Tableau<f64>, factors: &Factors<f64>, pivot: &Pivot<f64>) {
    let own = 1.0 + pivot.weight_speeds.iter().map(|speed| speed * speed).sum::<f64>();
    let element = pivot.weight_speeds[pivot.leaving];
    let overlaps = factors.solve(pivot.weight_speeds.clone());

    for (length, speed, row) in izip!(&mut *lengths, &pivot.slack_speeds, &tableau.rows) {
        if !speed.is_negligible() {
            let ratio = -speed / element;
            let updated = *length - 2.0 * ratio * dot(row, &overlaps) + ratio * ratio * own;
            *length = updated.max(1.0 + ratio * ratio);
        }
    }
    lengths[tableau.basis[pivot.leaving]] = (own / (element * element)).max(1.0);
}
