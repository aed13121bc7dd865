//! What a scheme takes besides its expected download.

use itertools::Itertools;
use pircheck_scheme::Rational;

use crate::{Form, Outcome, Reference, SentQuery, Span, whole};

/// Each is exact.
#[derive(Debug, PartialEq, Eq)]
pub struct Costs {
    /// The largest download of an outcome.
    pub worst_download: Rational,
    /// The expected number of stored symbols that are read, over all servers.
    pub access: Rational,
    /// The expected rank of the shared symbols' coefficients, over L.
    pub shared_symbols: Rational,
    /// The symbols stored, over those of the messages.
    pub storage: Rational,
}

impl Reference<'_> {
    /// The costs, if they are asked for.
    pub fn costs(&self) -> Option<Costs> {
        let read = |query: &SentQuery| {
            query
                .iter()
                .flat_map(Form::keys)
                .filter_map(|symbol| symbol.message().and(Some(symbol)))
                .unique()
                .count()
        };
        let shared_rank = |outcome: &Outcome| {
            let mut sums = outcome.queries.concat();
            sums.iter_mut().for_each(|sum| sum.retain(|symbol, _| symbol.message().is_none()));
            Span::of(sums, &self.field).rank()
        };
        let stored = |server| self.stored(server).len();
        let length = |message| self.setting.length(message) as usize;
        self.question.costs.then(|| Costs {
            worst_download: whole(
                self.outcomes.keys().map(|outcome| self.download(outcome)).fold(0, usize::max),
            ),
            access: self.expected(|outcome| outcome.queries.iter().map(read).sum()),
            shared_symbols: self.expected(shared_rank) / whole(self.size.subpackets as usize),
            storage: whole(self.servers().map(stored).sum())
                / whole((1..=self.size.messages).map(length).sum()),
        })
    }
}
