//! Short tables that stand for huge jobs. Each gets its answer, or is refused before the work.

use itertools::Itertools;

use crate::support::command::Desk;

/// The estimate's words, which a job that ran into the limit does not have.
const FORESEEN: &str = "needs about";

/// A table of one row, for as many servers as there are `queries`.
fn desk_with(settings: &str, case: &str, queries: &[&str]) -> Desk {
    let (desk, servers) = (Desk::new(), (1..=queries.len()).map(|n| format!("Q{n}")).join(","));
    let row = format!("{case},1,{}", queries.join(","));
    desk.write("t.csv", format!("# pircheck: {settings}\nW,S,p,{servers}\n{row}\n"));
    desk
}

#[test]
fn latex_that_stands_for_much_is_read_or_refused_within_its_memory() {
    let table = |before: &str, cell: &str| {
        format!(
            "% pircheck: K=1 L=1\n{before}\\begin{{tabular}}{{cc}} W & DB1 \\\\ 1 & a{cell} \\end{{tabular}}"
        )
    };
    let doubling =
        ('a'..='r').map(|c| format!(r"\def\m{c}{{\m{0}\m{0}}}", (c as u8 + 1) as char)).join("");
    let floats = format!(r"\begin{{table}}{}", r"\caption{\ma}".repeat(100)).repeat(30);
    let desk = Desk::new();
    for (text, code, part) in [
        (table("", &"&".repeat(200_000)), 2, "limit of 100000 cells"),
        (table("", &r"\\".repeat(200_000)), 0, "private"),
        (table("", &"{} ".repeat(300_000)), 0, "private"),
        (table(&(r"\ifx\def\z{}".repeat(100_000) + &r"\fi".repeat(100_000)), ""), 0, "private"),
        (table(&format!(r"{doubling}\def\ms{{x}}{floats}"), ""), 2, "limit of 1000000 tokens"),
        (table("", &r"\\ 1 & a".repeat(200_000)), 3, "--max-memory"),
        ("W|DB1\n-|-\n".to_owned() + &"1|a\n".repeat(500_000), 3, "--max-memory"),
    ] {
        desk.write("t.tex", text);
        desk.run("pircheck check t.tex --max-memory 64MiB").says(code, &[part]);
    }
}

fn held_sums() -> String {
    (2..202).map(|message| format!("X{message}+X{}", message + 1)).join("|")
}

fn subpackets(message: u32, last: u32) -> String {
    (1..=last).map(|at| format!("X{message}.{at}")).join("|")
}

#[test]
fn whole_messages_are_not_written_out_at_every_position() {
    let settings = "K=1000 L=1000000 cases=listed database=private";
    let (holding, wanting) = (format!("1,{}", held_sums()), format!("{},", (1..=200).join(" ")));
    for (case, query, lost, is_database_private) in [
        (&holding[..], "X1.1+X2.1+X4.1", "X1.2", true),
        (&holding, "X1.1|X1.2|X2.999999", "X1.3", false),
        (&wanting, "X1.1|X200.1000000", "X1.2", true),
        (&wanting, "X1.2|X201.1000000", "X1.1", false),
    ] {
        let desk = desk_with(settings, case, &[query]);
        let report = desk.run("pircheck check t.csv --max-memory 16MiB --json").exits(1).json();
        assert_eq!(report["undecodable"]["lost"], lost, "{query}");
        assert_eq!(report["database_private"], is_database_private, "{query}");
        desk.run("pircheck optimize t.csv --max-memory 16MiB").says(1, &["Cannot decode"]);
    }
    // What is held yields this demand at every position.
    let desk = desk_with(settings, &format!("X2+X202,{}", held_sums()), &["X2.7+X3.7"]);
    desk.run("pircheck check t.csv --max-memory 16MiB").says(0, &["recoverable"]);
}

#[test]
fn forms_that_do_not_fit_are_refused_before_they_are_built() {
    let (query, settings) = (subpackets(1, 5000), "K=1000 L=1000000 cases=listed");
    let wanting = format!("{},", (1..=200).join(" "));
    for (case, flag) in [(format!("1,{}", held_sums()), ""), (wanting, "--database-privacy")] {
        let line = format!("pircheck check t.csv --max-memory 64MiB {flag}");
        desk_with(settings, &case, &[&query]).run(&line).says(3, &[FORESEEN, "--max-memory"]);
    }
    // Each stored symbol is a sum of a thousand sub-packets.
    let (desk, code) = (Desk::new(), (1..=1000).map(|at| format!("x{at}")).join("+"));
    let rows = format!("W,S,p,Q1\ncode,,,{code}\n1,,1,{}\n", subpackets(1, 1000));
    desk.write("t.csv", format!("# pircheck: {settings} stripe=1000\n{rows}"));
    desk.run("pircheck check t.csv --max-memory 64MiB").says(3, &[FORESEEN, "--max-memory"]);
}

#[test]
fn renamings_that_cannot_be_listed_are_refused_before_any_is() {
    let held = format!("X1+X2,{}", held_sums());
    for (settings, case, queries) in [
        ("K=1000000 L=1000000", "X1+X2,", ["X1.1+X2.1", "0"]),
        ("K=1000000 L=1 random=r", "X1+X2,", ["r1*X1+X2", "X3"]),
        ("K=1000 L=1000000", &held, ["X1.1+X2.1", "0"]),
    ] {
        let desk = desk_with(&format!("{settings} shuffle=messages"), case, &queries);
        for command in [
            "check",
            "check --engine exhaustive",
            "table --expand",
            "distribution",
            "distribution --query 0",
        ] {
            desk.run(&format!("pircheck {command} t.csv")).says(3, &["needs ", "--max-memory"]);
        }
        desk.run("pircheck table t.csv").exits(0);
    }
    let desk = desk_with("K=1000000 L=1 shuffle=messages", "X1+X2,", &["X1+X2"]);
    for command in ["check", "optimize"] {
        desk.run(&format!("pircheck {command} t.csv"))
            .says(3, &["listing the renamings", FORESEEN]);
    }
}

#[test]
fn secure_storage_looks_only_at_the_servers_that_hold_a_message() {
    let desk = Desk::new();
    let cells = |cell: &dyn Fn(u32) -> String| (1..=10_000).map(cell).join(",");
    let table = |code: &str| {
        let start = format!(
            "# pircheck: K=1000000 L=1 cases=listed\nW,S,p,{}",
            cells(&|n| format!("Q{n}"))
        );
        let stores = format!("stores,,,{}", cells(&|n| n.div_ceil(2).to_string()));
        let row = format!("1,,1,{}", cells(&|n| if n <= 2 { "X1.1" } else { "0" }.into()));
        format!("{start}\n{stores}\n{code}{row}\n")
    };
    desk.write("clear.csv", table(""));
    let shares = cells(&|n| if n % 2 == 0 { "z1" } else { "x1+z1" }.into());
    desk.write("shared.csv", table(&format!("code,,,{shares}\n")));
    desk.run("pircheck check clear.csv --secure 1")
        .says(1, &["X1.1 can be worked out from what is stored at server 1"]);
    desk.run("pircheck check shared.csv --secure 1").says(0, &["and secure"]);
    desk.run("pircheck check shared.csv --secure 3").says(1, &["stored at servers 1, 2 and 3"]);
}

#[test]
fn idle_servers_count_toward_the_work_of_doing_without_some() {
    let queries = [vec!["X1"; 3], vec!["0"; 9_997]].concat();
    let desk = desk_with("K=1 L=1", "1,", &queries);
    desk.run("pircheck check t.csv --silent 2").says(3, &["decoding from each set", FORESEEN]);
}

#[test]
fn the_optimizer_counts_the_classes_of_all_coalitions_together() {
    let queries = [vec!["X1"], vec!["0"; 1999]].concat();
    let desk = desk_with("K=1 L=1", "1,", &queries);
    desk.run("pircheck optimize t.csv --max-memory 64MiB").exits(0);
    desk.run("pircheck optimize t.csv --max-memory 64MiB --colluding 2")
        .says(3, &[FORESEEN, "--max-memory"]);
}
