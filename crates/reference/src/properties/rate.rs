//! The demand's expected dimension over the expected download of the N - U costliest answers. A
//! query costs its rank, or under `download=sums` one symbol for each sum.

use itertools::Itertools;
use num_traits::Zero;
use pircheck_scheme::Rational;
use pircheck_scheme::parts::DownloadPart;

use crate::{Outcome, Reference, whole};

impl Reference<'_> {
    /// The rate, unless nothing is ever downloaded.
    pub fn rate(&self) -> Option<Rational> {
        let dimension = self.expected(|outcome| self.targets(outcome)[0].len());
        let download = self.expected(|outcome| self.download(outcome));
        (!download.is_zero()).then(|| dimension / download)
    }

    pub(crate) fn download(&self, outcome: &Outcome) -> usize {
        let cheapest_first = self.servers().map(|server| self.cost(outcome, server)).sorted();
        cheapest_first.skip(self.question.silent as usize).sum()
    }

    fn cost(&self, outcome: &Outcome, server: u32) -> usize {
        let default =
            if self.has_random_coefficients { DownloadPart::Sums } else { DownloadPart::Rank };
        match self.question.download.unwrap_or(default) {
            DownloadPart::Rank => self.span(self.answers(outcome, server)).rank(),
            DownloadPart::Sums => outcome.queries[server as usize - 1].len(),
        }
    }

    pub(crate) fn expected(&self, value: impl Fn(&Outcome) -> usize) -> Rational {
        self.outcomes.iter().map(|(outcome, probability)| probability * whole(value(outcome))).sum()
    }
}
