//! What is asked of a scheme.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Parameters, Phrase};

/// What the servers must not learn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Privacy {
    /// W.
    #[default]
    Demand,
    /// The pair (W, S).
    DemandAndSide,
}

impl Privacy {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Demand, Self::DemandAndSide];
}

impl fmt::Display for Privacy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Demand => "demand",
            Self::DemandAndSide => "demand-and-side",
        })
    }
}

impl FromStr for Privacy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = Self::ALL.iter().find(|privacy| privacy.to_string().eq_ignore_ascii_case(text));
        named
            .copied()
            .ok_or_else(|| Error::invalid("privacy must be `demand` or `demand-and-side`"))
    }
}

/// What must be hidden, and from whom. The default hides W from each server alone.
///
/// ```
/// use pircheck_scheme::{Privacy, Question};
///
/// let question = Question::default().with_colluding(2);
/// assert_eq!((question.privacy(), question.colluding()), (Privacy::Demand, 2));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Question {
    privacy: Option<Privacy>,
    colluding: Option<u32>,
}

impl Question {
    /// Sets the secret.
    #[must_use]
    pub fn with_privacy(self, privacy: impl Into<Option<Privacy>>) -> Self {
        Self { privacy: privacy.into(), ..self }
    }

    /// Any T servers may compare their queries.
    #[must_use]
    pub fn with_colluding(self, colluding: impl Into<Option<u32>>) -> Self {
        Self { colluding: colluding.into(), ..self }
    }

    /// The secret.
    pub fn privacy(&self) -> Privacy {
        self.privacy.unwrap_or_default()
    }

    /// T.
    pub fn colluding(&self) -> u32 {
        self.colluding.unwrap_or(1)
    }

    /// Checks that it can be asked at this size.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if it names more servers than there are.
    pub fn validate(&self, parameters: &Parameters) -> Result<(), Error> {
        let (servers, colluding) = (parameters.servers, self.colluding());
        if (1..=servers).contains(&colluding) {
            return Ok(());
        }
        let rule = format!(" must be from 1 to N = {servers}, not {colluding}");
        Err(Error::BadOption(Phrase::about("colluding").then(rule)))
    }
}
