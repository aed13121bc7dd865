use clap::Args;
use pircheck_api::{DistributionRequest, Format};

use crate::Host;
use crate::arguments::values::{self, List};
use crate::arguments::{self, PrivacyFlags, SchemeFlags};
use crate::status::{Failure, Status};

/// Print the exact probability of each query under each demand
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck distribution wang -N 3 -K 3 -M 1 --server 1 --query '[0,2,1]'
  pircheck distribution my-table.csv --server 1,2 --format csv")]
pub struct Distribution {
    /// One server, or a coalition such as 1,2 [default: each in turn]
    #[arg(long, value_name = "n", value_parser = values::list)]
    server: Option<List>,
    /// Only this query, at any size of scheme; give one for each server of a coalition
    #[arg(long, allow_hyphen_values = true)]
    query: Vec<String>,
    /// Only this column: a demand such as 1, '1 2' or X1+X2; 1:2,3 for W=1 and S={2,3}; or 'not 1'
    #[arg(long, value_name = "SECRET")]
    given: Vec<String>,
    /// Print it as JSON
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How to print it
    #[arg(long, value_parser = arguments::format(), default_value = "text")]
    format: Format,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    privacy: PrivacyFlags,
}

impl Distribution {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let request = DistributionRequest::new(self.scheme.open(self.privacy.limits(), host)?)
            .asking(self.privacy.question())
            .seen_by(self.server.map(|List(servers)| servers))
            .of_queries(self.query, self.given)
            .with_format(self.format);
        let response = host.watch(self.privacy.limits(), |budget| request.run(budget))?;
        host.show(&response, self.json)
    }
}
