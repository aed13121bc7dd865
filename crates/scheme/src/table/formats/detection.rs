//! Tells a file's format by its content.

use itertools::Itertools;

use super::{aligned, csv, latex, markdown};
use crate::table::Problem;
use crate::table::header::{Heading, USUAL};
use crate::table::remark::could_be_row;
use crate::table::sheet::{Line, lines};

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
        let (mut marked, mut rarer, mut partial) = (None, None, None);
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
            } else if markdown::starts_grid(previous, content) {
                rarer = rarer.or(Some(Self::Markdown));
            } else if latex::starts_any_table(content) {
                rarer = rarer.or(Some(Self::Latex));
            }
            previous = content;
        }
        let array = text.contains("\\begin{array}").then_some(Self::Latex);
        marked.or(array).or(rarer).or(partial).unwrap_or_else(|| Self::unmarked(text))
    }

    fn unmarked(text: &'a str) -> Self {
        let recognise = |line: Line<'a>| {
            if line.text.contains('&') && line.text.split(['&', '\\']).any(Heading::is_server) {
                return Some(Self::LatexRows);
            }
            aligned::is_header(&line).then_some(Self::Aligned(line))
        };
        let candidates = lines(text).filter(is_content).take(MAX_TITLE_LINES);
        let transposed = || {
            let mut pairs = candidates.clone().tuple_windows();
            pairs.find_map(|(line, next)| {
                Some(Self::Delimited(line, csv::as_servers(&line, &next)?))
            })
        };
        candidates.clone().find_map(recognise).or_else(transposed).unwrap_or(Self::Unknown)
    }
}

pub fn is_content(line: &Line<'_>) -> bool {
    let content = line.text.trim_start_matches([' ', '\t', ',', ';', '"']);
    !content.is_empty() && !content.starts_with('#')
}

pub fn no_header(text: &str) -> Problem {
    let cause =
        if text.trim().is_empty() { "the table is empty" } else { "no header row was found" };
    let mut candidates = lines(text).filter(is_content).take(MAX_TITLE_LINES);
    let first_row = candidates.find(|line| could_be_row(line.text, csv::SEPARATORS, 3));
    let message = format!(
        "{cause}; CSV needs a line such as `{USUAL}` above the rows, with no # in front, LaTeX a \
         `tabular`, and Markdown a line of `|---|` under the header"
    );
    let problem = Problem::new(first_row.map(|line| line.number), message);
    first_row.map_or(problem.clone(), |line| problem.at(line.whole().span))
}
