//! Mistakes in a table file, each with its place.

use std::fmt;

/// Reading stops after this many.
const MAX_PROBLEMS: usize = 20;

/// One mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The line, unless the mistake is one of the whole file.
    pub line: Option<usize>,
    /// The column's heading and the start of the cell.
    pub cell: Option<(String, String)>,
    /// The cause and the fix.
    pub message: String,
}

impl Problem {
    pub(super) fn new(line: impl Into<Option<usize>>, message: impl ToString) -> Self {
        Self { line: line.into(), cell: None, message: message.to_string() }
    }

    pub(super) fn in_cell(self, column: &str, text: &str) -> Self {
        Self { cell: Some((excerpt(column), excerpt(text))), ..self }
    }
}

/// The start of `text`, safe to print on one line.
pub fn excerpt(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(60).collect();
    if characters.next().is_some() { start + "..." } else { start }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.line, &self.cell) {
            (Some(line), Some((column, text))) => write!(f, "line {line}, {column} `{text}`: ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.message)
    }
}

/// The mistakes found in one file. It prints one to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problems {
    file: String,
    list: Vec<Problem>,
}

impl Problems {
    pub(super) fn new(file: &str) -> Self {
        Self { file: file.into(), list: Vec::new() }
    }

    /// The mistakes, at most twenty.
    pub fn list(&self) -> &[Problem] {
        &self.list
    }

    pub(super) fn push(&mut self, problem: Problem) {
        if !self.is_full() {
            self.list.push(problem);
        }
    }

    /// The value, or else nothing and one more problem.
    pub(super) fn take<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.push(problem)).ok()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub(super) fn is_full(&self) -> bool {
        self.list.len() >= MAX_PROBLEMS
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, problem) in self.list.iter().enumerate() {
            write!(f, "{}{}: {problem}", if index == 0 { "" } else { "\n" }, self.file)?;
        }
        if self.is_full() {
            write!(f, "\n{}: stopped after {MAX_PROBLEMS} mistakes", self.file)?;
        }
        Ok(())
    }
}
