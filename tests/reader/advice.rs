//! An error leads somewhere: following it never makes a sound scheme fail.

use crate::support::command::Desk;
use crate::support::{assert_has, refusal};

fn suggested(error: &str) -> &str {
    error.lines().find(|line| line.starts_with("  pircheck ")).unwrap_or_else(|| panic!("{error}"))
}

#[test]
fn the_suggested_command_verifies_a_sound_scheme() {
    let desk = Desk::with_cases("printed");
    desk.run("for f in *.csv; do sed 1d $f > bare-$f; done; sed '/,/!d' examples/wang-table-1.csv | cut -d, -f3- > cut.csv").exits(0);
    desk.write("uniform.csv", "DB0,DB1\n0,X0\nX0,0\nX1,X0+X1\nX0+X1,X1\n");
    desk.write("minus.csv", "W,p,Q1\n1,1,a+b|a-b\n2,1,a+b|a-b\n");
    desk.write("side.csv", "W,p,Q1\n1,1,a+b\n");
    desk.write("ones.csv", desk.text("sum-per-line-weighted.csv").replace("weight", "probability"));
    for (arguments, flags, rate) in [
        (
            "sum-per-line.tex",
            "-K 2 -L 4 --demand 1 --lines sums --shuffle messages+subpackets",
            "2/3",
        ),
        ("tabular.tex", "-K 2 -L 1 --shuffle servers+messages", "2/3"),
        ("pipes.md -K 2 -L 1", "--shuffle servers+messages", "2/3"),
        ("coefficient-vectors.csv", "--vectors coefficients", "9/16"),
        (
            "bare-coefficient-vectors.csv",
            "-K 2 -L 1 -q 3 --vectors coefficients --shuffle messages",
            "9/16",
        ),
        ("bare-counted-from-zero.csv", "-K 2 -L 1 --count-from 0", "1/2"),
        (
            "bare-sum-per-line-weighted.csv",
            "-K 2 -L 4 --lines sums --shuffle messages+subpackets",
            "2/3",
        ),
        ("minus.csv", "-K 2 -L 1 -q 3", "1/2"),
        ("side.csv", "-K 2 -L 1 --side 2 --shuffle messages", "1"),
        ("ones.csv", "--lines sums", "2/3"),
        ("cut.csv", "-K 3 -L 2 --demand 1 --side 2 --shuffle servers+messages", "4/5"),
        (
            "uniform.csv",
            "-K 2 -L 1 --demand 0 --lines outcomes --count-from 0 --shuffle messages",
            "2/3",
        ),
        (
            "paper.tex --let P0=1/2,P1=1/2",
            "--table 1 -K 3 -L 2 --demand 1 --side 2 --shuffle servers+messages",
            "4/5",
        ),
    ] {
        let error = desk.run(&format!("pircheck check {arguments}")).exits(2).err;
        assert_eq!(suggested(&error), format!("  pircheck check {arguments} {flags}"));
        assert_eq!(
            desk.run(&format!("{} --json", suggested(&error))).exits(0).json()["rate"],
            rate
        );
    }
    let error = desk.run("pircheck sweep pipes.md -K 2..9 --out o").exits(2).err;
    desk.run(suggested(&error)).exits(0);
}

#[test]
fn one_error_lists_all_that_is_missing() {
    let desk = Desk::with_cases("printed");
    let parts = [
        "K is not set",
        "L is not set",
        "`P_0`, `P_1`, `i`, `j`, `k`",
        "`messages` shuffle",
        "in capitals",
        "may have a misprint",
    ];
    let error = desk.run("pircheck check paper.tex --table tab:2").says(2, &parts).err;
    assert_eq!(error.matches("error:").count(), 1);
    desk.run(&suggested(&error).replace("VALUE", "1/2")).says(1, &["private, but NOT recoverable"]);
}

#[test]
fn weight_and_note_are_offered_only_where_they_fit() {
    let table =
        |rows: &str| refusal(format!("# pircheck: K=2 L=1 shuffle=messages\nW,p,Q1\n{rows}"));
    for rows in ["1,1,a\n1,3,a|b", "1,1,a\n1,1,a|b"] {
        assert_has(&table(rows), &["`weight`"]);
    }
    for (rows, fix) in [
        ("1,1,b\n1,1,a+b", "--lines sums"),
        ("1,0.333,a\n1,0.666,a", "1/3"),
        ("1,1/2,a\n1,1/4,a", "no row is missing"),
    ] {
        assert!(table(rows).contains(fix) && !table(rows).contains("weight"), "{}", table(rows));
    }
    let headed = |heading: &str, cell: &str| {
        refusal(format!("# pircheck: K=1 L=1\nW,p,Q1,{heading}\n1,1,0,{cell}\n"))
    };
    assert_has(&headed("why", "because"), &["`note`"]);
    for heading in ["Node 2", "replica", ""] {
        assert!(!headed(heading, "a").contains("note"), "{}", headed(heading, "a"));
    }
}

#[test]
fn counting_from_zero_is_not_advised_for_the_servers_alone() {
    let message = refusal("W,p,server 0,server 1\n1,1,X1,0\n2,1,X2,0\n");
    assert!(message.contains("renumber") && !message.contains("try adding"), "{message}");
}
