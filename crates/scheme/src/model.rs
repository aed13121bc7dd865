//! A scheme: weighted rows plus shuffles.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{Signed, Zero};
use pircheck_internal::{abbreviated, count, fraction, over_common_denominator};

use crate::error::require;
use crate::spelling::{Spelling, Vectors};
use crate::{Error, Note, Pair, Parameters, Query, Rational, Shuffles};

/// One query for each server, drawn with `probability` when the user has `pair`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// (W, S).
    pub pair: Pair,
    /// The probability of this row given the pair.
    pub probability: Rational,
    /// The queries of servers 1 to N, before the shuffles.
    pub queries: Vec<Query>,
    /// The line of the table file that the row came from.
    pub line: Option<usize>,
}

impl Row {
    /// A row that comes from no file.
    pub fn new(pair: Pair, probability: Rational, queries: Vec<Query>) -> Self {
        Self { pair, probability, queries, line: None }
    }

    fn validate(&self, parameters: &Parameters) -> Result<(), Error> {
        self.pair.validate(parameters)?;
        require(self.probability.is_positive(), || "a probability is negative".into())?;
        require(self.queries.len() == parameters.servers as usize, || {
            format!("a row has {} queries for N = {}", self.queries.len(), parameters.servers)
        })?;
        self.queries.iter().try_for_each(|query| validate_query(query, parameters))
    }
}

/// Checks that every term of `query` exists at these parameters.
///
/// # Errors
///
/// [`Error::Invalid`] names a term that does not.
pub fn validate_query(query: &Query, parameters: &Parameters) -> Result<(), Error> {
    query.terms().try_for_each(|term| {
        let exists = (1..=parameters.messages).contains(&term.message)
            && (1..=parameters.subpackets).contains(&term.subpacket)
            && term.coefficient < parameters.field.characteristic();
        require(exists, || format!("there is no term {term} at {parameters}"))
    })
}

/// What a scheme keeps of the table that it was read from.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub notes: Vec<Note>,
    pub spelling: Option<Spelling>,
    pub counts_from_zero: bool,
    pub vectors: Vectors,
}

/// A linear scheme. Every value is well formed: for each (W, S) the probabilities add up to 1.
#[derive(Clone, Debug)]
pub struct Scheme {
    parameters: Parameters,
    shuffles: Shuffles,
    rows: Vec<Row>,
    rows_by_pair: BTreeMap<Pair, Vec<usize>>,
    weights: Vec<BigUint>,
    denominator: BigUint,
    claimed_rate: Option<Rational>,
    origin: Origin,
}

impl Scheme {
    /// Checks the rows and drops those of probability 0.
    ///
    /// With the `messages` shuffle all rows are for one (W, S). Without it every (W, S) has rows.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the first rule that the rows break.
    pub fn new(
        parameters: Parameters,
        shuffles: Shuffles,
        mut rows: Vec<Row>,
    ) -> Result<Self, Error> {
        parameters.validate()?;
        rows.retain(|row| !row.probability.is_zero());
        rows.iter().try_for_each(|row| row.validate(&parameters))?;
        let rows_by_pair = group_by_pair(&rows);
        check_pairs(&parameters, shuffles, &rows_by_pair)?;
        let (weights, denominator) = over_common_denominator(rows.iter().map(|r| &r.probability))?;
        for (pair, indices) in &rows_by_pair {
            let total: BigUint = indices.iter().map(|&index| &weights[index]).sum();
            require(total == denominator, || {
                let total = abbreviated(&fraction(total.clone(), denominator.clone()));
                format!("the probabilities for {pair} add up to {total}, not 1")
            })?;
        }
        let (claimed_rate, origin) = (None, Origin::default());
        Ok(Self {
            parameters,
            shuffles,
            rows,
            rows_by_pair,
            weights,
            denominator,
            claimed_rate,
            origin,
        })
    }

    /// Sets the rate that the measured rate will be compared with.
    #[must_use]
    pub fn claiming(self, rate: Option<Rational>) -> Self {
        Self { claimed_rate: rate, ..self }
    }

    pub(crate) fn read_from(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.origin
    }

    /// Where this scheme is not quite the table that it was read from.
    pub fn notes(&self) -> &[Note] {
        &self.origin.notes
    }

    /// Whether its table counts from 0. The scheme itself counts from 1 all the same.
    pub fn table_counts_from_zero(&self) -> bool {
        self.origin.counts_from_zero
    }

    /// What the entries of its table's vectors are.
    pub fn table_vectors(&self) -> Vectors {
        self.origin.vectors
    }

    /// `query` as its table would write it, if it came from a table that has a way to.
    pub fn spelled(&self, query: &Query) -> Option<String> {
        self.origin.spelling.as_ref()?.write(query, &self.parameters)
    }

    /// N, K, M, L and the field.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The shuffles in force.
    pub fn shuffles(&self) -> Shuffles {
        self.shuffles
    }

    /// The rows, in the order given. There is at least one.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The rate that the scheme's author claims.
    pub fn claimed_rate(&self) -> Option<&Rational> {
        self.claimed_rate.as_ref()
    }

    /// The indices of the rows that are drawn from under `pair`, before any renaming.
    pub(crate) fn rows_for(&self, pair: &Pair) -> &[usize] {
        &self.rows_by_pair[if self.shuffles.messages { &self.rows[0].pair } else { pair }]
    }

    /// The indices of the rows of each (W, S) that has any.
    pub fn rows_by_pair(&self) -> &BTreeMap<Pair, Vec<usize>> {
        &self.rows_by_pair
    }

    /// Each row's probability times [`Self::denominator`].
    pub fn weights(&self) -> &[BigUint] {
        &self.weights
    }

    /// The least common denominator of the probabilities.
    pub fn denominator(&self) -> &BigUint {
        &self.denominator
    }
}

pub fn group_by_pair<'a>(rows: impl IntoIterator<Item = &'a Row>) -> BTreeMap<Pair, Vec<usize>> {
    let mut groups = BTreeMap::<Pair, Vec<usize>>::new();
    for (pair, run) in &rows.into_iter().enumerate().chunk_by(|(_, row)| &row.pair) {
        groups.entry(pair.clone()).or_default().extend(run.map(|(index, _)| index));
    }
    groups
}

/// Checks that the valid pairs in `listed` are the ones that the shuffles call for.
pub fn check_pairs(
    parameters: &Parameters,
    shuffles: Shuffles,
    listed: &BTreeMap<Pair, Vec<usize>>,
) -> Result<(), Error> {
    require(!listed.is_empty(), || "the scheme has no rows; add at least one".into())?;
    if shuffles.messages {
        return require(listed.len() == 1, || {
            format!(
                "the `messages` shuffle takes rows for one (W, S), but there are rows for {}; \
                 keep one pair, or drop the shuffle and list every pair",
                listed.keys().take(2).join(" and for ")
            )
        });
    }
    require(count(listed.len()) == parameters.pair_count(), || {
        let missing = parameters.pairs().filter(|pair| !listed.contains_key(pair));
        let more = parameters.pair_count() > count(listed.len() + 3);
        format!(
            "rows are missing for {}{}; list every (W, S), or give one and add the `messages` \
             shuffle",
            missing.take(3).join(" and "),
            if more { " and more" } else { "" }
        )
    })
}
