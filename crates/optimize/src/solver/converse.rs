//! The least download that the inequalities on the mean entropies f(a,b,c) allow.

use indexmap::IndexSet;
use itertools::Itertools;
use pircheck_internal::count;
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Budget, Error, Rational};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::linear::{Constraint, Entries, LinearProgram};
use crate::entropy::{Counts, Entropies, Inequality, Statement};

const JOB: &str = "the linear program";

const STEPS_TO_STATE_A_POINT: u32 = 30_000;
const BYTES_PER_VARIABLE: u32 = 30_000;
/// The pivots grow with the variables, and each takes about their square.
const STEPS_PER_CUBED_VARIABLE: u32 = 4;
/// Values that differ by more binary places than this need longer, slower numbers.
const PLACES_IN_FLOATS: u32 = 50;

/// A rough estimate, so the run is metered too.
fn cost(entropies: &Entropies) -> Cost {
    let [demands, held, others] = entropies.largest();
    let points = count(demands + 1) * count(held + 1) * count(others + 1);
    let variables =
        if entropies.depend_on_size_alone() { count(demands + held + others) } else { points };

    // Each further D+M messages change the optimum by about 1/ρ of what the last did.
    let rho = entropies.servers_per_coalition().ceil().to_integer();
    let places = others / (demands + held) * (rho - 1u32).bits() as u32;
    let slowdown = count(1 + places / PLACES_IN_FLOATS).pow(2);

    let pivoting = variables.pow(3) * count(STEPS_PER_CUBED_VARIABLE) * slowdown;
    Cost {
        work: points * count(STEPS_TO_STATE_A_POINT) + pivoting,
        memory: variables * (count(BYTES_PER_VARIABLE) + variables * count(16)),
    }
}

/// The weights with which the inequalities add up to the best bound on the download.
pub fn solve(entropies: &Entropies, budget: &Budget) -> Result<Vec<(Inequality, Rational)>, Error> {
    cost(entropies).within(budget, JOB)?;
    let (program, names) = program(entropies);
    let weights = program.solve(&Meter::new(budget, JOB))?.weights.into_iter();
    let signed = weights.map(|(row, weight)| {
        let RowName { inequality, is_negated } = names[row];
        (inequality, if is_negated { -weight } else { weight })
    });
    Ok(signed.sorted_by_key(|(inequality, _)| *inequality).collect())
}

struct RowName {
    inequality: Inequality,
    /// An equation makes two rows, and one is the other with its sign changed.
    is_negated: bool,
}

/// The first basis has, for each variable, a row that says it is at least a smaller one.
fn program(entropies: &Entropies) -> (LinearProgram, Vec<RowName>) {
    let mut variables = IndexSet::<Counts, FxBuildHasher>::default();
    let mut number = |statement: Statement| -> Entries<Rational> {
        let terms = statement.terms.into_iter();
        let numbered = terms.map(|(counts, factor)| (variables.insert_full(counts).0, factor));
        numbered.sorted_by_key(|(variable, _)| *variable).collect()
    };

    let (mut rows, mut names, mut first_basis) = (Vec::new(), Vec::new(), Vec::new());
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
        let row = Constraint { constant: statement.constant.clone(), entries: number(statement) };
        if inequality.is_equation() {
            rows.push(row.negated());
            names.push(RowName { inequality, is_negated: true });
        }
        rows.push(row);
        names.push(RowName { inequality, is_negated: false });
    }
    (LinearProgram { rows, cost: number(entropies.download()), first_basis }, names)
}
