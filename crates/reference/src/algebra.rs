//! Linear algebra modulo a prime, by Gauss-Jordan elimination.

use std::collections::BTreeMap;

/// A linear combination of variables: the coefficient of each, where that is not 0.
pub type Form<V> = BTreeMap<V, u64>;

pub fn multiply(a: u64, b: u64, prime: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(prime)) as u64
}

/// Adds `coefficient` times `variable` to `form`.
pub fn add_term<V: Ord>(form: &mut Form<V>, variable: V, coefficient: u64, prime: u64) {
    let before = form.remove(&variable).unwrap_or(0);
    let after = ((u128::from(before) + u128::from(coefficient)) % u128::from(prime)) as u64;
    if after != 0 {
        form.insert(variable, after);
    }
}

fn add_multiple<V: Ord + Copy>(form: &mut Form<V>, factor: u64, other: &Form<V>, prime: u64) {
    for (&variable, &coefficient) in other {
        add_term(form, variable, multiply(factor, coefficient, prime), prime);
    }
}

/// a^(p-2), by Fermat's little theorem.
fn inverse(a: u64, prime: u64) -> u64 {
    let (mut result, mut square, mut exponent) = (1, a, prime - 2);
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = multiply(result, square, prime);
        }
        (square, exponent) = (multiply(square, square, prime), exponent / 2);
    }
    result
}

/// A subspace, as its basis in reduced row echelon form. So equal subspaces are equal values.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span<V> {
    /// Each basis vector under its pivot: its least variable, which no other basis vector has.
    basis: BTreeMap<V, Form<V>>,
    prime: u64,
}

impl<V: Ord + Copy> Span<V> {
    /// The span of `forms`, modulo `prime`.
    pub fn of(forms: impl IntoIterator<Item = Form<V>>, prime: u64) -> Self {
        let mut span = Self { basis: BTreeMap::new(), prime };
        for form in forms {
            let remainder = span.remainder(&form);
            let Some((&pivot, &leading)) = remainder.first_key_value() else { continue };
            let mut vector = Form::new();
            add_multiple(&mut vector, inverse(leading, prime), &remainder, prime);
            for other in span.basis.values_mut() {
                if let Some(&coefficient) = other.get(&pivot) {
                    add_multiple(other, prime - coefficient, &vector, prime);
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
                add_multiple(&mut remainder, self.prime - coefficient, vector, self.prime);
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
