//! The CSV reports of a sweep.

use itertools::Itertools;
use pircheck_scheme::Question;

use super::record::{Checked, MEASURES, SweepRecord};
use crate::render::sheet::inert;

/// The report that is written only if some table has notes.
pub const NOTES_FILE: &str = "notes.csv";
/// The first so many of the question's options always have a column.
const USUAL_OPTIONS: usize = 8;
const VERDICT_COLUMNS: &str =
    "engine,status,private,recoverable,rate,rate_decimal,claimed_rate,r_star,converse";
const NOTE_COLUMNS: &str = "line,kind,message";
const PLACE: &str = "scheme,N,K,M,L,q";

type Rows = Vec<Vec<String>>;

/// Each file's name and rows, the first of which is its header.
pub fn sheets(records: &[SweepRecord]) -> Vec<(&'static str, Rows)> {
    let sheet = |columns: &str, asked: &[&str], rows: fn(&SweepRecord) -> Rows| {
        let header = PLACE.split(',').chain(columns.split(',')).chain(asked.iter().copied());
        let mut sheet = vec![header.map(String::from).collect_vec()];
        for record in records {
            let value = |&name: &&str| record.asked.get(name).cloned().unwrap_or_default();
            let ending = asked.iter().map(value).collect_vec();
            for cells in rows(record) {
                let line = record.place.iter().chain(&cells).chain(&ending);
                sheet.push(line.map(|cell| inert(cell)).collect());
            }
        }
        sheet
    };
    let is_used = |name: &&str| records.iter().any(|record| record.asked.contains_key(*name));
    let (usual, rare) = Question::OPTIONS.split_at(USUAL_OPTIONS);
    let asked =
        &[&["D"], usual, &rare.iter().copied().chain(["secret"]).filter(is_used).collect_vec()]
            .concat();
    let mut verdicts = sheet(VERDICT_COLUMNS, asked, |record| vec![verification(record)]);
    let mut add_if_used = |name: &str, value: &dyn Fn(&SweepRecord) -> Option<String>| {
        if records.iter().any(|record| value(record).is_some()) {
            let cells = [name.into()]
                .into_iter()
                .chain(records.iter().map(|record| value(record).unwrap_or_default()));
            verdicts.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
        }
    };
    add_if_used("confirmed", &|record| record.confirmed.map(|confirmed| confirmed.to_string()));
    for name in MEASURES {
        add_if_used(name, &|record| record.checked()?.measures.get(name).cloned());
    }
    let mut files = vec![
        ("verification.csv", verdicts),
        ("violations.csv", sheet("kind,witness", asked, violations)),
        ("converse.csv", sheet("rate,r_star,difference", asked, refutation)),
    ];
    let notes = sheet(NOTE_COLUMNS, &[], notes);
    files.extend((notes.len() > 1).then_some((NOTES_FILE, notes)));
    files
}

fn verification(record: &SweepRecord) -> Vec<String> {
    let Some(checked) = record.checked() else {
        return ",undecided,,,,,,,not-applicable".split(',').map(String::from).collect();
    };
    let cells = [
        checked.engine.as_str(),
        if checked.violations.is_empty() { "verified" } else { "violated" },
        &checked.private.to_string(),
        &checked.recoverable.to_string(),
        &checked.rate,
        &checked.rate_decimal,
        checked.claimed_rate.as_deref().unwrap_or(""),
        &checked.r_star,
        &checked.converse,
    ];
    cells.map(String::from).into()
}

fn violations(record: &SweepRecord) -> Rows {
    record.violations().into_iter().map(|(kind, witness)| vec![kind, witness]).collect()
}

fn refutation(record: &SweepRecord) -> Rows {
    let row = |it: &Checked| Some(vec![it.rate.clone(), it.r_star.clone(), it.excess.clone()?]);
    Vec::from_iter(record.checked().and_then(row))
}

fn notes(record: &SweepRecord) -> Rows {
    let notes = record.notes.iter().cloned();
    notes.map(|(line, kind, message)| vec![line.to_string(), kind, message]).collect()
}

/// Whether `file` is the notes of a sweep, and not a file of the user's own.
pub fn is_notes_file(file: &[u8]) -> bool {
    file.starts_with(format!("{PLACE},{NOTE_COLUMNS}\n").as_bytes())
}
