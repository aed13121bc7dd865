//! `pircheck table` and `pircheck distribution`.

use crate::support::case;
use crate::support::command::Desk;

const EXAMPLE: &str = "wang -N 3 -K 3 -M 1";

#[test]
fn the_expanded_example_is_table_one() {
    let desk = Desk::new();
    let line = format!("pircheck table {EXAMPLE} --expand --demand 1 --side 2");
    let csv = desk.run(&format!("{line} --format csv")).exits(0).out;
    assert!(csv.lines().skip(1).eq(case("wang-table-1.csv").lines().skip(2)));
    let row =
        r"$X_{2,2}+X_{3,1}$ & $X_{1,1}+X_{2,2}+X_{3,1}$ & $X_{1,2}+X_{2,2}+X_{3,1}$ & $1/8$ \\";
    desk.run(&format!("{line} --format latex")).says(0, &[r"\begin{tabular}{|c|c|c|c|}", row]);
    desk.run(&format!("{line} --format latex --notation vectors"))
        .says(0, &["$[0,2,1]$ & $[1,2,1]$ & $[2,2,1]$"]);
}

#[test]
fn every_exported_table_checks_the_same() {
    let desk = Desk::new();
    for (scheme, rate) in [
        (EXAMPLE, "4/5"),
        ("tian -N 3 -K 2", "3/4"),
        ("mds -K 3 -M 1", "1/2"),
        ("sun-jafar -N 2 -K 2", "2/3"),
    ] {
        for flags in ["", "--expand"] {
            let line =
                format!("pircheck table {scheme} {flags} --format csv | pircheck check - --json");
            assert_eq!(desk.run(&line).exits(0).json()["rate"], rate);
        }
    }
    let line = format!(
        "pircheck table {EXAMPLE} --demand 3 --side 1 --format csv | tee t.csv | pircheck check -"
    );
    desk.run(&line).exits(0);
    assert!(desk.text("t.csv").contains("3,1,1/2,0,X1.1+X3.1,X1.1+X3.2"));
}

#[test]
fn every_format_reads_back_as_the_same_table() {
    let desk = Desk::new();
    for scheme in [
        EXAMPLE,
        "wang -N 3 -K 3 -M 1 --expand --notation vectors",
        "wang -N 3 -K 4 -M 2 --demand 4 --side 1,3",
        "wang -N 2 -K 130 -M 1",
        "partition-and-code -K 200 -M 150",
        "mds -K 3 -M 1",
        "sun-jafar -N 2 -K 4",
        "examples/leaky-two-messages.csv --expand --claimed-rate 1/7",
        "examples/mds-field-5.csv",
    ] {
        let csv = desk.run(&format!("pircheck table {scheme} --format csv")).exits(0).out;
        for (format, strict) in
            [("text", ""), ("csv", "--strict"), ("markdown", "--strict"), ("latex", "--strict")]
        {
            let line = format!(
                "pircheck table {scheme} --format {format} | pircheck table - --format csv {strict}"
            );
            assert_eq!(desk.run(&line).exits(0).out, csv, "{line}");
        }
    }
}

#[test]
fn an_exported_table_keeps_the_rate_that_it_claims() {
    let desk = Desk::new();
    desk.run("sed 's/K=3/K=3 rate=5\\/6/' examples/wang-two-rows.csv > t.csv").exits(0);
    for flags in
        ["--format csv", "--format csv --expand", "--format latex", "--format markdown", ""]
    {
        desk.run(&format!("pircheck table t.csv {flags} | pircheck check -"))
            .says(1, &["NOT the claimed 5/6"]);
    }
    desk.run("sed 's,1/2,?,' t.csv > open.csv; pircheck optimize open.csv --out best.csv")
        .says(1, &["The best rate is 4/5 (0.8), NOT the claimed 5/6"]);
    desk.run("pircheck check best.csv").exits(1);
    let met = desk.run("sed 's,5/6,4/5,' open.csv | pircheck optimize - --json").exits(0).json();
    assert_eq!(met["claimed_rate"], "4/5");
}

#[test]
fn demand_and_side_choose_a_pair_where_the_table_has_its_own() {
    let desk = Desk::new();
    desk.write("bare.csv", "# pircheck: K=2 L=1 shuffle=messages\np,Q1\n1,a|a+b\n");
    desk.run("pircheck table bare.csv --demand 2 --format csv | tee own.csv")
        .says(0, &["2,,1,X1.1 | X1.1+X2.1"]);
    for own in ["cat own.csv", "pircheck table own.csv --format latex", "pircheck table own.csv"] {
        desk.run(&format!("{own} | pircheck table - --demand 1 --format csv"))
            .says(0, &["1,,1,X2.1 | X1.1+X2.1"]);
    }
    desk.run("pircheck check own.csv --demand 1").says(2, &["a column of its own"]);
    desk.run("pircheck check chor -K 2 --demand 1").says(2, &["--demand is for table files"]);
    desk.run("pircheck table wang -N 2 -K 3 -M 1 --side 3").says(2, &["needs --demand"]);
}

#[test]
fn markdown_keeps_the_bars_of_a_query_out_of_the_layout() {
    Desk::new()
        .run("pircheck table mds -K 2 -M 0 --format markdown")
        .says(0, &[r"| `X1.1 \| X1.1+X2.1` |"]);
}

#[test]
fn the_distribution_has_a_row_for_each_server_and_query() {
    let desk = Desk::new();
    let csv = desk.run(&format!("pircheck distribution {EXAMPLE} --format csv")).exits(0).out;
    assert!(csv.starts_with("server,query,W=1,W=2,W=3\n1,0,1/6,1/6,1/6\n"));
    assert_eq!(csv.lines().count(), 1 + 3 * 21);
    let one = desk
        .run(&format!("pircheck distribution {EXAMPLE} --server 2 --query '[0,2,1]' --format csv"));
    assert_eq!(one.out, "server,query,W=1,W=2,W=3\n2,X2.2+X3.1,1/24,1/24,1/24\n");
    let never =
        desk.run(&format!("pircheck distribution {EXAMPLE} --server 1 --query a1 --format csv"));
    assert!(never.out.ends_with("1,X1.1,0,0,0\n"));
    desk.run("pircheck distribution examples/leaky-two-messages.csv").says(0, &["<- differs"]);
}

#[test]
fn given_secrets_pick_columns_of_the_whole_distribution() {
    let desk = Desk::new();
    let line = "pircheck distribution examples/leaky-two-messages.csv --server 1";
    let picked = desk.run(&format!("{line} --given 2 --format csv")).exits(0).out;
    assert_eq!(picked, "server,query,W=2\n1,0,3/8\n1,X1.1,1/8\n1,X2.1,3/8\n1,X1.1+X2.1,1/8\n");
    for (scheme, given, columns) in [
        ("wang -N 2 -K 3 -M 1 --privacy demand-and-side", "--given 2:3 --given 1:2", [3, 0]),
        ("examples/graph-storage.csv", "--given 2 --given 1", [1, 0]),
        (
            "examples/leaky-two-messages.csv --privacy individual",
            "--given 'not 2' --given 1",
            [3, 0],
        ),
    ] {
        let rows = |flags| {
            let listed = desk.run(&format!("pircheck distribution {scheme} {flags} --json"));
            listed.exits(0).json()["rows"].as_array().unwrap().clone()
        };
        let mut all = rows("");
        for row in &mut all {
            row["probabilities"] =
                columns.iter().map(|&at| row["probabilities"][at].clone()).collect();
        }
        assert_eq!(rows(given), all, "{scheme}");
    }
    // Under individual privacy, the columns of different messages need not agree.
    let individual = |given| desk.run(&format!("{line} --privacy individual {given}")).exits(0).out;
    assert!(!individual("--given 1 --given 2").contains("differs"));
    assert!(individual("--given 1 --given 2 --given 'not 1'").contains("differs"));
    desk.run(&format!("{line} --given 1:2")).says(2, &["is no secret"]);
}

#[test]
fn bad_requests_name_their_cause() {
    let desk = Desk::new();
    for (line, code, cause) in [
        ("table wang -N 3 -K 3 -M 1 --demand 1", 2, "needs --side"),
        ("table wang -N 3 -K 3 -M 1 --demand 1 --side 1", 2, "inside its own side set"),
        ("table wang -N 3 -K 3 -M 1 --demand 4 --side 1", 2, "no message 4"),
        ("table sun-jafar -N 2 -K 2 --notation vectors", 2, "has no vector"),
        ("table wang -N 5 -K 30 -M 2 --expand", 3, "--max-memory"),
        ("distribution wang -N 3 -K 3 -M 1 --server 4", 2, "no server 4"),
        ("distribution wang -N 3 -K 3 -M 1 --server 0", 2, "no server 0"),
        ("distribution wang -N 3 -K 3 -M 1 --server 1,1", 2, "twice"),
        ("distribution wang -N 3 -K 3 -M 1 --query '[0,2]'", 2, "K = 3 entries"),
        ("distribution wang -N 3 -K 3 -M 1 --server 1,2 --query 0", 2, "one query for each server"),
        ("distribution wang -N 3 -K 3 -M 1 --query 0 --given 4", 2, "no message 4"),
        ("distribution wang -N 3 -K 3 -M 1 --query 0 --given 1:2", 2, "--privacy"),
        ("distribution wang -N 5 -K 30 -M 2", 3, "--max-work"),
    ] {
        desk.run(&format!("pircheck {line}")).says(code, &[cause]);
    }
}
