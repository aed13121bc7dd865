//! How a request ends.

use pircheck_scheme::{Error, Phrase};

/// Of several results, the greatest is the one that the exit code shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Every property that was asked about holds.
    Holds,
    /// The job was past a limit, or was cancelled.
    Undecided,
    /// The input breaks a rule.
    BadInput,
    /// A property fails.
    Violated,
}

impl Status {
    /// [`Self::Holds`] or [`Self::Violated`].
    pub fn of(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Violated }
    }

    /// How a request that gave this error ended.
    pub fn of_error(error: &Error) -> Self {
        if error.is_undecided() { Self::Undecided } else { Self::BadInput }
    }

    /// The exit code.
    pub fn code(self) -> u8 {
        match self {
            Self::Holds => 0,
            Self::Violated => 1,
            Self::BadInput => 2,
            Self::Undecided => 3,
        }
    }
}

/// Keeps a limit as part of a response. Any other error ends the request.
pub fn unless_past_a_limit<T>(result: Result<T, Error>) -> Result<Result<T, Error>, Error> {
    match result {
        Err(error) if !error.is_past_a_limit() => Err(error),
        other => Ok(other),
    }
}

/// An error that starts with the name of `option`, and goes on with `rule`.
pub fn bad_option(option: &'static str, rule: &str) -> Error {
    Error::BadOption(Phrase::about(option).then(rule))
}
