//! Tables of format 3, with the answers in `cases/format-3/expected.csv`.

use serde_json::{Value, json};

use super::general::assert_leak_is_confirmed;
use crate::support::command::Desk;
use crate::support::{assert_has, case, notes_on, refusal};

fn cell(report: &Value, path: &str) -> String {
    let value =
        report.pointer(&format!("/{}", path.replace('.', "/"))).unwrap_or_else(|| panic!("{path}"));
    value.as_f64().map_or(value.to_string().replace('"', ""), |bits| format!("{bits:.6}"))
}

#[test]
fn every_case_has_its_expected_answer_on_every_engine_that_takes_it() {
    let (desk, expected) = (Desk::with_cases("format-3"), case("format-3/expected.csv"));
    let mut runs = [0; 5];
    for record in csv::Reader::from_reader(expected.as_bytes()).deserialize() {
        let [file, flags, exit, private, recoverable, rate, others]: [String; 7] = record.unwrap();
        let fields = format!("private={private} recoverable={recoverable} rate={rate} {others}");
        for (engine, runs) in
            ["auto", "exhaustive", "orbits", "algebraic", "reference"].iter().zip(&mut runs)
        {
            let line =
                format!("pircheck check {file} {flags} --engine {engine} --max-work 3e9 --json");
            let run = desk.run(&line);
            if *engine != "auto" && run.code >= 2 {
                continue;
            }
            let report = run.exits(exit.parse().unwrap()).json();
            for (path, value) in
                fields.split_whitespace().map(|field| field.split_once('=').unwrap())
            {
                assert_eq!(cell(&report, path), value, "{line}: {path}");
            }
            *runs += 1;
        }
    }
    assert_eq!(runs, [28, 27, 17, 28, 25]);
}

#[test]
fn each_leak_is_shown_by_the_command_printed_with_it() {
    let desk = Desk::with_cases("format-3");
    desk.run("sed '/^class 1,,1.4,X3/s/X3,X1+X3/0,X1/' pliable.csv > told.csv").exits(0);
    for arguments in [
        "local-cycle.csv --privacy demand",
        "privacy-sets-too-wide.csv",
        "server-knows-and-learns.csv",
        "blocks-too-small.csv",
        "told.csv",
        "weakly-private.csv --server 2",
    ] {
        assert_leak_is_confirmed(&desk, arguments);
    }
}

#[test]
fn each_new_shuffle_and_setting_is_needed_by_its_scheme() {
    let desk = Desk::with_cases("format-3");
    for (file, edit, failure) in [
        ("signs.csv", "s/+signs//", "NOT private"),
        ("shuffled-masks.csv", "s/+shared//", "NOT private"),
        ("held-mask.csv", "s/^1,s2,/1,s3,/", "NOT recoverable"),
        ("lengths-and-priors.csv", "s/lengths=8,4/lengths=8,5/", "NOT recoverable"),
        ("blocks.csv", "s/X1.3+X2.2/X1.3+X2.1/", "NOT private"),
        ("local-cycle.csv", "s/X1.1,X1.1+X2.1,X2.2/X1.1,X2.1,X2.2/", "NOT private"),
        (
            "server-knows.csv",
            "s/server 1 knows,server 2 knows/server 2 knows,server 1 knows/",
            "NOT private",
        ),
        ("shamir-gf4.csv", "s/(g+1)/0/g", "NOT private"),
    ] {
        desk.run(&format!("sed '{edit}' {file} | pircheck check -")).says(1, &[failure]);
    }
}

#[test]
fn the_first_sentence_names_the_secret_and_never_calls_a_leak_private() {
    let desk = Desk::with_cases("format-3");
    for (arguments, words) in [
        ("local-cycle.csv", "the secret is local"),
        ("privacy-sets.csv", "`hides` cell"),
        ("pliable.csv", "the secret is the class"),
        ("server-knows.csv", "given what a server knows of S"),
        ("held-mask.csv --privacy demand-and-side", "(W, S)"),
        ("trusted-servers.csv --server 3 --max-guessing 21/20", "private against server 3 alone"),
        (
            "trusted-servers.csv --max-guessing 21/20",
            "is NOT private, though it is recoverable and within its budget of leakage, and its rate is 6/7",
        ),
    ] {
        let text = desk.run(&format!("pircheck check {arguments}")).exits(0).out;
        assert_has(text.lines().next().unwrap(), &[words]);
    }
    let text = desk.run("pircheck check weakly-private.csv --max-ratio 9").exits(0).out;
    assert!(
        !text.replace("NOT private", "").replace("weakly-private", "").contains("private"),
        "{text}"
    );
    assert_has(&text, &["0.200636 bits, at server 2", "at most a worst ratio of 9"]);
}

#[test]
fn a_budget_replaces_only_the_property_that_it_measures() {
    let desk = Desk::with_cases("format-3");
    for (flags, code) in [
        ("--max-database-leak 1", 1),
        ("--max-ratio 3 --database-privacy", 1),
        ("--max-ratio 3 --database-privacy --max-database-leak 1/8", 0),
        ("--max-ratio 3 --silent 1", 1),
        ("--max-ratio 3 --max-guessing 124/100", 1),
        ("--max-guessing 5/4", 0),
    ] {
        desk.run(&format!("pircheck check leaks-both-ways.csv {flags}")).exits(code);
    }
    // The witness of the algebraic engine can refute a budget, but only a listing can confirm one.
    let table = "# pircheck: K=2 L=1 q=2305843009213693951 random=r order=written shuffle=messages\nW,p,Q1\n1,2/3,X1 | r1*X2\n1,1/3,r1*X2 | X1\n";
    desk.write("t.csv", table);
    desk.run("pircheck check t.csv --max-ratio 100").says(1, &["the worst ratio inf is above 100"]);
    desk.run("pircheck check t.csv --max-guessing 2").says(3, &["to measure how much"]);
}

#[test]
fn no_bound_is_given_for_a_question_that_no_proof_covers() {
    let desk = Desk::with_cases("format-3");
    desk.run("pircheck table sun-jafar -N 2 -K 2 --format csv > t.csv").exits(0);
    assert_eq!(desk.run("pircheck check t.csv --json").json()["optimal"], true);
    for arguments in [
        "t.csv --server 1",
        "t.csv --max-ratio 2",
        "t.csv --max-guessing 2",
        "t.csv --privacy local",
        "lengths-and-priors.csv",
        "pliable.csv",
        "server-knows.csv",
        "blocks.csv",
        "signs.csv --prior 1/3,2/3",
    ] {
        let report = desk.run(&format!("pircheck check {arguments} --json")).exits(0).json();
        assert_eq!(
            json!([report["upper_bound"], report["optimal"], report["r_star"]]),
            json!([null, null, null]),
            "{arguments}"
        );
    }
}

#[test]
fn where_privacy_is_undecided_decoding_and_the_rate_are_still_reported() {
    let desk = Desk::with_cases("format-3");
    let line = "pircheck check - --engine reference";
    let report = desk.run(&format!("{line} --json < blocks.csv")).exits(3).json();
    assert_eq!(
        json!([report["status"], report["private"], report["recoverable"], report["rate"]]),
        json!(["undecided", null, true, "2/3"])
    );
    desk.run(&format!("{line} < blocks.csv")).says(3, &["it is recoverable and its rate is 2/3"]);
    desk.run(&format!("sed 's/X1.1 | //' blocks.csv | {line}"))
        .says(3, &["NOT recoverable", "does not yield X1.1"]);
}

#[test]
fn a_table_that_leaves_nothing_to_hide_gets_a_note() {
    let rows = "1,1,a,0\n2,1,0,b\n";
    for (settings, row) in [("privacy=local", "stores,,1,2\n"), ("", "hides,,1,2\n")] {
        let table = format!("# pircheck: K=2 L=1 {settings}\nW,p,Q1,Q2\n{row}{rows}");
        assert_eq!(notes_on(table), ["4 one-secret"]);
    }
    assert_eq!(
        notes_on("# pircheck: K=2 L=1 shuffle=messages\nW,S,Q1 knows,p,Q1\n1,2,2,1,a\n"),
        ["3 one-secret"]
    );
    assert_eq!(
        notes_on("# pircheck: K=2 L=1 classes=1+2\nW,p,Q1\nclass 1,1,a\n"),
        ["3 one-secret"]
    );
    assert!(notes_on(format!("# pircheck: K=2 L=1\nW,p,Q1,Q2\nhides,,1,all\n{rows}")).is_empty());
    let desk = Desk::new();
    desk.write("t.csv", format!("# pircheck: K=2 L=1\nW,p,Q1,Q2\nhides,,1,all\n{rows}"));
    desk.run("pircheck check t.csv --server 1").says(0, &["nothing could leak"]);
}

#[test]
fn bad_input_gets_its_cause() {
    let both = "1,,1,X1.1,0\n2,,1,X2.1,0";
    for (settings, rows, cause) in [
        ("q=4 modulus=x^2+1", both, "irreducible"),
        ("prior=1/2,1/3", both, "adds up to 5/6"),
        ("prior=1,0", both, "positive"),
        ("prior=1/2,1/4,1/4", both, "the number of demands is 2"),
        ("prior=1/4,3/4 shuffle=messages", "1,,1,X1.1,0", "equally likely"),
        ("lengths=4,2", "1,,1,X2.3,0", "message 2 ends at X2.2"),
        ("lengths=4,2", "1,X2.3,1,0,0\n2,X1.1,1,0,0", "message 2 ends at X2.2"),
        ("lengths=4,2 cases=listed", "X1+X2,,1,0,0", "different lengths"),
        ("lengths=3,2", both, "the largest must be L = 4"),
        ("lengths=4,2,1", both, "3 lengths for K = 2"),
        ("lengths=4,2 shuffle=messages", "1,,1,X1.1,0", "another length"),
        ("lengths=4,2 shuffle=positions", both, "past the end"),
        ("classes=1+2/2", "class 1,,1,0,0", "overlap in message 2"),
        ("classes=1/2", both, "write it as `class 1`"),
        ("classes=1/2", "class 1,,1,0,0", "missing for W=class 2"),
        ("classes=1/2", "class 3,,1,0,0", "no class 3"),
        ("", "class 1,,1,0,0", "no class is set"),
        ("blocks=1..3/3..4", both, "overlap in sub-packet 3"),
        ("blocks=1..2/4", both, "sub-packet 3 is in no block"),
        (
            "blocks=1..2/3..4 shuffle=subpackets",
            "stores,,,X1.1..3 2,1 2\n1,,1,0,0\n2,,1,0,0",
            "the block 3..4 of message 1 only in part",
        ),
        ("", "stores,,,X1.2..3,1 2\n1,,1,X1.1,0", "does not store X1.1"),
        ("shuffle=messages", "stores,,,X1.1 X2.2,1 2\n1,,1,0,0", "not alike"),
        ("shuffle=servers", "stores,,,X1.1 2,1 2\n1,,1,0,0\n2,,1,0,0", "store different things"),
        ("shuffle=shared", both, "declare their letter"),
        ("shared=s", "1,X2.1+s1,1,0,0", "mixes"),
        ("", "hides,,,1 2,\n1,,1,0,0", "this is blank"),
        ("privacy=local", "hides,,,all,all\n1,,1,0,0\n2,,1,0,0", "remove one of them"),
        ("", "trust,,,1/2,1/3\n1,,1,0,0\n2,,1,0,0", "add up to 5/6"),
    ] {
        let table = format!(
            "# pircheck: K=2 L=4 {settings}\ndemand,side,probability,server 1,server 2\n{rows}\n"
        );
        assert_has(&refusal(table), &[cause]);
    }
    let desk = Desk::with_cases("format-3");
    for (arguments, cause) in [
        ("local-cycle.csv --colluding 2", "none to a coalition"),
        ("privacy-sets.csv --server 1,2", "`hides` row"),
        ("server-knows.csv --coalitions 1+2", "`knows` column"),
        ("trusted-servers.csv --colluding 2", "no weight for a coalition"),
        ("pliable.csv --database-privacy", "a class leaves that open"),
        ("pliable.csv --privacy local", "one message"),
        ("signs.csv --max-ratio 1/2", "at least 1"),
        ("signs.csv --server 3", "from 1 to N = 2"),
    ] {
        desk.run(&format!("pircheck check {arguments}")).says(2, &[cause]);
    }
}

#[test]
fn a_sweep_has_columns_for_a_budget_and_the_costs_only_when_asked() {
    let desk = Desk::with_cases("format-3");
    let sweep = "pircheck sweep --command 'cat weakly-private.csv' -N 2 -K 3 -M 0";
    desk.run(&format!("{sweep} --out plain")).exits(1);
    assert!(desk.text("plain/verification.csv").contains(",secure\n"));
    desk.run(&format!("{sweep} --max-ratio 9 --costs --out o")).says(0, &["1 are NOT private"]);
    assert_has(
        &desk.text("o/verification.csv"),
        &[
            "max-ratio,costs,within_budget,worst_ratio",
            ",verified,false,true,16/23,",
            ",2,2,3.505313,0,2\n",
        ],
    );
}
