//! The privacy question: who looks, what they see, and what they must not learn.
//!
//! An **observer** is a list of T servers, and its **view** is the list of their queries.

use std::fmt;

use itertools::{Either, Itertools};
use pircheck_internal::{Count, choose, count, placements};
use pircheck_scheme::{
    Error, Pair, Parameters, Phrase, Query, Question, Row, Scheme, Shuffles, require,
};

use crate::Privacy;

/// A value of what must stay private.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Secret {
    /// W.
    Demand(u32),
    /// (W, S).
    Pair(Pair),
}

impl Secret {
    /// W.
    pub fn demand(&self) -> u32 {
        match self {
            Self::Demand(demand) => *demand,
            Self::Pair(pair) => pair.demand(),
        }
    }

    /// S, if it is part of the secret.
    pub fn side(&self) -> Option<&[u32]> {
        match self {
            Self::Demand(_) => None,
            Self::Pair(pair) => Some(pair.side()),
        }
    }

    /// Whether `message` is W, or in an S that is part of the secret.
    pub(crate) fn names(&self, message: u32) -> bool {
        message == self.demand() || matches!(self, Self::Pair(pair) if pair.holds(message))
    }

    pub(crate) fn renamed(&self, image: impl Fn(u32) -> u32) -> Self {
        let demand = image(self.demand());
        match self.side() {
            None => Self::Demand(demand),
            Some(side) => Self::Pair(Pair::new(demand, side.iter().map(|&held| image(held)))),
        }
    }
}

impl fmt::Display for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Demand(demand) => write!(f, "W={demand}"),
            Self::Pair(pair) => pair.fmt(f),
        }
    }
}

/// Everything but the rows.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scenario {
    /// N, K, M, L and the field.
    pub parameters: Parameters,
    /// The shuffles in force.
    pub shuffles: Shuffles,
    /// The secret.
    pub privacy: Privacy,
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
        Ok(Self {
            parameters: *parameters,
            shuffles,
            privacy: question.privacy(),
            colluding: question.colluding(),
        })
    }

    pub(crate) fn about(scheme: &Scheme, question: &Question) -> Result<Self, Error> {
        Self::new(scheme.parameters(), scheme.shuffles(), question)
    }

    /// Every set of T servers. Under the `servers` shuffle all see the same, so one is enough.
    pub fn observers(&self) -> impl Iterator<Item = Vec<u32>> + use<> {
        let all = (1..=self.parameters.servers).combinations(self.colluding as usize);
        all.take(if self.shuffles.servers { 1 } else { usize::MAX })
    }

    pub(crate) fn observer_count(&self) -> Count {
        match self.shuffles.servers {
            true => count(1),
            false => choose(self.parameters.servers, self.colluding),
        }
    }

    /// Checks that `servers` are different ones, and exist.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if not.
    pub fn validate_observer(&self, servers: &[u32]) -> Result<(), Error> {
        let last = self.parameters.servers;
        if let Some(unknown) = servers.iter().find(|server| !(1..=last).contains(server)) {
            let rule = format!("there is no server {unknown}: servers count from 1 to N = {last}");
            return Err(Error::invalid(rule));
        }
        require(servers.iter().all_unique(), || "a server is named twice".into())
    }

    /// The equally likely views that `observer` may have of `row`, before any renaming.
    pub(crate) fn views<'a>(
        &self,
        row: &'a Row,
        observer: &[u32],
    ) -> impl Iterator<Item = Vec<Query>> + use<'a> {
        if self.shuffles.servers {
            return Either::Left(row.queries.iter().cloned().permutations(observer.len()));
        }
        let seen = observer.iter().map(|&server| row.queries[server as usize - 1].clone());
        Either::Right([seen.collect()].into_iter())
    }

    pub(crate) fn views_per_row(&self) -> Count {
        match self.shuffles.servers {
            true => placements(self.parameters.servers, (0..self.colluding).map(|_| 1)),
            false => count(1),
        }
    }

    /// The number of views of `rows` over all observers, and the number of terms in them.
    pub(crate) fn size_of_views(&self, rows: &[Row]) -> (Count, Count) {
        let per_row = self.observer_count() * self.views_per_row();
        let terms: usize = rows.iter().flat_map(|row| &row.queries).map(Query::size).sum();
        let terms_seen = terms.div_ceil(self.parameters.servers as usize) + rows.len();
        (per_row * count(rows.len()), per_row * count(terms_seen) * count(self.colluding))
    }

    /// Every secret, in order.
    pub fn secrets(&self) -> impl Iterator<Item = Secret> + Send + use<> {
        match self.privacy {
            Privacy::Demand => Either::Left((1..=self.parameters.messages).map(Secret::Demand)),
            _ => Either::Right(self.parameters.pairs().map(Secret::Pair)),
        }
    }

    /// The number of secrets.
    pub fn secret_count(&self) -> Count {
        match self.privacy {
            Privacy::Demand => count(self.parameters.messages),
            _ => self.parameters.pair_count(),
        }
    }

    /// The secret of a user who has `pair`.
    pub fn secret_of(&self, pair: &Pair) -> Secret {
        match self.privacy {
            Privacy::Demand => Secret::Demand(pair.demand()),
            _ => Secret::Pair(pair.clone()),
        }
    }

    /// Checks that `secret` is one of this question's.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] or [`Error::BadOption`] if not.
    pub fn validate_secret(&self, secret: &Secret) -> Result<(), Error> {
        match (secret, self.privacy) {
            (Secret::Pair(pair), Privacy::DemandAndSide) => pair.validate(&self.parameters),
            (&Secret::Demand(demand), Privacy::Demand) => Pair::new(demand, [])
                .validate(&Parameters { side_information: 0, ..self.parameters }),
            _ => Err(Error::BadOption(
                Phrase::new(format!("{secret} is no secret of "))
                    .option_set_to("privacy", self.privacy),
            )),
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
