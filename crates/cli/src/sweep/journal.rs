//! The finished points of a sweep, saved one to a line as they finish.
//!
//! Each is filed under a digest of the build, the options and the scheme, so it can only be found
//! by a run that would compute the same. Each line has a checksum, so a torn one is ignored.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::PathBuf;

use pircheck_api::SweepRecord;
use serde::{Deserialize, Serialize};

use super::folder::Folder;
use super::{Method, digest};
use crate::Program;
use crate::status::Failure;

#[derive(Serialize, Deserialize)]
struct SavedPoint {
    key: String,
    /// A digest of the table that a command printed.
    table: Option<String>,
    record: SweepRecord,
}

pub struct Journal<'a> {
    file: &'a File,
    path: PathBuf,
    context: String,
    saved: HashMap<String, SavedPoint>,
    pub reused: usize,
}

impl<'a> Journal<'a> {
    pub fn open(folder: &'a Folder, method: &Method, program: &Program) -> Result<Self, Failure> {
        let (mut file, path) = folder.journal();
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(Failure::cannot("read", &path))?;
        let text = String::from_utf8_lossy(&bytes);
        let entries = text.lines().filter_map(|line| {
            let (checksum, json) = line.split_once(' ')?;
            serde_json::from_str::<SavedPoint>(json).ok().filter(|_| checksum == digest(json))
        });
        let saved = entries.map(|entry| (entry.key.clone(), entry)).collect();
        Ok(Self { file, path, context: format!("{} {method:?}", build(program)), saved, reused: 0 })
    }

    fn key(&self, identity: &str) -> String {
        digest(format!("{} {identity}", self.context))
    }

    /// The saved record of a point, if `accept` takes the digest of its table.
    pub fn reuse(
        &mut self,
        identity: &str,
        accept: impl Fn(Option<&str>) -> bool,
    ) -> Option<SweepRecord> {
        let entry =
            self.saved.get(&self.key(identity)).filter(|entry| accept(entry.table.as_deref()))?;
        self.reused += 1;
        Some(entry.record.clone())
    }

    pub fn save(
        &mut self,
        identity: &str,
        table: Option<String>,
        record: SweepRecord,
    ) -> Result<SweepRecord, Failure> {
        let entry = SavedPoint { key: self.key(identity), table, record };
        // The line break comes first, to end a line that a kill or a full disk left torn.
        let written = serde_json::to_string(&entry)
            .map_err(Into::into)
            .and_then(|json| self.file.write_all(format!("\n{} {json}", digest(&json)).as_bytes()));
        written.map_err(Failure::cannot("write", &self.path))?;
        Ok(entry.record)
    }
}

/// A digest of this very program. If it cannot be read, nothing from another run will match.
fn build(program: &Program) -> String {
    fs::read(&program.build).map_or_else(|_| format!("{:?}", std::time::SystemTime::now()), digest)
}
