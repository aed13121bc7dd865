//! The reference checker itself, and how the commands use it.

use std::collections::BTreeSet;

use itertools::Itertools;
use pircheck_reference::{Field, Form, Span};
use pircheck_scheme::{Budget, Error, Question};
use pircheck_verify::{Engine, Extended, Report, check, confirm};
use serde_json::json;

use crate::support::command::Desk;
use crate::support::{assert_has, case, number, read, wang};

#[test]
fn a_span_has_just_the_combinations_of_its_forms() {
    let mut rng = fastrand::Rng::with_seed(1);
    for prime in [2, 3, 5].repeat(30) {
        let vectors = (0..rng.usize(..5)).map(|_| [(); 3].map(|()| rng.u64(..prime))).collect_vec();
        let mut combinations = BTreeSet::from([[0; 3]]);
        for vector in &vectors {
            let sums = combinations.iter().cartesian_product(0..prime);
            combinations = sums
                .map(|(sum, factor)| [0, 1, 2].map(|at| (sum[at] + factor * vector[at]) % prime))
                .collect();
        }
        let form = |vector: &[u64; 3]| -> Form<usize> {
            vector.iter().copied().enumerate().filter(|entry| entry.1 != 0).collect()
        };
        let field = Field::of(pircheck_scheme::Field::new(prime).unwrap());
        let span = Span::of(vectors.iter().map(form), &field);
        assert_eq!(prime.pow(span.rank() as u32), combinations.len() as u64);
        for (a, b, c) in itertools::iproduct!(0..prime, 0..prime, 0..prime) {
            assert_eq!(span.contains(&form(&[a, b, c])), combinations.contains(&[a, b, c]));
        }
        assert_eq!(span, Span::of(combinations.iter().rev().map(form), &field));
    }
}

#[test]
fn its_field_and_that_of_the_engines_agree() {
    let mut rng = fastrand::Rng::with_seed(2);
    for order in [2, 4, 7, 8, 9, 25, 256, 243, 1 << 16, 1 << 40, 3u64.pow(40), u64::MAX - 58] {
        let theirs = pircheck_scheme::Field::new(order).unwrap().whole();
        let own = Field::of(theirs);
        for _ in 0..10 {
            let (a, b) = (rng.u64(1..order), rng.u64(..order));
            assert_eq!(
                (own.add(a, b), own.multiply(a, b)),
                (theirs.add(a, b), theirs.multiply(a, b))
            );
            assert_eq!((own.negate(b), own.invert(a)), (theirs.negate(b), theirs.invert(a)));
        }
    }
}

#[test]
fn a_disagreement_is_an_internal_error_and_no_verdict() {
    let budget = Budget::default();
    let report = |scheme| check(scheme, &Question::default(), Engine::Auto, &budget).unwrap();
    let (sound, leaky) = (wang(3, 3, 1), read(case("leaky-two-messages.csv")));
    let tamperings: [(_, fn(&mut Report)); 4] = [
        (&leaky, |report| report.verdicts[0].violation = None),
        (&sound, |report| report.rate = Extended::Finite(number("3/4"))),
        (&sound, |report| drop(report.verdicts.remove(1))),
        (&sound, |report| report.question = report.question.clone().with_colluding(2)),
    ];
    for (scheme, tamper) in tamperings {
        assert!(confirm(scheme, report(scheme), &budget).unwrap().confirmed);
        let mut tampered = report(scheme);
        tamper(&mut tampered);
        assert!(matches!(confirm(scheme, tampered, &budget), Err(Error::Inconsistent(_))));
    }
}

#[test]
fn check_says_that_a_second_checker_agrees_only_where_one_ran() {
    let desk = Desk::new();
    for (arguments, code, confirmed) in [
        ("wang -N 3 -K 3 -M 1", 0, json!(true)),
        ("wang -N 3 -K 3 -M 1 --colluding 2", 1, json!(true)),
        ("shamir -N 2 -K 2 --database-privacy --secure 1", 1, json!(true)),
        ("wang -N 3 -K 9 -M 1", 0, json!(null)),
        ("wang -N 3 -K 3 -M 1 --max-work 1", 3, json!(null)),
        ("wang -N 3 -K 3 -M 1 --engine reference", 0, json!(null)),
    ] {
        let report = desk.run(&format!("pircheck check {arguments} --json")).exits(code).json();
        assert_eq!(report.get("confirmed"), Some(&confirmed), "{arguments}");
        let text = desk.run(&format!("pircheck check {arguments}")).out;
        assert_eq!(text.contains("a second checker"), confirmed == json!(true), "{text}");
    }
}

#[test]
fn as_an_engine_it_has_a_limit_that_is_checked_beforehand() {
    let desk = Desk::new();
    let run = |arguments: &str| desk.run(&format!("pircheck check {arguments} --engine reference"));
    run("wang -N 3 -K 3 -M 1 --colluding 2")
        .says(1, &["NOT private", "by the reference engine", "worst ratio"]);
    for arguments in [
        "wang -N 3 -K 12 -M 1",
        "wang -N 5 -K 1000 -M 6",
        "shamir -N 2 -K 40",
        "wang -N 3 -K 3 -M 1 --max-memory 64KiB",
    ] {
        run(arguments).says(3, &["the reference checker needs"]);
    }
}

#[test]
fn a_sweep_confirms_only_when_asked() {
    let desk = Desk::new();
    let sweep = "pircheck sweep wang -N 2 -K 3,12 -M 1";
    assert!(!desk.run(&format!("{sweep} --out plain")).exits(0).out.contains("second checker"));
    assert!(!desk.text("plain/verification.csv").contains("confirmed"));
    desk.run(&format!("{sweep} --confirm --out o"))
        .says(0, &["A second checker agrees at 1 point,"]);
    assert_has(&desk.text("o/verification.csv"), &[",confirmed\nwang,2,3,", ",true\nwang,2,12,"]);
    let shards = format!("for i in 1 2; do {sweep} --confirm --shard $i/2 --out s$i; done");
    desk.run(&format!("{shards}; pircheck merge s1 s2 --out m")).exits(0);
    assert_eq!(desk.folder("m"), desk.folder("o"));
}
