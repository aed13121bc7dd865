//! What every format is turned into: a header, records of cells, and the words around them.

use std::borrow::Cow;
use std::ops::Range;

use super::formats::records::Records;
use crate::reading::{Problem, fault::Fault};

pub struct Sheet<'a> {
    pub header: Record<'a>,
    pub body: Body<'a>,
    /// Comments and titles, after their mark, any of which may be a settings line.
    pub comments: Vec<Cell<'a>>,
    /// What stands above or below the table, and may name W and S.
    pub captions: Vec<Cell<'a>>,
    /// A settings line in this format, for messages.
    pub settings_example: &'static str,
}

pub enum Body<'a> {
    /// Split as they are read, since there may be millions.
    Delimited(Records<'a>),
    Listed(Vec<Record<'a>>),
}

impl Body<'_> {
    pub fn delimiter(&self) -> Option<char> {
        match self {
            Self::Delimited(records) => Some(records.delimiter),
            Self::Listed(_) => None,
        }
    }
}

#[derive(Clone)]
pub struct Record<'a> {
    pub line: usize,
    pub role: Role,
    pub cells: Vec<Cell<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Row,
    /// One cell across the table.
    Title,
    Comment,
}

impl<'a> Record<'a> {
    pub fn row(line: usize, cells: Vec<Cell<'a>>) -> Self {
        Self { line, role: Role::Row, cells }
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.text.is_empty())
    }

    pub fn span(&self) -> Range<usize> {
        let ends = self.cells.first().zip(self.cells.last());
        ends.map_or(0..0, |(first, last)| first.span.start..last.span.end.max(first.span.start))
    }
}

#[derive(Clone)]
pub struct Cell<'a> {
    /// Trimmed, and without the quotes and escapes of its format.
    pub text: Cow<'a, str>,
    pub line: usize,
    /// Its bytes in the file's text.
    pub span: Range<usize>,
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Single,
    /// It runs on over the columns to its right.
    Wide,
    /// It is in quotes, and runs over several lines.
    Tall,
    /// It is the cell of another row, which `\multirow` stretches over this one.
    Stretched,
}

impl<'a> Cell<'a> {
    pub fn new(text: impl Into<Cow<'a, str>>, line: usize, span: Range<usize>) -> Self {
        Self { text: text.into(), line, span, shape: Shape::Single }
    }
}

impl Problem {
    /// A fault of `cell`, which is under `heading`.
    pub(super) fn in_cell(heading: &str, cell: &Cell<'_>, fault: impl Into<Fault>) -> Self {
        Self::new(cell.line, fault).naming(heading, &cell.text).at(cell.span.clone())
    }
}

/// A line of a file, without its end.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a str,
    pub number: usize,
    pub start: usize,
}

impl<'a> Line<'a> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// The bytes `part` of this line, trimmed.
    pub fn cell(&self, part: Range<usize>) -> Cell<'a> {
        let text = self.text[part.clone()].trim_start();
        let start = self.start + part.end - text.len();
        let text = text.trim_end();
        Cell::new(text, self.number, start..start + text.len())
    }

    pub fn whole(&self) -> Cell<'a> {
        self.cell(0..self.text.len())
    }
}

pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let mut start = 0;
    text.split_inclusive('\n').zip(1..).map(move |(with_end, number)| {
        let line = Line { text: with_end.trim_end_matches('\n'), number, start };
        start += with_end.len();
        line
    })
}

/// Finds the line that a byte is on.
pub struct LineStarts(Vec<usize>);

impl LineStarts {
    pub fn of(text: &str) -> Self {
        Self(lines(text).map(|line| line.start).collect())
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.0.partition_point(|&start| start <= offset).max(1)
    }
}
