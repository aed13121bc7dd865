//! Nothing is guessed: each mistake gets its file, line, cell, cause and fix.

use crate::support::command::Desk;
use crate::support::{assert_has, case, read_table};

fn refusal(text: impl AsRef<[u8]>) -> String {
    read_table(text).and_then(|table| table.into_scheme()).unwrap_err().to_string()
}

#[test]
fn each_mistake_is_placed_and_explained() {
    let clean = case("wang-two-rows.csv");
    for (from, to, parts) in [
        ("1,2,1/2,0", "1,2,0.499,0", &["line 4", "W=1, S={2}", "999/1000", "`weight`"][..]),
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
    let run =
        desk.run("pircheck check bad.csv --json").says(2, &["bad.csv: line 4", "bad.csv: line 5"]);
    assert_eq!((run.out.as_str(), run.err.lines().count()), ("", 5));
}
