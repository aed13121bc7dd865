//! The CSV reports of a sweep, and its summary.

use std::path::Path;

use itertools::Itertools;

use super::record::{Checked, Outcome, Record};
use crate::render::prose::{counted, shortened};
use crate::render::sheet::{csv, inert};
use crate::status::Status;
use crate::terminal::coloured;

/// It is written only if some table has notes.
pub const NOTES: &str = "notes.csv";
const NOTE_COLUMNS: &str = "line,kind,message";
const PLACE: &str = "scheme,N,K,M,L,q";
/// The summary names this many points that did not pass.
const MAX_LISTED: usize = 10;

/// Each file's name and text.
pub fn files(records: &[Record]) -> Vec<(&'static str, String)> {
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
        files.push((NOTES, notes));
    }
    files.into_iter().map(|(name, rows)| (name, csv(rows))).collect()
}

pub fn are_notes(file: &[u8]) -> bool {
    file.starts_with(format!("{PLACE},{NOTE_COLUMNS}\n").as_bytes())
}

fn admitted(records: &[Record]) -> impl Iterator<Item = &Record> {
    records.iter().filter(|record| !matches!(record.outcome, Outcome::Declined))
}

/// Such a sweep checked nothing, so it must not pass.
pub fn all_declined(records: &[Record]) -> bool {
    admitted(records).next().is_none()
}

pub fn status(records: &[Record]) -> Status {
    records.iter().map(Record::status).max().unwrap_or(Status::Holds)
}

pub fn summary(records: &[Record], folder: &Path) -> String {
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
        counts += &format!("; see the {} in {NOTES}", counted(noted, "note"));
    }
    let mut text = coloured(status(records), counts + ".") + "\n";
    if let declined @ 1.. = records.len() - points.len() {
        text += &format!(
            "The command declined {}, which the reports leave out.\n",
            counted(declined, "point")
        );
    }

    let refuting = |points: &[&Record]| {
        points
            .iter()
            .filter(|r| matches!(r.checked(), Some(Checked { excess: Some(_), .. })))
            .count()
    };
    text += &format!("R* is refuted at {}", counted(refuting(&points), "point"));
    let uses_all_servers = |record: &&Record| {
        let [_, servers, _, _, subpackets, _] =
            record.place.each_ref().map(|n| n.parse::<u64>().ok());
        servers.is_some() && subpackets.and_then(|l| l.checked_add(1)) == servers
    };
    let full = points.iter().copied().filter(uses_all_servers).collect_vec();
    if (1..refuting(&points)).contains(&refuting(&full)) {
        text += &format!(", and at {} of the {} with L = N-1", refuting(&full), full.len());
    }
    text += ".\n";

    let failing = points.iter().filter(|record| record.status() != Status::Holds).collect_vec();
    text.extend(failing.iter().take(MAX_LISTED).map(|record| describe(record)));
    if failing.len() > MAX_LISTED {
        text += &format!("  and {} more\n", failing.len() - MAX_LISTED);
    }
    text + &format!("The reports are in {}.\n", folder.display())
}

fn describe(record: &Record) -> String {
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
