//! Why a certificate is false.

use pircheck_internal::abbreviated;
use pircheck_scheme::{Error, Query, Rational};
use pircheck_verify::{Extended, Property};

use crate::entropy::{Counts, Inequality};

/// A reason for which a certificate does not prove its claim.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// Its scheme or its proof cannot be read, or names what does not exist.
    #[error("{0}")]
    Malformed(Error),
    /// It has a rate without a scheme, or a scheme without a rate.
    #[error("a rate and a scheme that reaches it must come together")]
    Unpaired,
    /// Its scheme is not among those that the problem allows.
    #[error("the scheme is not one of the problem's candidates")]
    NotACandidate,
    /// Its scheme lacks this property.
    #[error("the scheme is not {}", .0.adjective)]
    SchemeFails(Property),
    /// Its scheme has this likelihood ratio, which is more than is allowed.
    #[error("the scheme is not private enough: its worst ratio is {0}")]
    Leaks(Extended),
    /// Its scheme has another rate.
    #[error("the scheme's rate is {measured}, not the stated {}", abbreviated(.stated))]
    WrongRate {
        /// The scheme's rate.
        measured: Extended,
        /// The certificate's.
        stated: Rational,
    },
    /// The prices on this query could make the priced sum negative.
    #[error("the prices on the query {0} are not balanced")]
    Unbalanced(Query),
    /// It claims that there is no scheme, but its prices lead to no contradiction.
    #[error("the prices do not prove that there is no private scheme")]
    NoContradiction,
    /// Its prices leave room for a smaller download.
    #[error("the prices do not prove that nothing is better: they bound the download by {}, not {}", abbreviated(.proved), abbreviated(.needed))]
    WeakPrices {
        /// The least download that the prices allow.
        proved: Rational,
        /// The download at the stated rate.
        needed: Rational,
    },
    /// The question has no inequality of this name.
    #[error("there is no inequality {0} at this size")]
    NoSuchInequality(Inequality),
    /// This inequality is no equation, and has a negative multiplier.
    #[error("{0} has a negative multiplier")]
    NegativeMultiplier(Inequality),
    /// The inequalities do not add up to the download.
    #[error("the inequalities do not add up to the download: {} times f({},{},{}) is left over", abbreviated(.factor), .counts[0], .counts[1], .counts[2])]
    LeftOver {
        /// The arguments of a value of f that does not cancel.
        counts: Counts,
        /// How much of it is left.
        factor: Rational,
    },
    /// The inequalities prove another rate.
    #[error("the inequalities bound the download by {}, which does not give the stated rate {}", abbreviated(.download), abbreviated(.stated))]
    OtherBound {
        /// The least download that they allow.
        download: Rational,
        /// The certificate's rate.
        stated: Rational,
    },
    /// Its prices leave room for a better scheme in a setting.
    #[error("the prices do not prove that nothing is better: the cheapest outcomes cost {}, and the demand is {}", abbreviated(.floor), abbreviated(.wanted))]
    LowFloor {
        /// The least that the rate times the download can be, by the prices.
        floor: Rational,
        /// The expected size of the demand.
        wanted: Rational,
    },
    /// One of its symmetries is none of the setting's.
    #[error("symmetry {number} does not keep {broken}")]
    NoSymmetry {
        /// Which, from 1.
        number: usize,
        /// What it does not keep.
        broken: &'static str,
    },
    /// The inequalities for a setting do not add up to its bound.
    #[error("the inequalities do not add up to the bound: {} times {term} is left over", abbreviated(.factor))]
    Remainder {
        /// How much is left.
        factor: Rational,
        /// Of what.
        term: String,
    },
}

/// Why a proof was not followed to its end. A limit is never taken for a flaw.
pub enum Stop {
    Flawed(Box<Flaw>),
    Undecided(Error),
}

impl From<Flaw> for Stop {
    fn from(flaw: Flaw) -> Self {
        Self::Flawed(flaw.into())
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        if error.is_undecided() { Self::Undecided(error) } else { Flaw::Malformed(error).into() }
    }
}
