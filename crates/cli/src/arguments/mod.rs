//! The command line, and the groups of flags that several commands share.

mod reading;
mod scheme;
pub mod values;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};
use pircheck_scheme::Limits;
use pircheck_verify::{Engine, Options, Privacy};

pub use reading::ReadingFlags;
pub use scheme::{ParameterFlags, SchemeFlags};

use crate::commands::Command;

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

#[derive(Args, Debug)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// Steps of work, each about a nanosecond, past which the answer is undecided [default: 1e11]
    #[arg(long, value_name = "STEPS", value_parser = values::steps)]
    max_work: Option<u64>,
    /// Memory past which the answer is undecided, such as 512MiB [default: 4GiB]
    #[arg(long, value_name = "BYTES", value_parser = values::bytes)]
    max_memory: Option<u64>,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.work = self.max_work.unwrap_or(limits.work);
        limits.memory = self.max_memory.unwrap_or(limits.memory);
        limits
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Privacy")]
pub struct SecretFlag {
    /// What the servers must not learn
    #[arg(long, default_value = "demand", value_name = "SECRET",
          value_parser = one_of(&["demand", "demand-and-side"], &[Privacy::Demand, Privacy::DemandAndSide]))]
    pub privacy: Privacy,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Privacy")]
pub struct PrivacyFlags {
    #[command(flatten)]
    secret: SecretFlag,
    /// How many servers may compare their queries
    #[arg(long, default_value_t = 1, value_name = "T", value_parser = clap::value_parser!(u32).range(1..))]
    colluding: u32,
    #[command(flatten)]
    limits: LimitFlags,
}

impl PrivacyFlags {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.privacy = self.secret.privacy;
        options.colluding = self.colluding;
        options.limits = self.limits.limits();
        options
    }
}

#[derive(Args, Debug)]
pub struct VerifyFlags {
    /// How privacy is decided; the verdicts are the same
    #[arg(long, default_value = "auto", help_heading = "Privacy",
          value_parser = one_of(&["auto", "exhaustive", "orbits"], &[Engine::Auto, Engine::Exhaustive, Engine::Orbits]))]
    engine: Engine,
    #[command(flatten)]
    privacy: PrivacyFlags,
}

impl VerifyFlags {
    pub fn options(&self) -> Options {
        let mut options = self.privacy.options();
        options.engine = self.engine;
        options
    }
}

fn one_of<T: Copy + Send + Sync>(
    names: &'static [&'static str],
    values: &'static [T],
) -> impl TypedValueParser<Value = T> {
    let position = |chosen: String| names.iter().position(|name| *name == chosen).unwrap_or(0);
    PossibleValuesParser::new(names).map(move |chosen| values[position(chosen)])
}
