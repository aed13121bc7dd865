use clap::Args;
use pircheck_api::{Format, Notation, TableRequest};

use crate::Host;
use crate::arguments::{self, LimitFlags, QuestionFlags, SchemeFlags};
use crate::status::{Failure, Status};

/// Print a scheme's rows, to read, to paste into a paper, or to edit
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck table wang -N 3 -K 3 -M 1 --expand --demand 1 --side 2 --format latex
  pircheck table tian -N 3 -K 3 --format csv > mine.csv")]
pub struct TableCommand {
    /// Write out the `messages` and `subpackets` shuffles as rows
    #[arg(long)]
    expand: bool,
    /// How to print it; every format can be read back
    #[arg(long, value_parser = arguments::format(), default_value = "text")]
    format: Format,
    /// Sums, or the sub-packet taken from each message; CSV always has sums
    #[arg(long, default_value = "sums", value_parser = arguments::one_of(&["sums", "vectors"], &[Notation::Sums, Notation::Vectors]))]
    notation: Notation,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

impl TableCommand {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let request = TableRequest::new(
            self.scheme
                .open(self.limits.limits(), host)?
                .asking(&self.question.given.question.clone()),
        )
        .expanded(self.expand)
        .with_format(self.format)
        .with_notation(self.notation);
        let response = host.watch(self.limits.limits(), |budget| request.run(budget))?;
        host.show(&response, false)
    }
}
