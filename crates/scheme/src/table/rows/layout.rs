//! Whether a record's cells fit the header, so that none is passed over.

use rustc_hash::FxHashSet;

use super::Findings;
use crate::NoteKind;
use crate::table::Problem;
use crate::table::cells::{StorageWord, is_data};
use crate::table::header::Header;
use crate::table::notes::Place;
use crate::table::sheet::{Cell, Record, Shape};

pub struct RowShape<'a> {
    header: &'a Header,
    width: usize,
    delimiter: Option<char>,
    /// With one sum to a line, a printed row may end early.
    pads_rows: bool,
    /// The row numbers seen so far in a first column without a heading.
    row_numbers: FxHashSet<u64>,
}

impl<'a> RowShape<'a> {
    pub fn new(header: &'a Header, delimiter: Option<char>, are_sums: bool) -> Self {
        let pads_rows = are_sums && delimiter.is_none();
        Self {
            header,
            width: header.width(),
            delimiter,
            pads_rows,
            row_numbers: FxHashSet::default(),
        }
    }

    /// Whether the record is a row, with a cell for every column. Notes alone make no row, and nor
    /// does the header when it is repeated.
    pub fn fit(&mut self, record: &mut Record<'_>) -> Result<bool, Box<Problem>> {
        let header = self.header;
        let is_blank =
            |(column, cell): (usize, &Cell<'_>)| cell.text.is_empty() || header.is_note(column);
        if record.cells.iter().enumerate().all(is_blank) || self.repeats_header(record) {
            return Ok(false);
        }
        for (column, cell) in
            record.cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty())
        {
            let heading = header.names.get(column).map_or("", String::as_str);
            if cell.shape == Shape::Wide {
                let cause = "this cell spans several columns; write each of them out";
                return Err(Problem::in_cell(heading, cell, cause).into());
            }
            if heading.is_empty() && !(column == 0 && self.is_row_number(&cell.text)) {
                return Err(Problem::in_cell(
                    &format!("column {}", column + 1),
                    cell,
                    self.stray(cell),
                )
                .into());
            }
        }
        let (cells, last) = (record.cells.len(), &record.cells[record.cells.len() - 1]);
        if cells < self.width && !self.pads_rows {
            let cause = format!(
                "the row ends here, at cell {cells} of {}; close any open bracket, and write 0 for an \
                 empty query",
                self.width
            );
            return Err(Problem::in_cell(&header.names[cells - 1], last, cause).into());
        }
        if cells < self.width {
            let blank = Cell::new("", last.line, last.span.end..last.span.end);
            record.cells.resize(self.width, blank);
        }
        Ok(true)
    }

    /// A heading such as `v1` or `Q1` could be a query too, so one of them must not be.
    fn repeats_header(&self, record: &Record<'_>) -> bool {
        let names = &self.header.names;
        record.cells.iter().map(|cell| &cell.text).eq(names)
            && (self.delimiter.is_none() || names.iter().any(|name| !is_data(name)))
    }

    /// Without a demand column, numbers that repeat are more likely demands whose heading is lost.
    fn is_row_number(&mut self, text: &str) -> bool {
        text.parse()
            .is_ok_and(|number| self.header.demand.is_some() || self.row_numbers.insert(number))
    }

    fn stray(&self, cell: &Cell<'_>) -> String {
        let heading = match is_data(&cell.text) {
            true => "head its column, such as `server 3` or `demand`",
            false => "head its column (`note` has it ignored)",
        };
        let quoting = match self.delimiter {
            Some(delimiter) => format!("put quotes around a cell that contains {delimiter:?}"),
            None => "write `;` between the sums of one query".into(),
        };
        format!("this cell has no heading; {heading}, or {quoting}")
    }

    /// A comment is passed over, but not in silence if it has the cells of a row.
    pub fn comment(&self, record: &Record<'_>, findings: &mut Findings<'_>) {
        let header = self.header;
        let cell = |column: usize| record.cells[column].text.trim_start_matches(['#', ' ']);
        let has_data = |column: &usize| !cell(*column).is_empty() && is_data(cell(*column));
        let is_storage = |column: usize| StorageWord::read(cell(column)).is_some();
        let mut numbered = header.demand.iter().chain(&header.probability);
        if record.cells.len() < self.width
            || !(numbered.any(has_data)
                || header.demand.is_some_and(is_storage)
                || header.servers.iter().all(has_data))
        {
            return;
        }
        if header.is_note(0) {
            let cause = "this may be a comment, or a row whose note starts with #; remove the line or the #";
            findings.problems.push(Problem::new(record.line, cause).at(record.span()));
            return;
        }
        let texts: Vec<&str> = record.cells.iter().map(|cell| cell.text.as_ref()).collect();
        let whole = Cell::new(
            texts.join(",").trim_matches([',', '#']).to_owned(),
            record.line,
            record.span(),
        );
        let message = || "this has the cells of a row, but starts with #, so it is left out".into();
        findings.notes.add(
            NoteKind::CommentRow,
            "row",
            Place { heading: "comment", cell: &whole },
            message,
        );
    }
}
