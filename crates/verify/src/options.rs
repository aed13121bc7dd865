//! The choice of engine.

use derive_more::Display;

/// The way in which privacy is decided. All give the same verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display)]
#[display(rename_all = "kebab-case")]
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
