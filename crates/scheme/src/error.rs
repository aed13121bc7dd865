//! What can go wrong in building, reading or checking a scheme.

use crate::table::Problems;

/// Why there is no result. None of these is a verdict on the scheme.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input breaks the rule that the message states.
    #[error("{0}")]
    Invalid(String),
    /// A table file has mistakes.
    #[error("{0}")]
    Table(Problems),
    /// The job is past the [`Limits`](crate::Limits), so the question stays undecided.
    #[error("{0}")]
    TooLarge(String),
    /// A self-check failed, which is a bug in pircheck. The question stays undecided.
    #[error("a self-check failed, which is a bug in pircheck: {0}")]
    Inconsistent(String),
}

impl Error {
    /// An [`Error::Invalid`].
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }
}

/// Fails with `message` unless `rule` holds.
pub fn require(rule: bool, message: impl FnOnce() -> String) -> Result<(), Error> {
    if rule { Ok(()) } else { Err(Error::Invalid(message())) }
}

/// The known word that `word` is probably a misspelling of.
pub fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > 64 {
        return None;
    }
    let word = word.to_lowercase();
    let scored = known.into_iter().map(|name| (strsim::damerau_levenshtein(&word, name), name));
    let near = scored.filter(|(distance, name)| {
        *distance <= name.len().div_ceil(3) || (word.len() >= 3 && name.starts_with(&word))
    });
    near.min().map(|(_, name)| name)
}
