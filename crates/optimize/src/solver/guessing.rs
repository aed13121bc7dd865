//! A budget on the guessing factor, as linear constraints.
//!
//! An observer's factor is the sum over its classes of views of the largest mass per secret. Each
//! class gets a ceiling over those, and the ceilings must fit the budget.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use pircheck_scheme::Rational;
use pircheck_scheme::parts::BudgetParts;
use pircheck_verify::classes::Classes;

use super::program::{Program, Relation};

/// Each item of `ceilings` has the variables of one observer's classes, in one family.
pub fn constrain(
    program: &mut Program,
    ceilings: &[(&Classes, Vec<usize>)],
    budget: BudgetParts,
    are_alike: bool,
) {
    let Some(most) = budget.max_guessing else { return };
    // The weighted sum of factors that are all alike is that factor.
    let trust = budget.trust.filter(|_| !are_alike);
    let mut factors = BTreeMap::new();
    for (classes, ceilings) in ceilings {
        let per_ceiling = classes.likelihood_per_mass();
        let terms = ceilings.iter().map(|&ceiling| (ceiling, per_ceiling.clone()));
        if trust.is_none() {
            program.constrain_fractions(terms, Relation::AtMost, most.clone());
            continue;
        }
        // A server's factor is that of its worst family.
        let factor =
            *factors.entry(classes.viewpoint().servers()[0]).or_insert_with(|| program.variable(0));
        let less_factor = terms.chain([(factor, BigInt::from(-1).into())]);
        program.constrain_fractions(less_factor, Relation::AtMost, Rational::default());
    }
    if let Some(trust) = trust {
        let terms =
            factors.iter().map(|(&server, &factor)| (factor, trust[server as usize - 1].clone()));
        // A server that has no family learns nothing.
        let idle: Rational = trust
            .iter()
            .zip(1..)
            .filter(|(_, server)| !factors.contains_key(server))
            .map(|(weight, _)| weight)
            .sum();
        program.constrain_fractions(terms, Relation::AtMost, most - idle);
    }
}
