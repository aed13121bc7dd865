//! Nothing is guessed: each mistake gets its file, line, cell, cause and fix.

use crate::support::command::Desk;
use crate::support::{assert_has, case, refusal};

#[test]
fn each_mistake_is_placed_and_explained() {
    let clean = case("wang-two-rows.csv");
    for (from, to, parts) in [
        ("1,2,1/2,0", "1,2,0.499,0", &["line 4", "W=1, S={2}", "999/1000", "exact fractions"][..]),
        ("1,2,1/2,0", "1,2,02-Jan,0", &["line 4", "`02-Jan`", "date", "as text"]),
        ("1,2,1/2,0", "1,2,1/2/2026,0", &["line 4", "date"]),
        ("1,2,1/2,0", "1,2,46024,0", &["line 4", "date"]),
        ("1,2,1/2,0", "1,2,-1/2,0", &["line 4", "negative"]),
        ("1,2,1/2,0", "1,2,1/0,0", &["line 4", "denominator is zero"]),
        ("1,2,1/2,0", "1,2,1/2,X4.1", &["line 4", "server 1 `X4.1`", "K = 3"]),
        ("1,2,1/2,0", "1,2,1/2,X1.3", &["line 4", "L = 2"]),
        ("1,2,1/2,0", "1,2,1/2,X0.1", &["line 4", "count from 1"]),
        ("1,2,1/2,0", "1,2,1/2,X12", &["line 4", "ambiguous", "X1.2"]),
        ("1,2,1/2,0", "1,2,1/2,X_1^{(2)}", &["line 4", "like X1.2"]),
        ("1,2,1/2,0", "1,2,1/2,N/A", &["line 4", "the empty query as 0"]),
        ("1,2,1/2,0", "1,2,1/2,\"a1\n+b1\"", &["line 4", "one sum or two"]),
        ("1,2,1/2,0", "1,2,1/2,\"a1 \n -b1\"", &["line 4", "one sum or two"]),
        ("1,2,1/2,0", "1,2,1/2,#NAME?", &["line 4", "formula"]),
        ("1,2,1/2,0", "1,2,1/2,\"0", &["line 4", "quote"]),
        ("1,2,1/2,0,", "1,2,1/2,", &["line 4", "the row ends here"]),
        ("1,2,1/2,0", "1,2,1/2,0,0", &["line 4", "no heading"]),
        ("1,2,1/2,0", "1,1,1/2,0", &["line 4", "inside its own side set"]),
        ("1,2,1/2,X2", "1,2 3,1/2,X2", &["line 5", "size M = 1"]),
        ("1,2,1/2,X2", "1,3,1/2,X2", &["line 5", "one (W, S)"]),
        ("+messages", "", &["missing for W=1, S={3}", "`messages` shuffle"]),
        ("shuffle=", "shufle=", &["line 2", "did you mean `shuffle`"]),
        ("servers+", "server+", &["line 2", "did you mean `servers`"]),
        ("pircheck:", "pirchek:", &["line 2", "# pircheck:"]),
        ("K=3", "K=3 q=6", &["line 2", "not a prime power"]),
        ("K=3", "K=3 K=4", &["line 2", "K"]),
        ("K=3", "", &["K is not set"]),
        ("probability", "probabilty", &["line 3", "did you mean `probability`"]),
        ("server 3", "server 4", &["line 3", "numbered 1 to N"]),
    ] {
        let message = refusal(clean.replacen(from, to, 1));
        assert!(message.starts_with("t.csv: line"), "{message}");
        assert_has(&message, parts);
    }
    assert_has(&refusal(""), &["empty"]);
    assert_has(&refusal(b"PK\x03\x04"), &["workbook"]);
}

#[test]
fn input_past_the_limits_is_refused() {
    let clean = case("wang-two-rows.csv");
    for (from, to) in [
        ("1/2", "9".repeat(20_001)),
        ("1/2", "1e-999999999999".into()),
        ("1/2", "(".repeat(100_000) + &")".repeat(100_000)),
        (",0,", format!(",{}a1{},", "{".repeat(100_000), "}".repeat(100_000))),
        ("K=3", "K=4000000000".into()),
        ("L=2", "L=99999999999999999999".into()),
    ] {
        let message = refusal(clean.replacen(from, &to, 1));
        assert!(message.len() < 400, "{message}");
        assert_has(&message, &["limit"]);
    }
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge.csv")).unwrap().set_len(1 << 36).unwrap();
    desk.run("pircheck check huge.csv").says(2, &["limit of 1 GiB"]);
}

#[test]
fn several_mistakes_are_reported_at_once() {
    let desk = Desk::new();
    desk.write("bad.csv", case("wang-two-rows.csv").replace("1/2", "1/0").replace("X3.1", "X9.1"));
    let expected = "\
error: bad.csv: line 4, probability `1/0`: the denominator is zero; write a fraction like 1/4 (and once more, on line 5)
  |
4 | 1,2,1/0,0,X1.1+X2.1,X1.2+X2.1
  |     ^^^
error: bad.csv: line 5, server 1 `X2.1+X9.1`: there is no message 9: they count from 1 to K = 3; correct the index or K (and 2 more times, up to line 5)
  |
5 | 1,2,1/0,X2.1+X9.1,X1.1+X2.1+X9.1,X1.2+X2.1+X9.1
  |         ^^^^^^^^^
";
    let run = desk.run("pircheck check bad.csv --json").exits(2);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("", expected));
}

#[test]
fn a_mistake_on_every_row_is_reported_once_and_hides_no_later_one() {
    let rows: String = (1..=500).map(|row| format!("1,1,a{}\n", row + 1)).collect();
    let message = refusal(format!("# pircheck: K=1 L=1\nW,weight,Q1\n{rows}1,1/0,a\n"));
    assert_has(&message, &["line 3", "and 499 more times, up to line 502", "line 503"]);
    assert_eq!(message.lines().count(), 2);
}

#[test]
fn a_long_line_is_quoted_around_its_cell() {
    let (desk, long) = (Desk::new(), ["a"; 5000].join("⊕"));
    desk.write("t.csv", format!("# pircheck: K=1 L=1\nW,p,Q1,Q2,Q3\n1,1,{long},é,{long}\n"));
    let error = desk.run("pircheck check t.csv").exits(2).err;
    let [_, _, quoted, marks] = error.lines().collect::<Vec<_>>()[..] else { panic!("{error}") };
    assert_eq!(quoted.chars().position(|c| c == 'é'), marks.find('^'));
    assert!(error.len() < 800);
}
