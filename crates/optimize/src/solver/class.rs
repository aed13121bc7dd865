//! The program for all schemes of a size.
//!
//! Privacy and the download depend only on how often each type of query is sent. Decoding depends
//! only on the types of the unknown parts. So there is a variable for each type and one for each
//! decodable list of unknown types, and the two must agree on how often each unknown type is sent.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use pircheck_internal::{choose, count};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Budget, Error, Question, Rational, Shuffles};
use pircheck_verify::Scenario;

use super::privacy::{Mass, PrivacyRows};
use super::program::{Program, Relation};
use super::types::Types;
use super::{Solved, lifting, outcomes, simplex};
use crate::problem::{Condition, Dual, Optimization, check_class_size};
use crate::subspace::Space;

pub fn solve(
    problem: &Optimization,
    sums: u32,
    budget: &Budget,
    meter: &Meter,
) -> Result<Solved, Error> {
    let parameters = *problem.parameters();
    check_class_size(&parameters, sums, budget)?;
    let types = Types::new(Space(parameters), sums, problem.question.privacy());
    let unknown_types = types.unknown_types();
    let unknown = unknown_types.iter().copied().sorted_unstable().dedup().collect_vec();
    check_program_size(&types, unknown.len(), budget)?;
    let outcomes = outcomes::decodable(&types, &unknown, sums, meter)?;

    let mut program = decoding_program(&types, &unknown_types, &outcomes);
    let classes = types.classes.split_by(&types.markings);
    let kinds = types.markings.split_by(&types.types);
    let requirements = classes.iter().map(|markings| {
        PrivacyRows::add(&mut program, &masses(&types, markings, &kinds), true, &problem.max_ratio)
    });
    let requirements = requirements.collect_vec();

    let solution = simplex::solve(&program, meter)?;
    let dual = classes.iter().zip(&requirements).filter_map(|(markings, privacy)| {
        let prices = privacy.prices(&solution.duals).into_iter();
        condition(&problem.question, &types, prices.map(|(at, p)| (markings[at], p)).collect())
    });
    let scheme = solution.values.as_ref().map(|values| {
        let (sent, drawn) = values.split_at(unknown_types.len());
        lifting::scheme(&types, sent, outcomes.iter().zip(drawn))
    });
    Ok(Solved {
        dual: Dual { conditions: dual.collect(), ..Dual::default() },
        scheme: scheme.transpose()?,
        ..Solved::default()
    })
}

/// The variables of the types come first, and then those of the outcomes.
fn decoding_program(types: &Types, unknown_types: &[usize], outcomes: &[Vec<usize>]) -> Program {
    // A type's variable is the expected number of servers that get such a query.
    let mut program = Program::default();
    let mut agreements = BTreeMap::<usize, Vec<(usize, BigInt)>>::new();
    for (kind, unknown) in unknown_types.iter().enumerate() {
        let variable = program.variable(types.spans[types.types.first(kind)].dimension());
        agreements.entry(*unknown).or_default().push((variable, BigInt::one()));
    }
    let mut whole = Vec::new();
    for outcome in outcomes {
        let variable = program.variable(0);
        whole.push((variable, BigInt::one()));
        for &span in outcome {
            agreements.entry(types.types.of[span]).or_default().push((variable, -BigInt::one()));
        }
    }
    program.constrain(whole, Relation::Equal, Rational::one());
    for terms in agreements.into_values() {
        program.constrain(terms, Relation::Equal, Rational::zero());
    }
    program
}

/// The masses of the `markings` of one class. `kinds` has the types in each marking.
fn masses(types: &Types, markings: &[usize], kinds: &[Vec<usize>]) -> Vec<Mass> {
    // Within a class, a marking's secrets are in proportion to its members.
    let size = |marking: usize| types.markings.members[marking].len();
    let common = markings.iter().map(|&marking| size(marking)).fold(0, num_integer::gcd);
    let masses = markings.iter().map(|&marking| Mass {
        variables: kinds[marking].iter().map(|&kind| (kind, BigInt::one())).collect(),
        fixed: Rational::zero(),
        secrets: (size(marking) / common).into(),
    });
    masses.collect()
}

/// The simplex method takes a few pivots for each constraint, and each looks at every variable.
fn check_program_size(types: &Types, unknown: usize, budget: &Budget) -> Result<(), Error> {
    let servers = types.space.0.servers;
    let constraints = count(types.markings.members.len() + unknown);
    let variables =
        count(types.types.members.len()) + choose(unknown as u32 + servers - 1, servers);
    let (work, memory) = (constraints * variables * count(100), variables * count(300 * servers));
    let job = format!(
        "this class, a program of {constraints} constraints and up to {variables} variables,"
    );
    Cost { work, memory }.within(budget, &job)
}

/// The price on each marking that has one.
type Prices = BTreeMap<usize, Rational>;

/// Restates prices on the markings of a class as prices on one of its queries.
fn condition(question: &Question, types: &Types, mut left: Prices) -> Option<Condition> {
    let (space, parameters) = (types.space, types.space.0);
    let span = &types.spans[types.markings.first(*left.keys().next()?)];
    let secrets = Scenario::new(&parameters, Shuffles::ALL, question).ok()?.secrets();
    let prices = secrets.filter_map(|secret| {
        let marking =
            types.markings.of[types.index_of(&space.renamed_for_first_pair(span, &secret))];
        let draws = types.markings.members[marking].len() * parameters.servers as usize;
        Some(((&secret).into(), left.remove(&marking)? * BigInt::from(draws)))
    });
    let queries = vec![space.query_for(span.basis())];
    Some(Condition { servers: vec![1], queries, prices: prices.collect() })
}
