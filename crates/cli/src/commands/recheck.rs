use std::path::PathBuf;

use clap::Args;
use pircheck_api::RecheckRequest;
use pircheck_optimize::Certificate;
use pircheck_scheme::Budget;

use crate::arguments::LimitFlags;
use crate::status::{Failure, Status};
use crate::{Host, files};

/// Confirm a certificate from `optimize` or `bound`, without the solver
#[derive(Args)]
#[command(after_help = "Example:\n  pircheck recheck proof.json")]
pub struct Recheck {
    /// The certificate, or - for standard input
    certificate: PathBuf,
    /// Print the judgement as JSON
    #[arg(long)]
    json: bool,
    /// Make any note on the certificate's tables an error
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Recheck {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let (name, bytes) = match host.supplied(&self.certificate) {
            Some(supplied) => supplied,
            None => (self.certificate.display().to_string(), files::read(&self.certificate)?),
        };
        let judge = |budget: &Budget| {
            RecheckRequest::new(Certificate::from_json(&bytes)?).strict(self.strict).run(budget)
        };
        let response = host.watch(self.limits.limits(), judge).map_err(|error| {
            let message = format!("{name}: {}", error.worded(host.voice()));
            Failure::Other(Status::of_error(&error), message)
        })?;
        host.show(&response, self.json)
    }
}
