//! Exact prices at which no outcome costs less than its floor, written out without the symmetries.

use indexmap::IndexSet;
use itertools::Itertools;
use num_traits::{One, ToPrimitive, Zero};
use pircheck_internal::fraction;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Error, Rational};
use rustc_hash::FxBuildHasher;

use super::Search;
use super::views::Equation;
use crate::certificate::ViewPrice;
use crate::solver::linear::{Constraint, LinearProgram};
use crate::solver::setting::symmetry::Symmetry;

/// The exact point is sought within two of these steps of the floats' one, where few outcomes are near their floors.
const STEPS_IN_A_UNIT: i64 = 1 << 10;
const TOLERANCE: f64 = 1e-11;

impl Search<'_> {
    /// `middle` must be an optimum at which no outcome is too cheap.
    pub(super) fn exact_prices(
        &mut self,
        middle: &[f64],
        meter: &Meter,
    ) -> Result<Vec<ViewPrice>, Error> {
        let sides = middle.iter().enumerate().flat_map(|(variable, value)| {
            let nearest = (value * STEPS_IN_A_UNIT as f64).round() as i64;
            let side = |sign: i64| Constraint {
                entries: vec![(variable, Rational::from_integer(sign.into()))],
                constant: Rational::new((sign * nearest - 2).into(), STEPS_IN_A_UNIT.into()),
            };
            [side(1), side(-1)]
        });
        let sides = sides.collect_vec();
        let point = loop {
            let rows = sides.iter().chain(&self.program.rows).cloned().collect();
            let first_basis = (0..sides.len()).step_by(2).collect();
            let point = LinearProgram { rows, cost: vec![(0, Rational::one())], first_basis }
                .solve(meter)?
                .point;
            let floats = point.iter().map(|value| value.to_f64().unwrap_or_default()).collect_vec();
            if !self.add_cheap_outcomes(&floats, TOLERANCE, meter)? {
                break point;
            }
        };
        let mut prices = Vec::new();
        let of_equations = &point[1 + self.representatives.len()..];
        for ((equation, scale), price) in
            self.privacy.equations.iter().zip(of_equations).filter(|(_, price)| !price.is_zero())
        {
            let images = self.images(equation, meter)?;
            let each = price / scale / fraction(images.len(), 1u32);
            prices.extend(images.iter().map(|image| self.written(image, &each)));
            meter.hold(1000 * prices.len())?;
        }
        Ok(prices)
    }

    fn images(
        &self,
        equation: &Equation,
        meter: &Meter,
    ) -> Result<IndexSet<Equation, FxBuildHasher>, Error> {
        let moved = |own: &Equation, (number, by): (usize, &Symmetry)| {
            let (observer, mut choices) =
                (by.observers[own.observer], self.candidates.moved(&own.choices, number, by));
            let unseen = |(server, _): &(usize, &mut usize)| {
                !self.model.observers[observer].servers.contains(server)
            };
            choices.iter_mut().enumerate().filter(unseen).for_each(|(_, choice)| *choice = 0);
            let groups = own
                .groups
                .each_ref()
                .map(|group| group.iter().map(|&case| by.cases[case]).sorted().collect());
            Equation { observer, choices, groups }
        };
        self.orbit(equation.clone(), moved, meter)
    }

    fn written(
        &self,
        Equation { observer, choices, groups }: &Equation,
        price: &Rational,
    ) -> ViewPrice {
        let numbers = |items: &Vec<usize>| items.iter().map(|item| item + 1).collect();
        let servers = &self.model.observers[*observer].servers;
        let query = |&server: &usize| {
            self.coordinates.query(&self.candidates.subspaces[server][choices[server]]).to_string()
        };
        ViewPrice {
            servers: numbers(servers),
            queries: servers.iter().map(query).collect(),
            groups: groups.each_ref().map(numbers),
            price: price.to_string(),
        }
    }
}
