//! Splits text into records of trimmed cells.
//!
//! The `csv` crate would not do here: it takes a quote after a space as text, and a comment's stray
//! quote would swallow the rows after it.

use std::borrow::Cow;

use super::Problem;

pub struct Record<'a> {
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
    pub is_comment: bool,
}

pub struct Records<'a> {
    pub rest: &'a str,
    pub line: usize,
    delimiter: char,
}

/// `#NAME?` and its like are what a spreadsheet made of a cell, so their rows must not be skipped.
pub fn is_spreadsheet_error(cell: &str) -> bool {
    let errors = ["#NAME?", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#N/A", "#ERROR!"];
    errors.iter().any(|error| cell.starts_with(error))
}

fn starts_comment(text: &str) -> bool {
    // A table copied from Markdown may still be in its fence.
    (text.starts_with('#') && !is_spreadsheet_error(text)) || text.starts_with("```")
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, line: usize, delimiter: char) -> Self {
        Self { rest: text, line, delimiter }
    }

    fn skip_blanks(&mut self) {
        let delimiter = self.delimiter;
        self.rest = self.rest.trim_start_matches(|c| (c == ' ' || c == '\t') && c != delimiter);
    }

    fn until(&mut self, end: char) -> &'a str {
        let length = self.rest.bytes().position(|byte| byte == end as u8 || byte == b'\n');
        let (text, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        self.rest = rest;
        text.trim()
    }

    fn cell(&mut self) -> Result<Cow<'a, str>, Problem> {
        self.skip_blanks();
        let Some(inside) = self.rest.strip_prefix('"') else {
            return Ok(self.until(self.delimiter).into());
        };
        let opened = self.line;
        let mut end = 0;
        loop {
            let Some(quote) = inside[end..].find('"') else {
                self.rest = "";
                return Err(Problem::new(
                    opened,
                    "a quote `\"` is never closed; close or remove it",
                ));
            };
            end += quote;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let text = &inside[..end];
        self.line += text.matches('\n').count();
        self.rest = &inside[end + 1..];
        let after = self.until(self.delimiter);
        if after.is_empty() {
            let text = text.trim();
            return Ok(if text.contains('"') {
                text.replace("\"\"", "\"").into()
            } else {
                text.into()
            });
        }
        // A note may begin with a quoted word, but must not hide the rows that follow it.
        if self.line == opened {
            return Ok(format!("\"{text}\"{after}").into());
        }
        self.until('\n');
        Err(Problem::new(
            opened,
            "a quote `\"` is not closed at the end of its cell; close or remove it",
        ))
    }

    fn record(&mut self) -> Result<Record<'a>, Problem> {
        let line = self.line;
        self.skip_blanks();
        if starts_comment(self.rest) {
            return Ok(Record { line, cells: vec![self.until('\n').into()], is_comment: true });
        }
        let mut cells = vec![self.cell()?];
        while let Some(rest) = self.rest.strip_prefix(self.delimiter) {
            self.rest = rest;
            cells.push(self.cell()?);
        }
        let mut filled = cells.iter().filter(|cell| !cell.is_empty());
        let is_comment = filled.next().is_some_and(|first| starts_comment(first))
            && (!cells[0].is_empty() || filled.next().is_none());
        Ok(Record { line, cells, is_comment })
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, Problem>;

    /// The next record that is not empty.
    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let record = self.record();
            self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
            self.line += 1;
            if !record.as_ref().is_ok_and(|record| record.cells.iter().all(|c| c.is_empty())) {
                return Some(record);
            }
        }
        None
    }
}
