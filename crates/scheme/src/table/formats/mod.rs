//! Tells the formats apart by their content, and turns each into a [`Sheet`].

mod aligned;
mod choice;
pub mod csv;
mod latex;
mod markdown;
pub mod records;

use super::header::Heading;
use super::sheet::{Line, Sheet, lines};
use super::{Problem, Problems};
use crate::reading::settings::Choice;

/// A CSV or aligned header is looked for under this many lines of titles.
const MAX_TITLE_LINES: usize = 1000;

#[derive(Clone, Copy)]
pub enum FileFormat<'a> {
    /// With its header and delimiter.
    Delimited(Line<'a>, char),
    /// Columns lined up with spaces, under this header.
    Aligned(Line<'a>),
    Latex,
    /// Rows with `&` and `\\`, but no environment around them.
    LatexRows,
    Markdown,
    Unknown,
}

impl<'a> FileFormat<'a> {
    pub fn of(text: &'a str) -> Self {
        // Prose can look like half a CSV header, so only a whole one ends the search.
        let (mut marked, mut partial) = (None, None);
        let mut previous = "";
        for (line, seen) in lines(text).filter(is_content).zip(0..) {
            let content = line.text.trim_start();
            if content.starts_with("\\documentclass") || content.starts_with("\\begin{document}") {
                return marked.unwrap_or(Self::Latex);
            }
            if seen < MAX_TITLE_LINES {
                match csv::as_header(&line) {
                    Some((delimiter, true)) if partial.is_none() => {
                        return Self::Delimited(line, delimiter);
                    }
                    Some((delimiter, _)) => {
                        partial = partial.or(Some(Self::Delimited(line, delimiter)))
                    }
                    None => {}
                }
            }
            if markdown::starts_table(previous, content) {
                marked = marked.or(Some(Self::Markdown));
            } else if latex::starts_table(content) {
                marked = marked.or(Some(Self::Latex));
            }
            previous = content;
        }
        let array = text.contains("\\begin{array}").then_some(Self::Latex);
        marked.or(array).or(partial).unwrap_or_else(|| Self::unmarked(text))
    }

    fn unmarked(text: &'a str) -> Self {
        let recognise = |line: Line<'a>| {
            if line.text.contains('&') && line.text.split(['&', '\\']).any(Heading::is_server) {
                return Some(Self::LatexRows);
            }
            aligned::is_header(&line).then_some(Self::Aligned(line))
        };
        let mut candidates = lines(text).filter(is_content).take(MAX_TITLE_LINES);
        candidates.find_map(recognise).unwrap_or(Self::Unknown)
    }

    /// The chosen table. Where there are several and none is chosen, that is a problem, and the
    /// first that has server columns is read, with its name, so that more can be advised.
    pub fn read(
        self,
        text: &'a str,
        choice: Option<&Choice>,
        problems: &mut Problems,
    ) -> Option<(Sheet<'a>, Option<Choice>)> {
        let sheet = match self {
            Self::Latex => return latex::read(text, choice, problems),
            Self::Markdown => return markdown::read(text, choice, problems),
            Self::LatexRows => latex::read_rows(text, problems),
            Self::Delimited(header, delimiter) => csv::read(text, &header, delimiter, problems),
            Self::Aligned(header) => aligned::read(text, &header, problems),
            Self::Unknown => {
                problems.push(no_header(text));
                return None;
            }
        };
        if let Some(choice) = choice.filter(|choice| **choice != Choice::Number(1)) {
            let cause = format!("there is no table {choice}: this file is one table; drop --table");
            problems.push(Problem::new(None, cause));
        }
        Some((sheet?, None))
    }
}

fn is_content(line: &Line<'_>) -> bool {
    let content = line.text.trim_start_matches([' ', '\t', ',', ';', '"']);
    !content.is_empty() && !content.starts_with('#')
}

fn no_header(text: &str) -> Problem {
    let cause =
        if text.trim().is_empty() { "the table is empty" } else { "no header row was found" };
    let mut candidates = lines(text).filter(is_content).take(MAX_TITLE_LINES);
    let first_row = candidates.find(|line| csv::looks_like_row(line));
    let message = format!(
        "{cause}; CSV needs a line such as `{}` above the rows, with no # in front, LaTeX a \
         `tabular`, and Markdown a line of `|---|` under the header",
        super::header::USUAL
    );
    let problem = Problem::new(first_row.map(|line| line.number), message);
    first_row.map_or(problem.clone(), |line| problem.at(line.whole().span))
}
