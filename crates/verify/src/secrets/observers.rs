//! Who looks, and what they see. An **observer** is a list of servers, and its **view** is the
//! list of their queries.

use std::borrow::Cow;
use std::slice;

use itertools::{Either, Itertools};
use pircheck_internal::{Count, choose, count, placements};
use pircheck_scheme::parts::QuestionParts;
use pircheck_scheme::{Error, Query, Question, Scheme, require};

/// The observers that a question names.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Observers {
    servers: u32,
    /// T, or 0 if there is only the one coalition.
    colluding: u32,
    coalitions: Vec<Vec<u32>>,
    /// Whether the queries are dealt to the servers at random.
    are_dealt: bool,
    /// Whether one observer of a size stands for all.
    are_alike: bool,
}

impl Observers {
    /// `are_dealt` is for the `servers` shuffle, under which all observers of one size see the same.
    /// The setting allows it only where all servers store the same.
    pub fn new(question: &Question, servers: u32, are_dealt: bool) -> Self {
        let QuestionParts {
            colluding,
            coalitions,
            hides,
            observer,
            // Servers that are dealt to store the same, so only `hides` can give them different secrets.
            privacy: _,
            // A server that is silent or lies sees its query like any other.
            silent: _,
            lying: _,
            // These are not about the queries.
            download: _,
            database_privacy: _,
            secure: _,
            costs: _,
            // It bounds what any observer learns.
            budget: _,
        } = question.parts();
        let are_alike = are_dealt && hides.is_none();
        // A part of what T servers see tells no more than the whole.
        let larger = coalitions.iter().filter(|set| set.len() > colluding as usize);
        let sorted = larger.map(|set| set.iter().copied().sorted_unstable().collect_vec());
        let coalitions = sorted
            .unique_by(|set| if are_alike { vec![set.len() as u32] } else { set.clone() })
            .collect();
        let only = observer.map(|servers| servers.iter().copied().sorted_unstable().collect());
        let (colluding, coalitions) = only.map_or((colluding, coalitions), |only| (0, vec![only]));
        Self { servers, colluding, coalitions, are_dealt, are_alike }
    }

    pub(crate) fn of(scheme: &Scheme, question: &Question) -> Self {
        Self::new(question, scheme.parameters().servers, scheme.shuffle_set().servers())
    }

    /// Every set of T servers, and then the larger coalitions.
    pub fn iter(&self) -> impl Iterator<Item = Vec<u32>> + Send + use<> {
        let all = (1..=self.servers).combinations(self.colluding as usize);
        all.take(self.set_count().0.try_into().unwrap_or(usize::MAX)).chain(self.coalitions.clone())
    }

    fn set_count(&self) -> Count {
        match self.colluding {
            0 => count(0),
            _ if self.are_alike => count(1),
            _ => choose(self.servers, self.colluding),
        }
    }

    /// The one of [`Self::iter`] that sees what `observer` does.
    pub(crate) fn stand_in(&self, observer: &[u32]) -> Vec<u32> {
        let alike = self.are_alike.then(|| self.iter().find(|other| other.len() == observer.len()));
        alike.flatten().unwrap_or_else(|| observer.to_vec())
    }

    /// Whether all observers of one size see the same, and have the same secrets.
    pub fn are_alike(&self) -> bool {
        self.are_alike
    }

    /// Each size of observer, with how many there are of it.
    pub(crate) fn sizes(&self) -> impl Iterator<Item = (u32, Count)> {
        [(self.colluding, self.set_count())]
            .into_iter()
            .filter(|&(size, _)| size > 0)
            .chain(self.coalitions.iter().map(|set| (set.len() as u32, count(1))))
    }

    pub(crate) fn count(&self) -> Count {
        self.sizes().map(|(_, number)| number).sum()
    }

    /// Whether privacy is asked against `servers`, or against a set that has them all.
    pub fn include(&self, servers: &[u32]) -> bool {
        let covers = |set: &Vec<u32>| match self.are_alike {
            true => servers.len() <= set.len(),
            false => servers.iter().all(|server| set.contains(server)),
        };
        servers.len() <= self.colluding as usize || self.coalitions.iter().any(covers)
    }

    /// Checks that `servers` are different ones, and exist.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if not.
    pub fn validate(&self, servers: &[u32]) -> Result<(), Error> {
        require(!servers.is_empty(), || "name at least one server".into())?;
        if let Some(unknown) = servers.iter().find(|server| !(1..=self.servers).contains(server)) {
            return Err(Error::invalid(format!(
                "there is no server {unknown}: servers count from 1 to N = {}",
                self.servers
            )));
        }
        require(servers.iter().all_unique(), || "a server is named twice".into())
    }

    /// The equally likely views that `observer` may have of a row's `queries`. A view of one query
    /// is not copied.
    pub(crate) fn views<'a>(
        &self,
        queries: &'a [Query],
        observer: &[u32],
    ) -> impl Iterator<Item = Cow<'a, [Query]>> + use<'a> {
        let of_server = |&server: &u32| &queries[server as usize - 1];
        let singly = |queries: &'a [Query]| Either::Left(queries.chunks(1).map(Cow::Borrowed));
        match (observer, self.are_dealt) {
            ([_], true) => singly(queries),
            ([server], false) => singly(slice::from_ref(of_server(server))),
            (_, true) => {
                let dealt = queries.iter().cloned().permutations(observer.len());
                Either::Right(Either::Left(dealt.map(Cow::Owned)))
            }
            (_, false) => {
                let view = observer.iter().map(of_server).cloned().collect();
                Either::Right(Either::Right([view].into_iter()))
            }
        }
    }

    /// How many those are, for an observer of this size.
    pub(crate) fn views_per_row(&self, size: u32) -> Count {
        if self.are_dealt { placements(self.servers, (0..size).map(|_| 1)) } else { count(1) }
    }
}
