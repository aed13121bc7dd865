//! The flags that say how a table file is read.

use clap::Args;
use pircheck_scheme::LetterKind;
use pircheck_scheme::table::{Choice, Lines, Settings, Superscript, Vectors};

use super::one_of;
use super::values::{self, List};
use crate::status::Failure;

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading a table")]
pub struct ReadingFlags {
    /// Which table of a file: its number from 1, or its \label; 1,2 joins two
    #[arg(long, value_name = "N|LABEL")]
    table: Option<Choice>,
    /// The demand, for a table without that column; in `table`, also the one to show
    #[arg(long, value_name = "W")]
    pub demand: Option<u32>,
    /// The side set that goes with it, such as 2,3
    #[arg(long, value_name = "S", value_parser = values::list)]
    pub side: Option<List>,
    /// Values for the names in the table, such as P_0=1/2,i=1
    #[arg(long = "let", value_name = "NAME=VALUE")]
    names: Vec<String>,
    /// Whether the lines of a (W, S) are the sums of one outcome, or equally likely outcomes
    #[arg(long, value_parser = one_of(&["sums", "outcomes"], &[Lines::Sums, Lines::Outcomes]))]
    lines: Option<Lines>,
    /// The number of the file's first message, sub-packet and server [default: 1]
    #[arg(long, value_name = "FIRST", value_parser = one_of(&["0", "1"], &[true, false]))]
    count_from: Option<bool>,
    /// What the entries of a vector such as [2 0 1] are [default: subpackets]
    #[arg(long, value_parser = one_of(&["subpackets", "coefficients"], &[Vectors::Subpackets, Vectors::Coefficients]))]
    vectors: Option<Vectors>,
    /// The letters of the messages, such as x,y [default: a,b,c,...]
    #[arg(long, value_name = "LETTERS")]
    letters: Option<String>,
    /// What the superscript of W^1_2 is
    #[arg(long, value_parser = one_of(&["message", "subpacket"], &[Superscript::Message, Superscript::Subpacket]))]
    superscript: Option<Superscript>,
    /// Letters whose indexed names are uniform coefficients, such as r or r+t
    #[arg(long, value_name = "LETTERS")]
    random: Option<String>,
    /// Letters whose indexed names are uniform coefficients that are never 0
    #[arg(long, value_name = "LETTERS")]
    nonzero: Option<String>,
    /// Letters whose indexed names are symbols that the servers share
    #[arg(long, value_name = "LETTERS")]
    shared: Option<String>,
    /// Whether the listed cases are all that there are, or every (W, S) must be listed
    #[arg(long, value_parser = one_of(&["listed", "all"], &[true, false]))]
    cases: Option<bool>,
    /// Whether a query's sums are sent in the order written, or sorted first [default: sorted]
    #[arg(long, value_parser = one_of(&["written", "sorted"], &[true, false]))]
    order: Option<bool>,
    /// The sub-packets in a stripe of the code; for `star-product`, its dimension
    #[arg(long, value_name = "k", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Parameters")]
    stripe: Option<u32>,
    /// Make any note on the reading an error
    #[arg(long)]
    strict: bool,
}

impl ReadingFlags {
    pub fn settings(&self) -> Result<Settings, Failure> {
        let mut settings = Settings::default();
        settings.table = self.table.clone();
        settings.demand = self.demand;
        settings.side = self.side.clone().map(|List(mut side)| {
            side.sort_unstable();
            side
        });
        settings.lines = self.lines;
        settings.counts_from_zero = self.count_from;
        settings.vectors = self.vectors;
        settings.strict = self.strict;
        settings.lists_its_cases = self.cases;
        settings.stripe = self.stripe;
        settings.keeps_order = self.order;
        for (&kind, letters) in
            LetterKind::ALL.iter().zip([&self.random, &self.nonzero, &self.shared])
        {
            let declared = settings.declare(kind, letters.as_deref().unwrap_or_default());
            declared.map_err(|error| Failure::input(format!("--{} {error}", kind.setting())))?;
        }
        settings.superscript = self.superscript;
        if let Some(letters) = &self.letters {
            let named = settings.name_messages(letters);
            named.map_err(|error| Failure::input(format!("--letters: {error}")))?;
        }
        for assignments in &self.names {
            let read = settings.names.read(assignments);
            read.map_err(|error| Failure::input(format!("--let {error}")))?;
        }
        Ok(settings)
    }
}
