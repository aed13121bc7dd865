//! From records to rows. Every format goes through here.

mod known_cells;
mod layout;
mod pairs;
mod probabilities;
mod queries;
mod storage;

use std::collections::BTreeSet;

use itertools::Itertools;
use known_cells::Prepared;
use layout::RowShape;
use num_traits::Zero;
use pairs::Pairs;
use probabilities::ProbabilityColumn;
use queries::Queries;

use super::allowance::Allowance;
use super::cells::Context;
use super::formats::csv;
use super::formats::records::is_spreadsheet_error;
use super::header::Header;
use super::notes::{Notes, Place};
use super::sheet::{Body, Record, Role, Sheet};
use super::{Problem, Problems, Settings};
use crate::reading::fault::{Cause, Fault, Parsed};
use crate::reading::settings::Lines;
use crate::spelling::Spelling;
use crate::{Download, Field, Pair, Rational, Row, Storage, SumOrder};

const CELLS_PER_BATCH: usize = 6000;
const LINES_BETWEEN_REPORTS: usize = 1024;
/// What the allocator adds to a small block, at most.
const BYTES_PER_BLOCK: usize = 24;
const BYTES_PER_CASE: usize = 150;

/// A row, and whether its probability is open.
pub struct Entry {
    pub row: Row,
    pub is_open: bool,
}

impl Entry {
    pub fn is_plain(&self) -> bool {
        self.row.pair.is_plain() && self.row.queries.iter().all(crate::Query::is_plain)
    }
}

/// The rows as far as the settings allow. Where one is missing, a stand-in takes its place.
pub struct Draft {
    pub entries: Vec<Entry>,
    pub notes: Notes,
    pub survey: Survey,
    pub spelling: Option<Spelling>,
    pub storage: Storage,
    pub storage_line: Option<usize>,
}

impl Draft {
    /// Whether the plain test of decoding applies to its rows.
    pub fn is_plain(&self) -> bool {
        self.storage.code().is_empty() && self.entries.iter().all(Entry::is_plain)
    }
}

/// What shows which settings are missing, and what they might be.
#[derive(Default)]
pub struct Survey {
    pub lines: usize,
    pub side_size: Option<u32>,
    pub lacks_demand: bool,
    pub lacks_side: bool,
    /// Whether W came from the caller only because the file gives none.
    pub took_given_demand: bool,
    /// The names without a value, in indices and in probabilities.
    pub index_names: BTreeSet<String>,
    pub number_names: BTreeSet<String>,
    pub vector_length: Option<u32>,
    pub largest_coefficient: u64,
    pub has_minus: bool,
    /// Whether nothing says what S is, so that it is taken to be empty.
    pub side_is_assumed: bool,
}

/// What the readers of the columns add to.
struct Findings<'p> {
    problems: &'p mut Problems,
    allowance: &'p Allowance<'p>,
    notes: Notes,
    survey: Survey,
}

/// Where a name stands.
#[derive(Clone, Copy)]
enum NameUse {
    Index,
    Number,
}

impl Findings<'_> {
    /// The value, or else nothing and one more problem or missing name.
    fn take<T>(&mut self, result: Parsed<T>, place: Place<'_>, used_as: NameUse) -> Option<T> {
        let fault = match result {
            Ok(value) => return Some(value),
            Err(_) if is_spreadsheet_error(&place.cell.text) => {
                "a spreadsheet took this cell for a formula; format it as text and type it again"
                    .into()
            }
            Err(Fault { cause: Cause::Names(names), .. }) => {
                let missing = match used_as {
                    NameUse::Index => &mut self.survey.index_names,
                    NameUse::Number => &mut self.survey.number_names,
                };
                missing.extend(names.into_iter().take(100usize.saturating_sub(missing.len())));
                return None;
            }
            Err(fault) => fault,
        };
        self.problems.push(Problem::in_cell(place.heading, place.cell, fault));
        None
    }
}

/// `settings` are the merged ones. `given` has the caller's demand and side, if they give way.
pub fn read(
    sheet: &Sheet<'_>,
    header: &Header,
    settings: &Settings,
    given: &Settings,
    problems: &mut Problems,
    allowance: &Allowance,
) -> Draft {
    let shuffles = settings.shuffle_set().unwrap_or_default();
    let context = Context {
        messages: settings.parameters.messages,
        subpackets: settings.parameters.subpackets,
        field: settings.parameters.field.unwrap_or(Field::BINARY),
        first_index: settings.first_index(),
        vectors: settings.vectors.unwrap_or_default(),
        names: &settings.names,
        letters: &settings.letters,
        message_letters: settings.message_letters.as_deref().unwrap_or_default(),
        superscript: settings.superscript,
        order: SumOrder::under(&settings.letters, shuffles, settings.keeps_order == Some(true)),
        is_coded: false,
    };
    let mut notes = Notes::new(context.field, settings.parameters.field.is_some());
    let candidates = storage::candidates(&sheet.body, header);
    let (storage, storage_line) =
        storage::read(candidates, header, settings.stripe, &context, &mut notes, problems);
    let charges_rank = settings.question.download_with(&settings.letters) == Download::Rank;
    notes.judge_ranks(charges_rank && storage.code().is_empty());
    let mut findings = Findings { problems, allowance, notes, survey: Survey::default() };
    let are_sums = settings.lines == Some(Lines::Sums);
    let delimiter = sheet.body.delimiter();
    let mut reader = Reader {
        layout: RowShape::new(header, delimiter, are_sums),
        pairs: Pairs::new(sheet, header, settings, given, context, &mut findings),
        probabilities: ProbabilityColumn::new(header, delimiter, are_sums, context.names),
        queries: Queries::new(header, context, shuffles.servers(), &storage),
        header,
        are_sums,
        entries: Vec::new(),
        findings,
    };
    match &sheet.body {
        Body::Listed(records) => reader.read_all(records.iter().cloned().map(Ok)),
        Body::Delimited(records) => {
            let mend = |record: Result<_, _>| csv::mend(record?, header, records.delimiter);
            reader.read_all(records.clone().map(mend));
        }
    }
    let (entries, Findings { notes, survey, .. }, spelling) = reader.finish();
    Draft { entries, notes, survey, spelling, storage, storage_line }
}

fn bytes_of_case(pair: &Pair) -> usize {
    BYTES_PER_CASE + size_of_val(pair.side())
}

/// Without its case and its sums, which rows share.
fn bytes_of(row: &Row) -> usize {
    let digits = (row.probability.numer().bits() + row.probability.denom().bits()) as usize / 8;
    size_of::<Entry>() + size_of_val(&row.queries[..]) + digits + BYTES_PER_BLOCK
}

struct Reader<'a, 'p> {
    header: &'a Header,
    layout: RowShape<'a>,
    pairs: Pairs<'a>,
    probabilities: ProbabilityColumn<'a>,
    queries: Queries<'a>,
    are_sums: bool,
    entries: Vec<Entry>,
    findings: Findings<'p>,
}

impl<'a, 'p> Reader<'a, 'p> {
    fn read_all(
        &mut self,
        mut records: impl Iterator<Item = Result<Record<'a>, Box<Problem>>> + Send,
    ) {
        let batch_size = CELLS_PER_BATCH.div_ceil(self.header.width());
        let mut next_batch = || records.by_ref().take(batch_size).collect_vec();
        let mut next = next_batch();
        while !next.is_empty() {
            let (batch, queries) = (next, &self.queries);
            let mut prepared;
            (next, prepared) = match batch.len() < batch_size {
                true => (Vec::new(), queries.prepare(&batch)),
                false => rayon::join(&mut next_batch, || queries.prepare(&batch)),
            };
            for (record, prepared) in
                batch.into_iter().zip(prepared.chunks_mut(self.header.servers.len()))
            {
                if let Some(record) = self.findings.problems.take(record) {
                    self.read_record(record, prepared);
                }
                if self.findings.problems.is_full() || self.findings.allowance.proceed().is_err() {
                    return;
                }
            }
        }
    }

    fn read_record(&mut self, mut record: Record<'a>, prepared: &mut [Prepared]) {
        match record.role {
            Role::Comment => self.layout.comment(&record, &mut self.findings),
            Role::Title => self.pairs.title(&record.cells[0], &mut self.findings),
            Role::Row if storage::word_of(&record, self.header).is_some() => {
                self.findings.problems.take(self.layout.fit(&mut record));
            }
            Role::Row => self.read_row(record, prepared),
        }
    }

    fn read_row(&mut self, mut record: Record<'a>, prepared: &mut [Prepared]) {
        let findings = &mut self.findings;
        self.pairs.remarks(&record.cells, findings);
        if findings.problems.take(self.layout.fit(&mut record)) != Some(true) {
            return;
        }
        findings.survey.lines += 1;
        if findings.survey.lines.is_multiple_of(LINES_BETWEEN_REPORTS) {
            findings.allowance.reached(record.span().end);
        }
        let pair = self.pairs.of_row(&record.cells, findings);
        let probability = self.probabilities.of_row(&record.cells, findings);
        if self.are_sums {
            return self.queries.add_line(pair, &record, prepared, findings);
        }
        let queries = self.queries.of_row(&record.cells, prepared, findings);
        if let Some(pair) = pair {
            let is_open = probability.is_none();
            let probability = probability.unwrap_or_else(Rational::zero);
            let row = Row { pair, probability, queries, line: Some(record.line) };
            findings.allowance.hold(bytes_of(&row));
            self.entries.push(Entry { row, is_open });
        }
    }

    fn finish(mut self) -> (Vec<Entry>, Findings<'p>, Option<Spelling>) {
        let merged = self.queries.merged_rows(&mut self.findings);
        self.entries.extend(merged.into_iter().map(|row| Entry { row, is_open: false }));
        (self.entries, self.findings, self.queries.cells.spelling)
    }
}
