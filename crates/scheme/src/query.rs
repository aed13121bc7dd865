//! What a server is asked for: a set of sums of sub-packets.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use crate::Field;

/// `coefficient` times one sub-packet. Messages and sub-packets count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    /// The message.
    pub message: u32,
    /// The sub-packet of that message.
    pub subpacket: u32,
    /// An integer, read modulo the field's prime.
    pub coefficient: u64,
}

impl Term {
    /// One sub-packet, with coefficient 1.
    pub fn new(message: u32, subpacket: u32) -> Self {
        Self { message, subpacket, coefficient: 1 }
    }
}

/// A linear combination of sub-packets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum(Box<[Term]>);

impl Sum {
    /// Adds up `terms` over `field`: like terms combine, and zero terms vanish.
    pub fn new(terms: impl IntoIterator<Item = Term>, field: Field) -> Self {
        let mut terms = terms.into_iter().collect_vec();
        for term in terms.iter_mut().filter(|term| term.coefficient != 1) {
            term.coefficient %= field.characteristic();
        }
        terms.sort();
        terms.dedup_by(|next, kept| {
            let alike = (next.message, next.subpacket) == (kept.message, kept.subpacket);
            if alike {
                kept.coefficient = field.add(kept.coefficient, next.coefficient);
            }
            alike
        });
        terms.retain(|term| term.coefficient != 0);
        Self(terms.into())
    }

    /// The non-zero terms, by message and then sub-packet.
    pub fn terms(&self) -> &[Term] {
        &self.0
    }
}

/// Short sums come first, as papers list them.
impl Ord for Sum {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0.len(), &self.0).cmp(&(other.0.len(), &other.0))
    }
}

impl PartialOrd for Sum {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A set of sums. The default is the empty query, which gets no answer. Cloning is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Query(Arc<[Sum]>);

impl Query {
    /// The set of the non-zero `sums`.
    pub fn new(sums: impl IntoIterator<Item = Sum>) -> Self {
        let mut sums = sums.into_iter().filter(|sum| !sum.0.is_empty()).collect_vec();
        sums.sort_unstable();
        sums.dedup();
        Self(sums.into())
    }

    /// The query for the single sum of `terms`.
    pub fn sum(terms: impl IntoIterator<Item = Term>, field: Field) -> Self {
        Self::new([Sum::new(terms, field)])
    }

    /// The sums, in the order in which they are sent.
    pub fn sums(&self) -> &[Sum] {
        &self.0
    }

    /// Every term of every sum.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.0.iter().flat_map(Sum::terms)
    }

    /// The number of terms.
    pub fn size(&self) -> usize {
        self.0.iter().map(|sum| sum.0.len()).sum()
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
        (self.0.len() <= 1).then_some(vector)
    }

    /// The query after a one-to-one renaming of (message, sub-packet).
    pub(crate) fn renamed(&self, mut rename: impl FnMut(u32, u32) -> (u32, u32)) -> Self {
        Self::new(self.0.iter().map(|sum| {
            let mut terms = sum.0.clone();
            for term in &mut terms {
                (term.message, term.subpacket) = rename(term.message, term.subpacket);
            }
            terms.sort_unstable();
            Sum(terms)
        }))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.coefficient != 1 {
            write!(f, "{}*", self.coefficient)?;
        }
        write!(f, "X{}.{}", self.message, self.subpacket)
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("0");
        }
        write!(f, "{}", self.0.iter().map(|sum| sum.0.iter().format("+")).format(" | "))
    }
}
