//! A verdict says what it takes for granted, and only where that bears on it.

use crate::support::command::Desk;

const SETS: &str = "checked as sets, so their sums must be sent sorted";
const LISTS: &str = "checked as lists, so their sums must be sent sorted";
const CACHE: &str = "does not cover which sub-packets or sums are cached";
const HONEST: &str = "for a user who follows the table";

#[track_caller]
fn assert_provisos(desk: &Desk, line: &str, code: i32, expected: &[&str]) {
    let run = desk.run(&format!("pircheck {line}")).exits(code);
    let text = run.out + &run.err;
    let said: Vec<_> =
        [SETS, LISTS, CACHE, HONEST].into_iter().filter(|said| text.contains(said)).collect();
    assert_eq!(said, expected, "{line}: {text}");
}

#[test]
fn a_check_has_those_of_the_properties_that_hold() {
    let desk = Desk::with_cases("general");
    desk.write("bare.csv", "# pircheck: K=2 L=1\nW,p,Q1\n1,1,a|b\n2,1,a|b\n");
    desk.write("unmasked.csv", "# pircheck: K=2 L=2 shuffle=messages\nW,p,Q1\n1,1,a1|a2\n");
    desk.run("sed 's/+subpackets//' examples/sun-jafar-2-2.csv > sun-jafar-unshuffled.csv");
    for (arguments, code, expected) in [
        ("wang -N 3 -K 3 -M 1", 0, &[][..]),
        ("sun-jafar -N 2 -K 2", 0, &[SETS]),
        ("sun-jafar -N 2 -K 2 --colluding 2", 1, &[]),
        ("bare.csv", 0, &[SETS]),
        ("bare.csv --order written", 0, &[]),
        ("bare.csv --database-privacy", 1, &[SETS]),
        ("unmasked.csv --database-privacy", 1, &[HONEST]),
        ("examples/random-bases.csv", 0, &[LISTS]),
        ("examples/private-database.csv", 0, &[HONEST]),
        ("examples/private-database.csv --database-privacy=false", 0, &[]),
        ("cache.csv", 0, &[]),
        ("cache.csv --privacy demand-and-side", 0, &[CACHE]),
        ("examples/coded-side-information.csv --privacy demand-and-side", 0, &[CACHE]),
        ("chor -N 2 -K 3 -M 1 --privacy demand-and-side", 0, &[]),
        // The hint says that the rows are private with one more shuffle.
        ("sun-jafar-unshuffled.csv", 1, &[SETS]),
    ] {
        assert_provisos(&desk, &format!("check {arguments}"), code, expected);
    }
    desk.run("pircheck check bare.csv --strict").exits(0);
}

#[test]
fn an_optimum_and_its_certificate_have_those_of_its_scheme() {
    let desk = Desk::with_cases("general");
    // Only the row that goes unused has several sums.
    desk.run("(cat examples/wang-open-rows.csv; echo '1,2,?,a1|a2|c1|c2,a1,a2') > unused.csv");
    for (problem, code, expected) in [
        ("unused.csv", 0, &[][..]),
        ("-N 1 -K 2 -M 0 -L 1 --sums 2", 0, &[SETS]),
        ("examples/sun-jafar-2-2.csv --max-ratio 2", 0, &[SETS]),
        ("examples/sun-jafar-2-2.csv --colluding 2", 1, &[]),
        ("examples/private-database.csv", 0, &[HONEST]),
        ("cache.csv --privacy demand-and-side", 0, &[CACHE]),
    ] {
        assert_provisos(&desk, &format!("optimize {problem} --certificate c.json"), code, expected);
        assert_provisos(&desk, "recheck c.json", 0, expected);
    }
}

#[test]
fn a_comparison_names_the_schemes_that_have_one() {
    let desk = Desk::new();
    assert_provisos(&desk, "compare wang tian -N 2 -K 2..3 -M 1", 0, &[]);
    let line = "pircheck compare wang kadhe sun-jafar -N 2 -K 3 -M 1 --format";
    let said = "kadhe and sun-jafar: Queries were checked as sets";
    for format in ["text", "markdown", "latex"] {
        assert!(desk.run(&format!("{line} {format}")).exits(0).out.contains(said));
    }
    let csv = desk.run(&format!("{line} csv")).exits(0);
    assert!(csv.err.contains(said) && !csv.out.contains(said));
}
