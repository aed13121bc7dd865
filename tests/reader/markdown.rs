//! Markdown reads as it is shown.

use crate::support::command::Desk;
use crate::support::{assert_has, notes_on, refusal, rows_of};

const TABLE: &str = "\
<!-- pircheck: K=2 L=1 q=3 shuffle=messages -->
| demand | weight | DB1 | DB2 |
|:--|--:|---|:-:|
| 1 | 1 | - | a |
| 1 | 3 | a \\| b | a+2b |
";

#[test]
fn markup_carries_no_meaning() {
    for (from, to) in [
        ("", ""),
        ("a \\| b", "`a | b`"),
        ("a \\| b", "$a$<br>$b$"),
        ("a+2b", "**a** + 2*b"),
        ("a+2b", "a<sub>1</sub> + 2\\*b\\_1"),
        ("| 3 |", "| (3)**1 |"),
        ("| DB1 |", "| **Database 1** |"),
        ("| 1 | 3 | a \\| b | a+2b |", "1 | 3 | a; b | a+2b <!-- the dear one -->"),
        (
            "<!-- pircheck: K=2 L=1 q=3 shuffle=messages -->",
            "# Mine\n\n# pircheck: K=2 L=1 q=3 shuffle=messages\n",
        ),
        (
            "-->\n",
            "-->\n<!-- # pircheck: q=5 -->\n## pircheck: q=5\nWith W, S, p as in $\\begin{array}{c}x\\end{array}$:\n\n",
        ),
        ("2b |\n", "2b |\n\nThat is all.\n"),
    ] {
        let text = TABLE.replacen(from, to, 1);
        assert_eq!(rows_of(&text), "1,,1/4,0,X1.1\n1,,3/4,X1.1 | X2.1,X1.1+2*X2.1", "{text}");
        assert!(notes_on(&text).is_empty());
    }
}

#[test]
fn no_row_or_cell_is_lost() {
    for (from, to, cause) in [
        ("a \\| b", "a | b", "no heading"),
        ("| 1 | 3", "\n| 1 | 3", "cut off"),
        ("| 1 | 3", "\nAnd then\n| 1 | 3", "cut off"),
        ("a+2b", "a+~~b~~", "expected"),
        ("| a+2b |", "|", "the row ends here"),
    ] {
        assert_has(&refusal(TABLE.replacen(from, to, 1)), &[cause]);
    }
    assert_eq!(
        notes_on(TABLE.replacen("| 1 | 3", "<!-- | 1 | 9 | a | a | -->\n| 1 | 3", 1)),
        ["5 comment-row"]
    );
    let empty_queries =
        "<!-- pircheck: K=1 L=1 demand=1 lines=outcomes -->\n|Q1|Q2|\n|-|-|\n|-|-|\n|a|-|\n";
    assert_eq!(rows_of(empty_queries), "1,,1/2,0,0\n1,,1/2,X1.1,0");
}

#[test]
fn one_of_several_tables_is_chosen_by_its_number() {
    let desk = Desk::new();
    let second = "Rows for W=2:\n\n| p | DB1 |\n|-|-|\n| 1 | b |\n<!-- pircheck: K=3 L=1 shuffle=messages -->\n";
    desk.write("t.md", format!("{TABLE}\n{second}"));
    desk.run("pircheck table t.md").says(2, &["2 tables", "2, on line 9: p, DB1", "--table 1"]);
    desk.run("pircheck table t.md --table 1").says(0, &["N=2 K=2"]);
    desk.run("pircheck table t.md --table 2").says(0, &["N=1 K=3", "W=2", "caption"]);
}
