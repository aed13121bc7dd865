//! The CSV reports of a sweep, and its summary.

use itertools::Itertools;
use pircheck_internal::{counted, shortened};

use super::record::{Checked, Outcome, SweepRecord, question_column_names};
use crate::render::sheet::inert;
use crate::{Status, Voice};

/// The report that is written only if some table has notes.
pub const NOTES_FILE: &str = "notes.csv";
const NOTE_COLUMNS: &str = "line,kind,message";
const PLACE: &str = "scheme,N,K,M,L,q";
/// The summary names this many points that did not pass.
const MAX_LISTED: usize = 10;

/// Each file's name and rows, the first of which is its header.
pub fn sheets(records: &[SweepRecord]) -> Vec<(&'static str, Vec<Vec<String>>)> {
    let sheet = |columns: &str, asked: &[&str], rows: fn(&SweepRecord) -> Vec<Vec<String>>| {
        let header = PLACE.split(',').chain(columns.split(',')).chain(asked.iter().copied());
        let mut sheet = vec![header.map(String::from).collect_vec()];
        for record in admitted(records) {
            let value = |&name: &&str| record.asked.get(name).cloned().unwrap_or_default();
            let ending = asked.iter().map(value).collect_vec();
            for cells in rows(record) {
                let line = record.place.iter().chain(&cells).chain(&ending);
                sheet.push(line.map(|cell| inert(cell)).collect());
            }
        }
        sheet
    };
    let verdicts =
        "engine,status,private,recoverable,rate,rate_decimal,claimed_rate,r_star,converse";
    let asked = &question_column_names();
    let mut files = vec![
        ("verification.csv", sheet(verdicts, asked, |record| vec![verification(record)])),
        ("violations.csv", sheet("kind,witness", asked, violations)),
        ("converse.csv", sheet("rate,r_star,difference", asked, refutation)),
    ];
    if records.iter().any(|record| record.confirmed.is_some()) {
        let (_, verification) = &mut files[0];
        verification[0].push("confirmed".into());
        for (row, record) in verification[1..].iter_mut().zip(admitted(records)) {
            row.push(record.confirmed.map_or(String::new(), |agrees| agrees.to_string()));
        }
    }
    let notes = sheet(NOTE_COLUMNS, &[], notes);
    files.extend((notes.len() > 1).then_some((NOTES_FILE, notes)));
    files
}

fn verification(record: &SweepRecord) -> Vec<String> {
    let Some(checked) = record.checked() else {
        return ["", "undecided", "", "", "", "", "", "", "not-applicable"]
            .map(String::from)
            .into();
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

fn violations(record: &SweepRecord) -> Vec<Vec<String>> {
    record.violations().into_iter().map(|(kind, witness)| vec![kind, witness]).collect()
}

fn refutation(record: &SweepRecord) -> Vec<Vec<String>> {
    let Some(Checked { rate, r_star, excess: Some(excess), .. }) = record.checked() else {
        return Vec::new();
    };
    vec![vec![rate.clone(), r_star.clone(), excess.clone()]]
}

fn notes(record: &SweepRecord) -> Vec<Vec<String>> {
    let notes = record.notes.iter().cloned();
    notes.map(|(line, kind, message)| vec![line.to_string(), kind, message]).collect()
}

/// Whether `file` is the notes of a sweep, and not a file of the user's own.
pub fn is_notes_file(file: &[u8]) -> bool {
    file.starts_with(format!("{PLACE},{NOTE_COLUMNS}\n").as_bytes())
}

pub fn admitted(records: &[SweepRecord]) -> impl Iterator<Item = &SweepRecord> {
    records.iter().filter(|record| !matches!(record.outcome, Outcome::Declined))
}

pub fn status(records: &[SweepRecord]) -> Status {
    records.iter().map(SweepRecord::status).max().unwrap_or(Status::Holds)
}

pub fn summary(records: &[SweepRecord], voice: &dyn Voice) -> String {
    let points = admitted(records).collect_vec();
    let with = |status| points.iter().filter(|record| record.status() == status).count();
    let mut counts = format!(
        "{}: {} verified, {} violated, {} undecided",
        counted(points.len(), "point"),
        with(Status::Holds),
        with(Status::Violated),
        with(Status::Undecided)
    );
    if let failed @ 1.. = with(Status::BadInput) {
        counts += &format!(", {failed} failed to run");
    }
    if let noted @ 1.. = points.iter().map(|record| record.notes.len()).sum() {
        counts += &format!("; see the {} in {NOTES_FILE}", counted(noted, "note"));
    }
    let mut text = voice.paint(status(records), &(counts + ".")) + "\n";
    if points.iter().any(|record| record.confirmed.is_some()) {
        let confirmed = points.iter().filter(|record| record.confirmed == Some(true)).count();
        text += &format!(
            "A second checker agrees at {}, all that it can list quickly.\n",
            counted(confirmed, "point")
        );
    }
    if let declined @ 1.. = records.len() - points.len() {
        text += &format!(
            "The command declined {}, which the reports leave out.\n",
            counted(declined, "point")
        );
    }

    if points.iter().any(|record| record.checked().is_none_or(|checked| !checked.r_star.is_empty()))
    {
        text += &refutations(&points);
    }
    let failing = points.iter().filter(|record| record.status() != Status::Holds).collect_vec();
    text.extend(failing.iter().take(MAX_LISTED).map(|record| describe(record)));
    if failing.len() > MAX_LISTED {
        text += &format!("  and {} more\n", failing.len() - MAX_LISTED);
    }
    text
}

fn refutations(points: &[&SweepRecord]) -> String {
    let refutes = |record: &&&SweepRecord| !refutation(record).is_empty();
    let uses_all_servers = |record: &&SweepRecord| {
        let [_, servers, _, _, subpackets, _] =
            record.place.each_ref().map(|n| n.parse::<u64>().ok());
        servers.is_some() && subpackets.and_then(|l| l.checked_add(1)) == servers
    };
    let full = points.iter().copied().filter(uses_all_servers).collect_vec();
    let (in_all, in_full) =
        (points.iter().filter(refutes).count(), full.iter().filter(refutes).count());

    let mut text = format!("R* is refuted at {}", counted(in_all, "point"));
    if (1..in_all).contains(&in_full) {
        text += &format!(", and at {in_full} of the {} with L = N-1", full.len());
    }
    text + ".\n"
}

fn describe(record: &SweepRecord) -> String {
    let [name, sizes @ ..] = &record.place;
    let known = ["N", "K", "M", "L"].iter().zip(sizes).filter(|(_, value)| !value.is_empty());
    let sizes = known.map(|(name, value)| format!("{name}={}", shortened(value))).join(" ");
    let trouble = match &record.outcome {
        Outcome::Undecided(reason) => format!("undecided: {reason}"),
        _ => record
            .violations()
            .iter()
            .map(|(kind, why)| format!("{kind}: {}", shortened(why)))
            .join("; "),
    };
    format!("  {name} at {sizes}: {trouble}\n")
}
