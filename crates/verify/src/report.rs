//! What the verifier found.

use std::cmp::Ordering;

use derive_more::Display;
use pircheck_internal::compare;
use pircheck_scheme::{Download, Note, Question, Rational};

use crate::findings::{Costs, Extended, Leak, Leakage, Undecodable};
use crate::options::Engine;
use crate::properties::proviso::Proviso;
use crate::properties::verdict::{Property, Verdict, Violation};
use crate::theorems::{CapacityQuestion, UpperBound};

/// The result of a check that ran to its end.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// What was asked.
    pub question: Question,
    /// One for each property that was asked about.
    pub verdicts: Vec<Verdict>,
    /// The engine that decided privacy. It is never [`Engine::Auto`].
    pub engine: Engine,
    /// A witness that the scheme is not private.
    pub leak: Option<Leak>,
    /// The first row from which the demand cannot be decoded.
    pub undecodable: Option<Undecodable>,
    /// L over the expected download. It is infinite only if nothing is ever downloaded.
    pub rate: Extended,
    /// The rate that the scheme's author claims.
    pub claimed_rate: Option<Rational>,
    /// What a query was charged.
    pub download: Download,
    /// The bound that Li and Gastpar claimed. It means nothing unless [`Self::is_in_first_model`].
    pub r_star: Rational,
    /// The scheme's size, and what it was asked to hide from whom, if the bounds speak of such schemes.
    pub capacity_question: Option<CapacityQuestion>,
    /// What the theorems allow any scheme for that question, if they speak of it.
    pub upper_bound: Option<UpperBound>,
    /// How much the worst-placed servers learn.
    pub leakage: Leakage,
    /// The expected dimension of what the user learns beyond the demand and the side information, over L,
    /// if it has a budget. Where only database privacy is asked, it is there if it is quick to measure.
    pub database_leakage: Option<Rational>,
    /// The costs other than the download, if they are asked for.
    pub costs: Option<Costs>,
    /// Where the scheme that was checked is not quite the table that was typed.
    pub notes: Vec<Note>,
    /// What the properties that hold take for granted.
    pub provisos: Vec<Proviso>,
    /// Whether the reference checker found the same verdicts and rate. Only [`confirm`](crate::confirm) sets it.
    pub confirmed: bool,
}

impl Report {
    /// Whether every server, or coalition, sees the same distribution under every secret.
    pub fn private(&self) -> bool {
        self.leak.is_none()
    }

    /// Whether every outcome yields the whole demand.
    pub fn recoverable(&self) -> bool {
        self.undecodable.is_none()
    }

    /// Whether the measured rate is the claimed one, or none is claimed.
    pub fn rate_as_claimed(&self) -> bool {
        self.claimed_rate
            .as_ref()
            .is_none_or(|claimed| self.rate.cmp(&claimed.clone().into()).is_eq())
    }

    /// Whether every property that was asked about holds, or is replaced by a budget of leakage that does.
    pub fn holds(&self) -> bool {
        self.violations().next().is_none()
    }

    /// The properties that fail and must not, each with its witness.
    pub fn violations(&self) -> impl Iterator<Item = (Property, &Violation)> {
        self.verdicts
            .iter()
            .filter(|verdict| !verdict.is_waived)
            .filter_map(|verdict| Some((verdict.property, verdict.violation.as_ref()?)))
    }

    /// The rate, if the scheme is private and recoverable, so that it counts against a bound.
    pub fn achieved_rate(&self) -> Option<&Rational> {
        match &self.rate {
            Extended::Finite(rate) if self.private() && self.recoverable() => Some(rate),
            _ => None,
        }
    }

    /// Whether a theorem shows that no scheme does better. If not, the rate may be optimal still.
    pub fn is_proved_optimal(&self) -> bool {
        self.against_upper_bound() == Some(Ordering::Equal)
    }

    pub(crate) fn against_upper_bound(&self) -> Option<Ordering> {
        Some(compare(self.achieved_rate()?, &self.upper_bound.as_ref()?.rate))
    }

    /// Whether R* was claimed for such schemes: replicated servers that all answer, one demand, and
    /// a plain side set.
    pub fn is_in_first_model(&self) -> bool {
        self.capacity_question.is_some_and(|question| question.demands() == 1)
    }

    /// What the scheme shows about R*.
    pub fn converse(&self) -> Converse {
        if !(self.private() && self.recoverable() && self.is_in_first_model()) {
            return Converse::NotApplicable;
        }
        match self.rate.cmp(&self.r_star.clone().into()) {
            Ordering::Greater => Converse::Refuted,
            Ordering::Equal => Converse::Met,
            Ordering::Less => Converse::Below,
        }
    }
}

/// Where the measured rate lies against R*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[display(rename_all = "kebab-case")]
pub enum Converse {
    /// Above it, so R* is no upper bound.
    Refuted,
    /// At it.
    Met,
    /// Under it.
    Below,
    /// The scheme leaks or does not decode, or is outside the model of R*, so its rate shows nothing.
    NotApplicable,
}
