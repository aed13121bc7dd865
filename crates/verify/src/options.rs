//! What to check, and how.

use std::fmt;

use pircheck_scheme::Limits;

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

impl fmt::Display for Privacy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Demand => "demand",
            Self::DemandAndSide => "demand-and-side",
        })
    }
}
