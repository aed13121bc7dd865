//! What only format 2 can say is not dropped or misread in silence either.

use crate::support::command::Desk;
use crate::support::{assert_has, notes_on, read, refusal, rows_of};

#[test]
fn a_line_that_only_looks_like_settings_gets_a_note() {
    let csv = |line: &str| format!("# pircheck: K=2 L=1\n{line}\nW,p,Q1,Q2\n1,1,a,b\n2,1,a,b\n");
    for line in [
        "#   colluding=2",
        "colluding=2 K=2",
        "% pircheck: colluding=2",
        "<!-- pircheck: colluding=2 -->",
        "// pircheck: secure=1",
        "# pircheck --colluding 2",
        "# private with colluding=2",
    ] {
        assert_eq!(notes_on(csv(line)), ["2 ignored-setting"], "{line}");
    }
    for line in ["# N=2 K=2", "## pircheck: colluding=2", "# pircheck: colluding=2"] {
        assert_eq!(notes_on(csv(line)), [""; 0], "{line}");
    }
    let markdown = "<!-- pircheck: K=2\nL=1 order=written\n-->\n% pircheck: colluding=2\n\n|W|p|Q1|\n|-|-|-|\n|1|1|a|\n|2|1|b|\n";
    assert_eq!(notes_on(markdown), ["4 ignored-setting"]);
}

#[test]
fn a_settings_line_adds_to_the_caption_of_a_printed_table() {
    let desk = Desk::new();
    desk.run("(echo '# pircheck: K=2 L=1'; pircheck table chor -K 2 --format csv | sed 's/q=2/colluding=2/' | pircheck table -) > t.txt").exits(0);
    desk.run("pircheck check t.txt").says(1, &["NOT private"]);
    desk.run("sed '1s/L=1/colluding=1/' t.txt | pircheck check -").says(2, &["contradicts"]);
}

#[test]
fn one_case_alone_does_not_pass_in_silence() {
    let listed = |settings: &str, rows: &str| {
        format!("# pircheck: K=2 L=1 cases=listed {settings}\nW,S,p,Q1\n{rows}\n")
    };
    assert_eq!(notes_on(listed("", "1,,1,a\n1,2,1,a")), ["3 one-secret"]);
    assert_eq!(notes_on(listed("privacy=demand-and-side", "1,,1,a\n1,2,1,a")), [""; 0]);
    let desk = Desk::new();
    desk.write("t.csv", listed("", "1,,1,a\n2,,1,b"));
    for format in ["csv", "text", "latex", "markdown"] {
        desk.run(&format!("pircheck table t.csv --demand 1 --format {format} | pircheck check -"))
            .says(2, &["missing"]);
    }
}

#[test]
fn outcomes_of_the_wider_model_are_never_advised_into_one() {
    let rows = "1 2,1,a|b,0\n1 2,1,c,a|b|c\n1 3,1,a|b|c,0\n2 3,1,a|b|c,0\n";
    let error = refusal(format!("# pircheck: K=3 L=1\nW,p,Q1,Q2\n{rows}"));
    assert_has(&error, &["--lines sums", "`weight`"]);
    assert!(!error.contains("try adding"), "{error}");
    let without_sizes = refusal(format!("W,p,Q1,Q2\n{rows}"));
    assert!(
        without_sizes.contains("-K 3") && !without_sizes.contains("--lines"),
        "{without_sizes}"
    );
}

#[test]
fn a_title_must_agree_with_the_rows_under_it() {
    let table = |second: &str, demand: &str| {
        let title = |text: &str| format!(r"\multicolumn{{2}}{{c}}{{${text}$}} \\");
        let rows = format!(r"{} 1 & a \\ {} {demand} & b \\", title("W=1"), title(second));
        format!(
            "% pircheck: K=2 L=1 cases=listed lines=sums\n\\begin{{tabular}}{{cc}}\n$W$ & DB1 \\\\\n{rows}\n\\end{{tabular}}\n"
        )
    };
    assert_eq!(rows_of(table("W=2", "2")), "1,,1,X1.1\n2,,1,X2.1");
    for demand in ["", "1"] {
        assert_has(&refusal(table("W=2", demand)), &["the title above"]);
    }
    let with_a_round = r"W=2$} \\ \multicolumn{2}{c}{Round $2";
    assert_has(&refusal(table(with_a_round, "")), &["the title above"]);
    assert_has(&refusal(table("W=j", "")), &["another demand"]);
}

#[test]
fn a_row_of_storage_is_not_lost_above_the_header_or_behind_a_mark() {
    let settings = "pircheck: K=2 L=1 shuffle=messages";
    for table in [
        format!("# {settings}\ncode,,x1+z1,x1+z2\nW,p,Q1,Q2\n1,1,a,b\n"),
        format!("# {settings}\nstores,,1 2,1 2\nW,p,Q1,Q2\n1,1,a,b\n"),
        format!("# {settings}\ncode  -  x1+z1  x1\nW  p  Q1  Q2\n1  1  a   b\n"),
        format!(
            "% {settings}\n\\begin{{tabular}}{{ccc}} code & & $x_1+z_1$ \\\\ W & p & Q1 \\\\ 1 & 1 & a \\end{{tabular}}"
        ),
    ] {
        assert_has(&refusal(table), &["above the header"]);
    }
    assert_eq!(
        rows_of(format!("# {settings}\nCode, as in section 2\nW,p,Q1\n1,1,a\n")),
        "1,,1,X1.1"
    );
    assert_eq!(notes_on(format!("# {settings}\nW,p,Q1\n#code,,x1+z1\n1,1,a\n")), ["3 comment-row"]);
}

#[test]
fn numbers_in_brackets_after_a_name_are_its_indices() {
    let scheme = |code: &str, query: &str| {
        let text = format!(
            "# pircheck: K=2 L=1 q=5 random=r shuffle=messages\nW,p,Q1\ncode,,{code}\n1,1,\"{query}\"\n"
        );
        pircheck_scheme::table::to_csv(&read(text))
    };
    assert_eq!(
        scheme("x(1)+z(2)", "r(2)*X1+r_1(3)X2+r(1,4)X2+r5(2+r{6})X1"),
        scheme("x1+z2", "r2*X1+r1.3*X2+r1.4*X2+2*r5*X1+r5*r6*X1")
    );
}

#[test]
fn a_list_as_written_loses_no_place_in_silence() {
    let settings = "# pircheck: K=2 L=1 shuffle=messages order=written";
    assert_has(
        &refusal(format!("{settings}\nW,p,Q1\n1,1,a||b\n")),
        &["place in this list is empty"],
    );
    assert_eq!(
        notes_on(format!("{settings} lines=sums\nW,Q1,Q2\n1,a,a\n,0,b\n,b,0\n")),
        ["5 order"]
    );
    assert_eq!(notes_on(format!("{settings} lines=sums\nW,Q1,Q2\n1,a,a\n,b,0\n")), [""; 0]);
}

#[test]
fn declared_letters_turn_no_note_off() {
    let one_row = |letters: &str, row: &str| {
        format!("# pircheck: K=2 L=1 shuffle=messages {letters}\nW,p,Q1,Q2\n{row}\n")
    };
    assert_eq!(notes_on(one_row("random=r", "1,1,r1*X1+X2+X2,0")), ["3 cancelled"]);
    assert_eq!(notes_on(one_row("random=r", "1,1,r1*X1+X1+(1+r2)*X2,0")), [""; 0]);
    assert_eq!(notes_on(one_row("shared=s", "1,1,a|b|a+b,a+s1")), ["3 dependent-sums"]);
}

#[test]
fn coalitions_are_refused_where_the_columns_count_from_zero() {
    let table = |headings: &str| {
        format!("# pircheck: K=1 L=1 count-from=0 coalitions=1+2\nW,p,{headings}\n0,1,a,0,0\n")
    };
    assert_has(&refusal(table("Q0,Q1,Q2")), &["line 1", "number both from 1"]);
    assert_eq!(read(table("Q1,Q2,Q3")).question().coalitions(), [[1, 2]]);
}
