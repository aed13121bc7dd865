//! Files that users stored must open in every later release. Never regenerate `tests/stored/`.

use crate::support::command::Desk;
use crate::support::root;

#[test]
fn format_1_still_opens() {
    let desk = Desk::new();
    desk.run(&format!("cp -R '{}' stored", root().join("tests/stored/format-1").display()))
        .exits(0);
    desk.run("pircheck check stored/table.csv --claimed-rate 1/2").exits(0);
    desk.run("pircheck recheck stored/class.json").says(0, &["3/4 is the best"]);
    desk.run("pircheck recheck stored/rows.json").says(0, &["none is recoverable"]);
    desk.run("pircheck recheck stored/bound.json").says(0, &["has a rate above 23/38"]);
    let line = "pircheck merge stored/shard-1 stored/shard-2 --out o";
    desk.run(line)
        .says(1, &["2 verified, 1 violated, 2 undecided, 1 failed to run", "declined 1 point"]);
}

#[test]
fn format_2_still_opens() {
    let desk = Desk::new();
    desk.run(&format!("cp -R '{}' stored", root().join("tests/stored/format-2").display()))
        .exits(0);
    let verdict = "is private, recoverable and database-private, but NOT secure";
    desk.run("pircheck check stored/table.csv").says(1, &[verdict, "3/4", "{servers 1 and 3}"]);
    desk.run("pircheck recheck stored/rows.json").says(0, &["1 is the best rate"]);
}

#[test]
fn format_3_still_opens() {
    let desk = Desk::new();
    desk.run(&format!("cp -R '{}' stored", root().join("tests/stored/format-3").display()))
        .exits(0);
    let verdict = "is NOT private and NOT database-private, though it is recoverable and within its budget of leakage, and its rate is 7/10";
    desk.run("pircheck check stored/table.csv")
        .says(0, &[verdict, "given what a server knows", "x^2+1"]);
    desk.run("pircheck recheck stored/rows.json").says(0, &["6/7 is the best rate"]);
}

#[test]
fn the_certificates_for_a_setting_still_open() {
    let desk = Desk::new();
    desk.run(&format!("cp -R '{}' stored", root().join("tests/stored/settings").display()))
        .exits(0);
    desk.run("pircheck recheck stored/pairs.json").says(0, &["has a rate above 5/12"]);
    desk.run("pircheck recheck stored/coded.json")
        .says(0, &["with a private database", "above 1/2"]);
    desk.run("pircheck recheck stored/search.json").says(0, &["2/3 is the best rate"]);
}
