//! `bound` and `optimize` in settings beyond replicated servers, and their certificates.

use itertools::Itertools;
use pircheck_optimize::Certificate;
use pircheck_scheme::Budget;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::command::Desk;
use crate::support::random::seeded;
use crate::support::{case, number};

fn bounds(desk: &Desk, flags: &str) -> String {
    let found = desk.run(&format!("pircheck bound --json {flags}")).exits(0).json();
    ["lower_bound", "upper_bound"].map(|name| found[name].as_str().unwrap_or("none")).join(" ")
}

#[test]
fn small_settings_have_their_known_bounds() {
    let desk = Desk::new();
    for (flags, expected) in [
        ("--graph path:4", "1/2 1/2"),
        ("--graph cycle:5", "1/3 1/3"),
        ("--graph star:4", "5/12 3/7"),
        ("--graph star:4 --pairs", "5/12 5/12"),
        ("--graph complete:4", "7/20 6/17"),
        ("--graph bipartite:2,3", "8/25 8/25"),
        ("--graph 1-2,1-2,2-3,2-3,3-4,3-4", "1/3 1/3"),
        ("--graph path:4 --privacy local", "3/4 3/4"),
        ("--graph cycle:3 -D 2", "7/9 7/9"),
        ("--graph cycle:3 -M 1", "2/3 2/3"),
        ("--graph cycle:3 -q 3", "1/2 1/2"),
        ("--graph cycle:3 --colluding 2", "1/3 11/30"),
        ("--graph cycle:3 --database-privacy", "none 4/9"),
        ("--stores 1+2+3/1+2+4/1+3+4/2+3+4", "20/41 39/68"),
        ("--stores 1+2+3/1+2+3", "4/7 4/7"),
        ("-N 2 -K 4 --wanted 1+2/1+3/1+4", "8/11 8/11"),
        ("-N 2 -K 5 -D 2 --search", "82/135 8/13"),
        ("-N 3 -K 2 --mds 2", "1/3 3/5"),
        ("-N 4 -K 2 --mds 2 --colluding 2", "1/4 8/13"),
        ("-N 3 -K 2 --database-privacy", "2/3 2/3"),
        ("-N 3 -K 2 --silent 1", "none 2/3"),
        ("-N 5 -K 2 --coalitions 1+2/2+3/3+4/4+5/1+5", "none 5/7"),
        ("-N 2 -K 2 --lengths 2,1 --prior 3/4,1/4 --search", "7/10 7/10"),
        ("-N 1 -K 4 -M 1 --privacy individual --search", "1/2 1/2"),
    ] {
        assert_eq!(bounds(&desk, flags), expected, "{flags}");
    }
}

#[test]
fn the_scheme_passes_and_the_certificate_is_confirmed() {
    let desk = Desk::new();
    desk.run("pircheck bound --graph cycle:4 --privacy local --out s.csv --certificate p.json")
        .says(0, &["The capacity is 1/2", "linear or not, of any L"]);
    desk.run("pircheck check s.csv --strict --claimed-rate 1/2").says(0, &["`pircheck bound`"]);
    desk.run("pircheck check s.csv --privacy demand").exits(1);
    desk.run("pircheck recheck p.json")
        .says(0, &["storing 1+4/1+2/2+3/3+4", "among the messages that it stores", "above 1/2"]);
    desk.run("pircheck bound --graph star:4 --pairs --proof")
        .says(0, &["together.", "Weight ", "I(", ") >= 0"]);
    desk.run("pircheck bound --graph path:3 --proof --format latex")
        .says(0, &[r"\geq 0$", r"\end{itemize}"]);
}

#[test]
fn a_table_is_told_how_far_it_is_from_the_best() {
    let desk = Desk::new();
    desk.write("coded.csv", case("general/coded-storage.csv"));
    desk.run("pircheck bound coded.csv").says(0, &["The capacity is 3/5", "coded.csv is optimal."]);
    let path = "# pircheck: K=2 L=1\nW,p,DB1,DB2,DB3\nstores,,1,1 2,2\n";
    desk.write("all.csv", format!("{path}1,1,a,0,b\n2,1,a,0,b\n"));
    desk.run("pircheck bound all.csv").says(
        0,
        &["The capacity is 2/3", "rate 1/2 (0.5), and the best scheme is 33.3333% better"],
    );
    desk.write("leaky.csv", format!("{path}1,1,a,0,0\n2,1,0,0,b\n"));
    desk.run("pircheck bound leaky.csv")
        .says(1, &["The capacity is 2/3", "leaky.csv is NOT private"]);
    desk.write("open.csv", format!("{path}1,?,a,0,0\n2,?,0,0,b\n"));
    assert_eq!(bounds(&desk, "open.csv"), "2/3 2/3");
    desk.run("pircheck optimize leaky.csv --search").says(0, &["The best rate is 2/3"]);
    assert_eq!(bounds(&desk, "wang -N 2 -K 101 -M 100"), "1 1");
}

#[test]
fn wanted_and_held_sums_are_variables() {
    let desk = Desk::new();
    let header = "# pircheck: K=2 L=1 cases=listed\nW,S,p,DB1,DB2\n";
    // Private computation has the capacity of retrieval, by Sun and Jafar (arXiv 1710.11098).
    desk.write("sums.csv", format!("{header}1,,?,0,0\n2,,?,0,0\nX1+X2,,?,0,0\n"));
    assert_eq!(bounds(&desk, "sums.csv"), "none 2/3");
    desk.write("held.csv", format!("{header}1,X1+X2,1,X1,0\n2,X1+X2,1,X1,0\n"));
    assert_eq!(bounds(&desk, "held.csv"), "1 1");
}

#[test]
fn a_statement_names_the_field_the_code_and_l_where_the_bound_depends_on_them() {
    let desk = Desk::new();
    let sums = "cases=listed\nW,p,DB1,DB2\nX1+X2,?,0,0\nX1+X3,?,0,0\nX2+X3,?,0,0";
    let part = "\nW,p,DB1,DB2\nstores,,1 2,X1.1 X2.1\n1,?,0,0\n2,?,0,0";
    let code = "\nW,p,DB1,DB2,DB3\ncode,,x1,x2,x2\n1,?,0,0,0\n2,?,0,0,0";
    for (table, parts) in [
        (format!("K=3 L=1 q=2 {sums}"), ["q=2,", "above 2/3"]),
        (format!("K=3 L=1 q=3 {sums}"), ["q=3,", "above 4/7"]),
        (format!("K=2 L=2 {part}"), ["L=2,", "above 4/7"]),
        (format!("K=2 L=4 {part}"), ["L=4,", "above 8/15"]),
        (format!("K=2 L=2 stripe=2 {code}"), ["as x1/x2/x2,", "above 4/7"]),
    ] {
        desk.write("t.csv", format!("# pircheck: {table}\n"));
        desk.run("pircheck bound t.csv --certificate p.json").exits(0);
        desk.run("pircheck recheck p.json").says(0, &parts);
    }
    desk.run("pircheck optimize --graph path:3 --costs").says(2, &["--costs is not measured"]);
}

#[test]
fn a_setting_whose_bound_would_be_false_gets_none() {
    let desk = Desk::new();
    desk.write("cache.csv", case("general/cache.csv"));
    for (flags, cause) in [
        ("cache.csv", "itself random"),
        ("--graph path:3 --max-ratio 2", "budget of leakage"),
        ("--graph path:3 --classes 1/2", "for table files"),
        ("--graph path:3 --privacy local --colluding 2", "none to a coalition"),
        ("--graph path:3 --database-privacy --search", "not for a private database"),
        ("--graph 0-1", "from 1"),
        ("-N 2 -K 3 --prior 1/2,1/2", "the number of demands is 3"),
        ("-N 3 -K 2 --mds 2 -q 5", "leave out --search"),
        ("--graph 1-1", "loop"),
        ("--graph wheel:4", "bipartite:A,B"),
        ("--graph path:3 -K 3", "the storage has 2"),
        ("--graph path:3 -M 0..1", "single numbers"),
        ("-N 2 -K 2 --wanted 1/3", "no message 3"),
        ("-N 2 -K 2 --mds 3", "from 1 to N"),
    ] {
        desk.run(&format!("pircheck bound {flags}")).says(2, &[cause]);
    }
    desk.run("pircheck bound -N 4 -K 2 --lying 1").says(0, &["left out", "--lying"]);
}

#[test]
fn a_setting_with_no_scheme_has_capacity_0() {
    let desk = Desk::new();
    for flags in ["--stores 1/3", "--graph path:3 --silent 2", "-N 1 -K 2 --database-privacy"] {
        desk.run(&format!("pircheck bound {flags} --certificate p.json"))
            .says(0, &["The capacity is 0"]);
        desk.run("pircheck recheck p.json").says(0, &["above 0"]);
    }
    desk.run("pircheck optimize --stores 1+2 --certificate p.json").says(1, &["no private scheme"]);
    desk.run("pircheck recheck p.json").says(0, &["none of the linear schemes"]);
}

#[test]
fn limits_leave_what_is_proved_standing() {
    let desk = Desk::new();
    desk.run("pircheck bound --graph complete:7").says(3, &["entropies of up to 28 variables"]);
    let found = desk.run("pircheck bound --graph star:4 -L 4 --json").exits(0).json();
    assert_eq!(
        [&found["upper_bound"], &found["lower_bound"], &found["search_past_limits"]],
        [&json!("3/7"), &json!(null), &json!(true)]
    );
}

fn is_confirmed(certificate: &Value) -> bool {
    let judged = Certificate::from_json(certificate.to_string().as_bytes())
        .and_then(|read| read.judge(&Budget::default()));
    matches!(judged, Ok(Ok(_)))
}

fn certificate(command: &str) -> Value {
    let desk = Desk::new();
    desk.run(&format!("pircheck {command} --certificate p.json")).exits(0);
    let certificate = serde_json::from_str(&desk.text("p.json")).unwrap();
    assert!(is_confirmed(&certificate), "{command}");
    certificate
}

fn edited(certificate: &Value, pointer: &str, value: Value) -> Value {
    let mut edited = certificate.clone();
    *edited.pointer_mut(pointer).expect(pointer) = value;
    edited
}

fn replaced(certificate: &Value, old: &str, new: &str) -> Value {
    assert!(certificate.to_string().contains(old), "{old}");
    serde_json::from_str(&certificate.to_string().replace(old, new)).unwrap()
}

#[test]
fn a_tampered_bound_is_not_confirmed() {
    for flags in [
        "--graph star:4 --pairs",
        "--graph cycle:3 -M 1",
        "--graph cycle:3 --database-privacy",
        "-N 3 -K 2 --mds 2",
    ] {
        let sound = certificate(&format!("bound {flags}"));
        let lower = number(sound["upper_bound"].as_str().unwrap()) * number("99/100");
        assert!(
            !is_confirmed(&edited(&sound, "/upper_bound", json!(lower.to_string()))),
            "{flags}"
        );
        assert!(!is_confirmed(&edited(&sound, "/symmetries", json!([]))), "{flags}");
        for at in 0..sound["inequalities"].as_array().unwrap().len() {
            assert!(
                !is_confirmed(&edited(
                    &sound,
                    &format!("/inequalities/{at}/multiplier"),
                    json!("0")
                )),
                "{flags}"
            );
        }
    }
    let star = certificate("bound --graph star:4 --pairs");
    let with_symmetry = |servers: Value, messages: Value| {
        let mut all = star["symmetries"].as_array().unwrap().clone();
        all.push(json!({"servers": servers, "messages": messages}));
        edited(&star, "/symmetries", json!(all))
    };
    assert!(is_confirmed(&with_symmetry(json!([1, 3, 2, 4, 5]), json!([2, 1, 3, 4]))));
    for forged in [
        with_symmetry(json!([2, 1, 3, 4, 5]), json!([1, 2, 3, 4])),
        with_symmetry(json!([1, 3, 2, 4, 5]), json!([1, 2, 3, 4])),
        with_symmetry(json!([1, 2, 2, 4, 5]), json!([1, 1, 3, 4])),
        edited(&star, "/joint_cases", json!([])),
        edited(&star, "/joint_cases/0/servers", json!([1, 2])),
        edited(&star, "/joint_cases/0/cases", json!([1, 1])),
        replaced(&star, "cases=listed", "cases=listed privacy=local"),
        replaced(&star, "cases=listed", "prior=1/2,1/6,1/6,1/6 cases=listed"),
        replaced(&star, "1 2 3 4,1,2", "1 2 3 4,1 2,2"),
    ] {
        assert!(!is_confirmed(&forged), "{forged}");
    }
}

/// Each of these adds nothing to the sum, so only the rule itself can be at fault.
#[test]
fn a_rule_that_the_setting_lacks_is_refused() {
    let sound = certificate("bound --graph cycle:3 -M 1");
    let with = |rule: Value, multipliers: [&str; 2]| {
        let mut all = sound["inequalities"].as_array().unwrap().clone();
        all.extend(multipliers.map(|multiplier| json!({"rule": rule, "multiplier": multiplier})));
        is_confirmed(&edited(&sound, "/inequalities", json!(all)))
    };
    let privacy =
        |groups: Value, of: &str| json!({"privacy": {"servers": [1], "groups": groups, "of": of}});
    let shannon = |block: u32, first: &str| json!({"shannon": {"block": block, "first": first, "second": "A1", "given": ""}});
    assert!(
        with(privacy(json!([[1, 2], [3, 4]]), "X1 A1"), ["1", "-1"])
            && with(shannon(1, "A2"), ["0", "0"])
    );
    assert!(!with(shannon(1, "A2"), ["1", "-1"]));
    for rule in [
        privacy(json!([[1, 2], [3, 4]]), "X1 A2"),
        privacy(json!([[1], [3]]), "A1"),
        shannon(0, "A2"),
        shannon(7, "A2"),
        shannon(1, "A2'"),
        shannon(1, "Z"),
        json!({"database": {"case": 1}}),
    ] {
        assert!(!with(rule.clone(), ["0", "0"]), "{rule}");
    }
    assert!(!is_confirmed(&edited(
        &sound,
        "/joint_cases",
        json!([{"servers": [1], "cases": [1, 3]}])
    )));
}

#[test]
fn a_tampered_optimum_is_not_confirmed() {
    let sound = certificate("optimize --graph star:4 --sums all");
    assert_eq!(sound["rate"], "5/12");
    let nothing = edited(&edited(&sound, "/rate", json!("0")), "/scheme", json!(null));
    let worse = certificate("optimize -N 2 -K 3 -D 2 --sums 2 -q 3 --search");
    for forged in [
        edited(&sound, "/rate", json!("3/7")),
        edited(&sound, "/prices", json!([])),
        edited(&sound, "/scheme", json!(null)),
        edited(&sound, "/class/L", json!(2)),
        edited(&sound, "/prices/0/groups", json!([[1, 2], [3]])),
        edited(&worse, "/class/sums", json!(1)),
        nothing,
    ] {
        assert!(!is_confirmed(&forged), "{forged}");
    }
}

#[test]
fn the_general_search_agrees_with_that_for_replicated_servers() {
    let desk = Desk::new();
    for (size, stores, sums) in [
        ("-K 3 -M 1 -L 1", "1..3/1..3", 1),
        ("-K 4 -M 1 -L 1 --privacy demand-and-side", "1..4/1..4", 2),
        ("-K 2 -L 2", "1+2/1+2/1+2", 1),
    ] {
        let rate = |flags: String| {
            desk.run(&format!("pircheck optimize {size} --sums {sums} {flags} --json"))
                .exits(0)
                .json()["rate"]
                .take()
        };
        assert_eq!(
            rate(format!("--stores {stores}")),
            rate(format!("-N {}", stores.split('/').count())),
            "{size}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// `optimize` shares neither the upper bound nor the early end of `bound`'s search.
    #[test]
    fn the_search_never_exceeds_the_bound(
        homes in prop::collection::vec(1u32..8, 3),
        question in prop::sample::select(&[
            "", "-M 1", "-D 2", "--privacy local", "--colluding 2", "--coalitions 1+2", "-M 1 --privacy demand-and-side",
            "-D 2 --privacy individual", "--prior 1/2,1/3,1/6 -M 1", "--lengths 1,2,1", "--wanted 1/2+3", "-q 3",
        ][..]),
    ) {
        let held = |server: u32| (1..).zip(&homes).filter(|(_, home)| *home >> server & 1 == 1).map(|(message, _)| message).join("+");
        let (desk, flags) = (Desk::new(), format!("--stores {} {question} --json", (0..3).map(held).join("/")));
        let best = desk.run(&format!("pircheck optimize --sums all {flags}")).exits(0).json();
        let found = desk.run(&format!("pircheck bound --pairs {flags}")).exits(0).json();
        let [rate, lower, upper] = [&best["rate"], &found["lower_bound"], &found["upper_bound"]].map(|value| number(value.as_str().unwrap()));
        prop_assert!(rate == lower && lower <= upper, "{flags}");
    }
}
