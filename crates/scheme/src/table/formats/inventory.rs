//! Every table of a file, whatever its format.

use std::ops::Range;

use itertools::Itertools;

use super::detection::{self, FileFormat};
use super::latex::{self, Paper};
use super::markdown::Markdown;
use super::{aligned, csv, scope, text_table};
use crate::table::allowance::Allowance;
use crate::table::header::Heading;
use crate::table::ledger::Mark;
use crate::table::sheet::{Line, Sheet, lines_in};
use crate::table::{Problem, Problems};

/// A table shows its servers within this many cells.
const MAX_CELLS_SEARCHED: usize = 2000;

pub struct Found<'a> {
    pub kind: Kind<'a>,
    pub line: usize,
    /// Its bytes, with those of any float that holds no other table.
    pub extent: Range<usize>,
    pub labels: Vec<String>,
    /// Whether it is in the file's own format, and in a usual environment. These are numbered first.
    pub is_primary: bool,
    /// Whether its caption says that it continues another.
    pub is_continued: bool,
}

#[derive(Clone)]
pub enum Kind<'a> {
    /// With its place among the paper's tables.
    Latex(usize),
    LatexRows,
    /// With its printed lines, which have `|` between the cells.
    Pipes(Range<usize>),
    /// With its header and delimiter.
    Delimited(Line<'a>, char),
    Aligned(Line<'a>),
    /// With the reason.
    Unreadable(&'static str),
}

impl<'a> Found<'a> {
    pub fn new(kind: Kind<'a>, line: usize, extent: Range<usize>) -> Self {
        Self { kind, line, extent, labels: Vec::new(), is_primary: true, is_continued: false }
    }
}

pub struct Inventory<'i, 'a> {
    pub text: &'a str,
    /// In the order of their numbers.
    pub tables: Vec<Found<'a>>,
    paper: Option<Paper<'i, 'a>>,
    markdown: Markdown<'a>,
    allowance: &'i Allowance<'i>,
}

type LatexSource<'i, 'a> = Result<latex::Source<'i, 'a>, Box<Problem>>;

/// The file's tokens, if it is LaTeX or has some.
pub fn latex_source<'i, 'a>(
    text: &'a str,
    format: FileFormat<'_>,
    allowance: &'i Allowance<'i>,
) -> Option<LatexSource<'i, 'a>> {
    let is_latex = matches!(format, FileFormat::Latex | FileFormat::LatexRows);
    (is_latex || latex::starts_any_table(text)).then(|| latex::Source::new(text, allowance))
}

impl<'i, 'a> Inventory<'i, 'a> {
    pub fn take(
        text: &'a str,
        format: FileFormat<'a>,
        source: Option<&'i LatexSource<'i, 'a>>,
        allowance: &'i Allowance<'i>,
    ) -> Result<Self, Box<Problem>> {
        let mut inventory = Self {
            text,
            tables: Vec::new(),
            paper: None,
            markdown: Markdown::default(),
            allowance,
        };
        let paper =
            source.map(|source| source.as_ref().map_err(Clone::clone).and_then(Paper::scan));
        match (format, paper) {
            (FileFormat::Latex | FileFormat::LatexRows, Some(paper)) => {
                inventory.paper = Some(paper?)
            }
            (_, Some(Ok(paper))) => inventory.paper = Some(paper),
            _ => {}
        }
        let in_latex = || inventory.paper.iter().flat_map(Paper::tables).collect_vec();
        let text_table = |kind, header: Line<'a>| {
            vec![Found::new(kind, header.number, header.start..text_table::end(text, &header))]
        };
        inventory.tables = match format {
            FileFormat::Latex => in_latex(),
            FileFormat::LatexRows => vec![Found::new(Kind::LatexRows, 1, 0..text.len())],
            FileFormat::Delimited(header, delimiter) => {
                text_table(Kind::Delimited(header, delimiter), header)
            }
            FileFormat::Aligned(header) => text_table(Kind::Aligned(header), header),
            FileFormat::Markdown | FileFormat::Unknown => Vec::new(),
        };
        inventory.add_other_formats(format);
        inventory.tables.sort_by_key(|table| (!table.is_primary, table.line));
        if !inventory.tables.is_empty() || allowance.proceed().is_err() {
            return Ok(inventory);
        }
        Err(Box::new(match format {
            FileFormat::Latex => Problem::new(None, latex::NO_TABLE),
            FileFormat::Markdown => Problem::new(None, "the file's only table is inside a comment"),
            _ => detection::no_header(text),
        }))
    }

    fn add_other_formats(&mut self, format: FileFormat<'_>) {
        self.markdown = Markdown::scan(self.text, &self.gaps(), self.allowance);
        let is_markdown = matches!(format, FileFormat::Markdown);
        let with_pipes = self
            .markdown
            .tables()
            .map(|table| Found { is_primary: table.is_primary && is_markdown, ..table });
        self.tables.extend(with_pipes.collect_vec());

        if !matches!(format, FileFormat::Latex) {
            let gaps = self.gaps();
            let in_gap =
                |table: &Found<'_>| gaps.iter().any(|(gap, _)| gap.contains(&table.extent.start));
            // In other text an `array` is most often a matrix.
            let is_table = |table: &Found<'_>| {
                self.names_a_server(table)
                    || !self.text[table.extent.clone()].contains("\\begin{array}")
            };
            let tables = self.paper.iter().flat_map(Paper::tables).filter(in_gap).filter(is_table);
            let tables = tables.map(|table| Found { is_primary: false, ..table }).collect_vec();
            self.tables.extend(tables);
        }
        for (gap, first_line) in self.gaps() {
            let lines = lines_in(self.text, gap, first_line);
            let tables = text_table::find_all(lines, self.paper.is_none());
            self.tables
                .extend(tables.into_iter().map(|table| Found { is_primary: false, ..table }));
        }
    }

    /// The bytes outside all tables so far, and the line on which each run of them starts.
    fn gaps(&self) -> Vec<(Range<usize>, usize)> {
        let extents = self.tables.iter().map(|table| table.extent.clone());
        let end = self.text.len();
        let (mut gaps, mut from, mut counted, mut line) = (Vec::new(), 0, 0, 1);
        for extent in extents.sorted_by_key(|extent| extent.start).chain(std::iter::once(end..end))
        {
            if from < extent.start {
                line += self.text[counted..from].matches('\n').count();
                counted = from;
                gaps.push((from..extent.start, line));
            }
            from = from.max(extent.end);
        }
        gaps
    }

    /// Whether its source has a server's heading, even if it cannot be read.
    pub fn names_a_server(&self, table: &Found<'_>) -> bool {
        let cells =
            self.text[table.extent.clone()].split(['&', '|', ',', ';', '\t', '\n', '<', '>']);
        let mut cells = cells.flat_map(|cell| cell.split("\\\\")).take(MAX_CELLS_SEARCHED);
        // A cell may share its line with the start of the table.
        let ends_in_heading = |cell: &str| {
            cell.len() < 200 && cell.rsplit("} ").next().is_some_and(Heading::is_server)
        };
        matches!(table.kind, Kind::Delimited(..) | Kind::Aligned(_))
            || cells
                .any(|cell| cell.len() < 200 && (Heading::is_server(cell) || ends_in_heading(cell)))
    }

    /// The tables just above and just below this one.
    pub fn neighbours(&self, index: usize) -> [Option<usize>; 2] {
        let (extent, all) = (&self.tables[index].extent, || {
            self.tables.iter().map(|table| &table.extent).enumerate()
        });
        let above =
            all().filter(|(_, other)| other.end <= extent.start).max_by_key(|(_, other)| other.end);
        let below = all()
            .filter(|(_, other)| other.start >= extent.end)
            .min_by_key(|(_, other)| other.start);
        [above, below].map(|found| found.map(|(other, _)| other).filter(|&other| other != index))
    }

    /// The table with the text around it, but without the settings lines that stand outside it.
    pub fn open(&self, index: usize, problems: &mut Problems) -> Option<Sheet<'a>> {
        let (table, [above, below]) = (&self.tables[index], self.neighbours(index));
        let room = above.map_or(0, |above| self.tables[above].extent.end)
            ..below.map_or(self.text.len(), |below| self.tables[below].extent.start);
        let (text, allowance) = (self.text, self.allowance);
        let mut sheet = match &table.kind {
            Kind::Latex(number) => self.paper.as_ref()?.sheet(*number, room, problems),
            Kind::LatexRows => self.paper.as_ref()?.bare_rows(problems),
            Kind::Pipes(lines) => {
                self.markdown.sheet(text, lines.clone(), room, problems, allowance)
            }
            Kind::Delimited(header, delimiter) => {
                let around = text_table::Around::new(text, table, header, room);
                csv::read(&around, *delimiter, problems, allowance)
            }
            Kind::Aligned(header) => aligned::read(
                &text_table::Around::new(text, table, header, room),
                problems,
                allowance,
            ),
            Kind::Unreadable(reason) => problems.take(Err(Problem::new(table.line, *reason))),
        }?;
        sheet.claims.insert(0, (table.extent.clone(), Mark::Open));
        allowance.proceed().is_ok().then_some(sheet)
    }

    /// Gives the sheet of table `index` the settings lines that reach it.
    pub fn add_settings(&self, index: usize, chosen: &[usize], sheet: &mut Sheet<'a>) {
        let (lines, preamble_end) = match (&self.tables[index].kind, &self.paper) {
            (Kind::Latex(_) | Kind::LatexRows, Some(paper)) => paper.settings_lines(),
            (Kind::Pipes(_), _) => (self.markdown.settings_lines(self.text), 0),
            _ => return,
        };
        scope::add_settings(&self.tables, index, chosen, preamble_end, lines, sheet);
    }
}
