//! Wherever the reader drops, merges or reduces something, the verdict says so.

use crate::support::command::Desk;
use crate::support::{assert_has, notes_on, read, refusal, rows_of};

fn table(settings: &str, rows: &str) -> String {
    format!(
        "# pircheck: K=2 L=1 shuffle=messages{settings}\ndemand,weight,server 1,server 2\n{rows}\n"
    )
}

#[test]
fn each_change_has_its_note_and_a_clean_table_has_none() {
    for (settings, rows, expected) in [
        (" q=5", "1,1,7a,b", &["3 reduced"][..]),
        (" q=5", "1,1,3(2a+b),b", &["3 reduced"]),
        (" q=3 vectors=coefficients", "1,1,[3 1],0", &["3 reduced"]),
        (" vectors=coefficients", "1,1,[-1 1],0", &["3 reduced"]),
        (" q=2", "1,1,a-b,0*a", &[]),
        (" q=5", "1,1,4a-b,-a", &[]),
        ("", "1,1,0,b\n1,1,a+[1 0],b", &["4 cancelled"]),
        ("", "1,1,a|b+a|a+b,0", &["3 repeated-sum"]),
        (" lines=sums", "1,1,a,0\n1,1,b,0\n1,1,a,0", &["3 repeated-sum"]),
        ("", "1,1,a|0,b\n1,1,0|a,b", &["3 dependent-sums"]),
        (" lines=sums", "1,1,a,a\n1,1,b,0\n1,1,a+b,-", &["3 dependent-sums"]),
        ("", "1,1,a|b,b|a", &[]),
        ("+servers", "1,1,a|b,b|a", &["3 order"]),
        ("", "1,0.667,a,b\n1,0.333,a,0", &["3 rounded"]),
        ("", "1,0.625,a,b\n1,0.375,a,0", &[]),
        ("", "1,1,a,b\n# 1,5,a,0\n\"#1\",5,a,0", &["4 comment-row"]),
        ("", "1,1,a,b\n# first, second, third, and so on", &[]),
        ("", "1,1,a,b\n1,1,A+b,0", &["4 letters"]),
        ("", "1,1,W1+X2,0", &["3 letters"]),
        ("", "1,1,a+a,b|b\n1,1,2a,0", &["3 cancelled", "3 repeated-sum", "4 reduced"]),
    ] {
        assert_eq!(notes_on(table(settings, rows)), expected, "{rows}");
    }
}

#[test]
fn many_of_one_kind_make_one_note_that_names_each_cause() {
    let scheme = read(table("", &format!("{}1,1,3a,0", "1,1,a-b,0\n".repeat(100))));
    let [note] = scheme.notes() else { panic!("{:?}", scheme.notes()) };
    assert_has(
        &note.message,
        &["minus", "on line 103, coefficients are read modulo 2", "99 more times"],
    );
}

#[test]
fn a_second_mark_comments_a_settings_line_out() {
    for mark in ["##", "# #", "### ", "\"# #"] {
        let text = format!(
            "{mark} pircheck: q=3\n{}{mark}pircheck: q=3{}",
            table("", "1,1,a,b"),
            &mark[..mark.len().min(1)]
        );
        assert_eq!(read(text).parameters().field.order(), 2, "{mark}");
    }
}

#[test]
fn quotes_in_an_ignored_cell_swallow_no_row() {
    let settings = "# pircheck: K=2 L=1 shuffle=messages\n";
    for rows in [
        "W,weight,Q1,note\n1,1,a,\"\n1,5,b,\"\n",
        "W,weight,Q1,note\n1,1,a,\"as\n1,2,b,\n1,5,b,above\"\n",
        "note,W,weight,Q1\n\",1,1,a\n\",1,5,b\n",
        "W,weight,note,Q1\n1,1,\",a\n1,5,\",b\n",
        // Brackets without quotes move the note to another place in the line.
        "W,weight,Q1,note\n1,1,[1,0],\"\n1,5,[0,1],\"\n",
        "W,weight,Q1,note\n1,1,[1,0],\"as\n1,5,[0,1],above\"\n",
        // The same marks in a column that is read.
        "Q1,Q2\na,\"\nb,\"\n",
        "Q1,Q2,Q3\na,\",b\nb,\",a\n",
        "W,weight,Q1\n1,1,a\n\"# so\n1,5,b\n# there\"\n",
    ] {
        assert_has(&refusal(format!("{settings}{rows}")), &["hides a row"]);
    }
    assert_has(
        &refusal(format!("{settings}W,weight,Q1\n1,1,a\n1,1,\"\"\"\"\n")),
        &["line 4", "ditto"],
    );
    let prose = "W,weight,Q1,note\n1,1,a,\"first, as said,\nand then, at last, the rest\"\n";
    assert_eq!(rows_of(format!("{settings}{prose}")), "1,,1,X1.1");
}

#[test]
fn a_row_of_storage_counts_however_its_word_is_spelt() {
    let table =
        |row: &str| format!("# pircheck: K=2 L=1 lines=outcomes\nW,Q1,Q2\n{row}\n1,a,0\n2,0,b\n");
    for word in ["stores", "STOres", "StOrEs", "$st$ores", "\\textbf{S}\\textbf{to}res"] {
        assert_has(&refusal(table(&format!("{word},2,1"))), &["line 4", "store"]);
    }
    for word in ["code", "COde", "CODe", "{co$d$e}"] {
        assert_eq!(read(table(&format!("{word},x1,x1+z1"))).setting().storage().code().len(), 1);
    }
}

#[test]
fn rows_for_two_demands_are_never_merged_in_silence() {
    let table =
        |rows: &str| format!("# pircheck: K=2 L=1 demand=1 lines=sums shuffle=messages\n{rows}");
    assert_has(&refusal(table("Index,DB1\n1,a\n2,b\n")), &["may be the demand"]);
    assert_has(&refusal(table("round,DB1\nW=1,\n1,a\nW=2,\n1,b\n")), &["line 5", "another W"]);
    assert_has(&refusal(table("round,DB1\n1,a\nfor W=2,b\n")), &["line 4", "another W"]);
    assert_has(
        &refusal(table("round,DB1\n1,a\nRetrieval phase for W_2,\n1,b\n")),
        &["line 4", "another demand"],
    );
    for continued in ["+b", "-b"] {
        assert_has(
            &refusal(table(&format!("round,DB1\n1,a\n,{continued}\n"))),
            &["line 4", "go on from"],
        );
    }
}

#[test]
fn every_command_passes_the_notes_on() {
    let desk = Desk::with_cases("printed");
    let optimize = "pircheck optimize repeated-term.csv --certificate p.json";
    for line in [
        "pircheck check repeated-term.csv",
        "pircheck compare repeated-term.csv",
        optimize,
        "pircheck recheck p.json",
    ] {
        assert_has(&desk.run(line).exits(0).out, &["line 5 (cancelled): server 2 `a+a`"]);
        desk.run(&format!("{line} --strict")).says(2, &["line 5", "--strict"]);
    }
    let checked = desk.run("pircheck check repeated-term.csv --json").json();
    for line in [optimize, "pircheck recheck p.json"] {
        assert!(desk.run(line).out.lines().next().unwrap().ends_with("see the note below."));
        assert_eq!(desk.run(&format!("{line} --json")).json()["notes"], checked["notes"]);
    }
    let undecided =
        desk.run("pircheck check repeated-term.csv --json --max-work 1").exits(3).json();
    assert_eq!(undecided["notes"], checked["notes"]);
    for command in ["table", "distribution", "compare --format csv"] {
        assert_has(
            &desk.run(&format!("pircheck {command} repeated-term.csv")).exits(0).err,
            &["(cancelled)"],
        );
    }
    desk.run("pircheck distribution chor -K 2 --query a+a").says(0, &["stands twice"]);
    desk.run("pircheck optimize examples/wang-open-rows.csv --certificate q.json").exits(0);
    desk.run("sed 's/?,0,/?,a1+a1,/' q.json | pircheck recheck -")
        .says(0, &["in the problem's rows", "cancelled"]);
}

#[test]
fn a_sweep_counts_its_notes_and_writes_them_only_if_there_are_any() {
    let desk = Desk::with_cases("printed");
    let sweep = "pircheck sweep two-orders.csv --command 'cat repeated-sum.csv' -K 2";
    desk.run(&format!("{sweep} --out o"))
        .says(0, &["2 verified, 0 violated, 0 undecided; see the 2 notes in notes.csv."]);
    assert_has(
        &desk.text("o/notes.csv"),
        &[
            "scheme,N,K,M,L,q,line,kind,message\ntwo-orders.csv,1,2,0,1,2,4,order,",
            "\ncat repeated-sum.csv,1,2,0,1,2,3,repeated-sum,",
        ],
    );
    desk.run(&format!(
        "for i in 1 2; do {sweep} --shard $i/2 --out s$i; done; pircheck merge s1 s2 --out m"
    ))
    .exits(0);
    assert_eq!(desk.folder("m"), desk.folder("o"));
    desk.run("pircheck sweep --command 'cat repeated-sum.csv' -K 2 --strict --out o")
        .says(2, &["--strict"]);
    assert!(!desk.path("o/notes.csv").exists());
    desk.run("echo mine > o/notes.csv; pircheck sweep chor -K 2 --out o").exits(0);
    assert_eq!(desk.text("o/notes.csv"), "mine\n");
    desk.run(&format!("{sweep} --out o")).says(2, &["notes.csv", "not written by a sweep"]);
    assert_eq!(desk.text("o/notes.csv"), "mine\n");
}
