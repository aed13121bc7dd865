//! Why a piece of text was refused, before it is known where in the file it stands.

use std::collections::BTreeSet;

use itertools::Itertools;

pub type Parsed<T> = Result<T, Fault>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub cause: Cause,
    /// What is wrong, and the fix.
    pub message: String,
}

/// The causes that something other than the message depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    Mistake,
    /// The text may be right, but is past a fixed limit.
    Limit,
    /// A setting is left out.
    Missing,
    /// A heading or a setting is not one that pircheck knows.
    Unknown,
    /// Likewise, a command or an environment of LaTeX.
    UnknownCommand,
    /// The file may count from 0.
    ZeroIndex,
    /// The file's vectors may hold coefficients.
    Vector,
    /// These names have no value.
    Names(BTreeSet<String>),
}

impl Fault {
    pub fn because(cause: Cause, message: impl Into<String>) -> Self {
        Self { cause, message: message.into() }
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::because(Cause::Limit, message)
    }

    pub fn unknown_names(names: BTreeSet<String>) -> Self {
        let listed = list_names(&names);
        let message =
            format!("there is no value for {listed}; give it with --let, or write a number");
        Self::because(Cause::Names(names), message)
    }

    pub fn lacks_names(&self) -> bool {
        matches!(self.cause, Cause::Names(_))
    }
}

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Self::because(Cause::Mistake, message)
    }
}

impl From<&str> for Fault {
    fn from(message: &str) -> Self {
        Self::because(Cause::Mistake, message)
    }
}

impl From<crate::Error> for Fault {
    fn from(error: crate::Error) -> Self {
        let cause = if error.is_past_a_limit() { Cause::Limit } else { Cause::Mistake };
        Self::because(cause, error.to_string())
    }
}

impl From<pircheck_internal::TooLong> for Fault {
    fn from(error: pircheck_internal::TooLong) -> Self {
        crate::Error::from(error).into()
    }
}

#[inline]
pub fn refuse_if(is_wrong: bool, message: &str) -> Parsed<()> {
    if is_wrong { Err(message.into()) } else { Ok(()) }
}

/// The first few of `names`, for a message.
pub fn list_names<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    names.into_iter().take(20).map(|name| format!("`{}`", excerpt(name))).join(", ")
}

/// The start of `text`, safe to print on one line.
pub fn excerpt(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(60).collect();
    if characters.next().is_some() { start + "..." } else { start }
}
