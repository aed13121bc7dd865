//! Whether a certificate proves its claim.

use derive_setters::Setters;
use itertools::Itertools;
use pircheck_optimize::{Certificate, Flaw};
use pircheck_scheme::{Budget, Error, Note, Phrase};
use pircheck_verify::Proviso;
use serde_json::{Value, json};

use crate::render::notes;
use crate::render::prose::lines;
use crate::{Response, Status, Voice};

/// A request to confirm a certificate, without the solver.
///
/// ```
/// # use {pircheck_api::*, pircheck_scheme::*};
/// let (question, budget) = (pircheck_verify::CapacityQuestion::new(2, 3, 1), Budget::default());
/// let certificate = pircheck_optimize::program_bound(&question, &budget)?.certificate;
/// assert_eq!(RecheckRequest::new(certificate).run(&budget)?.status(), Status::Holds);
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct RecheckRequest {
    certificate: Certificate,
    /// Whether such a note is an error.
    #[setters(generate, rename = "strict")]
    is_strict: bool,
}

impl RecheckRequest {
    /// Any note on its tables will go with the judgement.
    pub fn new(certificate: Certificate) -> Self {
        Self { certificate, is_strict: false }
    }

    /// Judges the certificate.
    ///
    /// # Errors
    ///
    /// If its problem is ill-formed, and whatever stops `budget`.
    pub fn run(&self, budget: &Budget) -> Result<RecheckResponse, Error> {
        let notes = self.certificate.notes();
        if self.is_strict && !notes.is_empty() {
            let listed = Phrase::new(format!("{}; with ", notes.iter().join("; ")));
            return Err(Error::BadOption(listed.option("strict").then(", a note is an error")));
        }
        let judgement = self.certificate.judge(budget)?;
        let provisos = if judgement.is_ok() { self.certificate.provisos()? } else { Vec::new() };
        Ok(RecheckResponse { judgement, notes, provisos })
    }
}

/// The statement that a certificate proves, or its flaw.
#[derive(Clone, Debug)]
pub struct RecheckResponse {
    judgement: Result<String, Flaw>,
    notes: Vec<Note>,
    provisos: Vec<Proviso>,
}

impl Response for RecheckResponse {
    fn status(&self) -> Status {
        Status::of(self.judgement.is_ok())
    }

    fn json(&self) -> Value {
        json!({
            "format": 1,
            "confirmed": self.judgement.is_ok(),
            "statement": self.judgement.as_ref().ok(),
            "reason": self.judgement.as_ref().err().map(ToString::to_string),
            "notes": notes::json(&self.notes),
        })
    }

    fn text(&self, voice: &dyn Voice) -> String {
        let (word, reason) = match &self.judgement {
            Ok(statement) => ("confirmed", statement.clone()),
            Err(flaw) => ("FALSE", flaw.to_string()),
        };
        let word = voice.paint(self.status(), word);
        let sentence = format!(
            "The certificate is {word}: {reason}{}.\n{}",
            notes::pointer(&self.notes),
            lines(&self.provisos)
        );
        [sentence].into_iter().chain(notes::paragraph(&self.notes)).join("\n")
    }
}
