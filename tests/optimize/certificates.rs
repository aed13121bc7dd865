//! `recheck` rejects each kind of false certificate, for the right reason.

use itertools::Itertools;
use pircheck_optimize::{Certificate, Judgement, recheck};
use pircheck_scheme::Limits;
use serde_json::{Value, json};

use crate::support::command::Desk;
use crate::support::{assert_has, case};

fn certificate(arguments: &str) -> Value {
    let desk = Desk::new();
    desk.run(&format!("pircheck optimize {arguments} --certificate c.json"));
    serde_json::from_str(&desk.text("c.json")).unwrap()
}

fn judge(certificate: &Value) -> String {
    let certificate = Certificate::from_json(certificate.to_string().as_bytes()).unwrap();
    match recheck(&certificate, &Limits::default()).unwrap() {
        Judgement::Confirmed(statement) => format!("confirmed: {statement}"),
        Judgement::Rejected(reason) => reason,
    }
}

#[track_caller]
fn assert_judged(original: &Value, changes: &[(&str, Value)], reason: &str) {
    let mut tampered = original.clone();
    for (pointer, value) in changes {
        *tampered.pointer_mut(pointer).unwrap() = value.clone();
    }
    assert_has(&judge(&tampered), &[reason]);
}

fn lines(text: &str) -> Value {
    json!(text.lines().collect_vec())
}

const NOT_BEST: &str = "do not prove that nothing is better";
const NOT_NONE: &str = "do not prove that there is no private scheme";
const NO_CANDIDATE: &str = "not one of the problem's candidates";

#[test]
fn each_part_of_a_class_certificate_is_checked() {
    let original = certificate("-N 3 -K 3 -M 1");
    let prices = |a: &str, b: &str| json!([{"demand": 1, "price": a}, {"demand": 3, "price": b}]);
    let condition = |query: &str, prices: Value| json!([{"servers": [1], "queries": [query], "prices": prices}]);
    for (changes, reason) in [
        (vec![], "confirmed: among the linear schemes with at most 1 sum"),
        (vec![("/rate", json!("5/6"))], "rate is 4/5, not the stated 5/6"),
        (vec![("/rate", json!("3/4"))], "rate is 4/5, not the stated 3/4"),
        (vec![("/rate", json!("0"))], "not the stated 0"),
        (vec![("/rate", json!(null))], "must come together"),
        (vec![("/scheme", json!(null))], "must come together"),
        (vec![("/rate", json!(null)), ("/scheme", json!(null))], NOT_NONE),
        (
            vec![("/scheme", lines(&case("wang-faster-but-leaky.csv"))), ("/rate", json!("6/7"))],
            "not private enough",
        ),
        (vec![("/scheme", lines(&case("wang-table-2-as-printed.csv")))], "not recoverable"),
        (
            vec![("/scheme", lines(&case("wang-two-rows.csv").replace("1/2", "1/3")))],
            "add up to 2/3",
        ),
        (
            vec![("/scheme", lines(&case("wang-two-rows.csv").replace(",0,", ",a1|a2,")))],
            NO_CANDIDATE,
        ),
        (vec![("/scheme", lines(&case("leaky-two-messages.csv")))], NO_CANDIDATE),
        (vec![("/problem/candidates/class/K", json!(4))], NO_CANDIDATE),
        (vec![("/problem/candidates/class/sums", json!(2))], NOT_BEST),
        (vec![("/problem/max_ratio", json!("2"))], "not balanced"),
        (vec![("/problem/privacy", json!("demand-and-side"))], "not private enough"),
        (vec![("/dual", json!([]))], NOT_BEST),
        (vec![("/dual", condition("a1+b1", prices("-1", "1")))], NOT_BEST),
        (vec![("/dual", condition("a1+b1", prices("-1000", "999")))], "not balanced"),
        (vec![("/dual", condition("a1+d1", prices("-1", "1")))], "no message 4"),
        (vec![("/dual/0/prices/0/demand", json!(0))], "W=0 is no secret"),
        (vec![("/dual/0/prices/0/price", json!("1/0"))], "denominator"),
        (vec![("/dual/0/servers", json!([4]))], "no server 4"),
        (vec![("/dual/0/queries", json!([]))], "a query for each"),
    ] {
        assert_judged(&original, &changes, reason);
    }
}

#[test]
fn a_true_scheme_that_is_not_the_best_is_rejected() {
    let original = certificate("-N 2 -K 3 -M 1 --sums 3");
    let kadhe = Desk::new().run("pircheck table kadhe -N 2 -K 3 -M 1 -L 1 --format csv").out;
    assert_judged(
        &original,
        &[("/scheme", lines(&kadhe)), ("/rate", json!("2/3"))],
        "bound the download by 4/3, not 3/2",
    );
    let none = certificate("-N 1 -K 3 -M 1");
    assert_judged(&none, &[], "confirmed");
    assert_judged(&none, &[("/dual", json!([]))], NOT_NONE);
    assert_judged(&none, &[("/problem/candidates/class/sums", json!(2))], NOT_NONE);
    assert_judged(&none, &[("/problem/candidates/class/N", json!(2))], NOT_NONE);
}

#[test]
fn each_part_of_a_rows_certificate_is_checked() {
    let original = certificate("examples/wang-open-rows.csv --max-ratio 2");
    let rows = case("wang-two-rows.csv").replace("1/2", "?");
    let pointer = "/problem/candidates/rows";
    for (changes, reason) in [
        (vec![], "6/7 is the best rate of those that hide W up to a likelihood ratio of 2"),
        (vec![("/scheme", lines(&case("wang-two-rows.csv"))), ("/rate", json!("4/5"))], NOT_BEST),
        (
            vec![("/scheme", lines(&case("wang-table-1.csv"))), ("/rate", json!("4/5"))],
            NO_CANDIDATE,
        ),
        (vec![("/problem/max_ratio", json!("1"))], "worst ratio is 2"),
        (vec![("/problem/max_ratio", json!("3"))], "not balanced"),
        (vec![("/problem/colluding", json!(2))], "not private enough"),
        (vec![(pointer, lines(&format!("{rows}1,2,?,0,a1,a2\n")))], NOT_BEST),
        (vec![(pointer, lines(&rows.replacen('?', "1/2", 1)))], NO_CANDIDATE),
        (
            vec![(pointer, lines(&format!("{rows}1,2,1/9,X2.1+X3.1,a1+b1+c1,a2+b1+c1\n")))],
            "confirmed: among the mixes of the 3 given rows (1 of fixed probability; shuffles: servers+",
        ),
        (
            vec![(pointer, lines(&format!("{rows}1,2,1/2,X2.1+X3.1,a1+b1+c1,a2+b1+c1\n")))],
            NO_CANDIDATE,
        ),
        (vec![(pointer, lines(&rows.replace("+subpackets", "")))], NO_CANDIDATE),
        (vec![("/dual", json!([]))], NOT_BEST),
        (vec![("/rate", json!(null)), ("/scheme", json!(null))], NOT_NONE),
    ] {
        assert_judged(&original, &changes, reason);
    }
    let none = certificate("examples/wang-open-rows.csv --colluding 2");
    assert_judged(&none, &[], "none is recoverable and hides W from any 2 servers");
    assert_judged(&none, &[("/dual", json!([]))], NOT_NONE);
    assert_judged(
        &none,
        &[(pointer, lines(&format!("{rows}1,2,?,a1|a2|b1|b2|c1|c2,0,0\n")))],
        NOT_NONE,
    );
}

/// The prices of a stricter question would prove that the best scheme for this one does not exist.
#[test]
fn a_condition_on_servers_that_do_not_collude_proves_nothing() {
    let mut none = certificate("examples/wang-open-rows.csv --coalitions 1+2");
    assert_judged(&none, &[], "confirmed");
    none["problem"] = certificate("examples/wang-open-rows.csv")["problem"].clone();
    assert_judged(&none, &[], "at most T = 1 servers");
}

/// Two of the three dealings give a server the same view of a row, and that must count twice.
#[test]
fn a_view_is_priced_as_often_as_it_occurs() {
    let desk = Desk::new();
    let rows = "1,,?,X1,0,0\n1,,?,X1+X2,X2,X2\n1,,?,X1+X2,X2,0\n1,,?,X1+X2,X1+X2,X2";
    desk.write(
        "t.csv",
        format!("# pircheck: K=2 L=1 shuffle=servers+messages\nW,S,p,Q1,Q2,Q3\n{rows}\n"),
    );
    desk.write("u.csv", "# pircheck: K=2 L=1 cases=listed\nW,S,p,Q1\n1,,?,a\n1,,?,a|b\n2,,?,b\n2,,?,a|b\n2,1,?,a+b\n2,1,?,a|b\n");
    for (file, rate) in [("t.csv", "2/3"), ("u.csv", "1/2")] {
        desk.run(&format!("pircheck optimize {file} --certificate c.json")).says(0, &[rate]);
        desk.run("pircheck recheck c.json").says(0, &["confirmed", rate]);
    }
}

#[test]
fn the_command_tells_false_from_unreadable_from_undecided() {
    let desk = Desk::new();
    let text = certificate("-N 2 -K 3 -M 1").to_string();
    for (content, code, cause) in [
        (text.clone(), 0, "confirmed"),
        (text.replace("3/4", "4/5"), 1, "FALSE"),
        (text[..text.len() / 2].into(), 2, "not a certificate"),
        (text.replace("\"format\":1", "\"format\":2"), 2, "format 2"),
        (text.replace("\"rate\"", "\"rate\":\"1\",\"rate\""), 2, "duplicate"),
        (text.replace("\"rate\":\"3/4\",", ""), 2, "missing field `rate`"),
        (text.replace("\"dual\"", "\"outcomes\":[],\"dual\""), 2, "unknown field"),
        (text.replace("\"K\":3", "\"K\":0"), 2, "at least 1"),
        ("[".repeat(100_000), 2, "not a certificate"),
    ] {
        desk.write("c.json", content);
        desk.run("pircheck recheck c.json").says(code, &[cause]);
    }
    desk.write(
        "c.json",
        text.replace("\"2/3\"", &format!("\"{}/{}\"", "7".repeat(19_000), "3".repeat(18_999))),
    );
    desk.run("pircheck recheck c.json --max-work 1e8").says(3, &["--max-work"]);
    desk.write("c.json", text);
    desk.run("pircheck recheck c.json --max-work 20000").says(3, &["--max-work"]);
}

#[test]
fn a_number_past_a_limit_leaves_a_true_certificate_undecided() {
    let desk = Desk::new();
    desk.run("pircheck optimize examples/wang-open-rows.csv --certificate p.json").exits(0);
    let certificate: serde_json::Value = serde_json::from_str(&desk.text("p.json")).unwrap();
    let zeros = "0".repeat(20_001);
    for (pointer, from) in [
        ("/dual/0/prices/0/price", "/"),
        ("/rate", "/"),
        ("/problem/max_ratio", ""),
        ("/scheme/2", "1/"),
        ("/dual/0/queries/0", ""),
    ] {
        let mut padded = certificate.clone();
        let part = padded.pointer_mut(pointer).unwrap();
        let text = part.as_str().unwrap();
        // Leading zeros change no value.
        *part = match (text.contains(from), text.starts_with('X')) {
            (_, true) => format!("{zeros}1*{text}"),
            (true, _) => text.replacen(from, &format!("{from}{zeros}"), 1),
            (false, _) => format!("{text}/{zeros}1"),
        }
        .into();
        desk.write("long.json", padded.to_string());
        desk.run("pircheck recheck long.json").says(3, &["undecided", "limit"]);
    }
}
