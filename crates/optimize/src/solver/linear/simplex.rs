//! The state of the simplex method, for free variables under rows of the form a·x ≥ b.
//!
//! A basis is as many rows as there are variables. They fix the point x, and the weights with which
//! they add up to the cost. It is optimal if no weight and no other row's slack is negative.
//!
//! The program is very degenerate. So each weight and slack of the first basis is raised by its own
//! pseudo-random multiple of a parameter μ, which breaks all ties.

use itertools::Itertools;
use pircheck_internal::fraction;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Error, Rational};

use super::LinearProgram;
use super::factors::Factors;
use super::number::{Entries, Number, dense, dot, subtract};

/// After this many pivots the factors and all values are worked out afresh.
const PIVOTS_PER_FACTORING: usize = 40;
/// A run that takes more pivots for each variable is taken to be cycling.
const MAX_PIVOTS_PER_VARIABLE: usize = 40;

/// The quantities `value + μ·slope`.
#[derive(Default)]
pub struct Perturbed<T> {
    pub values: Vec<T>,
    pub slopes: Vec<T>,
}

impl<T: Number> Perturbed<T> {
    /// The quantity that is first to reach 0 at this μ, as each falls at its own speed.
    pub fn ratio_test(&self, mu: &T, speeds: &[T]) -> Option<usize> {
        let tolerance = T::tolerance();
        let falling = speeds.iter().enumerate().filter(|(_, speed)| speed.exceeds(&tolerance));
        let times = falling.map(|(at, speed)| {
            let mut height = self.values[at].clone();
            height.add_product(mu, &self.slopes[at]);
            (at, height.divided_by(speed))
        });
        times.min_by(|a, b| a.1.order(&b.1)).map(|(at, _)| at)
    }

    /// Lets all fall until the one at `blocking` is 0. The one at `freed` then has the time taken.
    fn advance(&mut self, speeds: &[T], blocking: usize, freed: usize) {
        for quantities in [&mut self.values, &mut self.slopes] {
            let time = quantities[blocking].divided_by(&speeds[blocking]);
            let backwards = -time.clone();
            for (quantity, speed) in
                quantities.iter_mut().zip(speeds).filter(|(_, speed)| !speed.is_negligible())
            {
                quantity.add_product(&backwards, speed);
            }
            quantities[blocking] = T::default();
            quantities[freed] = time;
        }
    }
}

pub struct Pivot<T> {
    /// A row outside the basis.
    pub entering: usize,
    /// A place in the basis.
    pub leaving: usize,
    pub slack_speeds: Vec<T>,
    pub weight_speeds: Vec<T>,
}

pub struct Tableau<T> {
    pub rows: Vec<Entries<T>>,
    constants: Perturbed<T>,
    cost: Perturbed<T>,
    pub basis: Vec<usize>,
    /// For each row. Those of the basis are 0.
    pub slacks: Perturbed<T>,
    /// For each place in the basis.
    pub weights: Perturbed<T>,
}

impl<T: Number> Tableau<T> {
    pub fn new(program: &LinearProgram, basis: Vec<usize>) -> Self {
        let convert = |entries: &Entries<Rational>| {
            entries.iter().map(|(at, factor)| (*at, T::from_exact(factor))).collect_vec()
        };
        let rows = program.rows.iter().map(|row| convert(&row.entries)).collect_vec();

        let mut constants = Perturbed {
            values: program.rows.iter().map(|row| T::from_exact(&row.constant)).collect(),
            slopes: (0..rows.len()).map(|row| -perturbation::<T>(row)).collect(),
        };
        let mut cost = Perturbed {
            values: dense(&convert(&program.cost), basis.len()),
            slopes: vec![T::default(); basis.len()],
        };
        for &row in &basis {
            let raise = std::mem::take(&mut constants.slopes[row]);
            subtract(&mut cost.slopes, &raise, &rows[row]);
        }
        let (slacks, weights) = Default::default();
        Self { rows, constants, cost, basis, slacks, weights }
    }

    fn refactor(&mut self, meter: &Meter) -> Result<Option<Factors<T>>, Error> {
        let matrix = self.basis.iter().map(|&row| self.rows[row].clone()).collect();
        let Some(factors) = Factors::new(matrix, meter)? else { return Ok(None) };
        let slacks = |constants: &[T]| {
            let point =
                factors.solve(self.basis.iter().map(|&row| constants[row].clone()).collect());
            let rows = self.rows.iter().zip(constants);
            let mut slacks =
                rows.map(|(row, constant)| dot(row, &point) - constant.clone()).collect_vec();
            self.basis.iter().for_each(|&row| slacks[row] = T::default());
            slacks
        };
        self.slacks = Perturbed {
            values: slacks(&self.constants.values),
            slopes: slacks(&self.constants.slopes),
        };
        self.weights = Perturbed {
            values: factors.combine(self.cost.values.clone()),
            slopes: factors.combine(self.cost.slopes.clone()),
        };
        Ok(Some(factors))
    }

    /// Pivots until `choose` has no more, and gives the last basis that could be factored.
    pub fn run(
        mut self,
        mut choose: impl FnMut(&Self, &Factors<T>) -> Option<Pivot<T>>,
        meter: &Meter,
    ) -> Result<Option<Vec<usize>>, Error> {
        let mut last_sound = None;
        for _ in 0..=MAX_PIVOTS_PER_VARIABLE * self.basis.len() / PIVOTS_PER_FACTORING {
            let Some(mut factors) = self.refactor(meter)? else { break };
            last_sound = Some(self.basis.clone());
            while factors.update_count() < PIVOTS_PER_FACTORING {
                let Some(pivot) = choose(&self, &factors).filter(Pivot::is_sound) else { break };
                self.exchange(pivot, &mut factors, meter)?;
            }
            if factors.update_count() == 0 {
                break;
            }
        }
        Ok(last_sound)
    }

    fn exchange(
        &mut self,
        pivot: Pivot<T>,
        factors: &mut Factors<T>,
        meter: &Meter,
    ) -> Result<(), Error> {
        let Pivot { entering, leaving, slack_speeds, weight_speeds } = pivot;
        self.slacks.advance(&slack_speeds, entering, self.basis[leaving]);
        self.weights.advance(&weight_speeds, leaving, leaving);
        self.basis[leaving] = entering;
        factors.replace(leaving, weight_speeds);

        let operations = 3 * factors.operations() + 10 * self.rows.len();
        meter.spend(operations.saturating_mul(self.weights.slopes[leaving].steps()))
    }

    /// The pivot that brings in a row whose slack is turning negative.
    pub fn dual_pivot(&self, factors: &Factors<T>, entering: usize, mu: &T) -> Option<Pivot<T>> {
        let weight_speeds = self.weight_speeds(factors, entering);
        let leaving = self.weights.ratio_test(mu, &weight_speeds)?;
        let slack_speeds = self.slack_speeds(factors, leaving);
        Some(Pivot { entering, leaving, slack_speeds, weight_speeds })
    }

    /// How fast each slack falls as the row at this place in the basis gains slack.
    pub fn slack_speeds(&self, factors: &Factors<T>, place: usize) -> Vec<T> {
        let minus_one = T::from_exact(&-fraction(1u32, 1u32));
        let direction = factors.solve(dense(&vec![(place, minus_one)], self.basis.len()));
        let mut speeds = self.rows.iter().map(|row| dot(row, &direction)).collect_vec();
        self.basis.iter().for_each(|&row| speeds[row] = T::default());
        speeds
    }

    /// How fast each weight in the basis falls as `row` gains weight.
    pub fn weight_speeds(&self, factors: &Factors<T>, row: usize) -> Vec<T> {
        factors.combine(dense(&self.rows[row], self.basis.len()))
    }
}

impl<T: Number> Pivot<T> {
    /// The two speeds are one number worked out in two ways, and rounding can lose either.
    fn is_sound(&self) -> bool {
        !self.slack_speeds[self.entering].is_negligible()
            && !self.weight_speeds[self.leaving].is_negligible()
    }
}

/// A number between 1 and 2 that looks random, and is the same on every machine.
pub fn perturbation<T: Number>(index: usize) -> T {
    let mixed = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    T::from_exact(&Rational::new_raw(((1 << 30) + (mixed >> 34)).into(), (1u64 << 30).into()))
}
