//! A sweep's output folder, held by one process at a time.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use pircheck_api::{NOTES_FILE, is_notes_file};

use super::shard::MANIFEST;
use crate::files::{self, Staged};
use crate::status::{Failure, require};

/// The lock, and the finished points of a sweep that is not yet finished itself.
pub const JOURNAL: &str = ".pircheck-journal";

/// Every name that a sweep or a merge may write or remove in its folder, but for staged files.
const NAMES: [&str; 6] =
    ["verification.csv", "violations.csv", "converse.csv", NOTES_FILE, MANIFEST, JOURNAL];

/// The files that belong to a sweep in `folder`, whether they exist or not.
pub fn own_files(folder: &Path) -> [PathBuf; NAMES.len()] {
    NAMES.map(|name| folder.join(name))
}

/// All that a sweep into `folder` may replace or remove. Fails if links make one file of two.
pub fn files_at_risk(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let own = own_files(folder);
    for (position, file) in own.iter().enumerate() {
        files::keep_apart(file, &own[..position])?;
    }
    // A folder that does not exist yet has no staged files.
    let staged =
        files::resolve(folder).and_then(|folder| files::staged_in(&folder)).unwrap_or_default();
    Ok(own.into_iter().chain(staged).collect())
}

pub struct Folder {
    path: PathBuf,
    /// The system releases the lock however the process ends.
    journal: File,
}

impl Folder {
    pub fn lock(path: &Path) -> Result<Self, Failure> {
        let unwritable = Failure::cannot("write to the folder", path);
        // A link may lead to a folder that is yet to be made.
        files::resolve(path).and_then(fs::create_dir_all).map_err(&unwritable)?;
        fs::create_dir_all(path).map_err(&unwritable)?;
        let journal = loop {
            let mut options = File::options();
            let file = options.read(true).append(true).create(true).open(path.join(JOURNAL));
            let file = file.map_err(&unwritable)?;
            file.try_lock().map_err(|refusal| match refusal {
                TryLockError::Error(error) => Failure::cannot("lock the folder", path)(error),
                TryLockError::WouldBlock => Failure::input(format!(
                    "another sweep is writing to {}; wait for it, or choose another --out",
                    path.display()
                )),
            })?;
            // The last holder may have removed this file just before it let go.
            let inode = |metadata| files::identity(&metadata).map(|(_, inode)| inode);
            let held = inode(file.metadata().map_err(&unwritable)?);
            if fs::metadata(path.join(JOURNAL)).is_ok_and(|named| inode(named) == held) {
                break file;
            }
        };
        files::clear_abandoned(path).map_err(&unwritable)?;
        Ok(Self { path: path.into(), journal })
    }

    pub fn journal(&self) -> (&File, PathBuf) {
        (&self.journal, self.path.join(JOURNAL))
    }

    /// Writes every file in full before it replaces any, and then leaves nothing to reuse.
    pub fn publish(self, files: &[(&str, String)]) -> Result<(), Failure> {
        debug_assert!(files.iter().all(|(name, _)| NAMES.contains(name)));
        let (notes, has_notes) =
            (self.path.join(NOTES_FILE), files.iter().any(|(name, _)| *name == NOTES_FILE));
        require(!has_notes || !notes.exists() || is_sweep_notes(&notes), || {
            format!("{} was not written by a sweep; move it, and run this again", notes.display())
        })?;
        let stage =
            |(name, text): &(&str, String)| Staged::new(&self.path.join(name))?.holding(text);
        let staged: Vec<Staged> = files.iter().map(stage).try_collect()?;
        let mut old_manifest = self.path.join(MANIFEST);
        if files.iter().any(|(name, _)| *name == MANIFEST) {
            // A link stays, since the new manifest is written through it.
            old_manifest =
                files::resolve(&old_manifest).map_err(Failure::cannot("remove", &old_manifest))?;
        }
        remove(&old_manifest)?;
        staged.into_iter().try_for_each(Staged::commit)?;
        // They would seem to be this sweep's.
        if !has_notes && is_sweep_notes(&notes) {
            remove(&notes)?;
        }
        remove(&self.path.join(JOURNAL))
    }

    /// Leaves the reports as they were, and nothing to reuse.
    pub fn abandon(self) -> Result<(), Failure> {
        remove(&self.path.join(JOURNAL))
    }
}

/// Whether `path` is the notes of an earlier sweep, and not a file of the user's own.
fn is_sweep_notes(path: &Path) -> bool {
    path.is_file() && fs::read(path).is_ok_and(|bytes| is_notes_file(&bytes))
}

fn remove(path: &Path) -> Result<(), Failure> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(Failure::cannot("remove", path)(error))
        }
        _ => Ok(()),
    }
}
