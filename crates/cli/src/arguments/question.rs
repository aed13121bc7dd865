//! The flags that say what is asked of a scheme. Each overrides the table's own setting.

use clap::Args;
use pircheck_scheme::{Download, Question, Secrecy};

use super::one_of;

#[derive(Args, Debug)]
#[command(next_help_heading = "The question")]
pub struct QuestionFlags {
    /// What the servers must not learn [default: demand]
    #[arg(long, value_name = "SECRET", value_parser = one_of(&["demand", "demand-and-side", "individual"], Secrecy::ALL))]
    privacy: Option<Secrecy>,
    /// How many servers may compare their queries [default: 1]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u32).range(1..))]
    colluding: Option<u32>,
    /// Sets of servers that may compare their queries, such as 1+2/3+4, or none
    #[arg(long, value_name = "SETS", value_parser = |text: &str| Question::default().with_option("coalitions", text))]
    coalitions: Option<Question>,
    /// How many servers may send nothing [default: 0]
    #[arg(long, value_name = "U")]
    silent: Option<u32>,
    /// How many servers may send false answers [default: 0]
    #[arg(long, value_name = "B")]
    lying: Option<u32>,
    /// What a query costs [default: sums with random coefficients, and otherwise rank]
    #[arg(long, value_parser = one_of(&["rank", "sums"], &[Download::Rank, Download::Sums]))]
    download: Option<Download>,
    /// The user must learn nothing but the demand; =false overrides a table that asks this
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    database_privacy: Option<bool>,
    /// No X servers may learn anything from what they store
    #[arg(long, value_name = "X")]
    secure: Option<u32>,
}

impl QuestionFlags {
    pub fn question(&self) -> Question {
        (self.coalitions.clone().unwrap_or_default())
            .with_privacy(self.privacy)
            .with_colluding(self.colluding)
            .with_silent(self.silent)
            .with_lying(self.lying)
            .with_download(self.download)
            .with_database_privacy(self.database_privacy)
            .with_secure(self.secure)
    }
}
