use clap::Args;
use pircheck_api::CheckRequest;

use crate::arguments::values::{self, List};
use crate::arguments::{SchemeFlags, VerifyFlags};
use crate::status::{Failure, Status};
use crate::{Host, Product};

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
    /// Print the table's source first, marked where it is used, decoration, or passed over
    #[arg(long)]
    explain: bool,
    /// Decide privacy against this server alone, or against one coalition such as 1,2
    #[arg(long, value_name = "n", value_parser = values::list)]
    server: Option<List>,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    verify: VerifyFlags,
}

impl Check {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let VerifyFlags { engine, privacy } = self.verify;
        let question = privacy.question().with_observer(self.server.map(|List(servers)| servers));
        let input = self.scheme.open(privacy.limits(), host)?.asking(&question);
        let explain = || host.watch(privacy.limits(), |budget| input.explain(budget));
        let explanation = self.explain.then(explain).transpose()?;
        let request = CheckRequest::new(input).asking(question).with_engine(engine);
        let request = if self.json { request.without_hints() } else { request };
        let response =
            match (host.watch(privacy.limits(), |budget| request.run(budget)), explanation) {
                // A table that is refused needs its explanation most.
                (Err(error), Some(explanation)) => {
                    host.deliver(&explanation, self.json)?;
                    return Err(error.into());
                }
                (response, explanation) => response?.with_explanation(explanation),
            };
        host.offer(Product::Verdict(&response, &host.budget(privacy.limits())));
        if let Some(known) = response.known_in_part().filter(|_| !self.json) {
            host.note(known.trim_end());
        }
        let status = host.show_unless_undecided(&response, self.json, response.report().err());
        // Freeing a large table takes a tenth of the job, and nothing need wait for it.
        rayon::spawn(|| drop(response));
        status
    }
}
