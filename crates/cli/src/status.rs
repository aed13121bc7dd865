//! How a command ends.

use std::io;
use std::path::Path;

use pircheck_api::{Plain, problems_text};
use pircheck_scheme::table::Advice;
use pircheck_scheme::{Error, protocol};

use crate::voice::Terminal;

pub use pircheck_api::Status;

/// Why a command stopped without its result.
#[derive(Clone, Debug)]
pub struct Failure {
    pub status: Status,
    pub message: String,
    /// What to print in place of `message`, where that can be laid out better.
    pub laid_out: Option<String>,
}

impl Failure {
    pub fn input(message: impl Into<String>) -> Self {
        Self::new(Status::BadInput, message)
    }

    pub fn new(status: Status, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), laid_out: None }
    }

    /// For `map_err`: "cannot `action` `path`", and the cause.
    pub fn cannot(action: &str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::input(format!("cannot {action} {}: {error}", path.display()))
    }
}

impl Failure {
    /// If `error` is that of a table which lacks settings, it shows `command` with them added.
    pub fn suggesting(error: &Error, mut command: Vec<String>) -> Self {
        let retry = |advice: &Advice| {
            let end_of_flags =
                command.iter().position(|word| word == "--").unwrap_or(command.len());
            command.splice(end_of_flags..end_of_flags, advice.flags());
            Plain::shell_line(&command)
        };
        let laid_out = match error {
            Error::Table(problems) => Some(problems_text(problems, &Terminal, retry)),
            _ => None,
        };
        Self { laid_out, ..Self::new(Status::of_error(error), error.worded(&Terminal)) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let arguments = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
        Self::suggesting(&error, ["pircheck".to_owned()].into_iter().chain(arguments).collect())
    }
}

impl From<protocol::Error> for Failure {
    fn from(error: protocol::Error) -> Self {
        match error {
            protocol::Error::Scheme(error) => error.into(),
            protocol::Error::Undecodable(_) => Self::new(Status::Violated, error.to_string()),
            _ => Self::input(error.to_string()),
        }
    }
}

/// Fails as bad input unless `rule` holds.
pub fn require(rule: bool, message: impl FnOnce() -> String) -> Result<(), Failure> {
    if rule { Ok(()) } else { Err(Failure::input(message())) }
}
