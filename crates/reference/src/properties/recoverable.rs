//! In every outcome that can occur, the whole demand lies in the span of the side information and
//! the answers of any N - U - 2B servers. Of a class, some message outside S does.

use itertools::Itertools;

use crate::{Outcome, Reference};

impl Reference<'_> {
    /// Whether every outcome decodes.
    pub fn is_recoverable(&self) -> bool {
        self.outcomes.keys().all(|outcome| self.decodes(outcome))
    }

    /// Whether any N - U - 2B servers yield the demand in this outcome.
    pub fn decodes(&self, outcome: &Outcome) -> bool {
        let heard = self.size.servers - self.question.silent - 2 * self.question.lying;
        self.servers().combinations(heard as usize).all(|servers| {
            let known = self.span(self.known(outcome, servers));
            self.targets(outcome)
                .iter()
                .any(|target| target.iter().all(|part| known.contains(part)))
        })
    }
}
