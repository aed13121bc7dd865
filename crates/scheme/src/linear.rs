//! Sparse Gaussian elimination over GF(q): what a query costs and what an outcome decodes.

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

type Vector = Vec<(Column, u64)>;

/// A basis in echelon form, each vector under its leading column and scaled to lead with 1.
struct Echelon<'a> {
    field: Field,
    meter: &'a Meter<'a>,
    vectors: FxHashMap<Column, Vector>,
    entries: usize,
}

impl<'a> Echelon<'a> {
    fn new(field: Field, meter: &'a Meter<'a>) -> Self {
        Self { field, meter, vectors: FxHashMap::default(), entries: 0 }
    }

    /// Subtracts basis vectors until the leading column is not one of theirs.
    fn reduce(&self, mut vector: Vector) -> Result<Vector, Error> {
        let field = self.field;
        let mut steps = 0;
        while let Some(pivot) = vector.first().and_then(|(lead, _)| self.vectors.get(lead)) {
            steps += 4 * (vector.len() + pivot.len());
            let factor = field.negate(vector[0].1);
            let merged = vector.iter().merge_join_by(pivot, |a, b| a.0.cmp(&b.0));
            let added = merged.map(|entries| match entries {
                EitherOrBoth::Left(&entry) => entry,
                EitherOrBoth::Right(&(column, b)) => (column, field.multiply(factor, b)),
                EitherOrBoth::Both(&(column, a), &(_, b)) => {
                    (column, field.add(a, field.multiply(factor, b)))
                }
            });
            vector = added.filter(|&(_, value)| value != 0).collect();
            // Small eliminations are covered by the estimates, and would fight over the meter.
            if steps > 1 << 12 {
                self.meter.spend(std::mem::take(&mut steps))?;
            }
        }
        Ok(vector)
    }

    /// Adds `vector` to the basis, and says whether it was independent.
    fn insert(&mut self, vector: Vector) -> Result<bool, Error> {
        let mut vector = self.reduce(vector)?;
        if is_spent(&vector) {
            return Ok(false);
        }
        let scale = self.field.invert(vector[0].1);
        vector.iter_mut().for_each(|(_, value)| *value = self.field.multiply(scale, *value));
        self.entries += vector.len();
        self.meter.hold(self.entries * size_of::<(Column, u64)>())?;
        self.vectors.insert(vector[0].0, vector);
        Ok(true)
    }
}

fn is_spent(vector: &Vector) -> bool {
    matches!(vector.first(), None | Some((Column::Source(_), _)))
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

/// The sums that a server answers: each one that is independent of those before it.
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
    let mut basis = Echelon::new(field, meter);
    let mut independent = Vec::new();
    for sum in query.sums() {
        if basis.insert(sum.terms().iter().map(as_interference).collect())? {
            independent.push(sum);
        }
    }
    Ok(independent)
}

/// The first sub-packet of the demand that is outside the span of the answers and X_S.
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
    let mut basis = Echelon::new(parameters.field, meter);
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
    let mut basis = Echelon::new(parameters.field, meter);
    for (sum, index) in sums.iter().zip(0..) {
        let mut vector = unknown_part(sum, pair);
        vector.push((Column::Source(index), 1));
        basis.insert(vector)?;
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
