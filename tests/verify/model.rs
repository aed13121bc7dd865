//! What the libraries refuse when they are called from Rust, where no table reader stands before them.

use itertools::Itertools;
use pircheck_scheme::{
    CodeSymbol, Error, Field, LetterKind, Letters, Pair, Query, Row, Scheme, Shuffles, Storage,
    SumOrder, Term,
};
use pircheck_verify::{Engine, Options, Privacy, Secret, likelihoods, verify};

use crate::support::{assert_has, number, options, read, wang, whole};

#[test]
fn an_ill_formed_row_makes_no_scheme() {
    let parameters = *wang(2, 3, 1).parameters();
    let refusal = |rows| Scheme::new(parameters, Shuffles::ALL, rows).unwrap_err().to_string();
    let row = |probability, query| {
        Row::new(parameters.first_pair(), probability, vec![query, Query::default()])
    };
    let doubled = Term { coefficient: 2, ..Term::new(1, 1) };
    for term in [Term::new(4, 1), Term::new(0, 1), Term::new(1, 2), doubled] {
        let query = Query::sum([term], Field::new(3).unwrap());
        assert_has(&refusal(vec![row(whole(1), query)]), &["there is no term"]);
    }
    let halves =
        [-number("1/2"), number("1/2")].map(|probability| row(probability, Query::default()));
    assert_has(&refusal(halves.to_vec()), &["negative"]);
    assert_has(
        &refusal(vec![Row::new(parameters.first_pair(), whole(1), Vec::new())]),
        &["0 queries"],
    );
    assert_has(
        &refusal(vec![Row::new(Pair::new(1, [1]), whole(1), Vec::new())]),
        &["own side set"],
    );
    assert_has(&refusal(vec![row(number("1/2"), Query::default())]), &["add up to 1/2"]);
}

#[test]
fn rows_must_fit_the_storage_and_the_letters_of_their_setting() {
    let scheme = read("# pircheck: K=2 L=1 q=3 random=r shared=s\nW,p,Q1\n1,1,r1*X1+s1\n2,1,X2\n");
    let refusal = |setting| {
        Scheme::in_setting(setting, scheme.shuffle_set(), scheme.rows().to_vec())
            .unwrap_err()
            .to_string()
    };
    let placed = |held| Storage::default().with_placement(vec![held]);
    let coded =
        |term| Storage::default().with_code(1, vec![vec![Some(CodeSymbol::new([term], []))]]);
    for (storage, cause) in [
        (placed(vec![1]), "does not store message 2"),
        (placed(vec![1, 2, 2]), "different messages"),
        (placed(vec![1, 2, 3]), "from 1 to K = 2"),
        (coded((2, 1)), "x1 to x1"),
        (coded((1, 3)), "over q = 3"),
    ] {
        assert_has(&refusal(scheme.setting().clone().with_storage(storage)), &[cause]);
    }
    for (letter, kind) in [('r', LetterKind::Random), ('s', LetterKind::Shared)] {
        let only_one = scheme.setting().clone().with_letters(Letters::default().with(letter, kind));
        assert_has(&refusal(only_one), &["not declared"]);
    }
}

#[test]
fn a_scheme_arranges_the_queries_that_it_is_given() {
    let scheme = read("# pircheck: K=2 L=1\nW,p,Q1\n1,1,a|b\n2,1,a|b\n");
    let mut rows = scheme.rows().to_vec();
    let reversed = rows[1].queries[0].sums().iter().rev().cloned();
    rows[1].queries[0] = Query::arranged(reversed, SumOrder::Fixed);
    let again = Scheme::new(*scheme.parameters(), Shuffles::NONE, rows).unwrap();
    assert_eq!(again.rows()[1].queries, again.rows()[0].queries);
}

#[test]
fn a_question_about_what_does_not_exist_is_refused() {
    let scheme = wang(2, 3, 1);
    let ask = |server, secret| {
        let asked = likelihoods(
            &scheme,
            &[server],
            &[Query::default()],
            Some(&[secret]),
            &Options::default(),
        );
        asked.unwrap_err().to_string()
    };
    assert_has(&ask(3, Secret::Demand(1)), &["no server 3"]);
    assert_has(&ask(1, Secret::Demand(4)), &["W=4 is no secret", "K = 3"]);
}

/// Each sum starts with the same sub-packet, so each is reduced by all before it.
#[test]
fn a_long_elimination_stops_at_the_limit() {
    let sums = (2..=1500).map(|subpacket| format!("a1+a{subpacket}")).join("|");
    let scheme = read(format!("# pircheck: K=1 L=1500\nW,p,Q1\n1,1,{sums}\n"));
    let mut asked = options(Engine::Exhaustive, Privacy::Demand, 1);
    assert_eq!(verify(&scheme, &asked).unwrap().rate.to_string(), "1500/1499");
    asked.limits.work = 5_000_000;
    let stopped = verify(&scheme, &asked).unwrap_err();
    assert!(
        matches!(&stopped, Error::TooLarge(reason) if reason.contains("decoding the rows stopped")),
        "{stopped}"
    );
}
