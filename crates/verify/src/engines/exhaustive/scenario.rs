//! The first model, which the tuned layouts and the search over all schemes rely on: one demand,
//! a plain side set, and every set of T servers.

use std::borrow::Cow;
use std::slice;

use itertools::{Either, Itertools};
use pircheck_internal::{Count, choose, count, placements};
use pircheck_scheme::{
    Error, Pair, Parameters, Query, Question, Row, Scheme, Secrecy, Shuffles, require,
};

use crate::Secret;
use crate::secrets::observers;

/// A question of the first model, and everything about a scheme but its rows.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scenario {
    /// N, K, M, L and the field.
    pub parameters: Parameters,
    /// The shuffles in force.
    pub shuffles: Shuffles,
    /// The secret.
    pub privacy: Secrecy,
    /// T.
    pub colluding: u32,
}

impl Scenario {
    /// The scenario in which `question` is asked of rows with these sizes and shuffles.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if it cannot be asked of them.
    pub fn new(
        parameters: &Parameters,
        shuffles: Shuffles,
        question: &Question,
    ) -> Result<Self, Error> {
        question.validate(parameters)?;
        require(Self::can_ask(question), || {
            "coalitions and individual privacy need a table of rows".into()
        })?;
        Ok(Self {
            parameters: *parameters,
            shuffles,
            privacy: question.privacy(),
            colluding: question.colluding(),
        })
    }

    fn can_ask(question: &Question) -> bool {
        question.privacy() != Secrecy::Individual && question.coalitions().is_empty()
    }

    /// The scenario of `scheme`, unless it or the question is outside the first model.
    pub(crate) fn about(scheme: &Scheme, question: &Question) -> Option<Self> {
        Self::new(scheme.parameters(), scheme.shuffles(), question)
            .ok()
            .filter(|_| scheme.wider_feature().is_none())
    }

    /// Every set of T servers. Under the `servers` shuffle all see the same, so one is enough.
    pub(crate) fn observers(&self) -> impl Iterator<Item = Vec<u32>> + use<> {
        let all = (1..=self.parameters.servers).combinations(self.colluding as usize);
        all.take(if self.shuffles.servers { 1 } else { usize::MAX })
    }

    pub(crate) fn observer_count(&self) -> Count {
        match self.shuffles.servers {
            true => count(1),
            false => choose(self.parameters.servers, self.colluding),
        }
    }

    /// The equally likely views that `observer` may have of `row`, before any renaming.
    pub(crate) fn views<'a>(
        &self,
        row: &'a Row,
        observer: &[u32],
    ) -> impl Iterator<Item = Vec<Query>> + use<'a> {
        observers::views(&row.queries, observer, self.shuffles.servers)
    }

    /// The same, without a copy where a view is one query.
    pub(crate) fn borrowed_views<'a>(
        &self,
        row: &'a Row,
        observer: &[u32],
    ) -> impl Iterator<Item = Cow<'a, [Query]>> + use<'a> {
        let queries = match *observer {
            [_] if self.shuffles.servers => &row.queries[..],
            [server] => slice::from_ref(&row.queries[server as usize - 1]),
            _ => return Either::Right(self.views(row, observer).map(Cow::Owned)),
        };
        Either::Left(queries.chunks(1).map(Cow::Borrowed))
    }

    pub(crate) fn views_per_row(&self) -> Count {
        match self.shuffles.servers {
            true => placements(self.parameters.servers, (0..self.colluding).map(|_| 1)),
            false => count(1),
        }
    }

    /// The number of views of the rows over all observers, and the number of terms in them.
    pub(crate) fn size_of_views(&self, scheme: &Scheme) -> (Count, Count) {
        let per_row = self.observer_count() * self.views_per_row();
        let (rows, terms) = (scheme.rows(), scheme.term_count());
        let terms_seen = terms.div_ceil(self.parameters.servers as usize) + rows.len();
        (per_row * count(rows.len()), per_row * count(terms_seen) * count(self.colluding))
    }

    /// Every secret, in order.
    pub fn secrets(&self) -> impl Iterator<Item = Secret> + Send + use<> {
        match self.privacy {
            Secrecy::Demand => Either::Left((1..=self.parameters.messages).map(Secret::Demand)),
            _ => Either::Right(self.parameters.pairs().map(Secret::Pair)),
        }
    }

    /// The number of secrets.
    pub fn secret_count(&self) -> Count {
        match self.privacy {
            Secrecy::Demand => count(self.parameters.messages),
            _ => self.parameters.pair_count(),
        }
    }

    /// The equally likely pairs of a user with this secret.
    pub(crate) fn pairs_under(&self, secret: &Secret) -> impl Iterator<Item = Pair> + use<> {
        match secret {
            Secret::Demand(demand) => Either::Left(self.parameters.pairs_with(*demand)),
            Secret::Pair(pair) => Either::Right([pair.clone()].into_iter()),
        }
    }
}
