//! What a server is asked for: a set or a list of sums.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use crate::{Field, Letters, RandomName, ShuffleSet, StripeShuffle, Sum, Symbol, Term};

/// How the sums of a query are arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SumOrder {
    /// Sorted, with no zero and no repeat.
    Set,
    /// By the messages that they name, fewer first and then by number. Ties stay as written.
    List,
    /// As they stand. A list stays so once its coefficients are drawn.
    Fixed,
}

impl SumOrder {
    /// The order in which a client with these letters and shuffles sends its sums.
    pub(crate) fn under(letters: &Letters, shuffles: ShuffleSet, is_as_written: bool) -> Self {
        // A set would merge or drop sums whose coefficients happen to be drawn alike, or as 0.
        let has_random_coefficients = match shuffles.stripes() {
            StripeShuffle::Bases => true,
            StripeShuffle::None | StripeShuffle::Positions | StripeShuffle::Subpackets => {
                letters.has_coefficients()
            }
        };
        if is_as_written {
            Self::Fixed
        } else if has_random_coefficients {
            Self::List
        } else {
            Self::Set
        }
    }
}

/// A set of sums, or in some settings a list. The default is the empty query, which gets no answer. Cloning is cheap.
///
/// ```
/// use pircheck_scheme::{Field, Query, Term};
///
/// let query = Query::sum([Term::new(1, 2), Term::new(3, 1)], Field::BINARY);
/// assert_eq!(query.as_vector(3), Some(vec![2, 0, 1]));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Query(Arc<[Sum]>);

impl Query {
    /// The set of the non-zero `sums`.
    pub fn new(sums: impl IntoIterator<Item = Sum>) -> Self {
        let mut sums =
            sums.into_iter().filter(|sum| !sum.is_zero()).map(Sum::without_mentions).collect_vec();
        sums.sort_unstable();
        sums.dedup();
        Self(sums.into())
    }

    /// The `sums`, arranged in this order.
    pub fn arranged(sums: impl IntoIterator<Item = Sum>, order: SumOrder) -> Self {
        if order == SumOrder::Set {
            return Self::new(sums);
        }
        let mut sums = sums.into_iter().collect_vec();
        if order == SumOrder::List && sums.len() > 1 {
            sums.sort_by_cached_key(|sum| {
                let messages = sum.messages();
                (messages.len(), messages)
            });
        }
        Self(sums.into())
    }

    /// Whether [`Self::arranged`] would leave it as it is.
    pub(crate) fn is_arranged(&self, order: SumOrder) -> bool {
        match order {
            SumOrder::Set => {
                self.is_plain()
                    && self.0.is_sorted_by(|a, b| a < b)
                    && !self.0.iter().any(Sum::is_zero)
            }
            SumOrder::List => self.0.len() <= 1,
            SumOrder::Fixed => true,
        }
    }

    /// The query for the single sum of `terms`.
    pub fn sum(terms: impl IntoIterator<Item = Term>, field: Field) -> Self {
        Self::new([Sum::new(terms, field)])
    }

    /// The sums, in the order in which they are sent.
    pub fn sums(&self) -> &[Sum] {
        &self.0
    }

    /// Every constant term of every sum.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.0.iter().flat_map(Sum::terms)
    }

    /// The number of terms.
    pub fn size(&self) -> usize {
        self.0.iter().map(|sum| sum.terms().len() + sum.products().len()).sum()
    }

    /// The paper's notation: for each message, the sub-packet in the sum, or 0.
    /// Only a single plain sum with at most one sub-packet a message has one.
    pub fn as_vector(&self, messages: u32) -> Option<Vec<u32>> {
        let mut vector = vec![0; messages as usize];
        for term in self.terms() {
            let entry = vector.get_mut((term.message as usize).checked_sub(1)?)?;
            if *entry != 0 || term.coefficient != 1 {
                return None;
            }
            *entry = term.subpacket;
        }
        (self.0.len() <= 1 && self.is_plain()).then_some(vector)
    }

    /// Whether it has only constant multiples of stored symbols.
    pub fn is_plain(&self) -> bool {
        self.0.iter().all(|sum| sum.products().is_empty())
    }

    /// The query as it is sent, once each name has its value. Its sums keep their places.
    #[must_use]
    pub fn drawn(&self, value_of: impl Fn(RandomName) -> u64, field: Field) -> Self {
        if self.is_plain() {
            return self.clone();
        }
        Self(self.0.iter().map(|sum| sum.drawn(&value_of, field)).collect())
    }

    /// The query after a one-to-one renaming of its shared symbols.
    #[doc(hidden)]
    #[must_use]
    pub fn with_shared_renamed(
        &self,
        rename: impl Fn(RandomName) -> RandomName,
        order: SumOrder,
        field: Field,
    ) -> Self {
        let image = |symbol: Symbol| {
            (symbol.shared().map_or(symbol, |name| Symbol::Shared(rename(name))), 1)
        };
        Self::arranged(self.0.iter().map(|sum| sum.mapped(image, field)), order)
    }

    /// The query after a one-to-one renaming of (message, sub-packet).
    pub(crate) fn renamed(
        &self,
        order: SumOrder,
        mut rename: impl FnMut(u32, u32) -> (u32, u32),
    ) -> Self {
        Self::arranged(self.0.iter().map(|sum| sum.renamed(&mut rename)), order)
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() { f.write_str("0") } else { self.0.iter().format(" | ").fmt(f) }
    }
}
