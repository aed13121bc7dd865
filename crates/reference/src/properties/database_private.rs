//! In every outcome, each combination of answers and side information that has no noise lies in the
//! span of the demand and the side information.

use crate::Reference;
use crate::answers::without_noise;

impl Reference<'_> {
    /// Whether the user learns nothing but the demand, if that is asked.
    pub fn is_database_private(&self) -> Option<bool> {
        self.question.database_privacy.then(|| {
            self.outcomes.keys().all(|outcome| {
                let seen = self.span(self.known(outcome, self.servers()));
                let allowed =
                    self.span([self.targets(outcome).concat(), self.known(outcome, [])].concat());
                without_noise(&seen).all(|learnt| allowed.contains(learnt))
            })
        })
    }
}
