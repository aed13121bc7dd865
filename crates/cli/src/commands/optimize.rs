use std::path::PathBuf;

use clap::Args;
use pircheck_api::OptimizeRequest;

use crate::arguments::{ParameterFlags, PrivacyFlags};
use crate::files::{self, Staged};
use crate::status::{Failure, Status};
use crate::{Host, Product, source};

/// Find the best probabilities for your rows, or the best scheme of a size, with a proof
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck optimize rows.csv --out solved.csv
  pircheck optimize -N 2 -K 5 -M 1 -L 1 --sums 5 --certificate proof.json")]
pub struct Optimize {
    /// A table with `?` for the probabilities to find; without one, all schemes are searched
    file: Option<PathBuf>,
    /// Search the GF(2)-linear schemes with at most this many sums in an answer [default: 1]
    #[arg(long, value_name = "D", conflicts_with = "file")]
    sums: Option<u32>,
    /// Write the best scheme as a table
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the proof, for `recheck`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    parameters: ParameterFlags,
    #[command(flatten)]
    privacy: PrivacyFlags,
}

impl Optimize {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let settings = self.parameters.settings()?;
        let request = match &self.file {
            Some(path) => OptimizeRequest::of_rows(
                source::open(path, self.privacy.limits(), host)?.with_settings(settings),
            ),
            None => OptimizeRequest::of_class(settings, self.sums.unwrap_or(1)),
        };
        let request = request.asking(self.privacy.question());
        self.check_outputs()?;

        let response = host.watch(self.privacy.limits(), |budget| request.run(budget))?;
        if let (Some(path), Some(table)) = (&self.out, response.best_table()) {
            Staged::new(path)?.holding(&table)?.commit()?;
        }
        if let Some(path) = &self.certificate {
            Staged::new(path)?.holding(&response.certificate().to_json())?.commit()?;
        }
        host.offer(Product::Certificate(&|| response.certificate().to_json()));
        host.offer(Product::Table(&|| response.best_table()));
        host.show(&response, self.json)
    }

    /// An output that cannot be written is refused before the work, not after it.
    fn check_outputs(&self) -> Result<(), Failure> {
        if let (Some(out), Some(certificate)) = (&self.out, &self.certificate) {
            files::keep_apart(certificate, [out])?;
        }
        for output in [&self.out, &self.certificate].into_iter().flatten() {
            source::keep_apart(output, &self.file)?;
            Staged::new(output)?;
        }
        Ok(())
    }
}
