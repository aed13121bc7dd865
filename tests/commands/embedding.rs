//! What a program that embeds the libraries relies on: cancellation, a small stack, and errors as data.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use itertools::iproduct;
use num_bigint::BigUint;
use pircheck_api::{
    BoundRequest, CheckRequest, OptimizeRequest, Plain, RecheckRequest, Response, SchemeInput,
    Status, TableRequest,
};
use pircheck_optimize::{Certificate, Flaw, Optimization};
use pircheck_scheme::table::Settings;
use pircheck_scheme::{Budget, Error, Field, Parameters, Question, Request, Resource, catalogue};
use pircheck_verify::{Engine, check};

use crate::support::wang;

fn built_in(name: &str, request: Request) -> SchemeInput {
    let mut settings = Settings::default();
    settings.parameters = request;
    SchemeInput::built_in(catalogue::find(name).unwrap()).with_settings(settings)
}

#[test]
fn a_check_that_is_cancelled_on_the_way_gives_no_report() {
    for engine in [Engine::Exhaustive, Engine::Orbits] {
        let cancelled = AtomicBool::new(false);
        let listener = |done, _| cancelled.store(done >= 3, Relaxed);
        let budget = Budget::default().cancelled_by(&cancelled).watched_by(&listener);
        let result = check(&wang(3, 9, 1), &Question::default(), engine, &budget);
        assert!(matches!(result, Err(Error::Cancelled)), "{engine}");
    }
}

#[test]
fn every_request_can_be_cancelled() {
    let cancelled = AtomicBool::new(true);
    let budget = Budget::default().cancelled_by(&cancelled);
    let wang = built_in("wang", Request::new(2, 5, 1));
    let table = SchemeInput::table_text("t", "# pircheck: K=1 L=1\nW,DB1\n1,a".into());
    for error in [
        CheckRequest::new(wang.clone()).run(&budget).err(),
        table.load(&budget).err(),
        TableRequest::new(wang.clone()).expanded(true).run(&budget).err(),
        OptimizeRequest::of_class(wang.settings().clone(), 2).run(&budget).err(),
        BoundRequest::new([2, 7, 2, 2, 1].map(|size| vec![size])).run(&budget).err(),
    ] {
        assert!(matches!(error, Some(Error::Cancelled)), "{error:?}");
    }
}

/// Ratios of neighbouring Fibonacci numbers share all but the end of their continued fractions.
#[test]
fn long_close_fractions_need_no_deep_stack() {
    let fibonacci =
        std::iter::successors(Some((BigUint::from(1u32), BigUint::from(1u32))), |(a, b)| {
            Some((b.clone(), a + b))
        });
    let [(a, b), (c, d)] = fibonacci.skip(5000).take(2).collect::<Vec<_>>().try_into().unwrap();
    let (one, close) = (format!("{a}/{b}"), format!("{c}/{d}"));
    let work = move || {
        let (budget, input) =
            (Budget::default(), |text: String| SchemeInput::table_text("t", text.into()));
        let table = |settings: &str, p: &str, q: &str| {
            input(format!(
                "# pircheck: K=2 L=1 shuffle=servers+messages {settings}\nW,p,DB1,DB2\n1,{p},a,0\n1,{q},b,a+b\n"
            ))
        };
        assert!(table(&format!("rate={one} rate={close}"), "1/2", "1/2").load(&budget).is_err());
        assert!(Settings::default().names.read(&format!("p={one},p={close}")).is_err());

        // The rate is 1 / (2 - p), which is as close to the claim.
        let checked = CheckRequest::new(table(
            &format!("rate={close}"),
            &format!("2-{b}/{a}"),
            &format!("{b}/{a}-1"),
        ))
        .run(&budget)
        .unwrap();
        assert!(checked.text(&Plain).contains("NOT the claimed"));

        let ratio = pircheck_scheme::table::parse_number(&format!("{b}/{a}")).unwrap();
        let optimum = OptimizeRequest::of_rows(table("", "?", "?"))
            .with_max_ratio(ratio)
            .run(&budget)
            .unwrap();
        let rechecked = RecheckRequest::new(optimum.certificate().clone()).run(&budget).unwrap();
        assert_eq!(rechecked.status(), Status::Holds);
    };
    let pool =
        rayon::ThreadPoolBuilder::new().stack_size(256 << 10).num_threads(1).build().unwrap();
    thread::spawn(move || pool.install(work)).join().unwrap();
}

#[test]
fn limits_and_flaws_are_data_and_name_no_flag() {
    let budget = Budget::default().with_work_at_most(100_000);
    let error =
        check(&wang(4, 12, 2), &Question::default(), Engine::Exhaustive, &budget).unwrap_err();
    let Error::PastLimit(past) = &error else { panic!("{error}") };
    assert_eq!((past.excesses[0].resource, past.excesses[0].allowed), (Resource::Work, 100_000));
    assert!(!error.to_string().contains("--") && error.worded(&Plain).contains("--engine orbits"));

    let stored =
        std::fs::read_to_string(crate::support::root().join("tests/stored/format-1/bound.json"))
            .unwrap();
    let tampered = Certificate::from_json(stored.replace("23/38", "22/38").as_bytes()).unwrap();
    assert!(matches!(tampered.judge(&Budget::default()), Ok(Err(Flaw::OtherBound { .. }))));
}

/// Tests are built with overflow checks and users' programs may not be, so nothing may wrap.
#[test]
fn no_estimate_overflows_at_the_largest_sizes() {
    let budget = Budget::default().with_work_at_most(3_000_000);
    for (servers, messages) in iproduct!([1, 2, 3, 10_000], [2, 127, 128, 1_000_000]) {
        for held in [0, 1, messages / 2, messages - 1] {
            let question = Question::default().with_colluding(servers.min(5000));
            for family in catalogue::all() {
                let input = built_in(family.name, Request::new(servers, messages, held));
                let ended =
                    CheckRequest::new(input).asking(question.clone()).without_hints().run(&budget);
                assert!(
                    ended.is_err()
                        || ended.is_ok_and(|response| response.status() != Status::BadInput)
                );
            }
            let class = Parameters {
                servers,
                messages,
                side_information: held,
                subpackets: 1_000_000,
                field: Field::BINARY,
            };
            let refusal = Optimization::of_class(class, u32::MAX, &Question::default())
                .unwrap()
                .solve(&budget);
            assert!(refusal.is_err_and(|error| error.is_past_a_limit()));
        }
    }
}
