//! Everything in a table is used, is decoration, or is shown.

use pircheck_scheme::Error;
use pircheck_scheme::table::{Settings, Table};

use crate::support::case;
use crate::support::command::Desk;

/// Each case that is read, with its settings.
fn fixtures() -> Vec<(String, Settings)> {
    let mut fixtures = Vec::new();
    for folder in ["layouts", "printed"] {
        let expected = case(&format!("{folder}/expected.csv"));
        for record in csv::Reader::from_reader(expected.as_bytes()).records() {
            let record = record.unwrap();
            if &record[2] != "2" {
                fixtures.push((case(&format!("{folder}/{}", &record[0])), settings(&record[1])));
            }
        }
    }
    let complete = [
        "wang-two-rows.csv",
        "general/triangle.csv",
        "general/coded-storage.csv",
        "general/shamir.csv",
    ];
    fixtures.extend(complete.map(|name| (case(name), Settings::default())));
    fixtures
}

fn settings(flags: &str) -> Settings {
    let mut settings = Settings::default();
    let words: Vec<&str> = flags.split_whitespace().filter(|&word| word != "--strict").collect();
    for flag in words.chunks(2) {
        let value = flag[1];
        match flag[0] {
            "-K" => settings.parameters.messages = value.parse().ok(),
            "-L" => settings.parameters.subpackets = value.parse().ok(),
            "--demand" => settings.demand = value.parse().ok(),
            "--side" => settings.side = Some(vec![value.parse().unwrap()]),
            "--lines" => settings.lines = value.parse().ok(),
            "--shuffle" => settings.set_shuffles(value.parse().ok()),
            "--table" => settings.table = value.parse().ok(),
            "--let" => settings.names.read(value).unwrap(),
            "--letters" => settings.name_messages(value).unwrap(),
            "--superscript" => settings.superscript = value.parse().ok(),
            "--vectors" => settings.vectors = value.parse().ok(),
            "--count-from" => settings.counts_from_zero = Some(true),
            other => panic!("{other}"),
        }
    }
    settings
}

/// The table and its notes, without their lines; or nothing, if it is refused.
fn reading(text: &str, settings: &Settings) -> Option<String> {
    match Table::read("t", text.as_bytes(), settings) {
        Ok(table) => {
            let notes = table.notes().iter().map(|note| {
                let message = note.message.replace(|c: char| c.is_ascii_digit(), "");
                format!(
                    "{:?} {:?} {message} {:?}\n",
                    note.note,
                    note.cell,
                    note.repeats.map(|(times, _)| times)
                )
            });
            Some(table.to_csv() + &notes.collect::<String>())
        }
        Err(Error::Table(_)) => None,
        Err(other) => panic!("{other}"),
    }
}

/// Where each part of the table's source starts and ends, and whether it is used.
fn parts(text: &str, settings: &Settings) -> Vec<(std::ops::Range<usize>, bool)> {
    let reading =
        pircheck_scheme::table::Reading::of(text.as_bytes(), settings, &Default::default())
            .unwrap();
    reading
        .parts()
        .iter()
        .map(|part| (part.bytes.clone(), part.state.to_string() == "used"))
        .collect()
}

#[test]
fn whatever_is_inserted_changes_the_table_the_notes_or_the_error() {
    let (mut tried, mut missed) = (0, Vec::new());
    for (text, settings) in fixtures() {
        let (before, parts) = (reading(&text, &settings), parts(&text, &settings));
        assert!(before.is_some(), "{text}");
        let separator = if text.contains("\\begin") {
            " & "
        } else if text.contains("-|") || text.contains("-+") {
            " | "
        } else {
            ","
        };
        let row = ["2", "1/7", "a_1+b_1", "b_1"].join(separator);
        let is_in_table =
            |at: usize| parts.iter().any(|(bytes, _)| (bytes.start..=bytes.end).contains(&at));
        let starts_line = |at: usize| at == 0 || text[..at].ends_with('\n');
        // Words in a comment or a caption are free, so within a line only what is read is tried.
        let is_used =
            |at: usize| parts.iter().any(|(bytes, is_used)| *is_used && bytes.contains(&at));
        let line_of = |at: usize| {
            text[..at].rsplit('\n').next().unwrap().to_owned()
                + text[at..].split('\n').next().unwrap()
        };
        // A width and a colour are not printed, and any subscript of P only names the probability.
        let is_free = |at: usize| {
            let before = text[..at].rsplit('&').next().unwrap();
            before.contains("P_") && before.ends_with('_')
                || ["P_{", "\\textcolor{", "\\multirow{-2}{"].iter().any(|opening| {
                    before.rsplit_once(opening).is_some_and(|(_, inside)| {
                        inside.matches('}').count() <= inside.matches('{').count()
                    })
                })
        };
        let is_in_row = |at: usize| is_used(at) && !line_of(at).contains("caption") && !is_free(at);
        for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
            for inserted in [&row, "b_1+a_1", "70", "lying=1"] {
                let as_line = (starts_line(at) && is_in_table(at)).then(|| format!("{inserted}\n"));
                let in_line = is_in_row(at).then(|| format!(" {inserted} "));
                for inserted in as_line.into_iter().chain(in_line) {
                    let changed = format!("{}{inserted}{}", &text[..at], &text[at..]);
                    tried += 1;
                    if reading(&changed, &settings) == before {
                        missed.push(format!(
                            "{inserted:?} before {:?} in {:?}",
                            &text[at..].lines().next(),
                            line_of(at)
                        ));
                    }
                }
            }
        }
    }
    assert!(missed.is_empty(), "{} of {tried}:\n{}", missed.len(), missed.join("\n"));
    assert!(tried > 10_000, "{tried}");
}

const TITLED: &str = "\
% pircheck: K=1 L=1
\\begin{tabular}{ccc} \\hline
p & DB1 & note \\\\
\\multicolumn{3}{c}{$W=1$, with probability $9/10$} \\\\
1 & $a$ & é \\\\
\\end{tabular}
";

#[test]
fn explain_marks_the_source_before_the_verdict() {
    let desk = Desk::new();
    desk.write("t.tex", TITLED);
    let expected = "\
4 | \\multicolumn{3}{c}{$W=1$, with probability $9/10$} \\\\
  | !!!!!!!!!!!!!!!!!!!!===!!!!!!!!!!!!!!!!!!!!!!!!!!!...
5 | 1 & $a$ & é \\\\
  | =...===.......
";
    desk.run("pircheck check t.tex --explain").says(0, &[expected, "\nt.tex is private"]);
    desk.run("sed 's/[$]a/&+/' t.tex | pircheck check - --explain")
        .says(2, &["  | =...!!!!...", "error"]);
    desk.run("pircheck check chor -K 2 --explain").says(2, &["--explain is for table files"]);
}

#[test]
fn explain_gives_bytes_of_the_file_in_any_encoding() {
    let desk = Desk::new();
    let windows = format!("\u{feff}{}", TITLED.replace('\n', "\r\n").replace("note", "note\u{a0}"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [TITLED.as_bytes(), windows.as_bytes(), &utf16] {
        desk.write("t.tex", bytes);
        let report = desk.run("pircheck check t.tex --explain --json").exits(0).json();
        let in_state = |state: &str| -> Vec<String> {
            let parts =
                report["reading"].as_array().unwrap().iter().filter(|part| part["state"] == state);
            let text = |part: &serde_json::Value| {
                let [start, end] =
                    ["start", "end"].map(|edge| part[edge].as_u64().unwrap() as usize);
                String::from_utf8_lossy(&bytes[start..end]).replace('\0', "")
            };
            parts.map(text).collect()
        };
        assert_eq!(
            in_state("used"),
            ["% pircheck: K=1 L=1", "p", "DB1", "note", "W=1", "1", "$a$"]
        );
        assert_eq!(in_state("passed-over")[1], "$, with probability $9/10$}");
    }
    assert!(desk.run("pircheck check t.tex --json").json().get("reading").is_none());
}

#[test]
fn a_verdict_shows_a_table_in_another_spelling_as_read() {
    let desk = Desk::new();
    let rows = |query: &str, count: usize| {
        format!("# pircheck: K=1 L=1\nW,weight,Q1\n{}", format!("1,1,{query}\n").repeat(count))
    };
    desk.write("t.csv", rows("a", 11));
    desk.run("pircheck check t.csv").says(
        0,
        &[
            "The table as read:\n  W  S   server 1  probability\n  1  {}  X1.1      1/11\n",
            "... and 3 more rows",
        ],
    );
    desk.write("t.csv", rows("X1.1", 11));
    assert!(!desk.run("pircheck check t.csv").exits(0).out.contains("as read"));
}
