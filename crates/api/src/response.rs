//! What every request gives back.

use pircheck_scheme::Error;
use serde_json::Value;

use crate::Voice;

/// The result of a request. Each is also `Serialize`, as its [`Self::json`].
pub trait Response {
    /// How the request ended.
    fn status(&self) -> Status;

    /// For a program. Exact numbers are strings, in lowest terms and with every digit.
    fn json(&self) -> Value;

    /// For a person, or in the format that was asked for.
    fn text(&self, voice: &dyn Voice) -> String;

    /// What a person should be told besides, such as on standard error.
    fn remarks(&self, _voice: &dyn Voice) -> Vec<String> {
        Vec::new()
    }
}

macro_rules! serialize_as_json {
    ($response:ty) => {
        impl serde::Serialize for $response {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $crate::Response::json(self).serialize(serializer)
            }
        }
    };
}

pub(crate) use serialize_as_json;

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
pub(crate) fn unless_past_a_limit<T>(result: Result<T, Error>) -> Result<Result<T, Error>, Error> {
    match result {
        Err(error) if !error.is_past_a_limit() => Err(error),
        other => Ok(other),
    }
}
