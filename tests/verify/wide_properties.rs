//! Random tables of the wider model against the reference checker.

use std::collections::BTreeMap;

use itertools::Itertools;
use pircheck_api::{Format, Plain, Response, SchemeInput, TableRequest};
use pircheck_reference::Reference;
use pircheck_scheme::table::to_csv;
use pircheck_scheme::{Budget, Error, Question, Scheme};
use pircheck_verify::{Engine, Report, all_views, check, one_view, row_behind};

use crate::support::random_tables::{Flavour, random_table};
use crate::support::read;
use crate::support::reference::{confirm_with, joint, outcome_count, reference, secret, view};

const MOST_OUTCOMES: f64 = 1500.0;

/// Shows the table if the test fails on it.
struct Shown(String);

impl Drop for Shown {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

/// `PIRCHECK_SEEDS=20 make test` tries twenty times as many.
fn for_each_table(flavour: Flavour, tables: u64, mut test: impl FnMut(&Scheme, &Reference)) {
    let times: u64 = std::env::var("PIRCHECK_SEEDS").map_or(1, |times| times.parse().unwrap());
    for seed in 0..tables * times {
        let table = Shown(random_table(seed, flavour));
        let scheme = read(&table.0);
        if outcome_count(&scheme) <= MOST_OUTCOMES {
            test(&scheme, &reference(&scheme));
        }
    }
}

/// From every engine that takes the scheme. With too little work to measure a leak by listing, the
/// algebraic engine gives a witness of its own.
fn reports(scheme: &Scheme) -> Vec<Report> {
    let run = |engine, work| match check(
        scheme,
        &Question::default(),
        engine,
        &Budget::default().with_work_at_most(work),
    ) {
        Err(Error::BadOption(_)) if engine != Engine::Exhaustive => None,
        Err(error) if error.is_past_a_limit() && work < u64::MAX => None,
        result => Some(result.unwrap()),
    };
    let full = [Engine::Exhaustive, Engine::Orbits, Engine::Algebraic, Engine::Reference]
        .into_iter()
        .filter_map(|engine| run(engine, u64::MAX));
    let frugal = (12..24).find_map(|power| run(Engine::Algebraic, 1 << power));
    full.chain(frugal).collect()
}

/// Checks that each of `expected`, such as `orbits private false`, was seen often enough.
fn engines_match_the_reference(
    flavour: Flavour,
    tables: u64,
    expected: &[&str],
) -> BTreeMap<String, usize> {
    let mut seen = BTreeMap::<String, usize>::new();
    for_each_table(flavour, tables, |scheme, reference| {
        let reports = reports(scheme);
        confirm_with(reference, scheme, &reports);
        for report in reports {
            if let Some(leak) = &report.leak {
                // It ends by confirming that the row alone gives the witness.
                row_behind(scheme, &report.question, leak, &Budget::default()).unwrap();
            }
            let engine = if report.leakage.is_complete {
                report.engine.to_string()
            } else {
                "unlisted".into()
            };
            for verdict in &report.verdicts {
                *seen
                    .entry(format!(
                        "{engine} {} {}",
                        verdict.property.name,
                        verdict.violation.is_none()
                    ))
                    .or_default() += 1;
            }
        }
    });
    assert!(
        expected.iter().all(|&kind| seen.get(kind).is_some_and(|&times| times >= 5)),
        "{seen:#?}"
    );
    seen
}

#[test]
fn arbitrary_tables_match_the_reference() {
    let properties = ["private", "recoverable", "database_private", "secure"];
    let kinds = itertools::iproduct!(
        ["exhaustive", "orbits", "algebraic", "reference"],
        properties,
        [true, false]
    );
    let kinds =
        kinds.map(|(engine, property, holds)| format!("{engine} {property} {holds}")).collect_vec();
    let kinds = kinds.iter().map(String::as_str).chain(["unlisted private false"]).collect_vec();
    engines_match_the_reference(Flavour::Arbitrary, 400, &kinds);
}

#[test]
fn masked_tables_match_the_reference() {
    engines_match_the_reference(
        Flavour::Masked,
        200,
        &["algebraic private true", "unlisted private false"],
    );
}

#[test]
fn the_same_rows_for_every_case_are_private() {
    let seen = engines_match_the_reference(
        Flavour::Even,
        150,
        &["orbits private true", "algebraic private true"],
    );
    assert!(!seen.keys().any(|kind| kind.ends_with(" private false")), "{seen:#?}");
}

#[test]
fn cosets_of_different_dimensions_can_add_up_to_one_law() {
    let seen = engines_match_the_reference(Flavour::Sliced, 100, &["algebraic private true"]);
    assert!(!seen.keys().any(|kind| kind.ends_with(" private false")), "{seen:#?}");
    engines_match_the_reference(Flavour::Tilted, 100, &["algebraic private false"]);
}

#[test]
fn distributions_match_the_reference() {
    let (question, budget, mut compared) = (Question::default(), Budget::default(), 0);
    for_each_table(Flavour::Arbitrary, 120, |scheme, reference| {
        let servers = (1..=scheme.parameters().servers).rev().take(2).collect_vec();
        let listed = all_views(scheme, &servers, &question, &budget).unwrap();
        assert_eq!(listed.rows.len(), reference.joints(&servers)[0].views.len());
        for (queries, probabilities) in listed.rows.iter().step_by(listed.rows.len().div_ceil(2)) {
            let expected = listed.values.iter().map(|value| secret(scheme, value)).map(|secret| {
                joint(reference, &servers, &secret).likelihood(&view(scheme, queries), &secret)
            });
            assert_eq!(*probabilities, expected.collect_vec(), "{queries:?}");
            let alone = one_view(scheme, &servers, queries, None, &question, &budget).unwrap();
            assert_eq!((&alone.values, &alone.rows[0].1), (&listed.values, probabilities));
            compared += probabilities.len();
        }
    });
    assert!(compared > 200, "{compared}");
}

#[test]
fn writing_and_reading_changes_nothing_in_any_format() {
    let formats = [
        ("t.csv", Format::Csv),
        ("t.tex", Format::Latex),
        ("t.md", Format::Markdown),
        ("t.txt", Format::Text),
    ];
    for seed in 0..150 {
        let table = Shown(random_table(seed, Flavour::Arbitrary));
        let (scheme, budget) = (read(&table.0), Budget::default());
        for (name, format) in formats {
            let request =
                TableRequest::new(SchemeInput::table_text("t.csv", table.0.clone().into()))
                    .with_format(format);
            let written = Shown(request.run(&budget).unwrap().text(&Plain));
            let again = SchemeInput::table_text(name, written.0.clone().into())
                .load(&budget)
                .unwrap_or_else(|error| panic!("{error}"));
            let content = |scheme: &Scheme| {
                scheme
                    .rows()
                    .iter()
                    .map(|row| (row.pair.clone(), row.probability.clone(), row.queries.clone()))
                    .collect_vec()
            };
            assert_eq!(
                (again.setting(), again.shuffle_set(), again.question()),
                (scheme.setting(), scheme.shuffle_set(), scheme.question())
            );
            assert_eq!((content(&again), to_csv(&again)), (content(&scheme), to_csv(&scheme)));
        }
    }
}

#[test]
fn expanding_keeps_every_verdict_and_measure() {
    for_each_table(Flavour::Arbitrary, 100, |scheme, reference| {
        let expanded = read(to_csv(&scheme.expanded_within(&Budget::default()).unwrap()));
        confirm_with(
            reference,
            scheme,
            &[check(&expanded, &Question::default(), Engine::Auto, &Budget::default()).unwrap()],
        );
    });
}
