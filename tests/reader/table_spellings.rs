//! Files as people save them, and cells as people type them, read the same as the clean file.

use itertools::Itertools;
use pircheck_scheme::table::{Settings, Table, parse_query, to_csv};
use pircheck_scheme::{Field, Parameters};

use crate::support::{case, number, read, read_table};

#[test]
fn saved_forms_give_the_same_scheme() {
    let clean = case("wang-table-1.csv");
    let lines = |change: &dyn Fn(&str) -> String| clean.lines().map(change).join("\n");
    let swapped = |line: &str| {
        if line.starts_with('#') { line.into() } else { line.split(',').rev().join(",") }
    };
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(',', "\t"),
        clean.replace(',', ";").replace("1/4", "0,25").replace("1/8", "0,125"),
        clean.replace("1/4", "25%").replace("1/8", r"\frac{1}{8}"),
        clean.replace("probability", "weight").replace("1/4", "2").replace("1/8", "1"),
        format!("My scheme, second try\n\n,,,\n{clean}\n,,,,,\n\n"),
        format!("sep=;\n{}", clean.replace(',', ";")),
        format!("```csv\n{clean}```\n"),
        lines(&|line| format!("{line},,,")),
        lines(&|line| line.split(',').map(|cell| format!("\"{cell}\"")).join(",") + ",,"),
        lines(&swapped),
        lines(&|line| {
            format!(
                "{line},{}",
                match &line[..1] {
                    "#" => "",
                    "d" => "Remarks",
                    _ => "\"so, there\"",
                }
            )
        }),
        clean
            .replace(',', " ,\u{a0}")
            .replace('+', " + ")
            .replace("servers + messages", "servers+messages"),
        clean.to_uppercase(),
        clean.to_lowercase(),
        clean.replace("\n1,2,", "\n1.00E+00,2.0,"),
        clean.replace("\n1,2,", "\n１,{2},"),
        clean.replace("demand,side,probability,server 1,server 2,server 3", "W,S,p,DB1,Q2,Y3"),
    ];
    let utf16 =
        |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect_vec();
    let encoded = [
        utf16(u16::to_le_bytes, &texts[0]),
        utf16(u16::to_be_bytes, &texts[0]),
        utf16(u16::to_le_bytes, &clean),
        [b"# caf\xe9\n", clean.as_bytes(), b"\xa0\n"].concat(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(
            to_csv(&read(&bytes)),
            to_csv(&read(&clean)),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn every_spelling_of_a_query_is_read() {
    let field = Field::new(5).unwrap();
    let parameters =
        Parameters { servers: 1, messages: 3, side_information: 0, subpackets: 2, field };
    for (expected, spellings) in [
        (
            "X1.2",
            &["X_{1,2}", r"$\mathrm{X}_{1,2}$", "X1,2", "W_1(2)", "x1.2", "a2", "a_2", "[2,0,0]"][..],
        ),
        ("X2.2+X3.1", &["[0,2,1]", "[0 2 1]", "c1 ⊕ b2", r"b_2 \oplus c_1", "b2+c1+a1-a1"]),
        ("X1.1+4*X2.1", &["a1-b1", "a1 − b1", "6a1+9*b1"]),
        ("3*X2.2", &["3*X2.2", "3X2.2", "3b_2", "b2+2b2"]),
        (
            "X1.1 | X2.2",
            &["b2|a1", "a1;b2", "a1, b2", "a1\nb2", "a1|b2|a1|0", "a1|\n-4b2", "X1,1,X2,2"],
        ),
        ("0", &["0", "", "-", "–", "{}", "∅", r"\emptyset", "null", "None", "[0,0,0]", "5a1"]),
    ] {
        for spelling in spellings {
            assert_eq!(
                parse_query(spelling, &parameters).unwrap().to_string(),
                expected,
                "{spelling}"
            );
        }
    }
    let whole_messages = Parameters { messages: 12, subpackets: 1, ..parameters };
    assert_eq!(parse_query("X12+a", &whole_messages).unwrap().to_string(), "X1.1+X12.1");
}

#[test]
fn numbers_are_exact() {
    for spelling in ["0.25", "25%", "2.5e-1", r"\frac{1}{4}", r"$\frac14$", "¼", " 2 / 8 "] {
        assert_eq!(number(spelling).to_string(), "1/4", "{spelling}");
    }
    assert_eq!(
        number("0.1000000000000000000000000001").denom().to_string(),
        format!("1{}", "0".repeat(28))
    );
}

#[test]
fn repeated_rows_add_up_and_rows_of_zero_do_not_occur() {
    let text = "# pircheck: K=2 L=1 shuffle=messages\nW,p,Q1\n1,1/2,a|b\n1,0,b\n1,1/2,b|a\n";
    let report = pircheck_verify::verify(&read(text), &Default::default()).unwrap();
    assert!(report.holds() && report.rate.to_string() == "1/2");
}

#[test]
fn settings_may_come_from_the_caller_and_a_reduced_coefficient_is_noted() {
    let mut settings = Settings::default();
    (settings.parameters.messages, settings.parameters.subpackets) = (Some(2), Some(1));
    settings.shuffles = Some("messages".parse().unwrap());
    let table = Table::read("t.csv", b"W,p,Q1\n1,1,a|a+3b\n", &settings).unwrap();
    assert!(table.notes()[0].to_string().contains("modulo 2"));
    assert!(read_table(case("mds-field-5.csv")).unwrap().notes().is_empty());
}
