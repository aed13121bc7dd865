use clap::Args;
use pircheck_scheme::Scheme;
use pircheck_verify::{Options, Report, lines_may_be_sums, missing_shuffle, verify_with_progress};

use crate::arguments::{SchemeFlags, VerifyFlags};
use crate::render::json;
use crate::render::verdict::Verdict;
use crate::status::{Failure, Status};
use crate::terminal::{self, Progress};

/// Decide whether a scheme is private and recoverable, and measure its rate
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck check wang -N 3 -K 3 -M 1
  pircheck check my-table.csv --colluding 2
  pircheck check paper.tex --table tab:1 -K 3 -L 2 --shuffle servers+messages --let P_0=1/2,P_1=1/2
  python3 my-scheme.py | pircheck check - --json")]
pub struct Check {
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    verify: VerifyFlags,
}

impl Check {
    pub fn run(self) -> Result<Status, Failure> {
        let options = self.verify.options();
        let scheme =
            self.scheme.load(&options.limits).or_else(|failure| self.give_up(None, failure))?;
        let report =
            verify(&scheme, &options).or_else(|failure| self.give_up(Some(&scheme), failure))?;
        if self.json {
            self.print_json(Some(&scheme), Ok(&report))?;
        } else {
            let verdict = Verdict {
                name: &self.scheme.name(),
                words: self.scheme.words()?,
                scheme: &scheme,
                options: &options,
                report: &report,
                missing_shuffle: report
                    .leak
                    .as_ref()
                    .and_then(|_| missing_shuffle(&scheme, &options)),
                lines_may_be_sums: !report.recoverable() && lines_may_be_sums(&scheme, &options),
            };
            terminal::print(&verdict.render())?;
        }
        Ok(Status::of(report.holds()))
    }

    fn print_json(
        &self,
        scheme: Option<&Scheme>,
        result: Result<&Report, &str>,
    ) -> Result<(), Failure> {
        let fields = json::report(scheme, result, &self.verify.options());
        terminal::print_json(&json::document(
            &self.scheme.name(),
            scheme.map(Scheme::parameters),
            fields,
        ))
    }

    /// A script that asked for JSON gets it even when the answer is undecided.
    fn give_up<T>(&self, scheme: Option<&Scheme>, failure: Failure) -> Result<T, Failure> {
        if self.json && failure.status == Status::Undecided {
            self.print_json(scheme, Err(&failure.message))?;
        }
        Err(failure)
    }
}

fn verify(scheme: &Scheme, options: &Options) -> Result<Report, Failure> {
    let progress = Progress::new();
    Ok(verify_with_progress(scheme, options, &|done, total| progress.show(done, total))?)
}
