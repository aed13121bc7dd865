//! One outcome of the user's draw.

use std::collections::BTreeSet;

use itertools::Itertools;
use num_traits::Signed;

use crate::{Error, Pair, Query, RandomName, Rational, Setting, Sum, require};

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

    pub(super) fn validate(&self, setting: &Setting) -> Result<(), Error> {
        let servers = setting.parameters().servers;
        require(self.probability.is_positive(), || "a probability is negative".into())?;
        require(self.queries.len() == servers as usize, || {
            format!("a row has {} queries for N = {servers}", self.queries.len())
        })?;
        self.queries
            .iter()
            .zip(1..)
            .try_for_each(|(query, server)| setting.validate_query(query, Some(server)))
    }

    pub(crate) fn has_empty_query(&self) -> bool {
        self.queries.iter().any(|query| query.sums().is_empty())
    }

    /// The random names in its queries and its side information, each once and in order.
    pub fn names(&self) -> Vec<RandomName> {
        self.sums().flat_map(Sum::names).sorted_unstable().dedup().collect()
    }

    /// Those that are sent, and those that are held.
    fn sums(&self) -> impl Iterator<Item = &Sum> {
        self.queries.iter().flat_map(Query::sums).chain(self.pair.held_sums().unwrap_or_default())
    }
}

/// The shared symbols that `rows` have, each once and in order. The `shared` shuffle permutes these.
#[doc(hidden)]
pub fn shared_symbols(rows: &[Row]) -> Vec<RandomName> {
    let products = rows.iter().flat_map(Row::sums).flat_map(Sum::products);
    let names: BTreeSet<_> = products.filter_map(|product| product.symbol.shared()).collect();
    names.into_iter().collect()
}

impl Query {
    /// The query as text. A list of one zero sum is `0` too, unless some of `rows` have the empty query.
    pub fn written_among(&self, rows: &[Row]) -> String {
        let is_one_zero = matches!(self.sums(), [only] if only.is_zero());
        if is_one_zero && rows.iter().any(Row::has_empty_query) {
            "0*X1.1".into()
        } else {
            self.to_string()
        }
    }
}
