//! What can go wrong in building, reading or checking a scheme.

use pircheck_internal::{HUGE, TooLong, approximately};

// The one import from a later folder: the released `Error::Table` holds these.
use crate::table::Problems;
use crate::{Phrase, Vocabulary};

/// Why there is no result. None of these is a verdict on the scheme.
///
/// A function that takes a [`Budget`](crate::Budget) may give any of them. One that takes only
/// [`Limits`](crate::Limits) gives [`Self::Invalid`] for [`Self::BadOption`], and
/// [`Self::TooLarge`] for [`Self::PastLimit`].
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input breaks the rule that the message states.
    #[error("{0}")]
    Invalid(String),
    /// A table file has mistakes.
    #[error("{0}")]
    Table(Problems),
    /// The job is past a limit, so the question stays undecided.
    #[error("{0}")]
    TooLarge(String),
    /// A self-check failed, which is a bug in pircheck. The question stays undecided.
    #[error("a self-check failed, which is a bug in pircheck: {0}")]
    Inconsistent(String),
    /// An option is missing, or does not suit the scheme.
    #[error("{0}")]
    BadOption(Phrase),
    /// The job is past a limit that the caller can raise, so the question stays undecided.
    #[error("{}", .0.phrase())]
    PastLimit(Box<PastLimit>),
    /// The caller cancelled the job.
    #[error("the job was cancelled")]
    Cancelled,
}

impl Error {
    /// An [`Error::Invalid`].
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    /// Whether the job was past a limit, fixed or not.
    pub fn is_past_a_limit(&self) -> bool {
        matches!(self, Self::TooLarge(_) | Self::PastLimit(_))
    }

    /// Whether the input may be sound, and only the answer is missing.
    pub fn is_undecided(&self) -> bool {
        self.is_past_a_limit() || matches!(self, Self::Inconsistent(_) | Self::Cancelled)
    }

    /// The message, with the options that it names still to be spelled.
    pub fn phrase(&self) -> Phrase {
        match self {
            Self::BadOption(phrase) => phrase.clone(),
            Self::PastLimit(past) => past.phrase(),
            other => Phrase::new(other.to_string()),
        }
    }

    /// The message, with each option as `vocabulary` spells it.
    pub fn worded(&self, vocabulary: &dyn Vocabulary) -> String {
        self.phrase().worded(vocabulary)
    }

    /// Adds what else may be tried, if the job was past a limit that can be raised.
    #[must_use]
    pub fn remarking(mut self, remark: Phrase) -> Self {
        if let Self::PastLimit(past) = &mut self {
            past.remarks.push(remark);
        }
        self
    }

    /// The error as a function that takes only [`Limits`](crate::Limits) gives it.
    #[must_use]
    pub fn flattened(self) -> Self {
        match self {
            Self::BadOption(_) => Self::Invalid(self.to_string()),
            Self::PastLimit(_) => Self::TooLarge(self.to_string()),
            other => other,
        }
    }
}

impl From<TooLong> for Error {
    fn from(_: TooLong) -> Self {
        Self::TooLarge(
            "over their common denominator the numbers pass the limit of 100,000 digits each or \
             2 GiB in all; use fewer different denominators"
                .into(),
        )
    }
}

/// An error, with the settings in which a table's author should look for its cause.
pub(crate) struct BrokenRule {
    pub error: Error,
    pub settings: &'static [&'static str],
}

impl From<Error> for BrokenRule {
    fn from(error: Error) -> Self {
        Self { error, settings: &[] }
    }
}

impl BrokenRule {
    pub fn new(settings: &'static [&'static str], message: String) -> Self {
        Self { error: Error::Invalid(message), settings }
    }
}

/// A job that was refused for its size, or stopped on the way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PastLimit {
    /// What was being done.
    pub job: String,
    /// Each limit that it passes.
    pub excesses: Vec<Excess>,
    /// What else may be tried.
    pub remarks: Vec<Phrase>,
}

/// One limit that a job passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excess {
    /// Which limit.
    pub resource: Resource,
    /// The estimate, unless the job was stopped on reaching the limit.
    pub needed: Option<u128>,
    /// The limit.
    pub allowed: u64,
}

/// What [`Limits`](crate::Limits) bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resource {
    /// Steps.
    Work,
    /// Bytes.
    Memory,
}

impl PastLimit {
    fn phrase(&self) -> Phrase {
        let mut phrase = Phrase::new(&self.job);
        for (position, excess) in self.excesses.iter().enumerate() {
            phrase = phrase.and(excess.phrase(if position == 0 { " needs" } else { " and" }));
        }
        self.remarks.iter().fold(phrase, |phrase, remark| phrase.then("; ").and(remark.clone()))
    }
}

impl Excess {
    fn phrase(&self, verb: &str) -> Phrase {
        let (option, amount, unit, stopped): (_, fn(u128) -> String, _, _) = match self.resource {
            Resource::Work => ("max-work", approximately, "steps", "stopped after"),
            Resource::Memory => ("max-memory", bytes, "of memory", "stopped at"),
        };
        let allowed = amount(self.allowed.into());
        let Some(needed) = self.needed else {
            return Phrase::new(format!(" {stopped} {allowed} {unit} (")).option(option).then(")");
        };
        let roughly = if needed == HUGE.0 { "more than" } else { "about" };
        Phrase::new(format!("{verb} {roughly} {} {unit} (", amount(needed)))
            .option(option)
            .then(format!(" is {allowed})"))
    }
}

fn bytes(count: u128) -> String {
    let units = [(40, "TiB"), (30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.iter().find(|(shift, _)| (1..1024).contains(&(count >> shift))) {
        Some((shift, unit)) => format!("{:.1} {unit}", count as f64 / 2f64.powi(*shift)),
        None => format!("{} bytes", approximately(count)),
    }
}

/// Fails with `message` unless `rule` holds.
///
/// # Errors
///
/// [`Error::Invalid`], with that message.
pub fn require(rule: bool, message: impl FnOnce() -> String) -> Result<(), Error> {
    if rule { Ok(()) } else { Err(Error::Invalid(message())) }
}

/// The known word that `word` is probably a misspelling of.
pub(crate) fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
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
