//! Corners of the wider model that random tables seldom reach, with answers worked out from the definitions.

use itertools::Itertools;
use num_bigint::BigInt;
use pircheck_scheme::{Budget, Question, Rational};
use pircheck_verify::{Engine, Report, check};

use crate::support::{ENGINES, assert_has, read, refusal};

fn report(table: &str, engine: Engine) -> Report {
    check(&read(table), &Question::default(), engine, &Budget::default()).unwrap()
}

/// Whether one server cannot tell the query under W=1 from that under W=2.
fn are_alike(settings: &str, storage: &str, [first, second]: [&str; 2]) -> bool {
    let table = format!("# pircheck: K=2 {settings}\nW,p,Q1\n{storage}1,1,{first}\n2,1,{second}\n");
    ENGINES.iter().map(|&engine| report(&table, engine).private()).all_equal_value().unwrap()
}

#[test]
fn the_symbols_of_one_stripe_are_shuffled_together() {
    let alike =
        |queries| are_alike("L=2 q=3 shuffle=subpackets", "code,,x1\ncode,,2*x1\n", queries);
    assert!(alike(["a1+a2|a3", "a3+a4|a1"]));
    assert!(!alike(["a1+a2|a3+a4", "a1+a4|a3+a2"]));
    assert!(!alike(["a1+a2|a3", "a1+a2|a4"]));
}

#[test]
fn no_shuffle_hides_which_shared_symbol_a_sum_has() {
    let alike = |queries| are_alike("L=2 shared=s shuffle=subpackets", "", queries);
    assert!(alike(["a1+s1|b1+s2", "a2+s1|b2+s2"]));
    assert!(!alike(["a1+s1|b1+s2", "a1+s2|b1+s1"]));
    assert!(!alike(["a1+s1|b1", "a1+s2|b1"]));
}

#[test]
fn demands_are_equally_likely_however_many_cases_each_has() {
    let table = |last: &str| {
        let rows = format!("1,,1/2,a|b\n1,,1/2,a|b|c\n2,1,1,a|b|c\n2,3,1,{last}");
        format!("# pircheck: K=3 L=1 cases=listed shuffle=subpackets\nW,S,p,Q1\n{rows}\n")
    };
    for engine in ENGINES {
        let even = report(&table("a|b"), engine);
        assert_eq!((even.holds(), even.rate.to_string()), (true, "2/5".into()));
        let uneven = report(&table("c"), engine);
        assert_eq!((uneven.private(), uneven.rate.to_string()), (false, "4/9".into()));
        assert_eq!(uneven.undecodable.unwrap().probability.unwrap().to_string(), "1/4");
    }
}

/// Under W=2 the rows split the 2^70 vectors by their first 0, and the last row stands for two of them.
#[test]
fn a_leak_in_a_few_views_of_countless_ones_is_found() {
    const SIZE: usize = 70;
    let sum = |ones: usize, first_free: usize| {
        let fixed = (1..=ones).map(|at| format!("a{at}"));
        let free = (first_free..=SIZE).map(|at| format!("r{at}*a{at}"));
        fixed.chain(free).join("+")
    };
    let split =
        (0..SIZE - 1).map(|ones| format!("2,1/2^{},{}\n", ones + 1, sum(ones, ones + 2))).join("");
    let table = |last: String| {
        let settings = format!("# pircheck: K=2 L={SIZE} random=r");
        format!("{settings}\nW,p,Q1\n1,1,{}\n{split}2,1/2^{},{last}\n", sum(0, 1), SIZE - 1)
    };
    assert!(report(&table(sum(SIZE - 1, SIZE)), Engine::Algebraic).private());
    let once = Rational::new(1.into(), BigInt::from(2).pow(SIZE as u32));
    // One of the two in place of both, and then the row above in their place.
    for last in [sum(SIZE, SIZE + 1), sum(SIZE - 2, SIZE)] {
        let leak = report(&table(last), Engine::Algebraic).leak.unwrap();
        assert!(leak.cases.iter().any(|case| case.probability == once));
        assert!(leak.queries[0].size() >= SIZE - 2);
    }
}

#[test]
fn a_row_that_decodes_only_when_its_names_are_equal_is_refuted_at_any_size() {
    let table = "# pircheck: K=2 L=1 q=2305843009213693951 random=r shuffle=messages\nW,p,Q1\n1,1,X1+(r1-r2)*X2\n";
    let draw = report(table, Engine::Auto).undecodable.unwrap().draw;
    assert_ne!(draw[0].1, draw[1].1);
}

#[test]
fn a_shuffle_is_refused_just_where_it_would_change_the_problem() {
    let table = |settings: &str, rows: &str| {
        format!("# pircheck: K=3 {settings}\nW,S,p,Q1,Q2,Q3\n{rows}\n")
    };
    let placed = |stores: &str| format!("stores,,,{stores}\n1,,1,0,0,0");
    let (of_a_sum, holding) = ("X1+X2,,1,0,0,0", |side: &str| format!("1,{side},1,0,0,0"));
    for (settings, rows, cause) in [
        ("L=1 cases=listed shuffle=servers", placed("1 2,1 2,1 2"), None),
        ("L=1 cases=listed shuffle=servers", placed("1 2,1 2,1"), Some("servers 1 and 3")),
        ("L=1 shuffle=messages", placed("1 2 3,-,1 2 3"), None),
        ("L=1 shuffle=messages", placed("1 2 3,-,2 3"), Some("server 3 stores")),
        // With one sub-packet there is nothing to permute, and over GF(2) nothing to scale by.
        ("L=1 shuffle=messages+subpackets", of_a_sum.into(), None),
        ("L=1 shuffle=messages+bases", of_a_sum.into(), None),
        ("L=2 shuffle=messages+bases", of_a_sum.into(), Some("another function")),
        ("L=1 q=3 shuffle=messages+bases", of_a_sum.into(), Some("another function")),
        ("L=2 shuffle=messages+subpackets", holding("X2.1+X3.1"), None),
        ("L=2 shuffle=messages+subpackets", holding("X2 | X3.1"), None),
        ("L=2 shuffle=messages+subpackets", holding("X2+X3"), Some("another function")),
    ] {
        match cause {
            None => assert_eq!(read(table(settings, &rows)).rows().len(), 1),
            Some(cause) => assert_has(&refusal(table(settings, &rows)), &[cause]),
        }
    }
}
