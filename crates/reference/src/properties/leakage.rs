//! How much a view that is not private tells.

use num_traits::Zero;
use pircheck_scheme::Rational;

use crate::{Joint, View};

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
