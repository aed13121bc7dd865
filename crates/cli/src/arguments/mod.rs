//! The groups of flags that several commands share.

mod grid;
mod reading;
mod scheme;
pub mod values;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pircheck_api::Format;
use pircheck_scheme::{Limits, Question};
use pircheck_verify::{Engine, Privacy};

pub use grid::GridFlags;
pub use reading::ReadingFlags;
pub use scheme::{ParameterFlags, SchemeFlags};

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
    pub fn question(&self) -> Question {
        Question::default().with_privacy(self.secret.privacy).with_colluding(self.colluding)
    }

    pub fn limits(&self) -> Limits {
        self.limits.limits()
    }
}

#[derive(Args, Debug)]
pub struct VerifyFlags {
    /// How privacy is decided; the verdicts are the same
    #[arg(long, default_value = "auto", help_heading = "Privacy",
          value_parser = one_of(&["auto", "exhaustive", "orbits"], &[Engine::Auto, Engine::Exhaustive, Engine::Orbits]))]
    pub engine: Engine,
    #[command(flatten)]
    pub privacy: PrivacyFlags,
}

pub fn format() -> impl TypedValueParser<Value = Format> {
    one_of(
        &["text", "csv", "markdown", "latex"],
        &[Format::Text, Format::Csv, Format::Markdown, Format::Latex],
    )
}

pub fn one_of<T: Copy + Send + Sync>(
    names: &'static [&'static str],
    values: &'static [T],
) -> impl TypedValueParser<Value = T> {
    let position = |chosen: String| names.iter().position(|name| *name == chosen).unwrap_or(0);
    PossibleValuesParser::new(names).map(move |chosen| values[position(chosen)])
}
