//! Each measure of leakage that has a budget is at most that.

use num_traits::{One, Zero};
use pircheck_scheme::Rational;

use crate::{Joint, Reference, View};

impl Reference<'_> {
    /// Whether the leakage is within the budget, if there is one.
    pub fn is_within_budget(&self) -> Option<bool> {
        let budget = Some(self.question.budget).filter(|budget| budget.is_set())?;
        let keeps_ratio = |most: &Rational| {
            let mut joints = self.observers().flat_map(|observer| self.joints(&observer));
            joints.all(|joint| {
                joint.views.keys().all(|view| joint.ratio(view).is_some_and(|ratio| ratio <= *most))
            })
        };
        let keeps_guessing = |most: &Rational| match self.weighted_guessing_factor() {
            Some(weighted) => weighted <= *most,
            None => self.observers().all(|observer| self.guessing_factor(&observer) <= *most),
        };
        Some(
            budget.max_ratio.is_none_or(keeps_ratio)
                && budget.max_guessing.is_none_or(keeps_guessing)
                && budget.max_database_leak.is_none_or(|most| self.database_leakage() <= *most),
        )
    }

    /// That of the worst family.
    fn guessing_factor(&self, observer: &[u32]) -> Rational {
        self.joints(observer).iter().map(Joint::guessing_factor).fold(Rational::one(), Ord::max)
    }

    /// The sum of each server's weight of trust times its guessing factor, if they have weights.
    pub fn weighted_guessing_factor(&self) -> Option<Rational> {
        let weighted = self.question.budget.trust?.iter().zip(1..);
        Some(weighted.map(|(weight, server)| weight * self.guessing_factor(&[server])).sum())
    }
}

impl Joint {
    /// The largest P(view | w) / P(view | w'), unless that is infinite.
    pub fn ratio(&self, view: &View) -> Option<Rational> {
        let least = self.likelihoods(view).min().filter(|least| !least.is_zero())?;
        Some(self.likelihoods(view).max()? / least)
    }

    /// The sum over the views v of the largest P(v | w).
    pub fn guessing_factor(&self) -> Rational {
        self.views.keys().filter_map(|view| self.likelihoods(view).max()).sum()
    }
}
