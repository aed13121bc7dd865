//! The inequalities on the entropies, as numbered rows over numbered variables.

use indexmap::IndexSet;
use itertools::Itertools;
use pircheck_scheme::Rational;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::number::Entries;
use crate::entropy::{Counts, Entropies, Inequality, Statement};

/// The product of `entries` and the variables is at least `constant`.
pub struct ConverseRow {
    pub inequality: Inequality,
    /// An equation makes two rows, and the second is the first with its sign changed.
    pub is_negated: bool,
    pub entries: Entries<Rational>,
    pub constant: Rational,
}

pub struct ConverseProgram {
    pub rows: Vec<ConverseRow>,
    /// What is minimised.
    pub cost: Entries<Rational>,
    /// For each variable, a row that says it is at least a smaller one. Together they are a basis.
    pub first_basis: Vec<usize>,
}

impl ConverseProgram {
    pub fn new(entropies: &Entropies) -> Self {
        let mut variables = IndexSet::<Counts, FxBuildHasher>::default();
        let mut number = |statement: Statement| -> Entries<Rational> {
            let terms = statement.terms.into_iter();
            let numbered = terms.map(|(counts, factor)| (variables.insert_full(counts).0, factor));
            numbered.sorted_by_key(|(variable, _)| *variable).collect()
        };

        let (mut rows, mut first_basis) = (Vec::new(), Vec::new());
        let (mut seen, mut reached) = (FxHashSet::default(), FxHashSet::default());
        for (inequality, statement) in entropies.inequalities() {
            // Where f depends on the size alone, many names state the same.
            if entropies.depend_on_size_alone() && !seen.insert(statement.clone()) {
                continue;
            }
            if let Inequality::Monotone(..) = inequality {
                let larger = statement.terms.keys().next_back().copied();
                if reached.insert(larger) {
                    first_basis.push(rows.len());
                } else if larger != Some(entropies.largest()) {
                    // By submodularity, the last step is the least.
                    continue;
                }
            }
            let constant = statement.constant.clone();
            let entries = number(statement);
            if inequality.is_equation() {
                let entries = entries.iter().map(|(at, factor)| (*at, -factor)).collect();
                let constant = -&constant;
                rows.push(ConverseRow { inequality, is_negated: true, entries, constant });
            }
            rows.push(ConverseRow { inequality, is_negated: false, entries, constant });
        }
        Self { rows, cost: number(entropies.download()), first_basis }
    }
}
