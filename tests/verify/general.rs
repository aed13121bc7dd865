//! Tables of the wider model, with the answers in `cases/general/expected.csv`.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::command::Desk;
use crate::support::{assert_has, case, refusal};

#[test]
fn every_general_case_has_its_expected_answer_on_every_engine_that_takes_it() {
    let (desk, expected) = (Desk::with_cases("general"), case("general/expected.csv"));
    let mut runs = [0; 4];
    for record in csv::Reader::from_reader(expected.as_bytes()).deserialize() {
        let [file, flags, answers @ .., exit]: [String; 8] = record.unwrap();
        for (engine, runs) in ["auto", "exhaustive", "orbits", "algebraic"].iter().zip(&mut runs) {
            let line = format!("pircheck check {file} {flags} --engine {engine} --max-work 3e9");
            let run = desk.run(&format!("{line} --json"));
            if *engine != "auto" && run.code >= 2 {
                continue;
            }
            let report = run.exits(exit.parse().unwrap()).json();
            let cell = |field: &str| match &report[field] {
                Value::Null => String::new(),
                value => value.to_string().replace('"', ""),
            };
            let fields = ["private", "recoverable", "rate", "database_private", "secure"];
            assert_eq!(fields.map(cell), answers, "{line}");
            *runs += 1;
        }
    }
    assert_eq!(runs, [36, 34, 30, 27]);
}

/// The command that is printed with a leak gives the witness's own probabilities.
pub fn assert_leak_is_confirmed(desk: &Desk, arguments: &str) {
    let line = format!("pircheck check {arguments}");
    let (text, report) = (desk.run(&line).exits(1).out, desk.run(&format!("{line} --json")).json());
    let command = text.lines().find(|line| line.starts_with("  pircheck distribution")).unwrap();
    let shown = desk.run(&format!("{command} --json")).exits(0).json();
    let cases = report["leak"]["cases"].as_array().unwrap();
    assert_ne!(cases[0]["probability"], cases[1]["probability"]);
    for case in cases {
        let mut secret = case.clone();
        secret.as_object_mut().unwrap().remove("probability");
        let column = shown["secrets"].as_array().unwrap().iter().position(|known| *known == secret);
        assert_eq!(
            shown["rows"][0]["probabilities"][column.unwrap()],
            case["probability"],
            "{line}"
        );
    }
}

#[test]
fn each_leak_is_shown_by_the_command_printed_with_it() {
    let desk = Desk::with_cases("general");
    desk.run("sed 's/X1+X3 | X2+X4/X1+X2 | X1+X3+X4/' individual.csv > told.csv").exits(0);
    desk.run("sed s/positions/none/ computation.csv > in-place.csv").exits(0);
    for arguments in [
        "two-demands-fixed-coefficients.csv",
        "individual.csv --privacy demand",
        "told.csv",
        "in-place.csv",
        "cache.csv --colluding 2",
        "two-coalitions.csv --coalitions 1+3",
        "triangle.csv --colluding 2",
        "invertible-three.csv --colluding 3",
    ] {
        assert_leak_is_confirmed(&desk, arguments);
    }
    desk.run("pircheck check in-place.csv").says(1, &["With `positions` added"]);
    desk.run("pircheck check invertible-three-permuted.csv")
        .says(1, &["With `bases` added", "Servers 1 and 3"]);
}

const LARGE: &str = "-K 40 -q 2305843009213693951 --format csv";

fn with_large(desk: &Desk, scheme: &str, edit: impl Fn(String) -> String) {
    let table = desk.run(&format!("pircheck table {scheme} {LARGE}")).exits(0).out;
    desk.write("sound.csv", &table);
    assert_eq!(desk.run("pircheck check sound.csv --json").exits(0).json()["engine"], "algebraic");
    desk.write("t.csv", edit(table));
}

#[test]
fn slips_are_caught_where_no_listing_reaches() {
    let (desk, star) = (Desk::new(), "star-product -N 6 --stripe 2 --colluding 3");
    with_large(&desk, star, |table| table.replace("r7.1.0", "r1.1.0"));
    assert_leak_is_confirmed(&desk, "t.csv");
    assert_leak_is_confirmed(&desk, "sound.csv --colluding 4");
    let report = desk.run("pircheck check t.csv --json").json();
    assert_eq!(report["leakage"]["guessing_factor"], Value::Null);

    // Server 3 takes the evaluation point of server 2, which alone is sent a part of the demand.
    with_large(&desk, "shamir -N 4 --colluding 2", |table| table.replace("+2*r", "+r"));
    assert_leak_is_confirmed(&desk, "t.csv");

    with_large(&desk, "symmetric -N 3", |table| table.replace("+s1", ""));
    let report = desk.run("pircheck check t.csv --json").exits(1).json();
    assert_eq!([&report["private"], &report["database_private"]], [true, false]);
    assert!(report["database_leak"]["learnt"].as_str().unwrap().contains("X2."));

    with_large(&desk, "cross-subspace -N 5 --secure 2", |table| {
        table.replace("+z2", "").replace("+4*z2", "")
    });
    let report = desk.run("pircheck check t.csv --json").exits(1).json();
    assert_eq!(report["storage_leak"], json!({"servers": [1, 2], "learnt": "X1.1"}));
}

#[test]
fn one_failing_draw_is_never_passed() {
    let desk = Desk::new();
    let check = |order: &str, coefficient: &str| {
        desk.write(
            "t.csv",
            format!("# pircheck: K=1 L=1 q={order} random=r\nW,p,Q1\n1,1,{coefficient}*X1\n"),
        );
        desk.run("pircheck check t.csv --json")
    };
    assert_eq!(
        check("2305843009213693951", "(r1+77777)").exits(3).json()["recoverable"],
        Value::Null
    );
    let refuted = &check("2305843009213693951", "r1").exits(1).json()["undecodable"];
    assert_eq!(json!([refuted["draw"], refuted["probability"]]), json!([{"r1": "0"}, null]));
    let listed = &check("101", "(r1+77)").exits(1).json()["undecodable"];
    assert_eq!(json!([listed["draw"], listed["probability"]]), json!([{"r1": "24"}, "1/101"]));
    // -1 is no square modulo 7, though no one decoder serves every draw.
    check("7", "(r1*r1+1)").exits(0);
}

#[test]
fn a_failure_to_decode_names_the_silent_servers_and_the_lost_part() {
    let desk = Desk::with_cases("general");
    desk.run("pircheck check shamir-one-liar.csv --silent 1")
        .says(1, &["does not yield X1.1", "without servers 1, 2 and 3"]);
    let report = desk.run("pircheck check computation.csv --silent 1 --json").exits(1).json();
    assert_eq!(
        json!([report["undecodable"]["silent"], report["r_star"], report["converse"]]),
        json!([[1], null, "not-applicable"])
    );
    for file in ["coded-storage", "two-demands", "triangle", "cache", "symmetric"] {
        assert!(!desk.run(&format!("pircheck check {file}.csv")).exits(0).out.contains("R*"));
    }
}

#[test]
fn a_table_that_breaks_the_model_gets_its_line_cause_and_fix() {
    let many = (1..=30)
        .chunks(5)
        .into_iter()
        .map(|names| format!("({})*", names.map(|name| format!("r{name}")).join("+")))
        .join("");
    for (settings, rows, parts) in [
        (
            "L=1",
            "stores,,1,1 2\n1,1,X1,0\n2,1,X2,0",
            ["line 5", "does not store message 2", "`stores` cell"],
        ),
        (
            "L=1 shuffle=messages",
            "stores,,1,1 2\n1,1,X1,0",
            ["line 1", "server 1 stores", "list every demand"],
        ),
        (
            "L=2 stripe=2 shuffle=messages+servers",
            "code,,x1,x2\n1,1,X1.1,0",
            ["line 1", "store different things", "drop it"],
        ),
        (
            "L=3 stripe=2 shuffle=messages",
            "code,,x1,x2\n1,1,X1.1,0",
            ["line 1", "does not divide L = 3", "multiple"],
        ),
        (
            "L=2 stripe=2 shuffle=messages",
            "code,,x1,x2\ncode,,x2,\n1,1,0,X1.2",
            ["line 5", "lacks the symbol", "fill in"],
        ),
        (
            "L=2 stripe=2 shuffle=messages",
            "code,,x1,x3\n1,1,X1.1,0",
            ["line 3", "x1 to x2", "set `stripe`"],
        ),
        ("L=1", "X1+X2,1,a,b\n1,1,a,b", ["line 2", "missing for W=2", "`cases=listed`"]),
        (
            "L=2 shuffle=messages+subpackets",
            "X1+X2,1,a1,b1",
            ["line 3", "another function", "`positions`"],
        ),
        ("L=1 q=5 shuffle=messages", "1,1,r1*X1,0", ["line 3", "no message 18", "`random=r`"]),
        (
            "L=1 q=5 random=r shuffle=messages",
            &format!("1,1,{many}X1,0"),
            ["line 3", "limit of 10000 terms", "fewer brackets"],
        ),
    ] {
        assert_has(&refusal(format!("# pircheck: K=2 {settings}\nW,p,Q1,Q2\n{rows}\n")), &parts);
    }
    for settings in ["L=1 q=3 shuffle=messages+bases", "L=2 shuffle=messages+subpackets"] {
        let table = format!("# pircheck: K=3 {settings}\nW,S,p,Q1\n1,X2+X3,1,a1+b1+c1\n");
        assert_has(&refusal(table), &["line 3", "hold another function than X2+X3", "`positions`"]);
    }
    let desk = Desk::with_cases("general");
    desk.run("pircheck check shamir.csv --lying 2")
        .says(2, &["--silent and --lying", "under N = 3"]);
    desk.run("pircheck check shamir.csv --coalitions 1+4").says(2, &["from 1 to N = 3"]);
    desk.run("pircheck check computation.csv --privacy individual").says(2, &["not of sums"]);
    desk.run("pircheck check cycle.csv --engine algebraic")
        .says(2, &["`nonzero`", "--engine auto"]);
    desk.run("mkdir db; echo a > db/a; echo b > db/b; pircheck retrieve coded-storage.csv --database db --want a --out a").says(2, &["coded storage"]);
    desk.run("pircheck optimize -N 2 -K 2 -M 0 --silent 1").says(2, &["table of rows"]);
}

#[test]
fn the_optimizer_serves_wide_tables_with_a_certificate() {
    let desk = Desk::with_cases("general");
    let masked = "r1*X1+r2*X2+s1,(r1+1)*X1+r2*X2+s1";
    desk.run("sed 's|,1/6,|,?,|' two-demands.csv > demands.csv").exits(0);
    desk.run("sed -E 's/^([123]),,1,/\\1,,?,/' triangle.csv > graph.csv").exits(0);
    desk.write("symmetric.csv", format!("# pircheck: K=2 L=1 random=r shared=s shuffle=messages download=rank\nW,p,Q1,Q2\n1,?,{masked}\n1,?,{}\n", masked.replace("+s1", "")));
    desk.write(
        "each.csv",
        "# pircheck: K=4 L=1 shuffle=messages\nW,S,p,Q1\n1 2,3 4,?,a+c|b+d\n1 2,3 4,?,a|b|c|d\n",
    );
    for (arguments, rate) in [
        ("demands.csv", json!("4/5")),
        ("graph.csv", json!("4/9")),
        ("graph.csv --colluding 2", Value::Null),
        ("symmetric.csv", json!("2/3")),
        ("symmetric.csv --database-privacy", json!("1/2")),
        ("each.csv", json!("1/2")),
        ("each.csv --privacy individual", json!("1")),
    ] {
        let run = desk.run(&format!("pircheck optimize {arguments} --certificate c.json --json"));
        assert_eq!(run.exits(i32::from(rate.is_null())).json()["rate"], rate, "{arguments}");
        desk.run("pircheck recheck c.json").says(0, &["confirmed"]);
        let mut certificate: Value = serde_json::from_str(&desk.text("c.json")).unwrap();
        certificate["rate"] = json!("7/8");
        desk.write("c.json", certificate.to_string());
        assert_ne!(desk.run("pircheck recheck c.json").code, 0, "{arguments}");
    }
}

#[test]
fn a_sweep_records_the_question_of_each_table() {
    let desk = Desk::with_cases("general");
    desk.run("pircheck sweep two-demands.csv two-coalitions.csv symmetric-without-noise.csv cross-subspace.csv --out o").says(1, &["3 verified, 1 violated"]);
    let endings = [
        ",,not-applicable,2,demand,1,,0,0,rank,,\n",
        ",1,demand,1,1+2/3+4,0,0,sums,,\n",
        ",sums,private,\n",
        ",sums,,1\n",
    ];
    assert_has(&desk.text("o/verification.csv"), &endings);
    assert_has(&desk.text("o/violations.csv"), &["database-leak", "the user learns X2.1"]);
}
