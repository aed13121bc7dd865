//! `pircheck optimize`.

use itertools::{Itertools, iproduct};
use pircheck_optimize::{Optimum, best_probabilities, best_scheme};
use pircheck_scheme::table::rows_to_csv;
use pircheck_scheme::{Field, Limits, Parameters, Query, Row, Scheme, Shuffles, Sum, Term};
use pircheck_verify::{Engine, Options, Privacy, verify};
use proptest::prelude::*;

use crate::support::command::Desk;
use crate::support::random::{private, seeded};
use crate::support::reference::confirm;
use crate::support::{case, number, options, read, read_table, verify_on, wang, whole};

fn opened(scheme: &Scheme) -> String {
    let open = |row: &Row| Row::new(row.pair.clone(), whole(0), row.queries.clone());
    rows_to_csv(
        scheme.parameters(),
        scheme.shuffles(),
        &scheme.rows().iter().map(open).collect_vec(),
    )
}

fn mix(table: &str, max_ratio: &str, options: &Options) -> Optimum {
    best_probabilities(&read_table(table).unwrap(), &number(max_ratio), options).unwrap()
}

fn rate(optimum: &Optimum) -> String {
    optimum.best.as_ref().map_or("none".into(), |(_, report)| report.rate.to_string())
}

fn size(servers: u32, messages: u32, side_information: u32, subpackets: u32) -> Parameters {
    Parameters { servers, messages, side_information, subpackets, field: Field::BINARY }
}

#[test]
fn the_papers_probabilities_are_rediscovered() {
    for scheme in [wang(3, 3, 1), wang(2, 7, 2), wang(4, 10, 2), wang(3, 60, 4)] {
        let found = mix(&opened(&scheme), "1", &Options::default());
        assert_eq!(
            found.probabilities,
            scheme.rows().iter().map(|row| row.probability.clone()).collect_vec()
        );
    }
}

#[test]
fn leaks_allowed_and_questions_asked_change_the_answer() {
    let two_rows = opened(&wang(3, 3, 1));
    let plain = Options::default();
    assert_eq!(
        ["1", "2", "3/2"].map(|ratio| rate(&mix(&two_rows, ratio, &plain))),
        ["4/5", "6/7", "5/6"]
    );
    assert_eq!(rate(&mix(&two_rows, "100", &options(Engine::Auto, Privacy::Demand, 2))), "none");
    let with_side = options(Engine::Auto, Privacy::DemandAndSide, 1);
    assert_eq!(rate(&mix(&two_rows, "1", &with_side)), "none");
    let everything = format!("{two_rows}1,2,?,a1|a2|b1|b2|c1|c2,0,0\n");
    assert_eq!(mix(&everything, "1", &with_side).probabilities, [0, 0, 1].map(whole));
    let listed = opened(&wang(3, 3, 1).expanded(&Limits::default()).unwrap());
    assert_eq!(rate(&mix(&listed, "2", &plain)), "6/7");
    let coalition = options(Engine::Auto, Privacy::Demand, 2);
    assert!(
        mix(&opened(&read(case("two-colluding.csv"))), "1", &coalition).best.unwrap().1.rate
            >= number("25/72").into()
    );
}

#[test]
fn given_probabilities_stay_and_undecodable_rows_get_nothing() {
    let two_rows = opened(&wang(3, 3, 1));
    let found = mix(
        &format!("{two_rows}1,2,1/5,a1|a2|b1|b2|c1|c2,0,0\n1,2,?,0,0,0\n"),
        "1",
        &Options::default(),
    );
    assert_eq!(
        (found.probabilities, found.undecodable),
        (["2/5", "2/5", "1/5", "0"].map(number).to_vec(), vec![3])
    );
    assert_eq!(rate(&mix(&format!("{two_rows}1,2,1/5,0,0,0\n"), "1", &Options::default())), "none");
    assert_eq!(
        rate(&mix(
            "# pircheck: K=2 L=1 shuffle=messages\nW,p,Q1\n1,?,b\n",
            "1",
            &Options::default()
        )),
        "none"
    );
}

#[test]
fn the_best_schemes_of_small_classes_are_known() {
    for (parameters, sums, expected) in [
        (size(2, 3, 1, 1), 3, "3/4"),
        (size(2, 5, 1, 1), 5, "23/38"),
        (size(2, 6, 2, 1), 6, "2/3"),
        (size(2, 7, 2, 1), 2, "23/37"),
        (size(2, 3, 1, 2), 6, "3/4"),
        (size(3, 3, 1, 2), 6, "4/5"),
        (size(3, 5, 1, 2), 1, "22/31"),
        (size(3, 3, 1, 3), 1, "none"),
        (size(1, 5, 1, 1), 5, "1/3"),
        (size(1, 5, 1, 1), 2, "none"),
        (size(2, 3, 0, 1), 99, "4/7"),
        (size(2, 3, 2, 1), 1, "1"),
        (size(1, 1, 0, 1), 1, "1"),
    ] {
        let found = best_scheme(&parameters, sums, &whole(1), &Options::default()).unwrap();
        assert_eq!(rate(&found), expected, "{parameters}");
        assert!(
            found.best.is_none_or(|(scheme, _)| verify_on(Engine::Exhaustive, &scheme).holds())
        );
    }
}

/// The fast search, against the table of every outcome of the class.
#[test]
fn a_class_has_the_optimum_of_all_its_rows() {
    let classes = [
        (size(2, 3, 1, 1), 2),
        (size(1, 4, 1, 1), 3),
        (size(3, 3, 1, 1), 1),
        (size(2, 2, 0, 2), 1),
        (size(1, 2, 1, 2), 3),
    ];
    let questions =
        [(Privacy::Demand, "1"), (Privacy::Demand, "5/2"), (Privacy::DemandAndSide, "1")];
    for ((parameters, sums), (privacy, ratio)) in iproduct!(classes, questions) {
        let terms = iproduct!(1..=parameters.messages, 1..=parameters.subpackets)
            .map(|(m, s)| Term::new(m, s));
        let all_sums = terms.powerset().map(|terms| Sum::new(terms, Field::BINARY));
        let queries = all_sums.combinations_with_replacement(sums).map(Query::new).unique();
        let outcomes = queries.combinations_with_replacement(parameters.servers as usize);
        let rows = outcomes
            .map(|queries| Row::new(parameters.first_pair(), whole(0), queries))
            .collect_vec();
        let asked = options(Engine::Auto, privacy, 1);
        let found = best_scheme(&parameters, sums as u32, &number(ratio), &asked).unwrap();
        assert_eq!(
            rate(&found),
            rate(&mix(&rows_to_csv(&parameters, Shuffles::ALL, &rows), ratio, &asked))
        );
        if let Some((scheme, report)) = found.best {
            confirm(&scheme, &[report]);
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Each answer is rechecked inside, so an error here is a proof that failed.
    #[test]
    fn no_private_mix_beats_the_optimum(scheme in private(), ratio in prop::sample::select(vec!["1", "3"])) {
        let found = mix(&opened(&scheme), ratio, &Options::default());
        let given = verify(&scheme, &Options::default()).unwrap();
        prop_assert!(!given.holds() || found.best.unwrap().1.rate >= given.rate);
    }
}

#[test]
fn the_command_writes_a_table_and_a_proof() {
    let desk = Desk::new();
    let line = "pircheck optimize -N 2 -K 3 -M 1 --sums 3 --privacy demand-and-side --out s.csv --certificate c.json --json";
    assert_eq!(desk.run(line).exits(0).json()["rate"], "2/3");
    desk.run("pircheck check s.csv --privacy demand-and-side --claimed-rate 2/3").exits(0);
    desk.run("pircheck recheck c.json").says(0, &["confirmed", "2/3", "(W, S)"]);

    desk.run("(cat examples/wang-open-rows.csv; echo '1,2,?,0,0,0') | pircheck optimize -")
        .says(0, &["given 0: line 6"]);
    let line = "pircheck optimize examples/wang-open-rows.csv --colluding 2 --out none.csv --certificate c.json";
    desk.run(line).says(1, &["no private scheme", "conflict", "1/24 p4 if W=1"]);
    assert!(!desk.path("none.csv").exists());
    desk.run("pircheck recheck c.json").says(0, &["none is recoverable"]);
}

#[test]
fn a_written_table_asks_the_question_that_it_was_made_for() {
    let desk = Desk::new();
    let rows = "1,2,?,a|b|c,a|b|c,a|b|c\n1,2,?,a,0,0\n";
    desk.write("open.csv", format!("# pircheck: K=3 L=1 shuffle=messages\nW,S,p,Q1,Q2,Q3\n{rows}"));
    desk.run("pircheck optimize open.csv --out closed.csv").exits(0);
    let assert_asks = |question: &str| {
        let own = desk.run("pircheck check out.csv --json").json();
        assert_eq!(own, desk.run(&format!("pircheck check out.csv {question} --json")).json());
        assert!(desk.text("out.csv").contains("format=2"), "{question}");
    };
    desk.run("pircheck optimize -N 2 -K 3 -M 1 --privacy demand-and-side --out out.csv").exits(0);
    assert_asks("--privacy demand-and-side");
    for question in [
        "--privacy demand-and-side",
        "--privacy individual",
        "--colluding 2",
        "--coalitions 1+2",
        "--silent 1 --download sums",
        "--lying 1",
    ] {
        for command in [
            "optimize open.csv --out out.csv",
            "table closed.csv --format csv > out.csv",
            "table wang -N 3 -K 3 -M 1 --expand --format csv > out.csv",
        ] {
            desk.run(&format!("pircheck {command} {question}")).exits(0);
            assert_asks(question);
        }
    }
    desk.run("pircheck optimize -N 2 -K 3 -M 1 --privacy demand --out out.csv").exits(0);
    assert!(!desk.text("out.csv").contains("format=2"));
}

#[test]
fn a_class_has_no_side_information_unless_it_is_given() {
    let found = Desk::new().run("pircheck optimize -N 2 -K 2 --json").exits(0).json();
    assert_eq!((&found["parameters"]["M"], &found["rate"]), (&0.into(), &"2/3".into()));
}

#[test]
fn the_rows_that_are_used_are_shown_with_their_demands() {
    let desk = Desk::new();
    let (useless, useful) = ("1,?,0\n".repeat(40), "1,?,a|b\n2,?,a|b\n");
    desk.write("long.csv", format!("# pircheck: K=2 L=1\nW,p,Q1\n{useless}{useful}"));
    let sheet = "\
line  demand  probability  server 1
43    1       1            X1.1 | X2.1
44    2       1            X1.1 | X2.1
Not shown: 40 rows of probability 0.
";
    desk.run("pircheck optimize long.csv").says(0, &[sheet]);
}

#[test]
fn bad_requests_and_huge_classes_are_refused() {
    let desk = Desk::new();
    for (arguments, code, cause) in [
        ("-N 2 -K 12 -M 1 --sums 12", 3, "4.9e11 possible queries"),
        ("-N 3 -K 1000 -M 1", 3, "more than"),
        ("-N 5000 -K 2 -M 1 -L 1", 3, "fixed limits"),
        ("-N 2 -M 1", 2, "-N and -K"),
        ("-N 2 -K 3 -M 3", 2, "at most K-1"),
        ("-N 2 -K 3 -M 1 --sums 0", 2, "at least 1"),
        ("-N 2 -K 3 -M 1 -q 3", 2, "q = 2"),
        ("-N 2 -K 3 -M 1 --colluding 2", 2, "no collusion"),
        ("-N 2 -K 3 -M 1 --max-ratio 1/2", 2, "at least 1"),
        ("-N 2 -K 3 -M 1 --out absent/s.csv", 2, "cannot write"),
        ("wang -N 2 -K 3 -M 1", 2, "takes a table"),
        ("examples/wang-open-rows.csv --out examples/wang-open-rows.csv", 2, "overwritten"),
    ] {
        desk.run(&format!("pircheck optimize {arguments}")).says(code, &[cause]);
    }
}

#[test]
fn only_a_private_optimum_is_compared_with_the_bounds() {
    let desk = Desk::new();
    for problem in ["-N 2 -K 2 -M 0", "examples/wang-open-rows.csv"] {
        let line = format!("pircheck optimize {problem} --max-ratio 3");
        let text = desk.run(&line).says(0, &["leaky", "not compared"]).out;
        assert!(!text.contains("the optimum is"), "{text}");
        let found = desk.run(&format!("{line} --json")).exits(0).json();
        assert!(found.get("against_paper").unwrap().is_null());
        assert!(found["paper_rate"].is_string() && found["r_star"].is_string());
    }
    // A leak is allowed here, but the optimum has none.
    let line = "pircheck optimize examples/wang-table-1.csv --max-ratio 3";
    desk.run(line).says(0, &["and private", "the optimum is above it"]);
    assert_eq!(desk.run(&format!("{line} --json")).json()["against_paper"], "equal");
}
