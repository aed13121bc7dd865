//! How a command ends.

use std::io;
use std::path::Path;

use pircheck_api::Invocation;
pub use pircheck_api::Status;
use pircheck_scheme::{Error, protocol};

/// Why a command stopped without its result.
#[derive(Debug)]
#[non_exhaustive]
pub enum Failure {
    /// The words are no request, or ask only for help.
    Usage(clap::Error),
    /// An error of the libraries. If it is that of a table, the request may be made again with the
    /// settings that it advises: this request, or else the command's own.
    Library(Error, Option<Invocation>),
    /// Any other, in the words of the command line.
    Other(Status, String),
}

impl Failure {
    /// How the command ended.
    pub fn status(&self) -> Status {
        match self {
            Self::Usage(error) if !error.use_stderr() => Status::Holds,
            Self::Usage(_) => Status::BadInput,
            Self::Library(error, _) => Status::of_error(error),
            Self::Other(status, _) => *status,
        }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Other(Status::BadInput, message.into())
    }

    /// For `map_err`: "cannot `action` `path`", and the cause.
    pub(crate) fn cannot(action: &str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::input(format!("cannot {action} {}: {error}", path.display()))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error, None)
    }
}

impl From<protocol::Error> for Failure {
    fn from(error: protocol::Error) -> Self {
        match error {
            protocol::Error::Scheme(error) => error.into(),
            protocol::Error::Undecodable(_) => Self::Other(Status::Violated, error.to_string()),
            _ => Self::input(error.to_string()),
        }
    }
}

/// Fails as bad input unless `rule` holds.
pub fn require(rule: bool, message: impl FnOnce() -> String) -> Result<(), Failure> {
    if rule { Ok(()) } else { Err(Failure::input(message())) }
}
