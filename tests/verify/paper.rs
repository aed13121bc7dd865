//! The scheme of Wang, Heidarzadeh and Sprintson, against their paper.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use num_traits::Zero;
use pircheck_scheme::catalogue::{self, Probabilities};
use pircheck_scheme::table::{parse_query, to_csv};
use pircheck_scheme::{Field, Limits, Pair, Query, Rational, Request, Scheme, Shuffles};
use pircheck_verify::{Converse, Engine, Options, Report, distribution, likelihoods};

use crate::support::reference::{confirm, laws};
use crate::support::{ENGINES, built_in, case, number, read, shifted, verify_on, wang, whole};

type Vector = Vec<u32>;

fn grid() -> impl Iterator<Item = (u32, u32, u32)> {
    let sizes = iproduct!(2..=4, 2..=5, 0..5);
    sizes.filter(|&(n, k, m)| m < k && n + k <= 8)
}

fn choose(n: u32, k: u32) -> Rational {
    whole((0..n).combinations(k as usize).count())
}

/// P_0..P_(g-1).
fn law_of_i(n: u32, k: u32, m: u32) -> Vec<Rational> {
    let blocks = whole(k as usize) / whole(m as usize + 1);
    let r = |k: usize| (1..=k).map(|j| (&blocks - whole(j)) / whole(j)).product::<Rational>();
    let terms = (0..k.div_ceil(m + 1) as usize)
        .map(|k| r(k) * whole(n as usize - 1).pow(k as i32))
        .collect_vec();
    terms.iter().map(|term| term / terms.iter().sum::<Rational>()).collect()
}

/// Step 1, choice by choice: the distribution of the vectors sent to servers 1 to N.
fn step_one(n: u32, k: u32, pair: &Pair) -> BTreeMap<Vec<Vector>, Rational> {
    let m = pair.side().len() as u32;
    let g = k.div_ceil(m + 1);
    let vectors = || (0..k).map(|_| 0..n).multi_cartesian_product();
    let support = |v: &Vector| (1..=k).filter(|&i| v[i as usize - 1] != 0).collect_vec();
    let within = |allowed: &[u32], size: u32| {
        let fits = |v: &Vector| {
            support(v).len() == size as usize && support(v).iter().all(|i| allowed.contains(i))
        };
        vectors().filter(fits).collect_vec()
    };
    let add = |a: &Vector, b: &Vector| a.iter().zip(b).map(|(a, b)| a + b).collect_vec();
    let c = |j: u32| (1..=k).map(|i| if i == pair.demand() { j } else { 0 }).collect_vec();
    let interference = pair.interference(k).collect_vec();

    let mut law = BTreeMap::<_, Rational>::new();
    for (i, p_i) in (0..g).zip(law_of_i(n, k, m)) {
        // Each choice is (v1, what v2..vN share); all are equally likely.
        let mut choices = Vec::new();
        if i != g - 1 {
            for (a, b) in iproduct!(within(&interference, i * (m + 1)), within(pair.side(), m)) {
                choices.push((a.clone(), add(&a, &b)));
            }
        } else {
            for (a, b1) in
                iproduct!(within(&interference, k - m - 1), within(pair.side(), g * (m + 1) - k))
            {
                let rest =
                    pair.side().iter().copied().filter(|s| !support(&b1).contains(s)).collect_vec();
                for b2 in within(&rest, rest.len() as u32) {
                    choices.push((add(&a, &b1), add(&add(&a, &b1), &b2)));
                }
            }
        }
        let permutations = (0..n as usize).permutations(n as usize).collect_vec();
        for ((first, shared), pi) in iproduct!(&choices, &permutations) {
            let v =
                [first.clone()].into_iter().chain((1..n).map(|j| add(shared, &c(j)))).collect_vec();
            let sent = pi.iter().map(|&at| v[at].clone()).collect();
            *law.entry(sent).or_default() += &p_i / whole(choices.len() * permutations.len());
        }
    }
    law
}

fn vector(query: &Query, k: u32) -> Vector {
    query.as_vector(k).unwrap()
}

#[test]
fn step_one_gives_the_same_outcomes_and_distributions() {
    for (n, k, m) in grid() {
        let scheme = wang(n, k, m);
        let mut seen = BTreeMap::<(u32, Vector, u32), Rational>::new();
        for pair in scheme.parameters().pairs() {
            let mut unordered = BTreeMap::<Vec<Vector>, Rational>::new();
            for (sent, probability) in step_one(n, k, &pair) {
                for (query, server) in sent.iter().zip(1..) {
                    *seen.entry((server, query.clone(), pair.demand())).or_default() +=
                        &probability / choose(k - 1, m);
                }
                *unordered.entry(sent.into_iter().sorted().collect()).or_default() += probability;
            }
            let outcomes = scheme.outcomes(&pair, &Limits::default()).unwrap();
            let listed = outcomes.into_iter().map(|row| {
                (row.queries.iter().map(|q| vector(q, k)).sorted().collect(), row.probability)
            });
            assert_eq!(
                listed.sorted().collect_vec(),
                unordered.into_iter().collect_vec(),
                "{n} {k} {m} {pair}"
            );
        }
        let mut measured = BTreeMap::new();
        for server in 1..=n {
            for (queries, row) in
                distribution(&scheme, &[server], &Options::default()).unwrap().rows
            {
                measured.extend(
                    row.into_iter().zip(1..).map(|(p, w)| ((server, vector(&queries[0], k), w), p)),
                );
            }
        }
        assert_eq!(measured, seen, "{n} {k} {m}");
    }
}

#[test]
fn the_appendix_has_the_same_probabilities() {
    for (n, k, m) in grid().chain([(3, 8, 2), (2, 11, 3)]) {
        let (p, g) = (law_of_i(n, k, m), k.div_ceil(m + 1));
        let spread = |exponent: u32| whole(n as usize - 1).pow(exponent as i32) * whole(n as usize);
        for (queries, row) in distribution(&wang(n, k, m), &[1], &Options::default()).unwrap().rows
        {
            let v = vector(&queries[0], k);
            let size = queries[0].size() as u32;
            let blocks = size / (m + 1);
            for (measured, in_support) in row.iter().zip(v.iter().map(|&entry| entry != 0)) {
                let expected = if size == k {
                    &p[g as usize - 1] / spread(k - 1)
                } else if in_support {
                    choose(size - 1, m) / choose(k - 1, m) * &p[blocks as usize - 1]
                        / choose(k - m - 1, size - m - 1)
                        / spread(size - 1)
                } else if blocks != g - 1 {
                    choose(k - 1 - size, m) / choose(k - 1, m) * &p[blocks as usize]
                        / choose(k - m - 1, size)
                        / spread(size)
                } else {
                    let b1 = g * (m + 1) - k;
                    choose(size, b1) / choose(k - 1, m) * &p[blocks as usize]
                        / choose(m, b1)
                        / spread(size)
                };
                assert_eq!(*measured, expected, "{n} {k} {m} {v:?}");
            }
        }
    }
}

#[test]
fn the_example_has_table_one_and_its_probability() {
    let scheme = wang(3, 3, 1);
    let outcomes = scheme.outcomes(&Pair::new(1, [2]), &Limits::default()).unwrap();
    let table_one = read(case("wang-table-1.csv"));
    assert_eq!(outcomes.len(), 6);
    for (outcome, row) in outcomes.iter().zip(table_one.rows()) {
        assert_eq!((&outcome.queries, &outcome.probability), (&row.queries, &row.probability));
    }
    let query = parse_query("[0,2,1]", scheme.parameters()).unwrap();
    let found = likelihoods(&scheme, &[2], &[query], None, &Options::default()).unwrap();
    assert_eq!(found.rows[0].1, ["1/24"; 3].map(number));
}

#[test]
fn known_rates_refute_or_meet_the_bound() {
    for (engine, ((n, k, m), rate, r_star, converse)) in iproduct!(
        ENGINES,
        [
            ((3, 3, 1), "4/5", "3/4", Converse::Refuted),
            ((2, 7, 2), "23/37", "4/7", Converse::Refuted),
            ((4, 10, 2), "240/317", "64/85", Converse::Refuted),
            ((3, 4, 1), "3/4", "3/4", Converse::Met),
            ((3, 4, 3), "1", "1", Converse::Met),
            ((2, 3, 0), "4/7", "4/7", Converse::Met),
        ]
    ) {
        let report = verify_on(engine, &wang(n, k, m));
        assert!(report.holds());
        assert_eq!(
            (report.rate.to_string(), report.r_star.to_string()),
            (rate.into(), r_star.into())
        );
        assert_eq!((report.converse(), report.claimed_rate), (converse, Some(number(rate))));
    }
}

#[test]
fn fewer_subpackets_use_the_first_servers() {
    let scheme = built_in("wang", Request { subpackets: Some(2), ..Request::new(4, 3, 1) });
    let on_three = laws(&wang(3, 3, 1));
    for (pair, law) in laws(&scheme) {
        assert!(law.keys().all(|outcome| outcome[3].is_empty()));
        let first_three = law.into_iter().map(|(outcome, p)| (outcome[..3].to_vec(), p));
        assert_eq!(first_three.collect::<BTreeMap<_, _>>(), on_three[&pair]);
    }
    let narrow = built_in("wang", Request { subpackets: Some(1), ..Request::new(4, 3, 1) });
    assert_eq!(verify_on(Engine::Auto, &narrow).converse(), Converse::Below);
}

/// Both engines' reports, each confirmed by the reference checker.
fn confirmed(scheme: &Scheme) -> [Report; 2] {
    let reports = ENGINES.map(|engine| verify_on(engine, scheme));
    confirm(scheme, &reports);
    reports
}

#[test]
fn each_way_of_breaking_the_scheme_is_caught() {
    let scheme = wang(2, 5, 1);
    let instance = catalogue::find("wang").unwrap().at(&Request::new(2, 5, 1)).unwrap();
    let uniform =
        instance.with_probabilities(&Probabilities::Uniform).unwrap().build(&Limits::default());
    let in_order = Scheme::new(
        *scheme.parameters(),
        Shuffles { servers: false, ..Shuffles::ALL },
        scheme.rows().to_vec(),
    );
    let without_b1 = read(to_csv(&wang(3, 3, 1)).replace(",X2.1+X3.1,", ",X3.1,"));
    for broken in
        [uniform.unwrap(), shifted(&scheme, 1, 0, &number("1e-60")), in_order.unwrap(), without_b1]
    {
        for report in confirmed(&broken) {
            assert!(!report.private() && report.recoverable() && !report.holds());
            assert_eq!(report.converse(), Converse::NotApplicable);
            assert!(report.leakage.mutual_information_bits > 0.0);
        }
    }
    for report in confirmed(&scheme.claiming(Some(number("23/38") + number("1e-60")))) {
        assert!(
            report.private()
                && report.recoverable()
                && !report.rate_as_claimed()
                && !report.holds()
        );
    }
    for report in confirmed(&read(case("wang-table-2-as-printed.csv"))) {
        assert!(report.private() && !report.holds());
        assert_eq!(report.converse(), Converse::NotApplicable);
        assert_eq!(report.undecodable.map(|outcome| outcome.line), Some(Some(4)));
    }
}

#[test]
fn recoverability_holds_over_every_field() {
    for order in [2, 3, 4, (1 << 61) - 1, u64::MAX - 58] {
        let field = Some(Field::new(order).unwrap());
        let scheme = built_in("wang", Request { field, ..Request::new(3, 3, 1) });
        assert!(confirmed(&scheme).iter().all(Report::holds), "q = {order}");
    }
}

#[test]
fn a_probability_of_zero_removes_its_outcomes() {
    let instance = catalogue::find("wang").unwrap().at(&Request::new(3, 3, 1)).unwrap();
    let given = Probabilities::Given(vec![whole(1), Rational::zero()]);
    let scheme = instance.with_probabilities(&given).unwrap().build(&Limits::default()).unwrap();
    assert!(
        confirmed(&scheme).iter().all(|report| report.rate == whole(1).into() && !report.private())
    );
}
