//! The results of a sweep. A front end chooses the order of the work, and saves it as it likes.

mod record;
mod reports;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::render::sheet;
use crate::{Response, Status, Voice};

pub use record::SweepRecord;
pub use reports::{NOTES_FILE, is_notes_file};

/// The records of a sweep, or of one shard of it.
#[derive(Clone, Debug)]
pub struct SweepResponse {
    records: Vec<SweepRecord>,
}

impl SweepResponse {
    /// The records, in the order of the grid.
    pub fn new(records: Vec<SweepRecord>) -> Self {
        Self { records }
    }

    /// Whether every point was declined. Such a sweep checked nothing, so it must not pass.
    pub fn is_all_declined(&self) -> bool {
        reports::admitted(&self.records).next().is_none()
    }

    /// The name and text of each CSV report.
    pub fn files(&self) -> Vec<(&'static str, String)> {
        reports::sheets(&self.records)
            .into_iter()
            .map(|(name, rows)| (name, sheet::csv(rows)))
            .collect()
    }
}

impl Response for SweepResponse {
    fn status(&self) -> Status {
        reports::status(&self.records)
    }

    /// Each report as a list of its rows.
    fn json(&self) -> Value {
        let mut fields = json!({"format": 1});
        for (name, rows) in reports::sheets(&self.records) {
            let by_column =
                |row: &Vec<String>| rows[0].iter().cloned().zip(row.clone()).collect::<Value>();
            fields[name.trim_end_matches(".csv")] =
                json!(rows[1..].iter().map(by_column).collect_vec());
        }
        fields
    }

    fn text(&self, voice: &dyn Voice) -> String {
        reports::summary(&self.records, voice)
    }
}
