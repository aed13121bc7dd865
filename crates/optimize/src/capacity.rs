//! The capacity from above and from below.

use pircheck_internal::{compare, equal, fraction};
use pircheck_scheme::{Budget, Error, Rational};
use pircheck_verify::{CapacityQuestion, Proof, UpperBound, theorem_bound};

use crate::certificate::{BoundCertificate, Certificate, Claim};
use crate::entropy::{Entropies, Inequality};
use crate::lower_bound::{LowerBound, best_verified};
use crate::solver;

/// Where a theorem answers already, the program may take this share of the work limit.
const SHARE_OF_WORK: u64 = 10;

/// What is known of the best rate over all schemes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CapacityBounds {
    /// What was asked.
    pub question: CapacityQuestion,
    /// No scheme does better.
    pub upper: UpperBound,
    /// The best built-in scheme that was verified for this question.
    pub lower: Option<LowerBound>,
    /// The linear program's proof, if it was solved.
    pub program: Option<ProgramProof>,
    /// Whether the program might have lowered the bound, but was past the limits.
    pub program_is_past_limits: bool,
}

/// The bound of the linear program, which [`Certificate::judge`] has confirmed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProgramProof {
    /// The bound.
    pub rate: Rational,
    /// Each inequality used, with its weight. They add up to "the download is at least D / rate".
    pub weighted: Vec<(Inequality, Rational)>,
    /// The same, as a file.
    pub certificate: Certificate,
}

impl CapacityBounds {
    /// The capacity, where the bounds meet.
    pub fn capacity(&self) -> Option<&Rational> {
        let lower = &self.lower.as_ref()?.rate;
        equal(lower, &self.upper.rate).then_some(lower)
    }
}

/// Solves the linear program exactly.
///
/// # Errors
///
/// [`Error::Invalid`] if there is no such problem, and [`Error::PastLimit`] past the limits.
pub fn program_bound(question: &CapacityQuestion, budget: &Budget) -> Result<ProgramProof, Error> {
    let entropies = Entropies::new(question)?;
    let weighted = solver::converse::solve(&entropies, budget)?;
    let constants = weighted
        .iter()
        .filter_map(|(inequality, weight)| Some(entropies.state(*inequality)?.constant * weight));
    let rate = fraction(question.demands(), 1u32) / constants.sum::<Rational>();

    let certificate = Certificate(Claim::Bound(BoundCertificate::new(question, &rate, &weighted)));
    certificate.judge(budget)?.map_err(|flaw| Error::Inconsistent(flaw.to_string()))?;
    Ok(ProgramProof { rate, weighted, certificate })
}

/// The best upper bound within the limits. `reached` is a verified rate, if one is known: where it
/// meets a theorem, the program is spared.
///
/// # Errors
///
/// As for [`capacity_bounds`].
pub fn upper_bound(
    question: &CapacityQuestion,
    reached: Option<&Rational>,
    budget: &Budget,
) -> Result<UpperBound, Error> {
    Ok(from_above(question, reached, false, budget)?.upper)
}

/// Bounds the capacity from above, by the theorems and the linear program, and from below, by
/// verifying the built-in schemes. With `needs_program`, the program is solved in any case.
///
/// ```
/// use pircheck_optimize::capacity_bounds;
/// use pircheck_scheme::Budget;
/// use pircheck_verify::CapacityQuestion;
///
/// let bounds = capacity_bounds(&CapacityQuestion::new(2, 7, 2), false, &Budget::default())?;
/// assert_eq!(bounds.capacity().expect("the bounds meet").to_string(), "23/37");
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Invalid`] if there is no such problem. [`Error::PastLimit`] if the program is past the
/// budget, and is needed or there are several demands.
pub fn capacity_bounds(
    question: &CapacityQuestion,
    needs_program: bool,
    budget: &Budget,
) -> Result<CapacityBounds, Error> {
    let ceiling = theorem_bound(question)?.map_or(fraction(1u32, 1u32), |bound| bound.rate);
    let lower = best_verified(question, &ceiling, budget)?;
    let bounds =
        from_above(question, lower.as_ref().map(|lower| &lower.rate), needs_program, budget)?;
    Ok(CapacityBounds { lower, ..bounds })
}

pub(crate) fn from_above(
    question: &CapacityQuestion,
    reached: Option<&Rational>,
    needs_program: bool,
    budget: &Budget,
) -> Result<CapacityBounds, Error> {
    let theorem = theorem_bound(question)?;
    let (program, program_is_past_limits) = match &theorem {
        Some(theorem) if !needs_program => {
            let is_met = reached.is_some_and(|rate| equal(rate, &theorem.rate));
            // With f a function of the size alone, Theorem 1 is the program's own optimum.
            let is_best =
                is_met || Entropies::new(question)?.depend_on_size_alone() && !theorem.is_rounded;
            let share = budget.with_work_divided_by(SHARE_OF_WORK);
            match (!is_best).then(|| program_bound(question, &share)).transpose() {
                Err(error) if error.is_past_a_limit() => (None, true),
                solved => (solved?, false),
            }
        }
        _ => (Some(program_bound(question, budget)?), false),
    };
    // In a tie the first is taken, which is the theorem.
    let solved = program.iter().map(|proof| UpperBound::exact(proof.rate.clone(), Proof::Program));
    let upper = theorem.into_iter().chain(solved).min_by(|a, b| compare(&a.rate, &b.rate));
    let upper = upper.expect("without a theorem the program is solved");
    if reached.is_some_and(|rate| compare(rate, &upper.rate).is_gt()) {
        let fault = format!("a verified rate is above the bound at {question}");
        return Err(Error::Inconsistent(fault));
    }
    Ok(CapacityBounds { question: *question, upper, lower: None, program, program_is_past_limits })
}
