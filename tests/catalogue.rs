//! The published schemes, at their published rates.

use itertools::iproduct;
use pircheck_scheme::catalogue;
use pircheck_scheme::table::to_csv;
use pircheck_scheme::{Limits, Rational, Request};
use pircheck_verify::{Engine, Options, Privacy, verify};

use crate::support::command::Desk;
use crate::support::naive::Naive;
use crate::support::{built_in, options, read, verify_on, whole};

fn capacity(servers: u32, messages: u32) -> Rational {
    (0..messages as i32).map(|power| whole(servers as usize).pow(-power)).sum::<Rational>().recip()
}

#[test]
fn each_is_private_and_recoverable_at_its_published_rate() {
    for family in catalogue::all().iter().filter(|family| family.name != "wang") {
        let mut admitted = 0;
        for (n, k, m, narrow) in iproduct!(1..=3, 2..=7, 0..7, [false, true]) {
            let request = Request { subpackets: narrow.then(|| n - 1), ..Request::new(n, k, m) };
            let Ok(instance) = family.at(&request) else { continue };
            if instance.parameters().subpackets > 100 {
                continue;
            }
            let scheme = instance.build(&Limits::default()).unwrap();
            let expected = match family.name {
                "kadhe" | "partition-and-code" => capacity(n, k.div_ceil(m + 1)),
                "mds" => capacity(1, k - m),
                _ => capacity(n, k),
            };
            let report = verify_on(Engine::Auto, &read(to_csv(&scheme)));
            assert!(report.holds(), "{} at {request:?}", family.name);
            assert_eq!(
                (report.rate, scheme.claimed_rate()),
                (expected.clone().into(), Some(&expected))
            );
            admitted += 1;
        }
        assert!(admitted >= 20, "{}", family.name);
    }
}

#[test]
fn small_ones_match_the_reference() {
    let narrow = |n, k, m| Request { subpackets: Some(n - 1), ..Request::new(n, k, m) };
    for (name, request) in [
        ("chor", Request::new(2, 4, 1)),
        ("tian", Request::new(3, 3, 0)),
        ("sun-jafar", Request::new(2, 2, 0)),
        ("partition-and-code", Request::new(1, 5, 2)),
        ("mds", Request::new(1, 4, 2)),
        ("kadhe", narrow(2, 5, 1)),
        ("kadhe", narrow(3, 4, 2)),
    ] {
        let scheme = built_in(name, request);
        Naive::new(&scheme).confirm(&[verify_on(Engine::Auto, &scheme)], &Options::default());
    }
}

#[test]
fn only_mds_hides_the_side_set() {
    let hides = |name| {
        let scheme = built_in(name, Request::new(1, 5, 2));
        verify(&scheme, &options(Engine::Auto, Privacy::DemandAndSide, 1)).unwrap().private()
    };
    assert!(hides("mds") && !hides("partition-and-code"));
}

#[test]
fn the_servers_of_tian_see_different_queries() {
    let naive = Naive::new(&built_in("tian", Request::new(3, 3, 0)));
    let (first, second) = (naive.table(&[1], Privacy::Demand), naive.table(&[2], Privacy::Demand));
    assert_eq!(first.len(), 9);
    assert!(first.keys().all(|view| !second.contains_key(view)));
}

#[test]
fn they_are_listed_and_a_misspelling_gets_a_suggestion() {
    let desk = Desk::new();
    let names = ["wang", "kadhe", "tian", "sun-jafar", "chor", "partition-and-code", "mds"];
    desk.run("pircheck schemes").says(0, &names).says(0, &["arXiv 1709.00112", "variant", "N = 1"]);
    desk.run("pircheck check sunjafar -N 2 -K 2").says(2, &["did you mean `sun-jafar`?"]);
    desk.run("pircheck check chor -N 3 -K 2").says(2, &["needs N = 2"]);
    desk.run("pircheck check mds -K 5 -M 1 -q 4").says(2, &["use -q 5"]);
    desk.run("pircheck check kadhe -N 3 -K 4 -M 1 -L 5").says(2, &["L = N^g or L = N-1"]);
    desk.run("pircheck check sun-jafar -N 3 -K 90000").says(3, &["undecided"]);
}
