//! Random tables of the wider model against the reference checker.

use std::collections::BTreeMap;

use itertools::Itertools;
use pircheck_api::{Format, Plain, Response, SchemeInput, TableRequest};
use pircheck_reference::Reference;
use pircheck_scheme::table::{Table, to_csv};
use pircheck_scheme::{Budget, CaseFamily, Error, Question, Scheme};
use pircheck_verify::{Engine, Report, all_views, check, one_view, row_behind};

use crate::support::random_tables::{Flavour, random_table, random_table_of_format_3};
use crate::support::reference::{confirm_with, joint, outcome_count, reference, secret, view};
use crate::support::{read, read_table};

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
fn seeds(tables: u64) -> std::ops::Range<u64> {
    0..tables * std::env::var("PIRCHECK_SEEDS").map_or(1, |times| times.parse().unwrap())
}

/// For each seed, a table of format 2, and one of format 3 unless that is refused.
fn for_each_scheme(flavour: Flavour, tables: u64, mut test: impl FnMut(&str, Scheme)) {
    for seed in seeds(tables) {
        let table = Shown(random_table(seed, flavour));
        test(&table.0, read(&table.0));
        let table = Shown(random_table_of_format_3(seed, flavour));
        let Ok(scheme) = read_table(&table.0).and_then(Table::into_scheme) else { continue };
        // A question that does not suit the rows is refused before any work is done.
        if check(
            &scheme,
            &Question::default(),
            Engine::Auto,
            &Budget::default().with_work_at_most(0),
        )
        .is_err_and(|error| error.is_undecided())
        {
            test(&table.0, scheme);
        }
    }
}

fn for_each_table(flavour: Flavour, tables: u64, mut test: impl FnMut(&Scheme, &Reference)) {
    for_each_scheme(flavour, tables, |_, scheme| {
        if outcome_count(&scheme) <= MOST_OUTCOMES {
            test(&scheme, &reference(&scheme));
        }
    });
}

/// What a table may say in format 3.
const FEATURES: [&str; 14] = [
    "lengths=",
    "prior=",
    "blocks=",
    "signs",
    "+shared",
    "stores,,,X",
    ",s1",
    "=local",
    "hides,",
    " knows,",
    "classes=",
    "trust,",
    "q=4",
    "max-",
];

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
        let table = to_csv(scheme);
        for feature in FEATURES.iter().filter(|feature| table.contains(*feature)) {
            *seen.entry(format!("{feature} private {}", reports[0].private())).or_default() += 1;
        }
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
    let properties = ["private", "recoverable", "database_private", "secure", "within_budget"];
    let kinds = itertools::iproduct!(
        ["exhaustive", "orbits", "algebraic", "reference"],
        properties,
        [true, false]
    );
    let kinds =
        kinds.map(|(engine, property, holds)| format!("{engine} {property} {holds}")).collect_vec();
    let features = itertools::iproduct!(FEATURES, [true, false])
        .map(|(feature, holds)| format!("{feature} private {holds}"))
        .collect_vec();
    let kinds = kinds
        .iter()
        .chain(&features)
        .map(String::as_str)
        .chain(["unlisted private false"])
        .collect_vec();
    engines_match_the_reference(Flavour::Arbitrary, 800, &kinds);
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
        let are_apart = CaseFamily::are_several(scheme.question(), scheme.rows_by_pair().keys());
        let servers = if are_apart {
            vec![1]
        } else {
            (1..=scheme.parameters().servers).rev().take(2).collect_vec()
        };
        let listed = all_views(scheme, &servers, &question, &budget).unwrap();
        let views =
            reference.joints(&servers).into_iter().flat_map(|joint| joint.views.into_keys());
        assert_eq!(listed.rows.len(), views.sorted().dedup().count());
        for (queries, probabilities) in
            listed.rows.iter().step_by(listed.rows.len().div_ceil(2).max(1))
        {
            let expected = listed.values.iter().map(|value| {
                joint(reference, scheme, &servers, value)
                    .likelihood(&view(scheme, queries), &secret(scheme, value))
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
fn one_server_alone_matches_the_reference() {
    for_each_table(Flavour::Arbitrary, 100, |scheme, _| {
        let question = Question::default()
            .with_observer(vec![scheme.parameters().servers])
            .or(scheme.question());
        let scheme = scheme.clone().asking(question);
        confirm_with(&reference(&scheme), &scheme, &reports(&scheme));
    });
}

#[test]
fn writing_and_reading_changes_nothing_in_any_format() {
    let formats = [
        ("t.csv", Format::Csv),
        ("t.tex", Format::Latex),
        ("t.md", Format::Markdown),
        ("t.txt", Format::Text),
    ];
    let budget = Budget::default();
    for_each_scheme(Flavour::Arbitrary, 150, |table, scheme| {
        for (name, format) in formats {
            let request = TableRequest::new(SchemeInput::table_text("t.csv", table.into()))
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
    });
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
