//! Two upper bounds on the rate of every scheme. `docs/capacity.md` proves them.

pub mod gate;
mod power;
mod question;

use derive_more::Display;
use num_traits::One;
use pircheck_internal::{compare, fraction, product};
use pircheck_scheme::parts::SecrecyPart;
use pircheck_scheme::{Error, Rational};

use crate::secrets::value::secrecy_part;

pub use question::CapacityQuestion;

/// How an upper bound was proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[non_exhaustive]
pub enum Proof {
    /// R* without its ceiling.
    #[display("theorem-1")]
    Theorem1,
    /// The bound that is tight when K ≤ 2M+2.
    #[display("theorem-2")]
    Theorem2,
    /// The linear program over entropies.
    #[display("program")]
    Program,
    /// The same, with cases that are drawn together.
    #[display("pairs")]
    Pairs,
}

impl Proof {
    /// Its name in a sentence.
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Theorem1 => "Theorem 1",
            Self::Theorem2 => "Theorem 2",
            Self::Program => "the linear program",
            Self::Pairs => "the linear program with pairs",
        }
    }
}

/// A rate that no private, recoverable scheme beats: linear or not, at any L, over any field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UpperBound {
    /// The bound.
    pub rate: Rational,
    /// Why it holds.
    pub proof: Proof,
    /// Whether the proof's own value is irrational or too long, and `rate` is a little above it.
    pub is_rounded: bool,
}

impl UpperBound {
    /// A bound that is exactly what its proof gives.
    pub fn exact(rate: Rational, proof: Proof) -> Self {
        Self { rate, proof, is_rounded: false }
    }
}

/// What Theorem 1 and Theorem 2 give, in that order. Neither speaks of several demands.
///
/// # Errors
///
/// [`Error::Invalid`] if there is no such problem.
pub fn theorem_bounds(question: &CapacityQuestion) -> Result<Option<[UpperBound; 2]>, Error> {
    question.validate()?;
    if question.demands() != 1 {
        return Ok(None);
    }
    let (messages, held) = (question.messages(), question.side_information());
    let (messages, block) = match secrecy_part(question.privacy()) {
        SecrecyPart::Demand => (messages, held + 1),
        // A scheme that hides S still hides W among the other K-M messages once S is told.
        SecrecyPart::DemandAndSide => (messages - held, 1),
        SecrecyPart::Individual | SecrecyPart::Local | SecrecyPart::Sets => return Ok(None),
    };
    let rho = question.servers_per_coalition();
    Ok(Some([theorem_1(&rho, messages, block), theorem_2(&rho, messages, block)]))
}

/// The better of [`theorem_bounds`], at once at any size.
///
/// ```
/// use pircheck_verify::{CapacityQuestion, Proof, theorem_bound};
///
/// let bound = theorem_bound(&CapacityQuestion::new(3, 3, 1))?.expect("one demand");
/// assert_eq!((bound.rate.to_string().as_str(), bound.proof), ("4/5", Proof::Theorem2));
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Invalid`] if there is no such problem.
pub fn theorem_bound(question: &CapacityQuestion) -> Result<Option<UpperBound>, Error> {
    let both = theorem_bounds(question)?.into_iter().flatten();
    Ok(both.min_by(|a, b| compare(&a.rate, &b.rate)))
}

/// (1 - 1/ρ) / (1 - ρ^-α), with α = `messages / block`. At ρ = 1 it is its limit, 1/α.
fn theorem_1(rho: &Rational, messages: u32, block: u32) -> UpperBound {
    if rho.is_one() {
        return UpperBound::exact(fraction(block, messages), Proof::Theorem1);
    }
    let one_minus = |x: &Rational| Rational::new_raw(x.denom() - x.numer(), x.denom().clone());
    // The bound grows with the power, so rounding that up is safe.
    let power = power::at_least(&rho.recip(), messages, block);
    let rate = product(&one_minus(&rho.recip()), &one_minus(&power.value).recip());
    UpperBound { rate, proof: Proof::Theorem1, is_rounded: power.is_rounded }
}

/// (1 + (ρ-1)·r) / (1 + ρ·r), with r = α - 1.
fn theorem_2(rho: &Rational, messages: u32, block: u32) -> UpperBound {
    let (one, r) = (Rational::one(), fraction(messages - block, block));
    let rate = (&one + (rho - &one) * &r) / (&one + rho * &r);
    UpperBound::exact(rate, Proof::Theorem2)
}
