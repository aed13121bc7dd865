//! The optimizer under budgets of leakage, and for the secrets of format 3.

use serde_json::{Value, json};

use crate::support::command::Desk;

/// The best rate. Its certificate must hold, and so must the table that is written.
fn solved(desk: &Desk, arguments: &str) -> Value {
    let line =
        format!("pircheck optimize {arguments} --out best.csv --certificate proof.json --json");
    let rate = desk.run(&line).exits(0).json()["rate"].clone();
    desk.run("pircheck recheck proof.json").exits(0);
    assert_eq!(desk.run("pircheck check best.csv --json").exits(0).json()["rate"], rate);
    rate
}

fn tamper(desk: &Desk, from: &str, to: &str) {
    let proof = desk.text("proof.json");
    assert!(proof.contains(from), "{proof}");
    desk.write("false.json", proof.replace(from, to));
    desk.run("pircheck recheck false.json").exits(1);
}

#[test]
fn a_budget_of_guessing_buys_rate() {
    let desk = Desk::with_cases("format-3");
    for (most, rate) in [("1", "3/4"), ("11/10", "1"), ("21/20", "6/7")] {
        assert_eq!(solved(&desk, &format!("trusted-servers-open.csv --max-guessing {most}")), rate);
    }
    tamper(&desk, "max-guessing=21/20", "max-guessing=53/50");
    tamper(&desk, "max-guessing=21/20", "max-guessing=26/25");
    tamper(&desk, "trust,,,1/10,3/10,3/5", "trust,,,0,2/5,3/5");
    tamper(&desk, "\"inf\"", "\"2\"");
    // Without weights each server may be sent everything a third of the time.
    desk.run("grep -v ^trust trusted-servers-open.csv > even.csv").exits(0);
    assert_eq!(solved(&desk, "even.csv --max-guessing 7/6"), "6/7");
    assert_eq!(solved(&desk, "even.csv --max-guessing 7/6 --max-ratio 1"), "3/4");
}

#[test]
fn a_budget_on_the_database_trades_against_the_rate() {
    let desk = Desk::new();
    desk.write("t.csv", "# pircheck: K=2 L=1 shared=s shuffle=servers+messages database=private\nW,p,Q1,Q2\n1,?,0,a\n1,?,b,a+b\n1,?,s1,a+s1\n1,?,b+s1,a+b+s1\n");
    for (most, rate) in [("0", "1/2"), ("1/2", "2/3"), ("1/4", "4/7")] {
        assert_eq!(solved(&desk, &format!("t.csv --max-database-leak {most}")), rate);
    }
    tamper(&desk, "max-database-leak=1/4", "max-database-leak=1/3");
    tamper(&desk, "\"database_price\": \"1\"", "\"database_price\": \"2\"");
}

#[test]
fn open_rows_are_solved_for_each_kind_of_secret() {
    let desk = Desk::with_cases("format-3");
    for (file, rate) in [
        ("local-cycle", "1/2"),
        ("privacy-sets", "2/5"),
        ("pliable", "2/3"),
        ("pliable-with-side", "1/3"),
        ("server-knows", "1"),
        ("lengths-and-priors", "7/10"),
        ("blocks", "2/3"),
        ("signs", "2/3"),
        ("shuffled-masks", "1/2"),
        ("held-mask", "1/2"),
    ] {
        desk.run(&format!(
            "sed -E 's/,1(.[34])?,([X0])/,?,\\2/' {file}.csv > open.csv && grep -q '?' open.csv"
        ))
        .exits(0);
        assert_eq!(solved(&desk, "open.csv"), rate, "{file}");
    }
    desk.run("sed 's/,2,1,X/,2,?,X/' server-knows-and-learns.csv > open.csv").exits(0);
    let refuted =
        desk.run("pircheck optimize open.csv --certificate proof.json --json").exits(1).json();
    assert!(
        refuted["conflicts"][0]["cases"][0]["knows"].is_array()
            && refuted["feasible"] == json!(false)
    );
    desk.run("pircheck recheck proof.json").exits(0);
    desk.run("echo '1,2,2,?,X1 | X3 | X4' >> open.csv").exits(0);
    assert_eq!(solved(&desk, "open.csv"), "1/3");
    tamper(&desk, "server 1 knows", "note");
}
