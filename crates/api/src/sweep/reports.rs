//! The CSV reports of a sweep, and its summary.

use itertools::Itertools;
use pircheck_internal::{counted, shortened};

use super::record::{Checked, Outcome, SweepRecord};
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
    let header = |columns: &str| {
        vec![format!("{PLACE},{columns}").split(',').map(String::from).collect_vec()]
    };
    let mut verification =
        header("engine,status,private,recoverable,rate,rate_decimal,claimed_rate,r_star,converse");
    let mut violations = header("kind,witness");
    let mut converse = header("rate,r_star,difference");
    let mut notes = header(NOTE_COLUMNS);
    for record in admitted(records) {
        let row = |cells: &[&str]| {
            record
                .place
                .iter()
                .map(String::as_str)
                .chain(cells.iter().copied())
                .map(inert)
                .collect()
        };
        violations.extend(record.violations().iter().map(|(kind, witness)| row(&[kind, witness])));
        notes.extend(
            record
                .notes
                .iter()
                .map(|(line, kind, message)| row(&[&line.to_string(), kind, message])),
        );
        let Some(checked) = record.checked() else {
            verification.push(row(&["", "undecided", "", "", "", "", "", "", "not-applicable"]));
            continue;
        };
        verification.push(row(&[
            &checked.engine,
            if checked.violations.is_empty() { "verified" } else { "violated" },
            &checked.private.to_string(),
            &checked.recoverable.to_string(),
            &checked.rate,
            &checked.rate_decimal,
            checked.claimed_rate.as_deref().unwrap_or(""),
            &checked.r_star,
            &checked.converse,
        ]));
        converse.extend(
            checked.excess.iter().map(|excess| row(&[&checked.rate, &checked.r_star, excess])),
        );
    }
    let mut files = vec![
        ("verification.csv", verification),
        ("violations.csv", violations),
        ("converse.csv", converse),
    ];
    if notes.len() > 1 {
        files.push((NOTES_FILE, notes));
    }
    files
}

/// Whether `file` is the notes of a sweep, and not a file of the user's own.
pub fn is_notes_file(file: &[u8]) -> bool {
    file.starts_with(format!("{PLACE},{NOTE_COLUMNS}\n").as_bytes())
}

fn admitted(records: &[SweepRecord]) -> impl Iterator<Item = &SweepRecord> {
    records.iter().filter(|record| !matches!(record.outcome, Outcome::Declined))
}

/// Such a sweep checked nothing, so it must not pass.
pub fn all_declined(records: &[SweepRecord]) -> bool {
    admitted(records).next().is_none()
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
    if let declined @ 1.. = records.len() - points.len() {
        text += &format!(
            "The command declined {}, which the reports leave out.\n",
            counted(declined, "point")
        );
    }

    text += &refutations(&points);
    let failing = points.iter().filter(|record| record.status() != Status::Holds).collect_vec();
    text.extend(failing.iter().take(MAX_LISTED).map(|record| describe(record)));
    if failing.len() > MAX_LISTED {
        text += &format!("  and {} more\n", failing.len() - MAX_LISTED);
    }
    text
}

fn refutations(points: &[&SweepRecord]) -> String {
    let refutes =
        |record: &&&SweepRecord| matches!(record.checked(), Some(Checked { excess: Some(_), .. }));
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
