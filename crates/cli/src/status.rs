//! How a command ends.

use std::io;
use std::path::Path;

use pircheck_scheme::{Error, protocol};

/// Of several results, the greatest is the one that the exit code shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Holds,
    Undecided,
    BadInput,
    Violated,
}

impl Status {
    pub fn of(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Violated }
    }

    pub fn code(self) -> u8 {
        match self {
            Self::Holds => 0,
            Self::Violated => 1,
            Self::BadInput => 2,
            Self::Undecided => 3,
        }
    }
}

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

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::TooLarge(_) | Error::Inconsistent(_) => Status::Undecided,
            _ => Status::BadInput,
        };
        Self::new(status, error.to_string())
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
