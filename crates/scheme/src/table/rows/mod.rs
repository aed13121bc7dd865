//! From records to rows. Every format goes through here.

mod layout;
mod pairs;
mod probabilities;
mod queries;
mod storage;

use std::collections::BTreeSet;

use layout::RowShape;
use num_traits::Zero;
use pairs::Pairs;
use probabilities::ProbabilityColumn;
use queries::Queries;
use storage::StorageRow;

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
use crate::{Budget, Field, Rational, Row, Storage, SumOrder};

/// A row, and whether its probability is open.
pub struct Entry {
    pub row: Row,
    pub is_open: bool,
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
        let is_plain = |Entry { row, .. }: &Entry| {
            row.pair.is_plain() && row.queries.iter().all(crate::Query::is_plain)
        };
        self.storage.code().is_empty() && self.entries.iter().all(is_plain)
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
    budget: &Budget,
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
        order: SumOrder::under(&settings.letters, shuffles, settings.keeps_order == Some(true)),
        is_coded: false,
    };
    let mut notes = Notes::new(context.field, settings.parameters.field.is_some());
    let (storage, storage_line) = match &sheet.body {
        Body::Listed(records) => storage::read(
            records.iter().cloned(),
            header,
            settings.stripe,
            &context,
            &mut notes,
            problems,
        ),
        Body::Delimited(records) => {
            let candidates =
                records.may_have_storage().then(|| records.clone()).into_iter().flatten().flatten();
            let mended =
                candidates.filter_map(|record| csv::mend(record, header, records.delimiter).ok());
            storage::read(mended, header, settings.stripe, &context, &mut notes, problems)
        }
    };
    let charges_rank = !settings.question.options().contains(&("download", "sums".into()));
    notes.judge_ranks(charges_rank && storage.code().is_empty() && settings.letters.is_empty());
    let mut findings = Findings { problems, notes, survey: Survey::default() };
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
        Body::Listed(records) => reader.read_all(records.iter().cloned().map(Ok), budget),
        Body::Delimited(records) => {
            let mend = |record: Result<_, _>| csv::mend(record?, header, records.delimiter);
            reader.read_all(records.clone().map(mend), budget);
        }
    }
    let (entries, Findings { notes, survey, .. }, spelling) = reader.finish();
    Draft { entries, notes, survey, spelling, storage, storage_line }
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
        records: impl Iterator<Item = Result<Record<'a>, Box<Problem>>>,
        budget: &Budget,
    ) {
        for record in records {
            match self.findings.problems.take(record) {
                Some(record) if record.role == Role::Comment => {
                    self.layout.comment(&record, &mut self.findings)
                }
                Some(record) if record.role == Role::Title => {
                    self.pairs.title(&record.cells[0], &mut self.findings)
                }
                Some(mut record) if StorageRow::of(&record, self.header).is_some() => {
                    self.findings.problems.take(self.layout.fit(&mut record));
                }
                Some(record) => self.read_row(record),
                None => {}
            }
            if self.findings.problems.is_full() || budget.proceed().is_err() {
                return;
            }
        }
    }

    fn read_row(&mut self, mut record: Record<'a>) {
        let findings = &mut self.findings;
        self.pairs.remarks(&record.cells, findings);
        if findings.problems.take(self.layout.fit(&mut record)) != Some(true) {
            return;
        }
        findings.survey.lines += 1;
        let pair = self.pairs.of_row(&record.cells, findings);
        let probability = self.probabilities.of_row(&record.cells, findings);
        if self.are_sums {
            return self.queries.add_line(pair, &record, findings);
        }
        let queries = self.queries.of_row(&record.cells, findings);
        if let Some(pair) = pair {
            let is_open = probability.is_none();
            let probability = probability.unwrap_or_else(Rational::zero);
            let row = Row { pair, probability, queries, line: Some(record.line) };
            self.entries.push(Entry { row, is_open });
        }
    }

    fn finish(mut self) -> (Vec<Entry>, Findings<'p>, Option<Spelling>) {
        let merged = self.queries.merged_rows(&mut self.findings);
        self.entries.extend(merged.into_iter().map(|row| Entry { row, is_open: false }));
        (self.entries, self.findings, self.queries.spelling)
    }
}
