//! The `pircheck` command, for a program that carries it inside, as the Python package does.
//!
//! [`main`] is the whole command. [`run`] takes the same words, and hands the result to a [`Host`]
//! in place of the terminal. To work with schemes from Rust, use `pircheck-api` instead.

mod arguments;
mod commands;
mod files;
mod host;
mod program;
mod progress;
mod source;
mod status;
mod sweep;
mod terminal;

use std::ffi::OsString;

use clap::Parser;
use commands::{Arguments, misplaced};
pub use host::{Host, Product};
pub use program::Program;
pub use status::Failure;
use status::Status;
use terminal::Console;

/// Runs the command with these words after its name, and gives its exit code.
pub fn main(words: Vec<OsString>, program: &Program) -> u8 {
    let result = match &words[..] {
        #[cfg(unix)]
        [flag, line, ..] if flag == sweep::keeper::FLAG => {
            let kept = sweep::keeper::run(line);
            kept.map(|()| Status::Holds).map_err(Failure::cannot("run", "sh".as_ref()))
        }
        _ => run(&words, &Console { program }),
    };
    result.map_or_else(|failure| terminal::complain(&failure, &words), Status::code)
}

/// Runs the command that `words` name, such as `check wang -N 3 -K 3 -M 1`, on threads of its own.
///
/// # Errors
///
/// Why the command stopped without its result.
pub fn run(words: &[OsString], host: &dyn Host) -> Result<Status, Failure> {
    let line = [OsString::from("pircheck")].into_iter().chain(words.iter().cloned());
    let arguments =
        Arguments::try_parse_from(line).map_err(misplaced::explained).map_err(Failure::Usage)?;
    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.map_or(0, usize::from))
        .build()
        .map_err(|error| {
            Failure::input(format!("cannot start threads: {error}; try --threads 1"))
        })?;
    threads.install(|| arguments.command.run(host))
}
