//! Reading within a limit, and writing without harm to other files.

mod place;
mod staged;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pircheck_scheme::table::MAX_FILE_BYTES;
pub use place::{identity, keep_apart, keep_apart_from_stdin, resolve};
pub use staged::{Staged, clear_abandoned, staged_in};

use crate::status::Failure;

pub enum Contents {
    Whole(Vec<u8>),
    /// It has at least this many bytes, which is more than was allowed.
    TooLong(u64),
}

/// `size` is what the source is said to have, or 0.
fn contents(reader: impl Read, size: u64, allowed: u64) -> io::Result<Contents> {
    let (most, mut bytes) = (allowed.min(MAX_FILE_BYTES as u64), Vec::new());
    if size <= most {
        bytes.reserve_exact(size as usize);
        reader.take(most + 1).read_to_end(&mut bytes)?;
    }
    match if size <= most { bytes.len() as u64 } else { size } {
        size if size > MAX_FILE_BYTES as u64 => Err(past_the_limit()),
        size if size > allowed => Ok(Contents::TooLong(size)),
        _ => Ok(Contents::Whole(bytes)),
    }
}

fn past_the_limit() -> io::Error {
    io::Error::other("it is past the limit of 1 GiB")
}

impl Contents {
    fn whole(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Whole(bytes) => Ok(bytes),
            Self::TooLong(_) => Err(past_the_limit()),
        }
    }
}

pub fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    contents(reader, 0, u64::MAX)?.whole()
}

/// The file, or standard input for `-`, if it has no more than `allowed` bytes.
pub fn read_at_most(path: &Path, allowed: u64) -> Result<Contents, Failure> {
    if path == Path::new("-") {
        return contents(io::stdin(), 0, allowed)
            .map_err(Failure::cannot("read", "standard input".as_ref()));
    }
    let read = |file: File| contents(&file, file.metadata()?.len(), allowed);
    File::open(path).and_then(read).map_err(Failure::cannot("read", path))
}

/// The file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    read_at_most(path, u64::MAX)?.whole().map_err(Failure::cannot("read", path))
}
