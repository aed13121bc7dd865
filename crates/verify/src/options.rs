//! What to check, and how.

use std::fmt;

use pircheck_scheme::{Limits, Question, Secrecy};

/// The way in which privacy is decided. All give the same verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The cheaper engine that applies.
    #[default]
    Auto,
    /// Builds the whole table P(Q = v | W).
    Exhaustive,
    /// Works on classes of queries. It needs a shuffle of the messages or of the stripes.
    Orbits,
    /// Compares cosets by linear algebra. Every coefficient must be affine in `random` names.
    Algebraic,
    /// The small checker of `pircheck-reference`, which lists every outcome. It decides every other
    /// property and the rate too.
    Reference,
}

/// What the servers must not learn, as [`Options`] has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Privacy {
    /// W.
    #[default]
    Demand,
    /// The pair (W, S).
    DemandAndSide,
}

impl From<Privacy> for Secrecy {
    fn from(privacy: Privacy) -> Self {
        match privacy {
            Privacy::Demand => Self::Demand,
            Privacy::DemandAndSide => Self::DemandAndSide,
        }
    }
}

impl fmt::Display for Privacy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Secrecy::from(*self).fmt(f)
    }
}

/// Start from the default, and set the fields that differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The engine.
    pub engine: Engine,
    /// The secret.
    pub privacy: Privacy,
    /// T, the number of servers that may compare their queries.
    pub colluding: u32,
    /// The most work and memory to spend.
    pub limits: Limits,
}

impl Options {
    /// What they ask. A value that is the default is left unset.
    pub fn question(&self) -> Question {
        Question::default()
            .with_privacy(
                Some(self.privacy).filter(|&privacy| privacy != Privacy::Demand).map(Secrecy::from),
            )
            .with_colluding(Some(self.colluding).filter(|&colluding| colluding != 1))
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            engine: Engine::Auto,
            privacy: Privacy::Demand,
            colluding: 1,
            limits: Limits::default(),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::Exhaustive => "exhaustive",
            Self::Orbits => "orbits",
            Self::Algebraic => "algebraic",
            Self::Reference => "reference",
        })
    }
}
