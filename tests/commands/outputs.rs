//! No command writes over a file that it needs, however the two are named.

use crate::support::command::Desk;

const OPTIMIZE: &str = "pircheck optimize -N 2 -K 3 -M 1";

#[test]
fn two_outputs_that_do_not_exist_yet_are_kept_apart() {
    let desk = Desk::new();
    desk.run(
        "mkdir -p sub/deep; ln -s . here; ln -s sub/deep deep; ln -s b.csv link; ln -s link chain",
    )
    .exits(0);
    for alias in ["sub/../b.csv", "here/b.csv", "deep/../../b.csv", "link", "chain", "$PWD/b.csv"] {
        desk.run(&format!("{OPTIMIZE} --out b.csv --certificate {alias}"))
            .says(2, &["overwritten"]);
        assert!(!desk.path("b.csv").exists());
    }
    // The `..` leaves the folder that the link leads to, so this is sub/b.csv.
    desk.run(&format!("{OPTIMIZE} --out b.csv --certificate deep/../b.csv")).exits(0);
    desk.run("pircheck check b.csv && pircheck recheck sub/b.csv").exits(0);
}

#[test]
fn no_command_writes_over_its_table() {
    let desk = Desk::new();
    let table = desk.text("examples/wang-table-1.csv");
    desk.write("t.svg", &table);
    desk.run("mkdir db o; touch db/a db/b db/c; ln -s . here; ln -s ../t.svg o/converse.csv")
        .exits(0);
    for command in [
        "optimize --out here/t.svg",
        "optimize --certificate db/../t.svg",
        "compare wang -N 3 -K 3..4 -M 1 --plot t.svg",
        "retrieve --database db --want a --have db/b --out t.svg",
        "sweep --out o",
        "sweep --out new/../o",
    ] {
        for source in ["t.svg", "- < t.svg", "/dev/stdin < t.svg"] {
            let (name, flags) = command.split_once(' ').unwrap();
            desk.run(&format!("pircheck {name} {source} {flags}")).says(2, &["overwritten"]);
            assert_eq!(desk.text("t.svg"), table);
        }
    }
    // Neither of these reads the file that it writes.
    desk.run("pircheck retrieve chor --database db --want a --out chor").exits(0);
    desk.run(&format!("{OPTIMIZE} --out t.svg < t.svg")).exits(0);
}

#[test]
fn a_sweep_refuses_a_table_under_any_name_that_it_uses() {
    let desk = Desk::new();
    let table = desk.text("examples/wang-table-1.csv");
    let reports = ["verification.csv", "violations.csv", "converse.csv", "notes.csv"];
    for name in reports.into_iter().chain(["shard.json", ".pircheck-journal", ".pircheck-new-x"]) {
        desk.write(&format!("s/{name}"), &table);
        for out in ["s", "new/../s"] {
            desk.run(&format!("pircheck sweep s/{name} --out {out}")).says(2, &["overwritten"]);
        }
        assert_eq!(desk.folder("s"), [(name.into(), table.clone())]);
        desk.run("rm -r s").exits(0);
    }
    desk.write("s/mine.csv", &table);
    desk.run("pircheck sweep s/mine.csv --out s").exits(0);
    desk.run("ln s/mine.csv s/.pircheck-journal; pircheck sweep s/mine.csv --out s")
        .says(2, &["overwritten"]);
}

#[test]
fn two_reports_cannot_be_one_file() {
    let line = "mkdir o; ln -s violations.csv o/converse.csv; pircheck sweep -N 2 -K 3 --out o";
    Desk::new().run(line).says(2, &["o/converse.csv would be overwritten", "o/violations.csv"]);
}

#[test]
fn a_merge_leaves_its_shards_alone() {
    let desk = Desk::new();
    desk.run("for i in 1 2; do pircheck sweep -N 2 -K 3..4 --shard $i/2 --out s$i; done").exits(0);
    desk.run("ln -s s1 alias; mkdir linked; ln -s ../s1/shard.json linked/converse.csv").exits(0);
    let before = desk.folder("s1");
    for out in ["new/../s1", "alias", "linked"] {
        desk.run(&format!("pircheck merge s1 s2 --out {out}")).says(2, &["overwritten"]);
        assert_eq!(desk.folder("s1"), before);
    }
}
