//! The upper bounds on every scheme: their values, and the mathematics under them.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use num_traits::{One, Zero};
use pircheck_optimize::entropy::{Counts, Entropies, Inequality};
use pircheck_optimize::{capacity_bounds, program_bound};
use pircheck_reference::Span;
use pircheck_scheme::{Budget, Rational, Request, Scheme, catalogue};
use pircheck_verify::{
    CapacityQuestion, Engine, Privacy, Proof, theorem_bound, theorem_bounds, verify,
};
use proptest::prelude::*;

use crate::support::reference::laws;
use crate::support::{built_in, number, options, random, read, root, wang, whole};

const SECRETS: [Privacy; 2] = [Privacy::Demand, Privacy::DemandAndSide];

fn question([servers, messages, held, demands, colluding]: [u32; 5]) -> CapacityQuestion {
    CapacityQuestion::new(servers, messages, held).with_demands(demands).with_colluding(colluding)
}

fn program(question: CapacityQuestion) -> Rational {
    program_bound(&question, &Budget::default()).unwrap().rate
}

/// 1 / (1 + x + ... + x^(terms-1)), for x = T/N.
fn geometric(servers: u32, colluding: u32, terms: u32) -> Rational {
    let ratio = Rational::new(colluding.into(), servers.into());
    (0..terms).map(|power| ratio.pow(power as i32)).sum::<Rational>().recip()
}

#[test]
fn the_program_gives_the_values_that_another_solver_found() {
    use Privacy::{Demand, DemandAndSide};
    for (size, privacy, expected) in [
        ([3, 5, 0, 1, 1], Demand, "81/121"),
        ([4, 4, 0, 1, 3], Demand, "64/175"),
        ([3, 5, 1, 1, 2], DemandAndSide, "27/65"),
        ([1, 5, 2, 1, 1], DemandAndSide, "1/3"),
        ([2, 3, 0, 2, 1], Demand, "4/5"),
        ([3, 5, 0, 3, 1], Demand, "9/11"),
        ([2, 5, 0, 2, 1], Demand, "8/13"),
        ([2, 5, 1, 1, 1], Demand, "23/38"),
        ([2, 7, 2, 1, 1], Demand, "23/37"),
        ([2, 7, 1, 1, 1], Demand, "2773/5058"),
        ([2, 4, 1, 2, 1], Demand, "8/9"),
        ([1, 5, 1, 1, 1], Demand, "2/5"),
    ] {
        assert_eq!(program(question(size).with_privacy(privacy)), number(expected), "{size:?}");
    }
}

#[test]
fn the_program_gives_the_published_capacities() {
    for (servers, messages) in iproduct!(1..=4, 1..=6) {
        for (colluding, held) in iproduct!(1..=servers, 0..messages) {
            let both_hidden = question([servers, messages, held, 1, colluding])
                .with_privacy(Privacy::DemandAndSide);
            let expected = geometric(servers, colluding, messages - held);
            assert_eq!(program(both_hidden), expected, "{both_hidden}");
            assert_eq!(theorem_bound(&both_hidden).unwrap().unwrap().rate, expected);
        }
        // Banawan and Ulukus: a capacity if D >= K/2 or D divides K, and otherwise a bound.
        for demands in 1..=messages {
            let (rounds, rest) = (messages / demands, messages % demands);
            let last = Rational::new(rest.into(), (demands * servers.pow(rounds)).into());
            let expected = (geometric(servers, 1, rounds).recip() + last).recip();
            assert_eq!(program(question([servers, messages, 0, demands, 1])), expected);
        }
    }
}

#[test]
fn the_program_is_never_above_either_theorem() {
    for (servers, messages, privacy) in iproduct!(1..=4, 1..=8, SECRETS) {
        for (colluding, held) in iproduct!(1..=servers, 0..messages) {
            let question = question([servers, messages, held, 1, colluding]).with_privacy(privacy);
            let rate = program(question);
            for theorem in theorem_bounds(&question).unwrap().unwrap() {
                assert!(rate <= theorem.rate, "{question}: {theorem:?}");
            }
        }
    }
}

/// These optima differ from their neighbours by less than a float, or a pair of floats, can hold.
#[test]
fn the_program_is_exact_where_floats_are_not() {
    for size in [[100, 20, 1, 1, 1], [10_000, 24, 1, 1, 1], [10_000, 21, 2, 1, 7]] {
        let theorem = theorem_bound(&question(size)).unwrap().unwrap();
        let blocks = size[1] / (size[2] + 1);
        assert_eq!(theorem.rate, geometric(size[0], size[4], blocks));
        assert_eq!(program(question(size)), theorem.rate, "{size:?}");
    }
}

#[test]
fn the_papers_rate_is_the_capacity_at_126_of_the_144_points() {
    let mut open = Vec::new();
    for (servers, messages) in iproduct!(2..=5, 2..=9) {
        for held in 1..messages {
            let question = CapacityQuestion::new(servers, messages, held);
            let bounds = capacity_bounds(&question, true, &Budget::default()).unwrap();
            let lower = bounds.lower.as_ref().unwrap();
            assert_eq!(lower.scheme, "wang");
            if messages % (held + 1) == 0 || messages <= 2 * held + 2 {
                assert_eq!(theorem_bound(&question).unwrap().unwrap().rate, lower.rate);
            }
            if bounds.capacity().is_none() {
                assert_eq!(bounds.upper.proof, Proof::Program);
                assert!(bounds.upper.rate <= &lower.rate * number("1.0014"));
                open.push((messages, held, servers));
            }
        }
    }
    let everywhere =
        iproduct!([(7, 1), (8, 2), (9, 1), (9, 3)], 2..=5).map(|((k, m), n)| (k, m, n));
    open.sort_unstable();
    assert_eq!(open, everywhere.chain([(7, 2, 4), (7, 2, 5)]).sorted().collect_vec());
}

/// If the bound is (1 - 1/ρ) / (1 - x), then x^(M+1) must be at least ρ^-K, and hardly more.
#[test]
fn an_irrational_theorem_1_is_rounded_up_and_barely() {
    let sizes = iproduct!([(2, 1), (3, 2), (4, 1), (9, 4), (8, 1), (10_000, 9_999)], 2..=40, 0..7);
    let mut rounded = 0;
    for ((servers, colluding), messages, held) in sizes.filter(|(_, k, m)| m < k) {
        let [bound, _] =
            theorem_bounds(&question([servers, messages, held, 1, colluding])).unwrap().unwrap();
        let ratio = Rational::new(colluding.into(), servers.into());
        let power = Rational::one() - (Rational::one() - &ratio) / &bound.rate;
        let excess = power.pow(held as i32 + 1) / ratio.pow(messages as i32);
        assert!(excess >= Rational::one() && excess < number("1.000000000000001"));
        assert_eq!(bound.is_rounded, !excess.is_one(), "{servers} {messages} {held}");
        rounded += usize::from(bound.is_rounded);
    }
    assert!(rounded > 500);
    let vast = theorem_bound(&question([10_000, 1_000_000, 0, 1, 1])).unwrap().unwrap();
    assert!(vast.is_rounded && vast.rate.numer() * 10_000 > vast.rate.denom() * 9_999);
}

#[test]
fn no_stored_result_is_above_its_bound() {
    let mut compared = 0;
    for (file, column) in [
        ("optimality.csv", "optimum"),
        ("verification.csv", "rate"),
        ("catalogue/verification.csv", "rate"),
    ] {
        let mut reader = csv::Reader::from_path(root().join("results").join(file)).unwrap();
        let mut bounds = BTreeMap::new();
        for row in reader.deserialize::<BTreeMap<String, String>>().map(Result::unwrap) {
            if row[column] == "none" {
                continue;
            }
            let [servers, messages, held] = ["N", "K", "M"].map(|name| row[name].parse().unwrap());
            let hides_side = row.get("privacy").is_some_and(|privacy| privacy != "demand");
            let question = CapacityQuestion::new(servers, messages, held)
                .with_privacy(SECRETS[usize::from(hides_side)]);
            let bound = bounds.entry(question.to_string()).or_insert_with(|| program(question));
            assert!(number(&row[column]) <= *bound, "{row:?}");
            compared += 1;
        }
    }
    assert!(compared > 600);
}

/// f(a,b,c) from its definition: for a linear scheme, h(U) is the rank of the columns of U over L.
fn entropies_of(scheme: &Scheme, colluding: u32) -> BTreeMap<Counts, Rational> {
    let size = scheme.parameters();
    let laws = laws(scheme);
    let mut samples = BTreeMap::<Counts, Vec<Rational>>::new();
    let coalitions = (0..size.servers as usize).combinations(colluding as usize);
    for ((pair, law), coalition, set) in
        iproduct!(&laws, coalitions, (1..=size.messages).powerset())
    {
        let mean = law.iter().map(|(outcome, probability)| {
            let sums = coalition.iter().flat_map(|&server| &outcome[server]);
            let within = sums.map(|sum| {
                sum.clone()
                    .into_iter()
                    .filter(|(symbol, _)| set.contains(&symbol.message().unwrap()))
                    .collect()
            });
            probability * whole(Span::of(within, &pircheck_reference::Field::of(size.field)).rank())
        });
        let demanded = u32::from(set.contains(&pair.demand()));
        let held = set.iter().filter(|&&message| pair.holds(message)).count() as u32;
        let counts = [demanded, held, set.len() as u32 - demanded - held];
        samples
            .entry(counts)
            .or_default()
            .push(mean.sum::<Rational>() / whole(size.subpackets as usize));
    }
    let mean = |values: Vec<Rational>| values.iter().sum::<Rational>() / whole(values.len());
    samples.into_iter().map(|(counts, values)| (counts, mean(values))).collect()
}

/// The kinds of constraint that the scheme's own entropies break.
fn broken(scheme: &Scheme, privacy: Privacy, colluding: u32) -> Vec<&'static str> {
    let size = scheme.parameters();
    let question = question([size.servers, size.messages, size.side_information, 1, colluding]);
    let entropies = Entropies::new(&question.with_privacy(privacy)).unwrap();
    let f = entropies_of(scheme, colluding);
    assert!(f[&[0; 3]].is_zero());
    if f.iter().any(|(&counts, value)| f[&entropies.representative(counts)] != *value) {
        return vec!["privacy"];
    }
    let failing = entropies.inequalities().filter(|(inequality, statement)| {
        let sum: Rational =
            statement.terms.iter().map(|(counts, factor)| factor * &f[counts]).sum();
        sum < statement.constant || inequality.is_equation() && sum != statement.constant
    });
    let kinds = failing.map(|(inequality, _)| match inequality {
        Inequality::Privacy { .. } => "privacy",
        Inequality::Decoding { .. } => "decoding",
        _ => "shannon",
    });
    kinds.dedup().collect()
}

/// Each constraint holds wherever its reason does, and a sound scheme is under the bound.
fn assert_obeys(scheme: &Scheme) -> usize {
    let mut sound = 0;
    for (privacy, colluding) in iproduct!(SECRETS, 1..=scheme.parameters().servers) {
        let report = verify(scheme, &options(Engine::Auto, privacy, colluding)).unwrap();
        for kind in broken(scheme, privacy, colluding) {
            let is_excused = kind == "privacy" && !report.private()
                || kind == "decoding" && !report.recoverable();
            assert!(is_excused, "{kind} at {}", report.capacity_question.unwrap());
        }
        if let Some(rate) = report.achieved_rate() {
            assert!(*rate <= program(report.capacity_question.unwrap()));
            sound += 1;
        }
    }
    sound
}

#[test]
fn the_built_in_schemes_obey_every_constraint() {
    let mut sound = 0;
    for (family, [servers, messages, held]) in iproduct!(
        catalogue::all(),
        [[1, 4, 1], [1, 5, 2], [2, 2, 0], [2, 3, 1], [2, 5, 1], [2, 5, 2], [3, 3, 1]]
    ) {
        let request = Request::new(servers, messages, held);
        let is_small = |subpackets: u32| subpackets <= 2 || (messages, subpackets) == (2, 4);
        if family.at(&request).is_ok_and(|instance| is_small(instance.parameters().subpackets)) {
            let scheme = built_in(family.name, request);
            // The ranks here are those of constant coefficients and one demand.
            sound += if scheme.wider_feature().is_none() { assert_obeys(&scheme) } else { 0 };
        }
    }
    assert!(sound >= 25, "{sound}");
}

#[test]
fn a_leak_breaks_a_privacy_row_and_a_lost_demand_a_decoding_row() {
    let example = |name: &str| read(std::fs::read(root().join("examples").join(name)).unwrap());
    assert_eq!(broken(&example("wang-wrong-probabilities.csv"), Privacy::Demand, 1), ["privacy"]);
    assert_eq!(broken(&wang(3, 3, 1), Privacy::Demand, 2), ["privacy"]);
    assert_eq!(broken(&wang(2, 4, 1), Privacy::DemandAndSide, 1), ["privacy"]);
    let one_sum = "# pircheck: K=3 L=1 shuffle=messages\ndemand,side,server 1\n1,2,a+b+c\n";
    assert_eq!(broken(&read(one_sum), Privacy::Demand, 1), ["decoding"]);
}

proptest! {
    #![proptest_config(random::seeded(40))]

    #[test]
    fn random_private_recoverable_tables_obey_every_constraint(scheme in random::sound()) {
        prop_assert!(assert_obeys(&scheme) >= 1);
    }

    #[test]
    fn any_table_obeys_the_constraints_that_it_has_earned(scheme in random::arbitrary()) {
        assert_obeys(&scheme);
    }
}
