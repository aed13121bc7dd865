//! The self-dual parametric simplex method, which can start from any basis.
//!
//! Every basis is optimal for a large enough μ. Pivots keep it so while μ falls to 0.

use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;

use super::LinearProgram;
use super::factors::Factors;
use super::number::Number;
use super::simplex::{Perturbed, Pivot, Tableau};

/// A basis that is optimal as far as `T` can tell, or as near to that as rounding allows.
pub fn improve<T: Number>(
    program: &LinearProgram,
    basis: Vec<usize>,
    meter: &Meter,
) -> Result<Vec<usize>, Error> {
    let from = |basis| Tableau::<T>::new(program, basis).run(choose, meter);
    if let Some(improved) = from(basis)? {
        return Ok(improved);
    }
    // Shorter numbers took a singular matrix for a basis.
    Ok(from(program.first_basis.clone())?.unwrap_or_else(|| program.first_basis.clone()))
}

fn choose<T: Number>(tableau: &Tableau<T>, factors: &Factors<T>) -> Option<Pivot<T>> {
    let (slack, weight) = (first_to_fail(&tableau.slacks), first_to_fail(&tableau.weights));
    let weight = weight.filter(|(_, mu)| slack.as_ref().is_none_or(|(_, other)| mu.exceeds(other)));
    if let Some((leaving, mu)) = weight {
        let slack_speeds = tableau.slack_speeds(factors, leaving);
        let entering = tableau.slacks.ratio_test(&mu, &slack_speeds)?;
        let weight_speeds = tableau.weight_speeds(factors, entering);
        return Some(Pivot { entering, leaving, slack_speeds, weight_speeds });
    }
    let (entering, mu) = slack?;
    tableau.dual_pivot(factors, entering, &mu)
}

/// The quantity that is first to turn negative as μ falls, and the μ at which it does.
fn first_to_fail<T: Number>(lines: &Perturbed<T>) -> Option<(usize, T)> {
    let (zero, least) = (T::default(), -T::tolerance());
    let lines = lines.values.iter().zip(&lines.slopes).enumerate();
    let failing = lines.filter(|(_, (value, slope))| {
        least.exceeds(value) && slope.exceeds(&zero) && !slope.is_negligible()
    });
    let roots = failing.map(|(at, (value, slope))| (at, (-value.clone()).divided_by(slope)));
    roots.max_by(|a, b| a.1.order(&b.1))
}
