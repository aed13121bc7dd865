//! Writing so that a file is either whole or as it was.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf, is_separator};

use tempfile::NamedTempFile;

use super::place::resolve;
use crate::status::{Failure, require};

pub const STAGED_PREFIX: &str = ".pircheck-new-";

/// A file that replaces its target when committed, and vanishes otherwise.
pub struct Staged {
    file: NamedTempFile,
    target: PathBuf,
}

impl Staged {
    pub fn new(target: &Path) -> Result<Self, Failure> {
        require(target != Path::new("-"), || "this output must be a file, not `-`".into())?;
        // A rename must never replace a folder or a device.
        let existing = fs::metadata(target).ok();
        let names_folder =
            matches!(target.to_string_lossy().rsplit(is_separator).next(), Some("" | "." | ".."));
        require(!names_folder && existing.as_ref().is_none_or(fs::Metadata::is_file), || {
            format!("cannot write {}: it is not an ordinary file", target.display())
        })?;
        // Writing goes through a link, even one that leads to no file yet.
        let resolved = resolve(target).map_err(Failure::cannot("write", target))?;
        let folder = resolved.parent().unwrap_or(Path::new(""));
        for folder in [target.parent().unwrap_or(Path::new("")), folder] {
            require(Path::new(".").join(folder).is_dir(), || {
                format!(
                    "cannot write {}: there is no folder {}",
                    target.display(),
                    folder.display()
                )
            })?;
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(existing.map_or_else(
            || std::os::unix::fs::PermissionsExt::from_mode(0o666),
            |existing| existing.permissions(),
        ));
        let file = builder.prefix(STAGED_PREFIX).tempfile_in(folder);
        let file = file.map_err(|error| Failure::cannot("write", target)(error.kind().into()))?;
        Ok(Self { file, target: resolved })
    }

    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    /// Writes `text` through to the disk.
    pub fn holding(mut self, text: &str) -> Result<Self, Failure> {
        let file = self.file.as_file_mut();
        let written = file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
        written.map_err(Failure::cannot("write", &self.target))?;
        Ok(self)
    }

    pub fn commit(self) -> Result<(), Failure> {
        let Self { file, target } = self;
        let synced = file.as_file().sync_all();
        let renamed = synced.and_then(|()| file.persist(&target).map_err(|failed| failed.error));
        renamed.map(drop).map_err(Failure::cannot("write", &target))
    }
}
