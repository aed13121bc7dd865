//! Writing so that a file is either whole or as it was.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf, is_separator};

use tempfile::NamedTempFile;

use super::place::resolve;
use crate::status::{Failure, require};

const STAGED_PREFIX: &str = ".pircheck-new-";

/// A file that replaces its target when committed, and vanishes otherwise. It is locked meanwhile,
/// which tells it from one that a killed process left.
pub struct Staged {
    file: NamedTempFile,
    target: PathBuf,
    replaced: Option<Metadata>,
}

impl Staged {
    pub fn new(target: &Path) -> Result<Self, Failure> {
        require(target != Path::new("-"), || "this output must be a file, not `-`".into())?;
        // A rename must never replace a folder or a device.
        let existing = fs::metadata(target).ok();
        let names_folder =
            matches!(target.to_string_lossy().rsplit(is_separator).next(), Some("" | "." | ".."));
        require(!names_folder && existing.as_ref().is_none_or(Metadata::is_file), || {
            format!("cannot write {}: it is not an ordinary file", target.display())
        })?;
        // Writing goes through a link, even one that leads to no file yet.
        let resolved = resolve(target).map_err(Failure::cannot("write", target))?;
        let folder = resolved.parent().unwrap_or(Path::new(""));
        for folder in [target.parent().unwrap_or(Path::new("")), folder] {
            require(Path::new(".").join(folder).is_dir(), || {
                let (target, folder) = (target.display(), folder.display());
                format!("cannot write {target}: there is no folder {folder}")
            })?;
        }
        let file = create_in(folder, existing.is_some());
        let file = file.map_err(|error| Failure::cannot("write", target)(error.kind().into()))?;
        Ok(Self { file, target: resolved, replaced: existing })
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
        let Self { file, target, replaced } = self;
        let inherited = replaced.map_or(Ok(()), |old| inherit_access(file.as_file(), &old));
        let synced = inherited.and_then(|()| file.as_file().sync_all());
        let renamed = synced.and_then(|()| file.persist(&target).map_err(|failed| failed.error));
        renamed.map(drop).map_err(Failure::cannot("write", &target))
    }
}

/// A replacement is for its owner alone until it is committed. A new file follows the umask.
fn create_in(folder: &Path, is_replacement: bool) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    if !is_replacement {
        #[cfg(unix)]
        builder.permissions(fs::Permissions::from_mode(0o666));
    }
    loop {
        let file = builder.prefix(STAGED_PREFIX).tempfile_in(folder)?;
        // Where there are no locks, no sweep can hold the folder, so none will clear it.
        let _ = file.as_file().lock();
        // A sweep may have cleared it just before it was locked.
        if file.path().try_exists()? {
            return Ok(file);
        }
    }
}

/// The staged files in `folder`, abandoned or not.
pub fn staged_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let is_staged = |entry: &fs::DirEntry| {
        entry.file_name().to_string_lossy().starts_with(STAGED_PREFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
    };
    Ok(fs::read_dir(folder)?.flatten().filter(is_staged).map(|entry| entry.path()).collect())
}

/// Removes the staged files that killed processes left in `folder`.
pub fn clear_abandoned(folder: &Path) -> io::Result<()> {
    for path in staged_in(folder)? {
        // One that cannot be opened is gone, or is another user's.
        let Ok(file) = File::open(&path) else { continue };
        if file.try_lock_shared().is_ok() {
            // It may have been committed since it was opened, and litter that stays does no harm.
            let _ = fs::remove_file(&path);
        }
    }
    Ok(())
}

#[cfg(unix)]
fn inherit_access(file: &File, old: &Metadata) -> io::Result<()> {
    // Only a member may keep the group, and only root another owner.
    let _ = fchown(file, None, Some(old.gid()));
    let _ = fchown(file, Some(old.uid()), None);
    // New content does not get the set-user-ID and set-group-ID bits.
    let mode = old.mode() & 0o777;
    // A file system with one mode for all files may refuse even to set that one.
    if file.metadata()?.mode() & 0o777 == mode {
        return Ok(());
    }
    file.set_permissions(fs::Permissions::from_mode(mode))
}

#[cfg(not(unix))]
fn inherit_access(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}
