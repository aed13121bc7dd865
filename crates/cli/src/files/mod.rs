//! Reading within a limit, and writing without harm to other files.

mod place;
mod staged;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pircheck_scheme::table::MAX_FILE_BYTES;
pub use place::{keep_apart, keep_apart_from_stdin, resolve};
pub use staged::{Staged, clear_abandoned, staged_in};

use crate::status::Failure;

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
