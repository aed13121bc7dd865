//! Random small tables against the reference checker.

use itertools::Itertools;
use pircheck_reference::Reference;
use pircheck_scheme::table::to_csv;
use pircheck_scheme::{Limits, Scheme};
use pircheck_verify::{Engine, Options, Privacy, distribution, likelihoods, verify};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::random::{arbitrary, nearly_private, private, seeded};
use crate::support::reference::{confirm, reference, secret, view};
use crate::support::{ENGINES, options, read};

fn question(scheme: &Scheme, with_side: bool, coalition: Index) -> Options {
    let privacy = if with_side { Privacy::DemandAndSide } else { Privacy::Demand };
    options(Engine::Auto, privacy, 1 + coalition.index(scheme.parameters().servers as usize) as u32)
}

/// Says whether the scheme is private.
fn engines_match_the_reference(scheme: &Scheme, asked: &Options) -> bool {
    let symmetric = scheme.shuffles().messages || scheme.shuffles().subpackets;
    let engines = ENGINES.into_iter().filter(|&engine| symmetric || engine == Engine::Exhaustive);
    let reports = engines
        .chain([Engine::Reference])
        .map(|engine| verify(scheme, &options(engine, asked.privacy, asked.colluding)).unwrap());
    let reports = reports.collect_vec();
    confirm(scheme, &reports);
    reports[0].private()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn arbitrary_tables_match_the_reference(scheme in arbitrary(), with_side: bool, coalition: Index) {
        engines_match_the_reference(&scheme, &question(&scheme, with_side, coalition));
    }

    #[test]
    fn distributions_match_the_reference(scheme in arbitrary(), with_side: bool, coalition: Index, row: Index) {
        let asked = question(&scheme, with_side, coalition);
        let servers = (1..=scheme.parameters().servers).rev().take(asked.colluding as usize).collect_vec();
        let listed = distribution(&scheme, &servers, &asked).unwrap();
        let question = asked.question();
        let expected = Reference::new(&scheme, &question).joints(&servers).remove(0);
        let secrets = listed.values.iter().map(|value| secret(&scheme, value)).collect_vec();
        prop_assert!(expected.priors.keys().eq(&secrets));
        prop_assert_eq!(listed.rows.len(), expected.views.len());
        for (queries, probabilities) in &listed.rows {
            prop_assert_eq!(&expected.likelihoods(&view(&scheme, queries)).collect_vec(), probabilities);
        }
        let chosen = row.get(&listed.rows);
        prop_assert_eq!(&likelihoods(&scheme, &servers, &chosen.0, None, &asked).unwrap().rows[0], chosen);
    }

    #[test]
    fn writing_and_reading_a_table_changes_nothing(scheme in arbitrary()) {
        let again = read(to_csv(&scheme));
        let content = |s: &Scheme| s.rows().iter().map(|r| (r.pair.clone(), r.probability.clone(), r.queries.clone())).collect_vec();
        prop_assert_eq!((again.parameters(), again.shuffles()), (scheme.parameters(), scheme.shuffles()));
        prop_assert_eq!(content(&again), content(&scheme));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn private_tables_pass(scheme in private(), with_side: bool, coalition: Index) {
        prop_assert!(engines_match_the_reference(&scheme, &question(&scheme, with_side, coalition)));
    }

    #[test]
    fn slightly_uneven_tables_match_the_reference(scheme in nearly_private(), with_side: bool, coalition: Index) {
        engines_match_the_reference(&scheme, &question(&scheme, with_side, coalition));
    }

    #[test]
    fn expanding_keeps_every_outcome(scheme in arbitrary()) {
        prop_assert_eq!(reference(&scheme.expanded(&Limits::default()).unwrap()).outcomes, reference(&scheme).outcomes);
    }
}
