//! The groups of flags that several commands share.

mod grid;
mod options;
mod scheme;
mod setting;
pub mod values;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
pub use grid::GridFlags;
pub use options::{BoundFlags, ParameterFlags, QuestionFlags};
use pircheck_api::Format;
use pircheck_scheme::{Limits, Question};
use pircheck_verify::Engine;
pub use scheme::SchemeFlags;
pub use setting::{SettingFlags, Sums, sums};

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
pub struct PrivacyFlags {
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

impl PrivacyFlags {
    pub fn question(&self) -> Question {
        self.question.given.question.clone()
    }

    pub fn limits(&self) -> Limits {
        self.limits.limits()
    }
}

#[derive(Args, Debug)]
pub struct VerifyFlags {
    /// How privacy is decided; the verdicts are the same
    #[arg(long, default_value = "auto", help_heading = "The question",
          value_parser = one_of(&["auto", "exhaustive", "orbits", "algebraic", "reference"], &[Engine::Auto, Engine::Exhaustive, Engine::Orbits, Engine::Algebraic, Engine::Reference]))]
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
