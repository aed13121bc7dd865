use std::path::PathBuf;

use clap::Args;
use pircheck_api::RecheckRequest;
use pircheck_optimize::Certificate;
use pircheck_scheme::Budget;

use crate::arguments::LimitFlags;
use crate::files;
use crate::status::{Failure, Status};
use crate::terminal::{self, ProgressDisplay};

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
    pub fn run(self) -> Result<Status, Failure> {
        let (bytes, budget) = (files::read(&self.certificate)?, Budget::new(self.limits.limits()));
        let judge = || {
            RecheckRequest::new(Certificate::from_json(&bytes)?).strict(self.strict).run(&budget)
        };
        let response = ProgressDisplay::while_running(judge).map_err(|error| {
            let Failure { status, message, .. } = error.into();
            Failure::new(status, format!("{}: {message}", self.certificate.display()))
        })?;
        terminal::show(&response, self.json)
    }
}
