//! Finds the header row, its delimiter and the meaning of each column.

use super::records::Records;
use super::{Problem, Problems};
use crate::error::closest;

const MAX_TITLE_LINES: usize = 1000;
const USUAL: &str = "demand,side,probability,server 1,server 2";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Heading {
    Demand,
    Side,
    Probability,
    Weight,
    Server(u32),
    Note,
}

impl Heading {
    fn read(text: &str) -> Option<Self> {
        let lower = text.to_lowercase().replace("\\mathrm", "").replace("\\mathbf", "");
        if lower.trim_start_matches('$').starts_with("p_") {
            return Some(Self::Probability);
        }
        let plain: String = lower.chars().filter(|c| !"${}_-# \n".contains(*c)).collect();
        let word = plain.trim_end_matches(|c: char| c.is_ascii_digit());
        Some(match (word, &plain[word.len()..]) {
            ("demand" | "w", "") => Self::Demand,
            ("side" | "s" | "sideset" | "sideinformation", "") => Self::Side,
            ("probability" | "p" | "prob" | "prob.", "") => Self::Probability,
            ("weight", "") => Self::Weight,
            ("note" | "notes" | "comment" | "comments" | "remark" | "remarks", _) => Self::Note,
            ("server" | "query", "") => Self::Server(1),
            ("server" | "query" | "db" | "q" | "v" | "y", n) => Self::Server(n.parse().ok()?),
            _ => return None,
        })
    }
}

pub struct Header<'a> {
    /// The text above the header row, and below it.
    pub preamble: &'a str,
    pub body: &'a str,
    pub line: usize,
    pub delimiter: char,
    pub names: Vec<String>,
    pub demand: usize,
    pub side: Option<usize>,
    pub probability: usize,
    pub is_weight: bool,
    pub servers: Vec<usize>,
    pub notes: Vec<usize>,
}

impl<'a> Header<'a> {
    /// The header is the first line with two known headings under some delimiter.
    pub fn find(text: &'a str, problems: &mut Problems) -> Option<Self> {
        let (mut offset, mut titles) = (0, 0);
        let mut stray_rows = Vec::new();
        for (index, line) in text.split_inclusive('\n').enumerate() {
            let (preamble, rest) = text.split_at(offset);
            offset += line.len();
            let content = line.trim_start_matches([' ', '\t', ',', ';', '"', '\n']);
            if content.is_empty() || content.starts_with('#') {
                continue;
            }
            let splits = [',', ';', '\t'].map(|delimiter| {
                let record = Records::new(line, 0, delimiter).next().and_then(Result::ok);
                (delimiter, record.map_or(Vec::new(), |record| record.cells))
            });
            let known =
                |cells: &[_]| cells.iter().map(AsRef::as_ref).filter_map(Heading::read).count();
            let (delimiter, cells) = splits.iter().max_by_key(|(_, cells)| known(cells))?;
            if known(cells) >= 2 {
                stray_rows.into_iter().for_each(|line: usize| {
                    problems
                        .push(Problem::new(line, "a row stands above the header; move it below"));
                });
                let names = cells.iter().map(|cell| cell.to_string()).collect();
                let place = (preamble, &rest[line.len()..], index + 1, *delimiter);
                return Self::assign(names, place, problems);
            }
            if splits.iter().any(|(_, cells)| looks_like_row(cells)) {
                stray_rows.push(index + 1);
            }
            titles += 1;
            if titles == MAX_TITLE_LINES {
                break;
            }
        }
        let cause =
            if text.trim().is_empty() { "the table is empty" } else { "no header row was found" };
        let message = format!(
            "{cause}; it needs a line such as `{USUAL}` above the rows, with commas, semicolons or \
             tabs between the cells and no # in front"
        );
        problems.push(Problem::new(stray_rows.first().copied(), message));
        None
    }

    fn assign(
        names: Vec<String>,
        (preamble, body, line, delimiter): (&'a str, &'a str, usize, char),
        problems: &mut Problems,
    ) -> Option<Self> {
        let (mut demand, mut side, mut probability, mut is_weight) = (None, None, None, false);
        let (mut servers, mut notes) = (Vec::new(), Vec::new());
        let mut mistakes = Vec::new();
        for (column, name) in names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            let heading = Heading::read(name);
            is_weight |= heading == Some(Heading::Weight);
            let earlier = match heading {
                Some(Heading::Demand) => demand.replace(column),
                Some(Heading::Side) => side.replace(column),
                Some(Heading::Probability | Heading::Weight) => probability.replace(column),
                Some(Heading::Server(number)) => {
                    servers.push((number, column));
                    None
                }
                Some(Heading::Note) => {
                    notes.push(column);
                    None
                }
                None => {
                    mistakes
                        .push(Problem::new(line, unknown_heading(name)).in_cell("heading", name));
                    None
                }
            };
            if let Some(earlier) = earlier {
                let cause = format!("column {} says the same; keep one of them", earlier + 1);
                mistakes.push(Problem::new(line, cause).in_cell("heading", name));
            }
        }
        servers.sort_unstable();
        if mistakes.is_empty() {
            let numbered = servers.iter().zip(1..).all(|(&(number, _), due)| number == due);
            let rules = [
                (demand.is_some(), "there is no `demand` column"),
                (probability.is_some(), "there is no `probability` or `weight` column"),
                (!servers.is_empty(), "there is no `server 1` column"),
                (numbered, "the server columns must be numbered 1 to N, each once"),
            ];
            let broken = rules.iter().filter(|(holds, _)| !holds);
            mistakes.extend(
                broken.map(|(_, rule)| Problem::new(line, format!("{rule}, as in `{USUAL}`"))),
            );
        }
        if !mistakes.is_empty() {
            mistakes.into_iter().for_each(|mistake| problems.push(mistake));
            return None;
        }
        let (demand, probability) = (demand?, probability?);
        let servers = servers.into_iter().map(|(_, column)| column).collect();
        Some(Self {
            preamble,
            body,
            line,
            delimiter,
            names,
            demand,
            side,
            probability,
            is_weight,
            servers,
            notes,
        })
    }

    /// How many cells a row needs.
    pub fn width(&self) -> usize {
        let columns =
            self.servers.iter().chain([&self.demand, &self.probability]).chain(&self.side);
        columns.max().map_or(0, |last| last + 1)
    }
}

fn looks_like_row(cells: &[std::borrow::Cow<'_, str>]) -> bool {
    let filled = cells.iter().filter(|cell| !cell.is_empty());
    let numbers = filled.clone().filter(|cell| super::parse_number(cell).is_ok());
    filled.count() >= 3 && numbers.count() >= 2
}

fn unknown_heading(name: &str) -> String {
    let word = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    match closest(word, ["demand", "side", "probability", "weight", "server", "note"]) {
        Some(known) => format!("unknown column; did you mean `{known}{:.8}`?", &name[word.len()..]),
        None => {
            format!("unknown column; call it `note` to have it ignored, or use one of `{USUAL}`")
        }
    }
}
