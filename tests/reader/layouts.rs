//! The ways that papers lay a table out all give the same rows.

use crate::support::command::Desk;
use crate::support::{assert_has, case, notes_on, refusal, rows_of};

#[test]
fn every_layout_has_its_expected_answer() {
    let (desk, expected) = (Desk::with_cases("layouts"), case("layouts/expected.csv"));
    let mut cases = 0;
    for record in csv::Reader::from_reader(expected.as_bytes()).deserialize() {
        let [file, flags, exit, rate]: [String; 4] = record.unwrap();
        let run =
            desk.run(&format!("pircheck check {file} {flags} --json")).exits(exit.parse().unwrap());
        if !rate.is_empty() {
            assert_eq!(run.json()["rate"], rate, "{file}");
            let notes = run.json()["notes"].clone();
            assert!(
                notes.as_array().unwrap().iter().all(|note| note["kind"] == "caption"),
                "{file}: {notes}"
            );
        }
        cases += 1;
    }
    assert_eq!(cases, 22);
}

const ONE_DEMAND: &str = "1,,1,X1.1 | X2.1,X1.2+X2.1";

fn for_one_demand(mark: &str, table: &str) -> String {
    let close = if mark == "<!--" { " -->" } else { "" };
    format!("{mark} pircheck: K=2 L=2 demand=1 lines=sums shuffle=messages{close}\n{table}")
}

#[test]
fn environments_and_commands_only_lay_the_cells_out() {
    let rows = r"$a_1$ & $a_2+b_1$ \\ $b_1$ & \\";
    let body = format!(r"DB1 & DB2 \\ {rows}");
    let within = |name: &str, arguments: &str, body: &str| {
        format!("\\begin{{{name}}}{arguments}\n{body}\n\\end{{{name}}}")
    };
    let tabular = |from: &str, to: &str| within("tabular", "{cc}", &body.replacen(from, to, 1));
    for table in [
        within("tblr", "{colspec={cc}, hlines, row{1}={font=\\bfseries}}", &body),
        within("longtblr", "[caption={A scheme}, label={t}]{cc}", &body),
        within("tblr", "{cc}", &body.replace("$a_2", r"\SetCell[r=2]{m} $a_2")),
        within(
            "NiceTabular",
            "{cc}[hvlines]",
            &body.replace("$a_2+b_1$", r"\Block{2-1}{$a_2+b_1$}"),
        ),
        within("tabu", r" to \linewidth {X[c]X[c]}", &body),
        within("xltabular", r"{\linewidth}{XX}", &body),
        format!(
            r"\tablecaption{{A scheme}}\tablehead{{DB1 & DB2 \\}}\tabletail{{\hline}}{}",
            within("supertabular", "{cc}", rows)
        ),
        tabular(
            "DB1",
            r"\toprule() \begin{minipage}[b]{\linewidth}\raggedright DB1 \end{minipage}",
        ),
        tabular("$b_1$ &", r"\pause \uncover<2->{$\alert<3>{b_1}$}\tnote{a,b} &"),
        tabular("a_2+b_1", r"\underbrace{a_2+b_1}_{\text{new}}"),
        tabular("DB1 & DB2", r"Database 1 ($N_1$) & $A^{[1]}_2$"),
        tabular("$b_1$ &", r"\verb|b_1| &"),
        format!(
            r"\newcommand{{\s}}[2][1]{{#2_#1}}\def\row#1#2{{#1 & #2 \\}}{}",
            within("tabular", "{cc}", r"\row{DB1}{DB2}\row{\s a}{\s[2]{a}+\s b}\row{\s{b}}{}")
        ),
        format!(
            r"\newcolumntype{{C}}[1]{{>{{\centering\let\newline\\\arraybackslash}}p{{#1}}}}{}",
            within("tabular", "{C{1cm}c}", &body)
        ),
    ] {
        let text = for_one_demand("%", &table);
        assert_eq!(rows_of(&text), ONE_DEMAND, "{text}");
        assert_eq!(notes_on(&text), [""; 0], "{text}");
    }
    assert_eq!(
        notes_on(for_one_demand("%", &tabular("a_2+b_1", r"\underbrace{a_2+b_1}_{1/2}"))),
        ["3 passed-over"]
    );
    for (table, cause) in [
        (within("tblr", "{cell{2}{1}={r=2}{c}}", &body), "join cells"),
        (within("tblr", "{cc}", &body.replace("$a_1", r"\SetCell[r=2]{m} $a_1")), "not printed"),
        (
            format!(r"\newcolumntype{{B}}{{>{{b_2+}}c}}{}", within("tabular", "{Bc}", &body)),
            "print text",
        ),
        (tabular("DB1 & DB2", r"$Q_1^{[1]}$ & $Q_2^{[2]}$"), "another demand"),
        (tabular("DB1", "Database 1 (N_2)"), "unknown column"),
        (tabular("$b_1$ &", r"\only<1>{$b_1$} &"), r"`\only`"),
        (tabular("a_2+b_1", r"a_2 \pm b_1"), r"`\pm`"),
    ] {
        assert_has(&refusal(for_one_demand("%", &table)), &[cause]);
    }
}

#[test]
fn grids_and_columns_flush_left_are_read() {
    for (mark, table) in [
        (
            "<!--",
            "┌─────┬───────┐\n│ DB1 │ DB2   │\n╞═════╪═══════╡\n│ a1  │ a2+b1 │\n├─────┼───────┤\n│ b1  │       │\n└─────┴───────┘\n",
        ),
        (
            "<!--",
            " DB1 | DB2\n-----+------\n a1  | a2+b1\n b1  |\n"
                .replace("b1  |\n", "b1  | 0\n")
                .as_str(),
        ),
        ("<!--", "DB1|DB2\n-|-\na1|a2+b1\nb1|0\n> a remark\n"),
        ("#", "DB1  DB2\na1   a2 + b1\nb1\n"),
        ("#", "```csv\nDB1,DB2\na1,a2+b1\nb1,0\n```\n\nThat is the scheme.\n"),
    ] {
        let text = for_one_demand(mark, table);
        assert_eq!(rows_of(&text), ONE_DEMAND, "{text}");
        assert_eq!(notes_on(&text), [""; 0], "{text}");
    }
    let boxed = "+----+----+\n| Q1 | Q2 |\n+====+====+\n| a1 | a2 |\n| b1 | b2 |\n+----+----+\n| a2 | a1 |\n+----+----+\n";
    assert_has(
        &refusal(for_one_demand("<!--", boxed).replace("sums", "outcomes")),
        &["line 6", "one box"],
    );
}

#[test]
fn demands_may_stand_side_by_side_or_servers_be_the_rows() {
    let latex = |body: &str| {
        format!(
            "% pircheck: K=2 L=2 lines=sums\n\\begin{{tabular}}{{ccccc}}\n{body}\n\\end{{tabular}}"
        )
    };
    let csv = |body: &str| format!("# pircheck: K=2 L=2 lines=sums\n{body}\n");
    let rows = r"a_1 & a_2+b_1 & a_1 & a_1+b_2 \\ b_1 & & b_1 &";
    for text in [
        latex(&format!(r"$Q_1^{{[1]}}$ & $Q_2^{{[1]}}$ & $Q_1^{{[2]}}$ & $Q_2^{{[2]}}$ \\ {rows}")),
        latex(
            r"& \multicolumn{2}{c}{$W=1$} & \multicolumn{2}{c}{$W=2$} \\ round & DB1 & DB2 & DB1 & DB2 \\
                \multicolumn{5}{c}{Phase 1} \\ 1 & a_1 & a_2+b_1 & a_1 & a_1+b_2 \\ 2 & b_1 & & b_1 &",
        ),
        latex(r"W & DB1 & DB2 & W & DB1 & DB2 \\ 1 & a_1,b_1 & a_2+b_1 & 2 & a_1,b_1 & a_1+b_2"),
        latex(
            r"$\theta$ & \multicolumn{2}{c}{1} & \multicolumn{2}{c}{2} \\ DB1 & a_1 & b_1 & a_1 & b_1 \\ DB2 & a_2+b_1 & & a_1+b_2 &",
        ),
        latex(
            r"& $W=1$ & $W=2$ \\ \multirow{2}{*}{DB1} & a_1 & a_1 \\ & b_1 & b_1 \\ DB2 & a_2+b_1 & a_1+b_2",
        ),
        csv("W=1,,W=2,\nDB1,DB2,DB1,DB2\na1,a2+b1,a1,a1+b2\nb1,,b1,"),
        csv("demand,1,2\nserver 1,a1|b1,a1|b1\nserver 2,a2+b1,a1+b2"),
    ] {
        assert_eq!(rows_of(&text), format!("{ONE_DEMAND}\n2,,1,X1.1 | X2.1,X1.1+X2.2"), "{text}");
        assert!(notes_on(&text).iter().all(|note| note.ends_with("caption")), "{text}");
    }
    let titled = |left: &str, right: &str| {
        latex(&format!(
            r"\multicolumn{{2}}{{c}}{{{left}}} & \multicolumn{{2}}{{c}}{{{right}}} \\ DB1 & DB2 & DB1 & DB2 \\ {rows}"
        ))
    };
    assert_has(&refusal(titled("Ours", "Theirs")), &["several columns"]);
    assert_has(&refusal(titled("$W=1$", "$W=1$")), &["start again"]);
    assert_has(
        &refusal(
            latex(r"& $i=1$ & $i=2$ \\ DB1 & a_1 & b_1 \\ DB2 & a_2 & b_2")
                .replace("K=2", "K=2 demand=1"),
        ),
        &["i=2"],
    );
}

#[test]
fn tables_are_joined_only_where_each_says_what_it_is_for() {
    let desk = Desk::with_cases("layouts");
    let floats = desk.text("two-floats.tex");
    let check = "pircheck check t.tex -K 2 -L 2 --lines sums --table";
    desk.write("t.tex", floats.replace("$W=2$", "The other"));
    desk.run(&format!("{check} 1,2")).says(2, &["start again"]);
    desk.run(&format!("{check} 1,1")).says(2, &["twice"]);
    desk.run(&format!("{check} 1,3")).says(2, &["no table 3"]);
    desk.write("t.tex", floats.replacen("DB1 & DB2", "DB2 & DB1", 1));
    desk.run(&format!("{check} 1,2")).says(2, &["other columns"]);
    desk.write("t.tex", floats.replace("$W=2$}", r"continued}\label{b}"));
    desk.run(&format!("{check} 1,b --shuffle messages+subpackets"))
        .says(0, &["X1.1 | X2.1  X1.2 | X2.2"]);
}
