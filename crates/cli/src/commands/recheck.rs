use std::path::PathBuf;

use clap::Args;
use pircheck_optimize::{Certificate, Judgement, recheck};

use crate::arguments::LimitFlags;
use crate::files;
use crate::status::{Failure, Status};
use crate::terminal::{self, Progress, coloured};

/// Confirm a certificate from `optimize`, without the solver
#[derive(Args)]
#[command(after_help = "Example:\n  pircheck recheck proof.json")]
pub struct Recheck {
    /// The certificate, or - for standard input
    certificate: PathBuf,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Recheck {
    pub fn run(self) -> Result<Status, Failure> {
        let (bytes, limits) = (files::read(&self.certificate)?, self.limits.limits());
        let judge = || recheck(&Certificate::from_json(&bytes)?, &limits);
        let judgement = Progress::while_running(judge).map_err(|error| {
            let Failure { status, message } = error.into();
            Failure { status, message: format!("{}: {message}", self.certificate.display()) }
        })?;
        let (status, word, text) = match judgement {
            Judgement::Confirmed(statement) => (Status::Holds, "confirmed", statement),
            Judgement::Rejected(reason) => (Status::Violated, "FALSE", reason),
        };
        terminal::print(&format!("The certificate is {}: {text}.\n", coloured(status, word)))?;
        Ok(status)
    }
}
