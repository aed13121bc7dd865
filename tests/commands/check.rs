//! `pircheck check`, and what all commands share.

use serde_json::json;

use crate::support::command::Desk;

#[test]
fn json_has_the_documented_fields() {
    let desk = Desk::new();
    let mut report = desk
        .run("pircheck check wang -N 3 -K 3 -M 1 --probabilities 1/3,2/3 --json")
        .exits(1)
        .json();
    let bits = report["leakage"]["mutual_information_bits"].take().as_f64().unwrap();
    assert!((bits - 0.037_761_111_431_624_97).abs() < 1e-14);
    let observers = report["leakage"]["observers"].take();
    assert_eq!(
        json!([observers[2]["servers"], observers[2]["worst_ratio"], observers[3]]),
        json!([[3], "2", null])
    );
    let cases = json!([{"demand": 3, "probability": "1/18"}, {"demand": 1, "probability": "1/36"}]);
    let expected = json!({
        "format": 1, "scheme": "wang", "parameters": {"N": 3, "K": 3, "M": 1, "L": 2, "q": 2},
        "privacy": "demand", "colluding": 1, "coalitions": [], "silent": 0, "lying": 0, "download": "rank",
        "engine": "exhaustive", "confirmed": true, "status": "violated", "reason": null,
        "private": false, "recoverable": true, "rate": "3/4", "claimed_rate": null, "r_star": "3/4",
        "converse": "not-applicable", "upper_bound": "4/5", "optimal": null, "undecodable": null,
        "leak": {"servers": [1], "queries": ["X1.1+X2.1"], "cases": cases},
        "leakage": {"worst_ratio": "2", "guessing_factor": "11/9", "mutual_information_bits": null,
            "weighted_guessing_factor": null, "observers": null},
        "notes": [],
    });
    assert_eq!(report, expected);

    let report =
        desk.run("pircheck check - --json < examples/wang-table-2-as-printed.csv").exits(1).json();
    let queries = ["0", "X1.1+X3.1", "X1.2+X3.1"];
    assert_eq!(
        report["undecodable"],
        json!({"demand": 1, "side": [2], "queries": queries, "subpacket": 1, "line": 4,
 "lost": "X1.1", "silent": [], "draw": {}, "probability": "1/2"})
    );
    let report = desk
        .run("pircheck check examples/wang-table-1.csv --privacy demand-and-side --json")
        .exits(1)
        .json();
    assert!(report["leak"]["cases"][1]["side"].is_array());
}

#[test]
fn the_command_printed_with_a_leak_shows_it() {
    let desk = Desk::new();
    desk.run("sed 1,2d examples/wang-servers-in-order.csv > \"it's bare.csv\"").exits(0);
    for arguments in [
        "examples/wang-wrong-probabilities.csv",
        "examples/partition-and-code.csv --privacy demand-and-side",
        "examples/wang-table-1.csv --colluding 2",
        "\"it's bare.csv\" -K 3 -L 2 --shuffle messages",
        "wang -N 3 -K 40 -M 2 --probabilities uniform",
    ] {
        let text = desk
            .run(&format!("pircheck check {arguments}"))
            .says(1, &["NOT private", "believe"])
            .out;
        let command = text.lines().find(|line| line.contains("pircheck distribution")).unwrap();
        let shown = desk.run(&format!("{command} --format csv")).exits(0).out;
        let report = desk.run(&format!("pircheck check {arguments} --json")).json();
        let cells: Vec<_> = shown.lines().nth(1).unwrap().split(',').skip(2).collect();
        for case in report["leak"]["cases"].as_array().unwrap() {
            assert!(cells.contains(&case["probability"].as_str().unwrap()), "{shown}");
        }
    }
}

#[test]
fn impossible_parameters_name_their_rule() {
    let desk = Desk::new();
    for (arguments, rule) in [
        ("wang -N 1 -K 3 -M 1", "N >= 2"),
        ("wang -N 2 -K 1 -M 0", "K >= 2"),
        ("wang -N 2 -K 3 -M 3", "at most K-1"),
        ("wang -N 2 -K 3 -M 4294967295", "at most K-1"),
        ("wang -N 2 -K 3", "needs -M"),
        ("wang -N 3 -K 3 -M 1 -L 3", "L <= N-1"),
        ("wang -N 3 -K 3 -M 1 -L 0", "at least 1"),
        ("wang -N 3 -K 3 -M -1", "whole number"),
        ("wang -N 3 -K 4294967296 -M 1", "whole number"),
        ("wang -N 3 -K 2..5 -M 1", "`sweep`"),
        ("wang -N 3 -K 3 -M 1 -q 6", "not a prime power"),
        ("wang -N 3 -K 3 -M 1 --colluding 4", "from 1 to N = 3"),
        ("wang -N 3 -K 3 -M 1 --probabilities 1/3,1/3", "exactly 1"),
        ("wang -N 3 -K 3 -M 1 --probabilities 1", "2 values"),
        ("wang -N 3 -K 3 -M 1 --shuffle servers", "for tables"),
        ("tian -N 3 -K 3 --probabilities uniform", "for `wang`"),
        ("examples/wang-table-1.csv -K 4", "K"),
        ("examples/wang-table-1.csv --shuffle servers", "shuffle"),
        ("examples/wang-open-rows.csv", "pircheck optimize"),
        ("examples/mds-field-5.csv --engine orbits", "--engine exhaustive"),
        ("absent.csv", "cannot read absent.csv"),
        ("examples", "cannot read examples"),
    ] {
        assert_eq!(desk.run(&format!("pircheck check {arguments}")).says(2, &[rule]).out, "");
    }
}

#[test]
fn a_job_past_the_limits_is_undecided_and_never_passes() {
    let desk = Desk::new();
    let line = "pircheck check wang -N 5 -K 40 -M 3 --engine exhaustive";
    desk.run(line)
        .says(3, &["undecided", "steps", "--max-work", "--max-memory", "--engine orbits"]);
    desk.run("pircheck check wang -N 9999 -K 1000000 -M 1").says(3, &["--max-memory"]);
    desk.run("pircheck check wang -N 300 -K 3 -M 1 --colluding 150").says(3, &["more than"]);
    let servers = (1..=30).map(|server| format!(",Q{server}")).collect::<String>();
    for (messages, flag) in [(1_000_000, "--max-work"), (2, "--max-memory")] {
        desk.write(
            "t.csv",
            format!(
                "# pircheck: K={messages} L=1 shuffle=messages\nW,p{servers}\n1,1{}",
                ",a".repeat(30)
            ),
        );
        desk.run("pircheck check t.csv --colluding 6 --engine exhaustive --max-memory 256M")
            .says(3, &[flag]);
    }
    let report = desk.run(&format!("{line} --json")).exits(3).json();
    assert_eq!((&report["status"], &report["private"]), (&json!("undecided"), &json!(null)));
}

#[test]
fn a_claimed_rate_is_compared_exactly() {
    let desk = Desk::new();
    desk.run("pircheck check examples/wang-table-1.csv --claimed-rate 0.8")
        .says(0, &["as claimed"]);
    desk.run("pircheck check wang -N 3 -K 3 -M 1 --claimed-rate 5/6")
        .says(1, &["NOT the claimed 5/6"]);
}

#[test]
fn huge_fractions_are_shortened_only_in_text() {
    let desk = Desk::new();
    let text = desk
        .run("pircheck check wang -N 5 -K 1000 -M 6")
        .says(0, &["(238 digits)", "refutes R* by about", "orbits"])
        .out;
    assert!(text.lines().all(|line| line.len() < 200));
    let report = desk.run("pircheck check wang -N 5 -K 1000 -M 6 --json").json();
    assert_eq!(report["rate"].as_str().unwrap().len(), 2 * 238 + 1);
}

#[test]
fn colour_and_progress_stay_out_of_pipes() {
    let desk = Desk::new();
    let line = "pircheck check wang -N 3 -K 3 -M 1";
    let piped = desk.run(line).exits(0);
    assert!(!piped.out.contains('\x1b') && piped.err.is_empty());
    assert!(desk.run(&format!("CLICOLOR_FORCE=1 {line}")).out.contains('\x1b'));
    assert_eq!(desk.run(&format!("NO_COLOR=1 CLICOLOR_FORCE=1 {line}")).out, piped.out);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let run =
        Desk::new().run("(pircheck table wang -N 4 -K 6 -M 1 --expand; echo $? >&2) | head -n 1");
    assert_eq!((run.out.lines().count(), run.err.as_str()), (1, "0\n"));
}

#[test]
fn a_file_with_a_built_in_name_is_not_passed_over_in_silence() {
    let desk = Desk::new();
    desk.run("cp examples/leaky-two-messages.csv chor; pircheck check chor -K 2")
        .says(0, &["./chor"]);
    desk.run("pircheck check ./chor").exits(1);
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let desk = Desk::new();
    let commands = "check table distribution sweep merge schemes compare retrieve bound optimize recheck completions";
    let script = desk.run("pircheck completions bash").exits(0).out;
    for command in commands.split(' ') {
        let help = desk.run(&format!("pircheck {command} --help")).exits(0).out;
        assert!(help.split_once("Example").unwrap().1.contains(&format!("pircheck {command}")));
        assert!(script.contains(command));
    }
    desk.run("pircheck --version").says(0, &[env!("CARGO_PKG_VERSION")]);
}

#[test]
fn a_flag_of_another_command_is_not_taken_for_a_misspelling() {
    let desk = Desk::new();
    for command in ["recheck", "schemes"] {
        let run = desk.run(&format!("pircheck {command} --max-ratio=2"));
        let said = run.says(2, &["'--max-ratio' applies only to `check`", "`optimize`"]).err;
        assert!(!said.contains("--max-work"), "{said}");
    }
    desk.run("pircheck check wang --max-wrok 2").says(2, &["'--max-work'"]);
    desk.run("pircheck table wang --server 2").says(2, &["'--servers'"]);
}
