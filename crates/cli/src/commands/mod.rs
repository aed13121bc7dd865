//! One module for each command.

mod bound;
mod check;
mod compare;
mod distribution;
mod merge;
pub mod misplaced;
mod optimize;
mod recheck;
mod retrieve;
mod sweep;
mod table;

use clap::{CommandFactory, Parser, Subcommand};

use crate::status::{Failure, Status};
use crate::{Host, terminal};

/// An exact verifier of private information retrieval schemes.
#[derive(Parser)]
#[command(
    name = "pircheck",
    version,
    after_help = "\
Examples:
  pircheck check wang -N 3 -K 3 -M 1
  pircheck check my-table.csv

Exit codes: 0 all holds, 1 a property fails, 2 bad input, 3 undecided."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, help_heading = "Limits", value_name = "COUNT",
          value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    Check(check::Check),
    Table(table::TableCommand),
    Distribution(distribution::Distribution),
    Sweep(sweep::Sweep),
    Merge(merge::Merge),
    /// List the built-in schemes
    #[command(after_help = "Example:\n  pircheck schemes")]
    Schemes,
    Compare(compare::Compare),
    Retrieve(retrieve::Retrieve),
    Bound(bound::Bound),
    Optimize(optimize::Optimize),
    Recheck(recheck::Recheck),
    /// Print a script that completes pircheck's commands in your shell
    #[command(after_help = "Example:\n  source <(pircheck completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        match self {
            Self::Check(command) => command.run(host),
            Self::Table(command) => command.run(host),
            Self::Distribution(command) => command.run(host),
            Self::Sweep(command) => command.run(host),
            Self::Merge(command) => command.run(host),
            Self::Schemes => {
                terminal::print(&pircheck_api::catalogue_text()).map(|()| Status::Holds)
            }
            Self::Compare(command) => command.run(host),
            Self::Retrieve(command) => command.run(host),
            Self::Bound(command) => command.run(host),
            Self::Optimize(command) => command.run(host),
            Self::Recheck(command) => command.run(host),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "pircheck", &mut script);
                terminal::print(&String::from_utf8_lossy(&script)).map(|()| Status::Holds)
            }
        }
    }
}
