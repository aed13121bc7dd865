//! The results of a sweep. A front end chooses the order of the work, and saves it as it likes.

mod record;
mod reports;

use itertools::Itertools;
use pircheck_internal::{counted, shortened};
use serde_json::{Value, json};

use self::record::Outcome;
use crate::render::sheet;
use crate::{Response, Status, Voice};

pub use record::SweepRecord;
pub use reports::{NOTES_FILE, is_notes_file};

/// The summary names this many points that did not pass.
const MAX_LISTED: usize = 10;

/// The records of a sweep, or of one shard of it.
#[derive(Clone, Debug)]
pub struct SweepResponse {
    records: Vec<SweepRecord>,
    /// How many points were declined. They are not among the records.
    declined: usize,
}

impl SweepResponse {
    /// The records, in the order of the grid.
    pub fn new(mut records: Vec<SweepRecord>) -> Self {
        let declined = records.extract_if(.., |it| matches!(it.outcome, Outcome::Declined)).count();
        Self { records, declined }
    }

    /// Whether every point was declined. Such a sweep checked nothing, so it must not pass.
    pub fn is_all_declined(&self) -> bool {
        self.records.is_empty()
    }

    /// The name and text of each CSV report.
    pub fn files(&self) -> Vec<(&'static str, String)> {
        let sheets = reports::sheets(&self.records);
        sheets.into_iter().map(|(name, rows)| (name, sheet::csv(rows))).collect()
    }
}

impl Response for SweepResponse {
    fn status(&self) -> Status {
        self.records.iter().map(SweepRecord::status).max().unwrap_or(Status::Holds)
    }

    /// Each report as a list of its rows.
    fn json(&self) -> Value {
        let mut fields = json!({"format": 1});
        for (name, rows) in reports::sheets(&self.records) {
            let by_column = |row: &Vec<_>| Value::from_iter(rows[0].iter().zip(row.clone()));
            fields[name.trim_end_matches(".csv")] = rows[1..].iter().map(by_column).collect();
        }
        fields
    }

    fn text(&self, voice: &dyn Voice) -> String {
        let points = &self.records;
        let with = |status| points.iter().filter(|record| record.status() == status).count();
        let [verified, violated, undecided] =
            [Status::Holds, Status::Violated, Status::Undecided].map(with);
        let mut counts = counted(points.len(), "point");
        counts += &format!(": {verified} verified, {violated} violated, {undecided} undecided");
        if let failed @ 1.. = with(Status::BadInput) {
            counts += &format!(", {failed} failed to run");
        }
        if let noted @ 1.. = points.iter().map(|record| record.notes.len()).sum() {
            counts += &format!("; see the {} in {NOTES_FILE}", counted(noted, "note"));
        }
        let mut text = voice.paint(self.status(), &(counts + ".")) + "\n";
        if points.iter().any(|record| record.confirmed.is_some()) {
            let agreed = points.iter().filter(|record| record.confirmed == Some(true)).count();
            let at = counted(agreed, "point");
            text += &format!("A second checker agrees at {at}, all that it can list quickly.\n");
        }
        let leaks = |record: &&SweepRecord| {
            record.status() == Status::Holds && record.checked().is_some_and(|it| !it.private)
        };
        if let leaky @ 1.. = points.iter().filter(leaks).count() {
            text += &format!(
                "Of those verified, {leaky} are NOT private, but within the budget of leakage.\n"
            );
        }
        if self.declined > 0 {
            let declined = counted(self.declined, "point");
            text += &format!("The command declined {declined}, which the reports leave out.\n");
        }
        if points.iter().any(|record| record.checked().is_none_or(|it| !it.r_star.is_empty())) {
            text += &refutations(points);
        }
        let failing = points.iter().filter(|record| record.status() != Status::Holds);
        text.extend(failing.take(MAX_LISTED).map(describe));
        if let more @ 1.. = (points.len() - verified).saturating_sub(MAX_LISTED) {
            text += &format!("  and {more} more\n");
        }
        text
    }
}

fn refutations(points: &[SweepRecord]) -> String {
    let refutes = |record: &&SweepRecord| record.checked().is_some_and(|it| it.excess.is_some());
    let full = points.iter().filter(|record| {
        let [_, servers, _, _, subpackets, _] = record.place.each_ref().map(|n| n.parse().ok());
        servers.is_some() && subpackets.and_then(|l: u64| l.checked_add(1)) == servers
    });
    let in_all = points.iter().filter(refutes).count();
    let in_full = full.clone().filter(refutes).count();
    let mut text = format!("R* is refuted at {}", counted(in_all, "point"));
    if (1..in_all).contains(&in_full) {
        text += &format!(", and at {in_full} of the {} with L = N-1", full.count());
    }
    text + ".\n"
}

fn describe(record: &SweepRecord) -> String {
    let [name, sizes @ ..] = &record.place;
    let known = ["N", "K", "M", "L"].iter().zip(sizes).filter(|(_, value)| !value.is_empty());
    let sizes = known.map(|(name, value)| format!("{name}={}", shortened(value))).join(" ");
    let violation = |(kind, why)| format!("{kind}: {}", shortened(why));
    let trouble = match &record.outcome {
        Outcome::Undecided(reason) => format!("undecided: {reason}"),
        _ => record.violations().into_iter().map(violation).join("; "),
    };
    format!("  {name} at {sizes}: {trouble}\n")
}
