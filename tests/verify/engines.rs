//! One suite for both engines.

use itertools::{Itertools, iproduct};
use pircheck_scheme::table::to_csv;
use pircheck_scheme::{Error, Request, Scheme};
use pircheck_verify::{
    Engine, Extended, Options, Privacy, Report, likelihoods, missing_shuffle, verify,
    verify_with_progress,
};

use crate::support::reference::confirm;
use crate::support::{
    ENGINES, assert_has, built_in, case, number, options, read, shifted, verify_on, wang, whole,
};

/// Checks that both engines measure the same, and gives the orbit engine's report.
fn agreed(scheme: &Scheme, privacy: Privacy, colluding: u32) -> Report {
    let [exhaustive, orbits] =
        ENGINES.map(|engine| verify(scheme, &options(engine, privacy, colluding)).unwrap());
    let exact = |r: &Report| {
        (
            r.holds(),
            r.private(),
            r.rate.clone(),
            r.leakage.worst_ratio.clone(),
            r.leakage.guessing_factor.clone(),
        )
    };
    assert_eq!(exact(&exhaustive), exact(&orbits), "{}", to_csv(scheme));
    let bits = [&exhaustive, &orbits].map(|report| report.leakage.mutual_information_bits);
    assert!((bits[0] - bits[1]).abs() <= 1e-9 * bits[0], "{bits:?}");
    assert_eq!([exhaustive.engine, orbits.engine], ENGINES);
    orbits
}

#[test]
fn every_expected_answer_holds() {
    let expected = case("expected.csv");
    assert_eq!(expected.lines().count(), 21);
    for line in expected.lines().skip(1) {
        let cells = line.split(',').collect_vec();
        let scheme = read(case(cells[0]));
        let privacy = if cells[1] == "demand" { Privacy::Demand } else { Privacy::DemandAndSide };
        for engine in ENGINES {
            let result = verify(&scheme, &options(engine, privacy, cells[2].parse().unwrap()));
            if engine == Engine::Orbits && !scheme.shuffles().messages {
                assert!(matches!(result, Err(Error::Invalid(_))));
                continue;
            }
            let report = result.unwrap();
            let leakage = &report.leakage;
            let measured = format!(
                "{},{},{},{},{},{:.9}",
                report.private(),
                report.recoverable(),
                report.rate,
                leakage.worst_ratio,
                leakage.guessing_factor,
                leakage.mutual_information_bits
            );
            assert_eq!(measured, cells[3..].join(","), "{line} on {engine}");
        }
    }
}

#[test]
fn the_engines_agree_on_the_whole_grid() {
    let mut refuted = 0;
    for (n, k, m, l) in iproduct!(2..=5, 2..=9, 1..9, 1..5).filter(|&(n, k, m, l)| m < k && l < n) {
        let report = agreed(
            &built_in("wang", Request { subpackets: Some(l), ..Request::new(n, k, m) }),
            Privacy::Demand,
            1,
        );
        assert!(report.holds());
        if l == n - 1 {
            let refutes = report.converse().to_string() == "refuted";
            assert_eq!(refutes, k % (m + 1) != 0);
            refuted += usize::from(refutes);
        }
    }
    assert_eq!(refuted, 88);
}

#[test]
fn the_engines_measure_the_same_leaks_past_the_reach_of_the_reference() {
    let uneven = shifted(&wang(4, 7, 1), 2, 0, &number("1/1000"));
    assert!(!agreed(&uneven, Privacy::Demand, 1).private());
    assert!(!agreed(&wang(4, 5, 1), Privacy::DemandAndSide, 2).private());
    assert!(!agreed(&wang(3, 7, 2), Privacy::DemandAndSide, 1).private());
    assert!(!agreed(&built_in("tian", Request::new(4, 4, 1)), Privacy::Demand, 3).private());
    for messages in [127, 128, 129] {
        let sparse = format!(
            "# pircheck: K={messages} L=1 shuffle=messages+servers\nW,p,Q1,Q2\n1,1,X2,X1+X2\n"
        );
        let ratio = agreed(&read(sparse), Privacy::Demand, 1).leakage.worst_ratio;
        assert_eq!(ratio, Extended::Infinite);
    }
}

#[test]
fn cells_of_every_width_are_exact() {
    for amount in ["1e-6", "1e-15", "1e-30", "1e-60", "1e-400"] {
        let scheme = shifted(&wang(3, 3, 1), 1, 0, &number(amount));
        let (more, less) = (number("1/2") + number(amount), number("1/2") - number(amount));
        assert_eq!(agreed(&scheme, Privacy::Demand, 1).leakage.worst_ratio, (more / less).into());
        // Two private schemes, mixed in this proportion, are private.
        let mixed = format!(
            "{}1,2,{amount},X1.1+X2.1+X3.1,0,0\n",
            case("wang-two-rows.csv").replace("probability", "weight")
        );
        assert!(agreed(&read(mixed), Privacy::Demand, 1).private());
    }
}

/// Each share fits in 32 bits here, but its sum over the side sets, or over the demands, does not.
#[test]
fn cells_are_wide_enough_for_their_sums() {
    for side in ["", "2 3"] {
        let rows = format!("1,{side},4000000000,a|b|c|d\n1,{side},1,a\n");
        let scheme = read(format!("# pircheck: K=4 L=1 shuffle=messages\nW,S,weight,Q1\n{rows}"));
        confirm(&scheme, &[verify_on(Engine::Exhaustive, &scheme)]);
    }
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let schemes = [
        wang(4, 7, 2),
        shifted(&wang(3, 7, 1), 1, 0, &number("1e-3")),
        read(case("two-colluding.csv")),
    ];
    for (scheme, engine, colluding) in iproduct!(&schemes, ENGINES, [1, 3]) {
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| verify(scheme, &options(engine, Privacy::Demand, colluding)).unwrap())
        };
        assert_eq!(on(1), on(5));
    }
}

#[test]
fn a_tiny_error_is_caught_at_101_messages() {
    let scheme = wang(3, 101, 4);
    assert!(verify_on(Engine::Auto, &scheme).holds());
    let broken = shifted(&scheme, 10, 11, &number("1e-60"));
    let report = verify_on(Engine::Auto, &broken);
    assert_eq!(report.engine, Engine::Orbits);
    let leak = report.leak.unwrap();
    let secrets = leak.cases.clone().map(|case| case.secret);
    let shown =
        likelihoods(&broken, &leak.servers, &leak.queries, Some(&secrets), &Options::default())
            .unwrap();
    assert_eq!(shown.rows[0].1, leak.cases.map(|case| case.probability));
    assert_ne!(shown.rows[0].1[0], shown.rows[0].1[1]);
}

#[test]
fn a_thousand_messages_are_within_reach() {
    let report = verify_on(Engine::Auto, &wang(5, 1000, 6));
    assert!(report.holds());
    assert_eq!(report.converse().to_string(), "refuted");
}

#[test]
fn a_witness_among_countless_side_sets_takes_little_work() {
    let side = (2..=2000).join(" ");
    let scheme = read(format!(
        "# pircheck: K=4000 L=1 shuffle=messages\nW,S,weight,Q1\n1,{side},1,X1\n1,{side},1,X2\n"
    ));
    let mut asked = options(Engine::Orbits, Privacy::DemandAndSide, 1);
    asked.limits.work = 10_000_000;
    let leak = verify(&scheme, &asked).unwrap().leak.unwrap();
    let never = &leak.cases[1];
    assert!(
        never.probability == whole(0)
            && never.secret.demand() != 1
            && !never.secret.side().unwrap().contains(&1)
    );
}

/// Sums of two messages, around cycles of these lengths.
fn cycles(first: u32, lengths: &[u32]) -> Vec<String> {
    let mut next = first;
    let cycle = |&length: &u32| {
        next += length;
        (next - length..next)
            .circular_tuple_windows()
            .map(|(a, b)| format!("X{a}+X{b}"))
            .collect_vec()
    };
    lengths.iter().flat_map(cycle).collect()
}

/// Refinement sees no difference between any of these messages, nor between the queries.
#[test]
fn a_hexagon_is_not_two_triangles() {
    let table = |messages, rows: [(&str, Vec<String>); 2]| {
        let rows = rows.map(|(weight, sums)| format!("1,{weight},{}\n", sums.join("|"))).concat();
        read(format!("# pircheck: K={messages} L=1 shuffle=messages\nW,weight,Q1\n{rows}"))
    };
    // The demand is in the hexagon, but outside the triangles. Merged, they would balance.
    let leaky = table(7, [("6", cycles(1, &[6])), ("1", cycles(2, &[3, 3]))]);
    assert_eq!(agreed(&leaky, Privacy::Demand, 1).leakage.worst_ratio, Extended::Infinite);
    assert!(
        agreed(&table(7, [("6", cycles(1, &[6])), ("1", cycles(2, &[6]))]), Privacy::Demand, 1)
            .private()
    );

    // Within one query, a message on the hexagon is not one on a triangle.
    let both = |weight| table(12, [("1", cycles(1, &[6, 3, 3])), (weight, cycles(1, &[3, 3, 6]))]);
    assert!(verify_on(Engine::Orbits, &both("1")).private());
    assert_eq!(verify_on(Engine::Orbits, &both("2")).leakage.worst_ratio, whole(2).into());
}

/// Without splitting into parts, the search would go one level deeper for every twin.
#[test]
fn hundreds_of_twin_sums_take_little_work() {
    let mut asked = options(Engine::Orbits, Privacy::Demand, 1);
    asked.limits.work = 50_000_000;
    assert!(
        verify(&built_in("partition-and-code", Request::new(1, 1000, 2)), &asked).unwrap().holds()
    );
}

#[test]
fn sun_jafar_leaks_when_one_subpacket_is_reused() {
    let table = to_csv(&built_in("sun-jafar", Request::new(2, 4, 0)));
    assert!(verify_on(Engine::Auto, &read(&table)).holds());
    let last_sum = table.trim_end().rsplit(" | ").next().unwrap();
    let reusing = table.replace(last_sum, &format!("X1.2+{}", last_sum.split_once('+').unwrap().1));
    assert!(!verify_on(Engine::Auto, &read(reusing)).private());
}

#[test]
fn a_job_past_a_limit_is_undecided_on_every_engine() {
    let schemes = [wang(3, 5, 1), read(case("sun-jafar-2-2.csv"))];
    for (scheme, engine) in iproduct!(&schemes, [Engine::Auto, Engine::Exhaustive, Engine::Orbits])
    {
        let mut outcomes = Vec::new();
        for limit in (0..32).map(|power| 1 << power) {
            let (mut by_work, mut by_memory) =
                (options(engine, Privacy::Demand, 1), options(engine, Privacy::Demand, 1));
            (by_work.limits.work, by_memory.limits.memory) = (limit, limit);
            for (options, flag) in [(by_work, "`max-work`"), (by_memory, "`max-memory`")] {
                match verify(scheme, &options) {
                    Ok(report) => outcomes.push((flag, report.holds())),
                    Err(Error::TooLarge(reason)) => assert_has(&reason, &[flag]),
                    Err(error) => panic!("{error}"),
                }
            }
        }
        assert!(outcomes.iter().all(|&(_, holds)| holds));
        assert!(outcomes.into_iter().counts().values().all(|passes| (5..26).contains(passes)));
    }
}

#[test]
fn auto_picks_the_cheaper_engine_that_applies() {
    let engine = |scheme: Scheme| verify_on(Engine::Auto, &scheme).engine;
    assert_eq!(engine(wang(3, 3, 1)), Engine::Exhaustive);
    assert_eq!(engine(wang(4, 12, 2)), Engine::Orbits);
    assert_eq!(engine(built_in("sun-jafar", Request::new(2, 3, 0))), Engine::Orbits);
    assert_eq!(engine(built_in("mds", Request::new(1, 9, 4))), Engine::Exhaustive);
}

#[test]
fn progress_reaches_its_total() {
    for (engine, name) in iproduct!(ENGINES, ["wang-table-1.csv", "sun-jafar-2-2.csv"]) {
        let last = std::sync::Mutex::new((0, 0));
        let listener = |done, total| {
            let mut last = last.lock().unwrap();
            *last = (last.0.max(done), total);
        };
        verify_with_progress(&read(case(name)), &options(engine, Privacy::Demand, 1), &listener)
            .unwrap();
        let (done, total) = last.into_inner().unwrap();
        assert!(done > 0 && done == total, "{done} of {total}");
    }
}

#[test]
fn a_missing_shuffle_is_named_only_when_it_mends_the_leak() {
    let hint = |text: String| {
        missing_shuffle(&read(text), &Options::default()).map(|shuffle| shuffle.to_string())
    };
    assert_eq!(hint(case("wang-servers-in-order.csv")).unwrap(), "servers");
    assert_eq!(hint(case("sun-jafar-2-2-unshuffled.csv")).unwrap(), "subpackets");
    assert_eq!(hint(case("wang-wrong-probabilities.csv")), None);
    let fixed_partner =
        "# pircheck: K=3 L=1\nW,p,Q1\n1,2/3,a+b|c\n1,1/3,a|b+c\n2,1,a+b|c\n3,1,a+b|c\n";
    assert_eq!(hint(fixed_partner.into()).unwrap(), "messages");
}

#[test]
fn a_dependent_sum_costs_nothing_and_an_empty_scheme_has_no_rate() {
    for (query, rate) in [("a|b|a+b", "1/2"), ("a|2a|b", "1/2"), ("0", "inf")] {
        let scheme = read(format!("# pircheck: K=2 L=1 q=3\nW,p,Q1\n1,1,{query}\n2,1,{query}\n"));
        let report = verify_on(Engine::Auto, &scheme);
        assert_eq!(report.rate.to_string(), rate);
        confirm(&scheme, &[report]);
    }
}

/// At L = 1 the exhaustive engine works out a word's cell from its two halves, if it has one letter.
#[test]
fn each_word_is_counted_in_its_own_cell() {
    let of_one_letter = [(8, 1), (9, 2), (10, 6)]
        .map(|(messages, held)| shifted(&wang(2, messages, held), 0, 1, &number("1/1000")));
    let of_two = read(
        "# pircheck: K=7 L=1 q=3 shuffle=messages\nW,S,p,Q1\n1,2,1/3,a+2*b+c+2*d+e\n1,2,2/3,2*a+c+2*d+e+f\n",
    );
    for leaky in of_one_letter.into_iter().chain([of_two]) {
        assert!(!agreed(&leaky, Privacy::DemandAndSide, 1).private());
        let options = options(Engine::Exhaustive, Privacy::Demand, 1);
        let listed = pircheck_verify::distribution(&leaky, &[1], &options).unwrap();
        for (view, probabilities) in &listed.rows {
            assert_eq!(
                *probabilities,
                likelihoods(&leaky, &[1], view, None, &options).unwrap().rows[0].1
            );
        }
    }
}

/// Blocks of messages and repeated sums are twins, and the blocks can be permuted freely.
#[test]
fn a_query_of_many_alike_sums_keeps_its_leak() {
    for scheme in
        [built_in("kadhe", Request::new(3, 11, 2)), built_in("sun-jafar", Request::new(2, 8, 0))]
    {
        assert!(verify_on(Engine::Orbits, &scheme).holds());
        let mut rows = scheme.rows().to_vec();
        let sums = rows[0].queries[1].sums();
        rows[0].queries[1] = pircheck_scheme::Query::new(sums[1..].iter().cloned());
        let short = Scheme::new(*scheme.parameters(), scheme.shuffles(), rows).unwrap();
        assert!(!verify_on(Engine::Orbits, &short).private());
    }
}
