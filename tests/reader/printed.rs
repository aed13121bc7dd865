//! Tables as papers and scripts print them, with the answers in `cases/printed/expected.csv`.

use crate::support::case;
use crate::support::command::Desk;

#[test]
fn every_printed_case_has_its_expected_answer() {
    let (desk, expected) = (Desk::with_cases("printed"), case("printed/expected.csv"));
    let mut cases = 0;
    for record in csv::Reader::from_reader(expected.as_bytes()).deserialize() {
        let [file, flags, exit, private, recoverable, rate, note, mentioned]: [String; 8] =
            record.unwrap();
        let (line, exit) = (format!("pircheck check {file} {flags}"), exit.parse().unwrap());
        let text = desk.run(&line).says(exit, &[&mentioned]).out;
        cases += 1;
        if exit == 2 {
            continue;
        }
        let report = desk.run(&format!("{line} --json")).exits(exit).json();
        assert_eq!(
            [report["private"].to_string(), report["recoverable"].to_string()],
            [private, recoverable],
            "{line}"
        );
        assert!(rate.is_empty() || report["rate"] == rate, "{line}");
        let kinds: Vec<_> =
            report["notes"].as_array().unwrap().iter().map(|note| &note["kind"]).collect();
        assert_eq!(kinds, Vec::from_iter(Some(&note).filter(|note| !note.is_empty())), "{line}");
        assert_eq!(
            text.lines().next().unwrap().contains("see the note"),
            !note.is_empty(),
            "{text}"
        );
    }
    assert_eq!(cases, 27);
}

#[test]
fn a_witness_is_shown_in_the_spelling_of_the_table_too() {
    let desk = Desk::new();
    for (settings, cells, typed) in [
        ("L=4", "a_4,b_4", "a_4"),
        ("L=4", "A4,B4", "A4"),
        ("L=4", "W_1(4),W_2(4)", "W_1(4)"),
        ("L=4", "$X_{1,4}$,$X_{2,4}$", "X_{1,4}"),
        ("L=4 count-from=0", "X0.3,X1.3", "X0.3"),
        ("L=4", "\"(4, 0)\",0", "(4, 0)"),
        ("L=4", "40,04", "40"),
        ("L=4 vectors=coefficients", "[0 0 0 1 0 0 0 0],0", "[0 0 0 1 0 0 0 0]"),
    ] {
        let first = if settings.contains("count-from") { 0 } else { 1 };
        let rows = format!("{first},1,{cells}\n{},1,0,0\n", first + 1);
        desk.write("t.csv", format!("# pircheck: K=2 {settings}\nW,p,Q1,Q2\n{rows}"));
        desk.run("pircheck check t.csv").says(1, &[&format!("server 1: X1.4 (your {typed})")]);
        let report = desk.run("pircheck check t.csv --json").json();
        assert_eq!(report["undecodable"]["queries_as_typed"][0], typed);
    }
}

#[test]
fn counting_from_zero_moves_every_number_but_those_of_a_vector() {
    let text = "# pircheck: K=3 L=2 count-from=0 shuffle=messages\n\
                demand;side;p;server 0;server 1\n1;2,0;1;X0.0+b1;[0,1,2]\n";
    assert_eq!(crate::support::rows_of(text), "2,1 3,1,X1.1+X2.2,X2.1+X3.2");
    let desk = Desk::with_cases("printed");
    desk.run("pircheck check counted-from-zero.csv --count-from 0")
        .says(0, &["this output counts from 1"]);
}

#[test]
fn names_take_their_values_in_probabilities_and_indices() {
    let desk = Desk::new();
    for (probability, values, expected) in [
        ("p(1-p)", "p=1/3", "2/9"),
        (r"${P_0}/{2}$", "P0=1/2", "1/4"),
        ("P0 P_{1}^2", "P_{0}=1/2,P_1=1-P_0", "1/8"),
        (r"\frac{\alpha}{N^{K-1}}", "alpha=1,N=3,K=3", "1/9"),
        ("2pq", "p=1/4,q=1/3", "1/6"),
        ("p*P", "p=1/2,P=1/3", "1/6"),
        ("1-eps", "eps=25%", "3/4"),
    ] {
        let rows = format!("i,{{j}},{probability},X_{{i+1,2}}+a_i\ni,j,1-({probability}),0\n");
        desk.write("t.csv", format!("# pircheck: K=3 L=2 shuffle=messages\nW,S,p,Q1\n{rows}"));
        desk.run(&format!("pircheck table t.csv --format csv --let '{values}' --let i=2,j=1"))
            .says(0, &[&format!("2,1,{expected},X1.2+X3.2")]);
    }
    for (weight, values, cause) in [
        ("1/2p", "p=1", "add brackets"),
        (r"1\frac12", "p=1", "side by side"),
        ("2e+2", "e=3", "the name or an exponent"),
        ("p^p", "p=1/2", "whole number"),
        ("p-1", "p=1/2", "negative"),
        ("p^99999999", "p=2", "limit"),
        ("p", "p=1,p=2", "another value"),
        ("p", "p", "a name, `=` and a value"),
        ("p", "P=1", "no value for `p`"),
    ] {
        desk.write("t.csv", format!("# pircheck: K=1 L=1\nW,weight,Q1\n1,{weight},a\n"));
        desk.run(&format!("pircheck check t.csv --let {values}")).says(2, &[cause]);
    }
}

#[test]
fn lines_are_sums_or_outcomes_only_when_that_is_said() {
    use crate::support::{assert_has, refusal, rows_of};
    let table = |lines: &str| {
        format!("# pircheck: K=2 L=1 {lines}\nW,Q1,Q2\n1,a,0\n1,b,a+b\n2,b,\n2,a,b\n")
    };
    assert_has(&refusal(table("")), &["--lines sums", "--lines outcomes"]);
    assert!(rows_of(table("lines=outcomes")).starts_with("1,,1/2,X1.1,0\n1,,1/2,X2.1,X1.1+X2.1\n"));
    let merged = "1,,1,X1.1 | X2.1,X1.1+X2.1\n2,,1,X1.1 | X2.1,X2.1";
    assert_eq!(rows_of(table("lines=sums")), merged);
    assert_eq!(
        rows_of(table("lines=sums").replace("\n1,b", "\n,b").replace("\n2,a", "\n,a")),
        merged
    );
    assert_has(&refusal(table("lines=outcomes").replace("\n1,b", "\n,b")), &["line 4", "blank"]);
    let weighted = "# pircheck: K=1 L=1 lines=sums\nW,weight,Q1\n1,1,a\n,,a\n,2,a\n";
    assert_has(&refusal(weighted), &["line 5", "1 or blank"]);
}
