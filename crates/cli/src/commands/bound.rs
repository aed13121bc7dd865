use std::path::PathBuf;

use clap::Args;
use pircheck_api::{BoundRequest, Format};
use pircheck_scheme::Secrecy;

use crate::arguments::values::{self, Numbers};
use crate::arguments::{self, LimitFlags};
use crate::files::Staged;
use crate::status::{Failure, Status};
use crate::{Host, Product};

/// Bound the rate of every scheme, linear or not, and say whether a built-in one reaches it
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck bound -N 2 -K 7 -M 2 --certificate proof.json
  pircheck bound -N 3 -K 4 -M 1 --colluding 2 --proof --format latex
  pircheck bound -N 2..5 -K 2..9 -M 1..8 --format csv")]
pub struct Bound {
    /// Write the linear program's proof, for `recheck`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Print that proof for a paper's appendix, as text or with --format latex
    #[arg(long, conflicts_with = "json")]
    proof: bool,
    /// Print the result as JSON
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How to print the table, or the proof
    #[arg(long, value_parser = arguments::format(), default_value = "text")]
    format: Format,
    /// What the servers must not learn
    #[arg(long, default_value = "demand", value_name = "SECRET", value_parser = arguments::one_of(&["demand", "demand-and-side"], &[Secrecy::Demand, Secrecy::DemandAndSide]))]
    privacy: Secrecy,
    #[command(flatten)]
    sizes: SizeFlags,

    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Parameters (each a number, a range 2..5 or a list 2,3,7)")]
struct SizeFlags {
    /// The number of servers
    #[arg(short = 'N', short_alias = 'n', long, value_name = "N", allow_negative_numbers = true, value_parser = values::numbers)]
    servers: Numbers,
    /// The number of messages
    #[arg(short = 'K', short_alias = 'k', long, value_name = "K", allow_negative_numbers = true, value_parser = values::numbers)]
    messages: Numbers,
    /// The number of messages that the user already holds
    #[arg(short = 'M', short_alias = 'm', long, value_name = "M", default_value = "0", allow_negative_numbers = true, value_parser = values::numbers)]
    side_information: Numbers,
    /// The number of messages that the user wants
    #[arg(short = 'D', short_alias = 'd', long, value_name = "D", default_value = "1", allow_negative_numbers = true, value_parser = values::numbers)]
    demands: Numbers,
    /// How many servers may compare their queries
    #[arg(long, value_name = "T", default_value = "1", allow_negative_numbers = true, value_parser = values::numbers)]
    colluding: Numbers,
}

impl Bound {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let SizeFlags { servers, messages, side_information, demands, colluding } = self.sizes;
        let ranges = [servers, messages, side_information, demands, colluding].map(|range| range.0);
        let is_one_size = ranges.iter().all(|range| range.len() == 1);
        let file = self.certificate.as_deref().map(Staged::new).transpose()?;
        let request = BoundRequest::new(ranges)
            .with_privacy(self.privacy)
            .with_certificate(file.is_some())
            .with_proof(self.proof)
            .with_format(self.format);

        let response = host.watch(self.limits.limits(), |budget| request.run(budget))?;
        if let (Some(file), Some(certificate)) = (file, response.certificate()) {
            file.holding(&certificate.to_json())?.commit()?;
        }
        if let Some(certificate) = response.certificate().filter(|_| is_one_size) {
            host.offer(Product::Certificate(&|| certificate.to_json()));
        }
        host.show_unless_undecided(&response, self.json, response.undecided())
    }
}
