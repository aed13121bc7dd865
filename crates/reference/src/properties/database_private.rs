//! In every outcome, each combination of answers and side information that has no noise lies in the
//! span of the demand and the side information.

use pircheck_scheme::Rational;

use crate::answers::without_noise;
use crate::{Outcome, Reference, whole};

impl Reference<'_> {
    /// Whether the user learns nothing but the demand, if that is asked.
    pub fn is_database_private(&self) -> Option<bool> {
        self.question
            .database_privacy
            .then(|| self.outcomes.keys().all(|outcome| self.learnt(outcome) == 0))
    }

    /// The expected dimension of what else the user learns, over L.
    pub fn database_leakage(&self) -> Rational {
        self.expected(|outcome| self.learnt(outcome)) / whole(self.size.subpackets as usize)
    }

    /// The dimension that those combinations add to the demand and the side information.
    fn learnt(&self, outcome: &Outcome) -> usize {
        let seen = self.span(self.known(outcome, self.servers()));
        let allowed = [self.targets(outcome).concat(), self.known(outcome, [])].concat();
        let both = self.span(without_noise(&seen).chain(&allowed).cloned());
        both.rank() - self.span(allowed).rank()
    }
}
