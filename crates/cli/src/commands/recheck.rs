use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use pircheck_optimize::{Certificate, Judgement, recheck};
use serde_json::json;

use crate::arguments::LimitFlags;
use crate::files;
use crate::render::notes;
use crate::status::{Failure, Status, require};
use crate::terminal::{self, Progress, coloured};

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
        let (bytes, limits) = (files::read(&self.certificate)?, self.limits.limits());
        let name = self.certificate.display();
        let named = |error| {
            let Failure { status, message, .. } = Failure::from(error);
            Failure::new(status, format!("{name}: {message}"))
        };
        let certificate = Certificate::from_json(&bytes).map_err(named)?;
        let notes = certificate.notes();
        require(!self.strict || notes.is_empty(), || {
            notes
                .iter()
                .map(|note| format!("{name}: {note}; with --strict, a note is an error"))
                .join("\n")
        })?;
        let judgement =
            Progress::while_running(|| recheck(&certificate, &limits)).map_err(named)?;
        let (status, word, text) = match judgement {
            Judgement::Confirmed(statement) => (Status::Holds, "confirmed", statement),
            Judgement::Rejected(reason) => (Status::Violated, "FALSE", reason),
        };
        if self.json {
            let confirmed = status == Status::Holds;
            terminal::print_json(&json!({
                "format": 1,
                "confirmed": confirmed,
                "statement": confirmed.then_some(&text),
                "reason": (!confirmed).then_some(&text),
                "notes": notes::json(&notes),
            }))?;
        } else {
            let sentence = format!(
                "The certificate is {}: {text}{}.\n",
                coloured(status, word),
                notes::pointer(&notes)
            );
            terminal::print(&[sentence].into_iter().chain(notes::paragraph(&notes)).join("\n"))?;
        }
        Ok(status)
    }
}
