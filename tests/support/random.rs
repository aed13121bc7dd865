//! Seeded strategies for small schemes.

use itertools::{Itertools, iproduct};
use pircheck_scheme::{Field, Parameters, Query, Rational, Row, Scheme, Shuffles, Sum, Term};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{number, shifted, wang, whole};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2401),
        failure_persistence: None,
        ..Default::default()
    }
}

/// Sizes at which the naive reference can list every permutation.
fn setting() -> impl Strategy<Value = (Parameters, Shuffles)> {
    let sizes = vec![
        (1, 2, 3),
        (1, 3, 2),
        (1, 4, 1),
        (2, 2, 2),
        (2, 3, 1),
        (2, 3, 2),
        (2, 4, 1),
        (3, 2, 2),
        (3, 3, 1),
    ];
    let choices = (
        prop::sample::select(sizes),
        0..4u32,
        prop::sample::select(vec![2, 2, 3, 4, 5]),
        any::<[bool; 3]>(),
    );
    choices.prop_map(|((servers, messages, subpackets), held, order, flags)| {
        let field = Field::new(order).unwrap();
        let parameters =
            Parameters { servers, messages, side_information: held % messages, subpackets, field };
        (parameters, Shuffles { servers: flags[0], messages: flags[1], subpackets: flags[2] })
    })
}

/// Weighted lists of queries. Half of the time no query has two sums, which is the tuned path.
fn draws(parameters: Parameters) -> impl Strategy<Value = Vec<(usize, Vec<Query>)>> {
    let term = (1..=parameters.messages, 1..=parameters.subpackets, 1..3u64)
        .prop_map(|(message, subpacket, coefficient)| Term { message, subpacket, coefficient });
    let sum = vec(term, 0..5).prop_map(move |terms| Sum::new(terms, parameters.field));
    prop::sample::select(vec![1, 3usize]).prop_flat_map(move |sums| {
        let query = vec(sum.clone(), 1..=sums).prop_map(Query::new);
        vec((1..5usize, vec(query, parameters.servers as usize)), 1..3)
    })
}

fn assemble(
    parameters: Parameters,
    shuffles: Shuffles,
    draws: &[Vec<(usize, Vec<Query>)>],
) -> Scheme {
    // Under the `messages` shuffle the last pair is used, so that nothing can rely on W = 1.
    let pairs = parameters.pairs().tail(if shuffles.messages { 1 } else { 100 });
    let rows = pairs.zip(draws.iter().cycle()).flat_map(|(pair, draws)| {
        let total = whole(draws.iter().map(|(weight, _)| weight).sum());
        draws.iter().map(move |(weight, queries)| {
            Row::new(pair.clone(), whole(*weight) / &total, queries.clone())
        })
    });
    Scheme::new(parameters, shuffles, rows.collect()).unwrap()
}

pub fn arbitrary() -> impl Strategy<Value = Scheme> {
    setting().prop_flat_map(|(parameters, shuffles)| {
        vec(draws(parameters), 1..4).prop_map(move |draws| assemble(parameters, shuffles, &draws))
    })
}

/// The rows are closed under renaming the messages, and are the same for every pair.
pub fn private() -> impl Strategy<Value = Scheme> {
    setting().prop_flat_map(|(parameters, shuffles)| {
        draws(parameters).prop_map(move |draws| {
            let renamings = (1..=parameters.messages).permutations(parameters.messages as usize);
            let renamed = iproduct!(renamings, draws).map(|(names, (weight, queries))| {
                let term =
                    |term: &Term| Term { message: names[term.message as usize - 1], ..*term };
                let sum = |sum: &Sum| Sum::new(sum.terms().iter().map(term), parameters.field);
                (
                    weight,
                    queries.iter().map(|query| Query::new(query.sums().iter().map(sum))).collect(),
                )
            });
            assemble(parameters, shuffles, &[renamed.collect()])
        })
    })
}

/// A private scheme with a little probability moved, at scales that need each width of integer.
pub fn nearly_private() -> impl Strategy<Value = Scheme> {
    let amounts = prop::sample::select(["1e-3", "1e-12", "1e-25", "1e-60"].map(number).to_vec());
    (private(), amounts, any::<prop::sample::Index>()).prop_map(
        |(scheme, amount, index): (_, Rational, _)| {
            let first_pair =
                scheme.rows().iter().filter(|row| row.pair == scheme.rows()[0].pair).count();
            shifted(&scheme, 0, 1 + index.index(first_pair - 1), &amount)
        },
    )
}

/// Private and recoverable: `wang`, mixed with a download of everything in a random triangular basis.
pub fn sound() -> impl Strategy<Value = Scheme> {
    let sizes = prop::sample::select(vec![(2, 3, 1), (2, 4, 1), (2, 4, 2), (2, 4, 0), (3, 3, 1)]);
    (sizes, vec(any::<bool>(), 64), 1..8usize).prop_map(
        |((servers, messages, held), bits, eighths)| {
            let base = wang(servers, messages, held);
            let parameters = *base.parameters();
            let columns = iproduct!(1..=messages, 1..=parameters.subpackets).collect_vec();
            let share = whole(eighths) / whole(8);
            let mut rows = base.rows().to_vec();
            rows.iter_mut().for_each(|row| row.probability *= &share);

            // Every renaming of the basis is as likely, so it tells nothing.
            let renamings = (1..=messages).permutations(messages as usize).collect_vec();
            let each = (whole(1) - &share) / whole(renamings.len());
            for names in renamings {
                let mut sums = vec![Vec::new(); servers as usize];
                for lead in 0..columns.len() {
                    let used =
                        (0..=lead).filter(|&column| column == lead || bits[8 * lead + column]);
                    let terms =
                        used.map(|at| Term::new(names[columns[at].0 as usize - 1], columns[at].1));
                    sums[usize::from(bits[9 * lead])].push(Sum::new(terms, parameters.field));
                }
                rows.push(Row::new(
                    parameters.first_pair(),
                    each.clone(),
                    sums.into_iter().map(Query::new).collect(),
                ));
            }
            Scheme::new(parameters, base.shuffles(), rows).unwrap()
        },
    )
}
