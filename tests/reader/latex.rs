//! LaTeX reads as it prints.

use pircheck_scheme::table::{Settings, Table, to_csv};

use crate::support::{assert_has, notes_on, refusal, rows_of};

const SETTINGS: &str = "% pircheck: K=3 L=1 q=5 shuffle=messages\n";

fn tabular(body: &str) -> String {
    format!("{SETTINGS}\\begin{{tabular}}{{cccc}}\n{body}\n\\end{{tabular}}\n")
}

/// A table of one row, with `cell` as its query.
fn with_query(cell: &str) -> String {
    tabular(&format!("W & P & DB1 \\\\\n1 & 1 & {cell} \\\\"))
}

#[test]
fn fonts_colours_spacing_and_stacks_carry_no_meaning() {
    for (expected, cells) in [
        (
            "X1.1+X2.1",
            &[
                r"$\mathbf{a} \oplus \boldsymbol{b}$",
                r"\textcolor[rgb]{1,0,0}{$a$}\,+\;{\color{blue}\bf b}",
                r"\cellcolor{gray!20}\(\ensuremath{a}~+\phantom{c}\hspace*{1em}b\)",
                "$a + % c +\n b$",
                r"\makecell[l]{$a +$ \\ $b$}",
                r"$\begin{aligned} a &+ \\ &b \end{aligned}$",
                r"\shortstack{$a$\\$+\,b$}",
                r"$\left[\begin{array}{ccc}1&1&0\end{array}\right]$",
                r"$\begin{bmatrix}1\\1\\0\end{bmatrix}$",
                r"\multicolumn{1}{|c|}{$a+b$}",
                r"$a\iffalse +c \fi+b$",
            ][..],
        ),
        (
            "X1.1 | X2.1",
            &[
                r"\makecell{$a$\\[1pt]$b$}",
                r"$\begin{array}{c}a\\b\\\end{array}$",
                r"\begin{tabular}[c]{@{}c@{}}$a$\\ \hline $b$\end{tabular}",
                r"$\left\{a,\ b\right\}$",
                r"$\begin{pmatrix}1&0&0\\0&1&0\end{pmatrix}$",
            ],
        ),
        // Braces print nothing, so they group nothing.
        ("2*X1.1+X2.1", &[r"$2{a+b}$", r"$2\textcolor{red}{a+b}$"]),
        ("2*X1.1+2*X2.1", &[r"$2\big(a+b\big)$", r"$2\cdot\{a+b\}$"]),
        ("0", &[r"$\phi$", r"$\varnothing$", "--", ""]),
    ] {
        for cell in cells {
            assert_eq!(rows_of(with_query(cell)), format!("1,,1,{expected}"), "{cell}");
        }
    }
}

#[test]
fn every_environment_rule_and_title_gives_the_same_rows() {
    let rows = "1 & 1/2 & [0,1,0] & a+b \\\\[2pt]\n1 & 1/2 & 0 & a";
    let header = "W & P & Serv$^1$ & Database 2 \\\\";
    let within =
        |begin: &str, end: &str| format!("{SETTINGS}\\begin{begin}\n{header}\n{rows}\n\\end{end}");
    for text in [
        within(r"{tabular*}{\linewidth}[t]{@{\extracolsep{\fill}}cccc}", "{tabular*}"),
        within(r"{tabularx}{5cm}{>{\centering\arraybackslash}X*{3}{>{$}c<{$}}}", "{tabularx}"),
        within("{array}{c|ccc}", "{array}"),
        tabular(&format!(r"& P & DB1 & DB2\\ W & & & \\{rows}")),
        within(
            &format!(r"{{longtable}}{{cccc}}\caption{{A}}\\ {header}\endfirsthead"),
            "{longtable}",
        ),
        format!("{SETTINGS}{header}\n{rows}"),
        tabular(&format!(
            r"\toprule[1pt]\multicolumn{{4}}{{c}}{{A scheme}}\\\cmidrule(lr){{1-2}}{header}\cline{{1-4}}\rowcolor{{red}}{rows}\\\bottomrule"
        )),
        tabular(&format!(
            r"\multirow{{2}}{{*}}{{W}} & P & \multicolumn{{2}}{{c}}{{Queries}}\\ & & DB1 & DB2\\{rows}"
        )),
        tabular(
            r"DB1 & DB2 & W & P\\ [0,1,0] & a+b & \multirow{2}{*}{1} & 1/2\\ [0,0,0] & a & & 1/2",
        ),
        tabular(
            r"DB1 & DB2 & W & P\\ b & a+b & & \\ 0 & a & \multirow{-2}*{1} & \multirow{-2}{1cm}{1/2}",
        ),
    ] {
        assert_eq!(rows_of(&text), "1,,1/2,X2.1,X1.1+X2.1\n1,,1/2,0,X1.1", "{text}");
        assert!(notes_on(&text).is_empty());
    }
}

#[test]
fn a_macro_has_the_meaning_that_it_has_at_the_table() {
    for (before, after, expected) in [
        (r"\newcommand{\m}{\n+b}\def\n{a}", "", "X1.1+X2.1"),
        (r"\newcommand*\m{a}\renewcommand{\m}{b}", r"\renewcommand{\m}{c}", "X2.1"),
        (r"\def\m{a}{\def\m{b}}\begin{center}\def\m{c}\end{center}", "", "X1.1"),
        (r"\def\m{a}{\gdef\m{b}}\providecommand{\m}{c}", "", "X2.1"),
        ("\\def\\m{a}% \\def\\m{b}\n\\iffalse\\def\\m{c}\\fi\\verb|\\def\\m{c}|", "", "X1.1"),
        (
            r"\def\m{a}\begin{comment}\def\m{b}\end{comment}\newcommand{\x}[1]{\def\m{c}}",
            "",
            "X1.1",
        ),
        (r"\renewcommand{\mathrm}[1]{b}\def\m{\mathrm{a}}", "", "X2.1"),
        (r"\let\plus=\oplus\DeclareMathOperator{\m}{a\plus c}", "", "X1.1+X3.1"),
    ] {
        let text = format!("{before}\n{}{after}", with_query(r"$\m$"));
        assert_eq!(rows_of(&text), format!("1,,1,{expected}"), "{text}");
    }
    let row = format!("\\def\\row{{1 & 1 & a \\\\}}\n{}", tabular(r"W & P & DB1 \\ \row"));
    assert_eq!(rows_of(row), "1,,1,X1.1");
}

#[test]
fn what_cannot_be_known_is_refused_by_name() {
    let doubling: String =
        ('a'..='y').map(|c| format!(r"\def\z{c}{{\z{0}\z{0}}}", (c as u8 + 1) as char)).collect();
    let deep = format!("{}a{}", "{".repeat(100_000), "}".repeat(100_000));
    for (before, cell, parts) in [
        ("", r"\hat{a}", &[r"`\hat`", "line 5"][..]),
        ("", r"a \\ \input{rows}", &[r"`\input`", "no other file"]),
        (r"\def\m#1.{#1}", r"\m a.", &[r"`\m` takes arguments of a kind"]),
        (r"\newcommand{\m}[1]{}", r"{a\m}", &[r"`\m` lacks an argument"]),
        (r"\ifdraft\def\m{a}\else\def\m{b}\fi", r"\m", &["under a condition"]),
        (r"\def\n{a}\let\m\n\def\n{b}", r"\m", &["copy"]),
        (r"\def\m{a+\m}", r"\m", &[r"`\m` loops", "32"]),
        (r"\def\m{\n}\def\n{\m}", r"\m", &["loops"]),
        (&format!(r"{doubling}\def\zz{{}}"), r"\za", &["limit of 1000000 tokens"]),
        ("", &deep, &["limit of 64"]),
        (&"{".repeat(100_000), "a", &["limit of 64"]),
        ("", r"\multicolumn{99999999999}{c}{a}", &["limit"]),
        ("", r"\multirow{2000000000}{*}{a}", &["limit"]),
        ("", r"\multicolumn{2}{c}{a}", &["spans several columns"]),
        ("", r"a \\ \multicolumn{3}{c}{$\vdots$}", &["rows left out"]),
        ("", r"a + \dots + c", &["dots"]),
        ("", r"\makecell{a\\-b}", &["one sum or two"]),
        ("", "''", &["ditto"]),
        ("", r"\begin{aligned} a &+ b \\ &- c \end{aligned}", &["one sum or two"]),
        ("", r"\multirow{1.8}{*}{a} \\ 1 & 0 & ", &["whole number of rows"]),
        ("", "{a", &["never closed"]),
        ("", "a & b", &["no heading"]),
    ] {
        assert_has(&refusal(format!("{before}\n{}", with_query(cell))), parts);
    }
    assert_has(
        &refusal(with_query("a").replace("{cccc}", "{cc>{b+}c}")),
        &["print text of their own"],
    );
    assert_has(&refusal(with_query("a").replace("\\end", "%")), &["never ended"]);
    assert_has(&refusal(tabular(r"1 & 1 & a\\ W & P & DB1\\ 1 & 1 & b")), &["above the header"]);
    let weights = r"W & weight & DB1\\ 1 & \multirow{2}{*}{1} & a\\ 1 & & b";
    assert_has(&refusal(tabular(weights)), &["one outcome or several"]);
    assert_has(&refusal("\\documentclass{article}\n\\input{table}"), &["no `tabular`"]);
}

#[test]
fn a_title_among_the_rows_is_obeyed_or_refused() {
    let table = |first: &str, second: &str| {
        let title = |text| format!("\\multicolumn{{2}}{{c}}{{{text}}}\\\\\n");
        let body = format!("DB1 & DB2\\\\\n{}a & 0\\\\\n{}b & 0", title(first), title(second));
        tabular(&body).replace("K=3 L=1 q=5 shuffle=messages", "K=2 L=1 lines=sums")
    };
    assert_eq!(rows_of(table("$W=1$", r"$\theta=2$")), "1,,1,X1.1,0\n2,,1,X2.1,0");
    let for_one = |text: String| text.replace("lines=sums", "lines=sums demand=1 shuffle=messages");
    assert!(notes_on(for_one(table("Round 1", "Round 2"))).is_empty());
    assert_has(&refusal(for_one(table("Round 1", "Fetching $b$"))), &["line 6", "another demand"]);
    assert_has(&refusal(for_one(table("$W=1$", "$W=2$"))), &["line 6", "another W"]);
}

fn chosen(text: &str, choice: &str) -> Result<String, String> {
    let mut settings = Settings::default();
    settings.table = Some(choice.parse().unwrap());
    let scheme = Table::read("t.tex", text.as_bytes(), &settings).and_then(Table::into_scheme);
    scheme
        .map(|scheme| to_csv(&scheme).replace("demand,side,probability,server 1\n", ""))
        .map_err(|e| e.to_string())
}

#[test]
fn each_table_of_a_paper_has_its_own_label_caption_and_settings() {
    let table = |cell: &str| format!("\\begin{{tabular}}{{c}} DB1 \\\\ {cell} \\end{{tabular}}");
    let [a, b, c, d, e] = ["a", "b", "c", "d", "e"].map(table);
    let text = format!(
        "\\documentclass{{article}}\n% pircheck: K=5 L=1\n%% pircheck: q=7\n% % pircheck: q=7\n\\begin{{document}}\n\
         % pircheck: shuffle=messages\n\
         \\begin{{table}}\\caption{{All}}\\label{{all}}\n\
         \\begin{{subtable}}{{3cm}}\\caption{{$W=1$}}\\label{{one}}{a}\\end{{subtable}}\n\
         \\subfloat[$W=2$\\label{{two}}]{{{b}\n% pircheck: q=3 shuffle=messages\n}}\\end{{table}}\n\n\
         % pircheck: shuffle=messages+servers\n\
         \\begin{{table}}\\caption{{$W=3$}}\\label{{three}}{c}\\caption{{$W=4$}}\\label{{four}}{d}\\end{{table}}\n\
         \\begin{{table}}\\caption{{$W=1$ (left) and $W=5$ (right)}}{e}\\end{{table}}\\end{{document}}"
    );
    for (choices, settings, row) in [
        (["1", "one"], "q=2 shuffle=messages", "1,,1,X1.1"),
        (["2", "two"], "q=3 shuffle=messages", "2,,1,X2.1"),
        (["3", "three"], "q=2 shuffle=servers+messages", "3,,1,X3.1"),
        (["4", "four"], "q=2 shuffle=servers+messages", "4,,1,X4.1"),
    ] {
        for choice in choices {
            assert_eq!(
                chosen(&text, choice),
                Ok(format!("# pircheck: K=5 L=1 {settings}\n{row}\n"))
            );
        }
    }
    for (choice, cause) in [
        ("5", "no `demand` column"),
        ("6", "no table 6"),
        ("all", "several tables"),
        ("tab", "no table has"),
    ] {
        assert_has(&chosen(&text, choice).unwrap_err(), &[cause]);
    }
    assert_has(&refusal(&text), &["5 tables", "3 or three, on line 14: W=3"]);
    assert_has(&chosen("# pircheck: K=1 L=1\nW,p,Q1\n1,1,a", "2").unwrap_err(), &["one table"]);
}

#[test]
fn a_printed_table_with_only_its_caption_has_its_settings() {
    let caption = r"sun\_jafar at N=1 K=2 M=1 L=1 q=3; W=2, S=\{1\}; shuffles: messages";
    let latex = format!(
        "\\begin{{tabular}}{{|c|c|}}\n$Y_{{1}}$ & $P$ \\\\\n$2X_{{2,1}}$ & $1$\n\\end{{tabular}}\n% {caption}\n"
    );
    let markdown = format!(
        "| server 1 | probability |\n|--|--|\n| `2*X2.1` | 1 |\n\n{}\n",
        caption.replace(r"\{1\}", "{1}")
    );
    for text in [latex, markdown] {
        assert_eq!(rows_of(&text), "2,1,1,2*X2.1");
        assert_eq!(notes_on(&text), ["5 caption"]);
    }
}
