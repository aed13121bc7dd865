//! Reading within a limit, and writing so that a file is either whole or as it was.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use pircheck_scheme::table::MAX_FILE_BYTES;
use tempfile::NamedTempFile;

use crate::status::{Failure, require};

pub const STAGED_PREFIX: &str = ".pircheck-new-";

pub fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    refuse_past_limit(bytes.len() as u64)?;
    Ok(bytes)
}

fn refuse_past_limit(length: u64) -> io::Result<()> {
    match length > MAX_FILE_BYTES as u64 {
        true => Err(io::Error::other("it is past the limit of 1 GiB")),
        false => Ok(()),
    }
}

/// The file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    if path == Path::new("-") {
        return read_limited(io::stdin())
            .map_err(Failure::cannot("read", "standard input".as_ref()));
    }
    let read = |file: File| {
        refuse_past_limit(file.metadata()?.len())?;
        read_limited(file)
    };
    File::open(path).and_then(read).map_err(Failure::cannot("read", path))
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolved(a).is_some_and(|a| Some(a) == resolved(b))
}

/// Refuses an output that would replace one of the command's other files.
pub fn keep_apart<'a>(
    output: &Path,
    others: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Failure> {
    require(!others.into_iter().any(|other| is_same_file(output, other)), || {
        format!(
            "{} would be overwritten, but this command needs it; choose another name",
            output.display()
        )
    })
}

/// A file that replaces its target when committed, and vanishes otherwise.
pub struct Staged {
    file: NamedTempFile,
    target: PathBuf,
}

impl Staged {
    pub fn new(target: &Path) -> Result<Self, Failure> {
        require(target != Path::new("-"), || "this output must be a file, not `-`".into())?;
        // Writing goes through a link, and a rename must never replace a folder or a device.
        let resolved = fs::canonicalize(target).unwrap_or_else(|_| target.into());
        let existing = fs::metadata(&resolved).ok();
        require(existing.as_ref().is_none_or(fs::Metadata::is_file), || {
            format!("cannot write {}: it is not an ordinary file", target.display())
        })?;
        let folder = resolved.parent().unwrap_or(Path::new(""));
        require(Path::new(".").join(folder).is_dir(), || {
            format!("cannot write {}: there is no folder {}", target.display(), folder.display())
        })?;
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
