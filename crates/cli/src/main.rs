//! The `pircheck` command.

mod arguments;
mod commands;
mod files;
mod source;
mod status;
mod sweep;
mod terminal;
mod voice;

use std::process::ExitCode;

use clap::Parser;

use commands::Arguments;
use status::{Failure, Status};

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
        .build()
        .map_err(|error| {
            Failure::input(format!("cannot start threads: {error}; try --threads 1"))
        })?;
    threads.install(|| arguments.command.run())
}
