//! Linear algebra over GF(q), by Gauss-Jordan elimination.

use std::collections::BTreeMap;

use crate::Field;

/// A linear combination of variables: the coefficient of each, where that is not 0.
pub type Form<V> = BTreeMap<V, u64>;

/// Adds `coefficient` times `variable` to `form`.
pub fn add_term<V: Ord>(form: &mut Form<V>, variable: V, coefficient: u64, field: &Field) {
    let after = field.add(form.remove(&variable).unwrap_or(0), coefficient);
    if after != 0 {
        form.insert(variable, after);
    }
}

fn add_multiple<V: Ord + Copy>(form: &mut Form<V>, factor: u64, other: &Form<V>, field: &Field) {
    for (&variable, &coefficient) in other {
        add_term(form, variable, field.multiply(factor, coefficient), field);
    }
}

/// A subspace, as its basis in reduced row echelon form. So equal subspaces are equal values.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span<V> {
    /// Each basis vector under its pivot: its least variable, which no other basis vector has.
    basis: BTreeMap<V, Form<V>>,
    field: Field,
}

impl<V: Ord + Copy> Span<V> {
    /// The span of `forms`.
    pub fn of(forms: impl IntoIterator<Item = Form<V>>, field: &Field) -> Self {
        let mut span = Self { basis: BTreeMap::new(), field: field.clone() };
        for form in forms {
            let remainder = span.remainder(&form);
            let Some((&pivot, &leading)) = remainder.first_key_value() else { continue };
            let mut vector = Form::new();
            add_multiple(&mut vector, field.invert(leading), &remainder, field);
            for other in span.basis.values_mut() {
                if let Some(&coefficient) = other.get(&pivot) {
                    add_multiple(other, field.negate(coefficient), &vector, field);
                }
            }
            span.basis.insert(pivot, vector);
        }
        span
    }

    /// What is left of `form` once every pivot is cancelled.
    fn remainder(&self, form: &Form<V>) -> Form<V> {
        let mut remainder = form.clone();
        for (variable, &coefficient) in form {
            if let Some(vector) = self.basis.get(variable) {
                add_multiple(&mut remainder, self.field.negate(coefficient), vector, &self.field);
            }
        }
        remainder
    }

    /// Whether `form` lies in it.
    pub fn contains(&self, form: &Form<V>) -> bool {
        self.remainder(form).is_empty()
    }

    /// Its dimension.
    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    /// Its basis vectors, in the order of their pivots.
    pub fn basis(&self) -> impl Iterator<Item = &Form<V>> {
        self.basis.values()
    }
}
