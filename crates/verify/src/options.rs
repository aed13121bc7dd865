//! What to check, and how.

use std::fmt;

use pircheck_scheme::{Limits, Privacy, Question};

/// The way in which privacy is decided. Both engines give the same verdicts and measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The cheaper engine that applies.
    #[default]
    Auto,
    /// Builds the whole table P(Q = v | W).
    Exhaustive,
    /// Works on classes of queries. It needs the `messages` or the `subpackets` shuffle.
    Orbits,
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
            .with_privacy(Some(self.privacy).filter(|&privacy| privacy != Privacy::Demand))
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
        })
    }
}
