//! The `pircheck` command.

mod advice;
mod arguments;
mod commands;
mod files;
mod grid;
mod render;
mod source;
mod status;
mod sweep;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use arguments::Arguments;
use status::{Failure, Status};

/// Comparing long fractions recurses once for each partial quotient.
const STACK_BYTES: usize = 64 << 20;

fn main() -> ExitCode {
    let status = run().unwrap_or_else(|failure| {
        terminal::complain(&failure);
        failure.status
    });
    ExitCode::from(status.code())
}

fn run() -> Result<Status, Failure> {
    #[cfg(unix)]
    if let Some(line) = sweep::keeper::assignment() {
        let kept = sweep::keeper::run(&line);
        return kept.map(|()| Status::Holds).map_err(Failure::cannot("run", "sh".as_ref()));
    }
    let arguments = Arguments::parse();
    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.map_or(0, usize::from))
        .stack_size(STACK_BYTES)
        .build()
        .map_err(|error| {
            Failure::input(format!("cannot start threads: {error}; try --threads 1"))
        })?;
    threads.install(|| arguments.command.run())
}
