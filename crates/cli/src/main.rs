//! The `pircheck` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(pircheck::main(
        std::env::args_os().skip(1).collect(),
        &pircheck::Program::running(),
    ))
}
