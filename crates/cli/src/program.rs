//! The program that carries the command.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// A sweep starts the program again to watch over a `--command`, and resumes only its own build's work.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) executable: PathBuf,
    pub(crate) first_words: Vec<OsString>,
    pub(crate) build: PathBuf,
}

impl Program {
    /// `executable` with `first_words` must call [`main`](crate::main) with the words that follow
    /// those. `build` is the file that has the compiled code.
    pub fn new(executable: PathBuf, first_words: Vec<OsString>, build: PathBuf) -> Self {
        Self { executable, first_words, build }
    }

    /// This executable. Linux has a name for it that holds even if a newer one is installed meanwhile.
    pub fn running() -> Self {
        let path = match Path::new("/proc/self/exe") {
            running if running.exists() => running.into(),
            _ => std::env::current_exe().unwrap_or_else(|_| "pircheck".into()),
        };
        Self::new(path.clone(), Vec::new(), path)
    }
}
