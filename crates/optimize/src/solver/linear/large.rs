//! Large programs. Floats find which rows matter, and the simplex method finds exact weights for those alone.

use derive_more::Display;
use indexmap::IndexSet;
use itertools::Itertools;
use num_traits::{One, Signed, Zero};
use pircheck_internal::{count, fraction};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Error, Rational};
use rustc_hash::FxBuildHasher;

use super::first_order::FirstOrder;
use super::number::{Number, dense};
use super::simplex::perturbation;
use super::{Constraint, Entries, LinearProgram};

/// Up to this many variables, factoring is quicker than the first-order method.
const FEW_VARIABLES: usize = 400;
/// A row is kept if its weight is over this share of its slack. At the optimum one of the two is 0.
const GENEROUS: f64 = 1e-3;
/// The price of a unit of weight that no row accounts for.
const PRICE_OF_REMAINDER: u32 = 1 << 24;

/// The first-order method's balance for a program on entropies, and for its lightest weights.
const BALANCES: [f64; 2] = [1.5e-2, 3e-4];
/// How near an exact optimum must be to the floats' value for that to be believed.
const AGREEMENT: f64 = 3e-5;

/// Minimise the cost, over free variables.
#[derive(Display)]
#[display("a linear program of {variables} variables and {} rows", rows.len())]
pub struct LargeProgram {
    pub variables: usize,
    pub cost: Entries<Rational>,
    /// The first `equations` of them hold with equality.
    pub rows: Vec<Constraint>,
    pub equations: usize,
}

/// An optimum in floats.
pub struct Approximation {
    pub point: Vec<f64>,
    pub weights: Vec<f64>,
    pub slacks: Vec<f64>,
}

/// A row, and whether it is an equation with its sign changed.
type SignedRow = (usize, bool);

pub fn too_delicate() -> Error {
    Error::TooLarge("floating point is not precise enough to steer this linear program".into())
}

impl Approximation {
    fn has_weight(&self, row: usize) -> bool {
        self.weights[row] > GENEROUS * self.slacks[row]
    }

    /// Those of `rows` that have weight, in a program of them alone.
    fn select(&self, rows: &[SignedRow]) -> Vec<SignedRow> {
        (0..rows.len()).filter(|&at| self.has_weight(at)).map(|at| rows[at]).collect()
    }
}

impl LargeProgram {
    /// Exact weights at an optimum, unless floats show that the least cost is no more than `floor`.
    pub fn solve(
        &self,
        floor: f64,
        meter: &Meter,
    ) -> Result<Option<Vec<(usize, Rational)>>, Error> {
        let value = |optimum: &Approximation| {
            self.cost
                .iter()
                .map(|(at, cost)| f64::from_exact(cost) * optimum.point[*at])
                .sum::<f64>()
        };
        if self.variables <= FEW_VARIABLES {
            let optimum = self.interior(meter)?.ok_or_else(too_delicate)?;
            return (value(&optimum) > floor)
                .then(|| self.exact_weights(&optimum, meter))
                .transpose();
        }
        Cost { work: FirstOrder::estimate(self), memory: count(0) }
            .within(meter.budget(), &self.to_string())?;
        let mut method = FirstOrder::new(self, BALANCES[0]);
        for tolerance in [1e-5, 1e-7, 1e-9] {
            let optimum = method.approach(tolerance, meter)?;
            if value(&optimum) < floor + AGREEMENT {
                return Ok(None);
            }
            let weights = match self.exact_weights(&optimum, meter) {
                Err(Error::TooLarge(_)) => continue,
                weights => weights?,
            };
            let proved: Rational =
                weights.iter().map(|(row, weight)| &self.rows[*row].constant * weight).sum();
            if f64::from_exact(&proved) > value(&optimum) - AGREEMENT {
                return Ok(Some(weights));
            }
        }
        Err(too_delicate())
    }

    /// Exact weights with which some rows add up to the cost. Only an equation's may be negative.
    ///
    /// The rows that have weight at `optimum` are tight there, so any such weights on them are optimal
    /// too. Those of least total are a vertex, and make a short proof.
    pub fn exact_weights(
        &self,
        optimum: &Approximation,
        meter: &Meter,
    ) -> Result<Vec<(usize, Rational)>, Error> {
        let equations = (0..self.equations).flat_map(|row| [(row, false), (row, true)]);
        let tight = (self.equations..self.rows.len()).filter(|&row| optimum.has_weight(row));
        let tight = equations.chain(tight.map(|row| (row, false))).collect_vec();

        let lightest = self.lightest(&tight);
        if lightest.variables > FEW_VARIABLES {
            let mut method = FirstOrder::new(&lightest, BALANCES[1]);
            for tolerance in [3e-2, 3e-3, 1e-4] {
                let fewer = method.approach(tolerance, meter)?.select(&tight);
                if let Some(weights) = self.weights_among(&fewer, meter)? {
                    return Ok(weights);
                }
            }
        }
        self.weights_among(&tight, meter)?.ok_or_else(too_delicate)
    }

    /// There are none if `rows` do not add up to the cost.
    fn weights_among(
        &self,
        rows: &[SignedRow],
        meter: &Meter,
    ) -> Result<Option<Vec<(usize, Rational)>>, Error> {
        let Some(vertex) = self.lightest(rows).interior(meter)? else { return Ok(None) };
        for chosen in [&vertex.select(rows), rows] {
            if let Some(weights) = self.lightest(chosen).weights_by_simplex(meter)? {
                let signed = weights.into_iter().map(|(at, weight)| match chosen[at] {
                    (row, true) => (row, -weight),
                    (row, false) => (row, weight),
                });
                return Ok(Some(signed.collect()));
            }
        }
        Ok(None)
    }

    /// The program whose weights are the lightest on the `chosen` rows, some of them negated. Each row
    /// has a price of its own, so that there are no ties.
    fn lightest(&self, chosen: &[SignedRow]) -> Self {
        let mut variables = IndexSet::<usize, FxBuildHasher>::default();
        let mut renumbered = |entries: &Entries<Rational>, is_negated: bool| -> Entries<Rational> {
            let entries = entries.iter().map(|(at, factor)| {
                (variables.insert_full(*at).0, if is_negated { -factor } else { factor.clone() })
            });
            entries.sorted_by_key(|(at, _)| *at).collect()
        };
        let cost = renumbered(&self.cost, false);
        let rows = chosen.iter().map(|&(row, is_negated)| Constraint {
            entries: renumbered(&self.rows[row].entries, is_negated),
            constant: -perturbation::<Rational>(row),
        });
        let rows = rows.collect();
        Self { variables: variables.len(), cost, rows, equations: 0 }
    }

    /// There are none if the rows do not add up to the cost.
    fn weights_by_simplex(
        mut self,
        meter: &Meter,
    ) -> Result<Option<Vec<(usize, Rational)>>, Error> {
        let (own_rows, mut first_basis) = (self.rows.len(), Vec::new());
        for (variable, cost) in dense(&self.cost, self.variables).into_iter().enumerate() {
            first_basis.push(self.rows.len() + usize::from(cost.is_negative()));
            self.rows.extend([Rational::one(), -Rational::one()].map(|sign| Constraint {
                entries: vec![(variable, sign)],
                constant: -fraction(PRICE_OF_REMAINDER, 1u32),
            }));
        }
        let program = LinearProgram { rows: self.rows, cost: self.cost, first_basis };
        let weights = program.solve(meter)?.weights;
        Ok(weights
            .iter()
            .all(|(row, weight)| *row < own_rows || weight.is_zero())
            .then_some(weights))
    }
}
