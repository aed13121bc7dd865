//! Sparse Gaussian elimination over GF(q): what a query costs and what an outcome decodes.

use std::collections::BTreeMap;
use std::hash::Hash;

use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;

use crate::budget::Meter;
use crate::{Error, Field, Pair, Parameters, Query, Sum, Term};

/// Elimination runs through the columns in this order. Interference is cleared first, so a vector
/// that leads with a demand column holds no interference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Column {
    Interference(u32, u32),
    Demand(u32),
    /// Records which of the sums a vector was made from.
    Source(u32),
}

/// The entries that are not 0, in the order of their columns.
pub type SparseVector<C> = Vec<(C, u64)>;

type Vector = SparseVector<Column>;

/// A basis in echelon form, each vector under its leading column and scaled to lead with 1.
#[derive(Clone)]
pub struct Span<'a, C> {
    field: Field,
    meter: &'a Meter<'a>,
    vectors: FxHashMap<C, SparseVector<C>>,
    bytes: usize,
}

impl<'a, C: Copy + Ord + Hash> Span<'a, C> {
    /// The span of nothing.
    pub fn new(field: Field, meter: &'a Meter<'a>) -> Self {
        Self { field, meter, vectors: FxHashMap::default(), bytes: 0 }
    }

    /// The span of `vectors`.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn of(
        vectors: impl IntoIterator<Item = SparseVector<C>>,
        field: Field,
        meter: &'a Meter<'a>,
    ) -> Result<Self, Error> {
        let mut span = Self::new(field, meter);
        vectors.into_iter().try_for_each(|vector| span.insert(vector).map(drop))?;
        Ok(span)
    }

    /// The dimension.
    pub fn rank(&self) -> usize {
        self.vectors.len()
    }

    /// Subtracts basis vectors until the leading column is not one of theirs. What is left is empty
    /// if and only if `vector` is in the span.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn reduce(&self, mut vector: SparseVector<C>) -> Result<SparseVector<C>, Error> {
        let mut steps = 0;
        while let Some(pivot) = vector.first().and_then(|(lead, _)| self.vectors.get(lead)) {
            steps += 4 * (vector.len() + pivot.len());
            vector = plus_multiple(&vector, self.field.negate(vector[0].1), pivot, self.field);
            // Small eliminations are covered by the estimates, and would fight over the meter.
            if steps > 1 << 12 {
                self.meter.spend(std::mem::take(&mut steps))?;
            }
        }
        Ok(vector)
    }

    /// What is left of `vector` once it is 0 in every leading column. Two vectors leave the same
    /// if and only if their difference is in the span.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn remainder(&self, vector: &[(C, u64)]) -> Result<SparseVector<C>, Error> {
        if vector.iter().all(|(column, _)| !self.vectors.contains_key(column)) {
            return Ok(vector.to_vec());
        }
        let (field, mut steps) = (self.field, 0);
        let mut left: BTreeMap<C, u64> = vector.iter().copied().collect();
        let mut remainder = Vec::new();
        while let Some((column, value)) = left.pop_first() {
            match self.vectors.get(&column) {
                _ if value == 0 => {}
                None => remainder.push((column, value)),
                Some(pivot) => {
                    steps += 30 * pivot.len();
                    for &(other, entry) in &pivot[1..] {
                        let sum = left.entry(other).or_default();
                        *sum = field.add(*sum, field.multiply(field.negate(value), entry));
                    }
                }
            }
        }
        self.meter.spend(steps)?;
        Ok(remainder)
    }

    /// Adds `vector` to the basis, and says whether it was independent.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn insert(&mut self, vector: SparseVector<C>) -> Result<bool, Error> {
        let mut vector = self.reduce(vector)?;
        let Some(&(lead, first)) = vector.first() else { return Ok(false) };
        let scale = self.field.invert(first);
        vector.iter_mut().for_each(|(_, value)| *value = self.field.multiply(scale, *value));
        self.keep(lead, vector).map(|()| true)
    }

    fn keep(&mut self, lead: C, vector: SparseVector<C>) -> Result<(), Error> {
        // A short vector takes less than its place in the map, which has room to spare.
        let bytes = |vector: &SparseVector<C>| {
            vector.capacity() * size_of::<(C, u64)>() + 3 * size_of::<(C, SparseVector<C>)>()
        };
        self.bytes += bytes(&vector);
        let replaced = self.vectors.insert(lead, vector);
        self.bytes -= replaced.as_ref().map_or(0, bytes);
        self.meter.hold(self.bytes)
    }

    /// The basis, in the order of its leading columns.
    pub fn basis(&self) -> impl Iterator<Item = &SparseVector<C>> {
        self.vectors.values().sorted_unstable_by_key(|vector| vector[0].0)
    }

    /// The reduced echelon basis, which is the same however the span was made.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn into_reduced(mut self) -> Result<Vec<SparseVector<C>>, Error> {
        let leads = self.vectors.keys().copied().sorted_unstable().collect_vec();
        for lead in leads.iter().rev() {
            let rest = self.remainder(&self.vectors[lead][1..])?;
            self.keep(*lead, [(*lead, 1)].into_iter().chain(rest).collect())?;
        }
        Ok(leads.iter().filter_map(|lead| self.vectors.remove(lead)).collect())
    }
}

/// `vector` plus `factor` times `added`.
pub fn plus_multiple<C: Copy + Ord>(
    vector: &[(C, u64)],
    factor: u64,
    added: &[(C, u64)],
    field: Field,
) -> SparseVector<C> {
    let merged = vector.iter().merge_join_by(added, |a, b| a.0.cmp(&b.0));
    let sums = merged.map(|entries| match entries {
        EitherOrBoth::Left(&entry) => entry,
        EitherOrBoth::Right(&(column, b)) => (column, field.multiply(factor, b)),
        EitherOrBoth::Both(&(column, a), &(_, b)) => {
            (column, field.add(a, field.multiply(factor, b)))
        }
    });
    sums.filter(|&(_, value)| value != 0).collect()
}

/// The vector with these entries, in any order. Those of one column add up.
pub fn sparse_vector<C: Copy + Ord>(
    entries: impl IntoIterator<Item = (C, u64)>,
    field: Field,
) -> SparseVector<C> {
    let mut vector = entries.into_iter().collect_vec();
    vector.sort_by_key(|&(column, _)| column);
    vector.dedup_by(|next, kept| {
        if next.0 == kept.0 {
            kept.1 = field.add(kept.1, next.1);
        }
        next.0 == kept.0
    });
    vector.retain(|&(_, value)| value != 0);
    vector
}

/// The sum as the user sees it after subtracting the side information.
fn unknown_part(sum: &Sum, pair: &Pair) -> Vector {
    let interferes = |term: &&Term| term.message != pair.demand() && !pair.holds(term.message);
    let mut vector = Vec::with_capacity(sum.terms().len() + 1);
    vector.extend(sum.terms().iter().filter(interferes).map(as_interference));
    let demanded = sum.terms().iter().filter(|term| term.message == pair.demand());
    vector.extend(demanded.map(|term| (Column::Demand(term.subpacket), term.coefficient)));
    vector
}

fn as_interference(term: &Term) -> (Column, u64) {
    (Column::Interference(term.message, term.subpacket), term.coefficient)
}

/// The sums of a plain query that a replicated server answers: each one that is independent of those before it.
///
/// # Errors
///
/// Whatever stops the meter.
pub fn independent_sums<'q>(
    query: &'q Query,
    field: Field,
    meter: &Meter,
) -> Result<Vec<&'q Sum>, Error> {
    if query.sums().len() <= 1 {
        return Ok(query.sums().iter().collect());
    }
    let mut basis = Span::new(field, meter);
    let mut independent = Vec::new();
    for sum in query.sums() {
        if basis.insert(sum.terms().iter().map(as_interference).collect())? {
            independent.push(sum);
        }
    }
    Ok(independent)
}

/// For a plain case and replicated servers, the first sub-packet of the demand that is outside the span of the answers and X_S.
///
/// # Errors
///
/// Whatever stops the meter.
pub fn missing_subpacket(
    parameters: &Parameters,
    pair: &Pair,
    queries: &[Query],
    meter: &Meter,
) -> Result<Option<u32>, Error> {
    let mut basis = Span::new(parameters.field, meter);
    for sum in queries.iter().flat_map(Query::sums) {
        basis.insert(unknown_part(sum, pair))?;
    }
    for subpacket in 1..=parameters.subpackets {
        if !basis.reduce(vec![(Column::Demand(subpacket), 1)])?.is_empty() {
            return Ok(Some(subpacket));
        }
    }
    Ok(None)
}

/// For each sub-packet of the demand, which of `sums` add up to it, side information aside.
/// A sub-packet that cannot be had is `None`. The field must have characteristic 2.
pub(crate) fn recipes(
    parameters: &Parameters,
    pair: &Pair,
    sums: &[&Sum],
    meter: &Meter,
) -> Result<Vec<Option<Vec<usize>>>, Error> {
    let mut basis = Span::new(parameters.field, meter);
    for (sum, index) in sums.iter().zip(0..) {
        let mut vector = unknown_part(sum, pair);
        vector.push((Column::Source(index), 1));
        let vector = basis.reduce(vector)?;
        // A sum that adds nothing is left out, so that no recipe needs it.
        if !matches!(vector[0].0, Column::Source(_)) {
            basis.insert(vector)?;
        }
    }
    let source = |&(column, _): &(Column, u64)| match column {
        Column::Source(index) => Some(index as usize),
        _ => None,
    };
    let recipe = |subpacket| {
        let rest = basis.reduce(vec![(Column::Demand(subpacket), 1)])?;
        Ok(rest.iter().map(source).collect())
    };
    (1..=parameters.subpackets).map(recipe).collect()
}
