//! Privacy as linear constraints: a class of views is equally likely under all secrets, or nearly.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use pircheck_scheme::Rational;

use super::program::{Program, Relation};

/// The probability of a marking, which is shared among its secrets.
pub struct Mass {
    /// The mass is the sum of these times their factors, with any repeats, and of `fixed`.
    pub variables: Vec<(usize, BigInt)>,
    pub fixed: Rational,
    pub secrets: BigInt,
}

/// For each marking, the constraints that hold its mass and the factor on it in each.
pub struct PrivacyRows(Vec<Vec<(usize, BigInt)>>);

impl PrivacyRows {
    /// Keeps every mass per secret between a floor t and `ratio` times t. Unless the markings
    /// are `complete`, some secret never gives such a view, and t is 0.
    pub fn add(program: &mut Program, masses: &[Mass], complete: bool, ratio: &Rational) -> Self {
        if complete && masses.len() == 1 {
            return Self(vec![Vec::new()]);
        }
        let floor = complete.then(|| program.variable(0));
        let one = BigInt::one;
        let forms = match complete && !ratio.is_one() {
            true => vec![
                (-one(), one(), Relation::AtMost),
                (ratio.denom().clone(), -ratio.numer(), Relation::AtMost),
            ],
            false => vec![(one(), -one(), Relation::Equal)],
        };
        let mut constrain =
            |mass: &Mass, (on_mass, on_floor, relation): &(BigInt, BigInt, Relation)| {
                let terms =
                    mass.variables.iter().map(|(variable, factor)| (*variable, on_mass * factor));
                let terms = terms.chain(floor.map(|floor| (floor, on_floor * &mass.secrets)));
                (program.constrain(terms, *relation, -&mass.fixed * on_mass), on_mass.clone())
            };
        let of_mass = |mass| forms.iter().map(|form| constrain(mass, form)).collect();
        Self(masses.iter().map(of_mass).collect())
    }

    /// No constraint, for this many markings.
    pub fn none(markings: usize) -> Self {
        Self(vec![Vec::new(); markings])
    }

    /// Keeps every mass per secret under a new variable, and gives that.
    pub fn add_ceiling(&mut self, program: &mut Program, masses: &[Mass]) -> usize {
        let ceiling = program.variable(0);
        for (mass, uses) in masses.iter().zip(&mut self.0) {
            let terms = mass.variables.iter().cloned().chain([(ceiling, -&mass.secrets)]);
            uses.push((program.constrain(terms, Relation::AtMost, -&mass.fixed), BigInt::one()));
        }
        ceiling
    }

    /// The index of each marking whose mass has a price, and that price.
    pub fn prices(&self, duals: &[Rational]) -> Vec<(usize, Rational)> {
        let price = |(index, factor): &(usize, BigInt)| &duals[*index] * factor;
        let prices = self.0.iter().map(|uses| uses.iter().map(price).sum::<Rational>());
        prices.enumerate().filter(|(_, price)| !price.is_zero()).collect()
    }
}
