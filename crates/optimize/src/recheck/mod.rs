//! Confirms a certificate. Nothing here uses the solver. `docs/certificates.md` has the arguments.

mod bound;
mod class;
mod optimum;
mod rows;

use pircheck_scheme::{Error, Limits, Rational};

use crate::Certificate;
use crate::certificate::Claim;

/// What [`recheck`] decided.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    /// The certificate proves this statement.
    Confirmed(String),
    /// The certificate is false, for this reason.
    Rejected(String),
}

/// Checks that no candidate beats the certificate's rate, and that any scheme in it reaches that.
///
/// # Errors
///
/// An error means that there is no judgement: the problem is ill-formed, or past the limits.
pub fn recheck(certificate: &Certificate, limits: &Limits) -> Result<Judgement, Error> {
    let (proved, statement) = match &certificate.0 {
        Claim::Optimum(certificate) => {
            let (problem, rate) = (certificate.problem()?, certificate.rate()?);
            let proved = optimum::prove(certificate, &problem, rate.as_ref(), limits);
            (proved, optimum::statement(&problem, rate.as_ref()))
        }
        Claim::Bound(certificate) => {
            let (question, rate) = (certificate.question()?, certificate.upper_bound()?);
            (
                bound::prove(certificate, &question, &rate, limits),
                bound::statement(&question, &rate),
            )
        }
    };
    match proved {
        Ok(()) => Ok(Judgement::Confirmed(statement)),
        Err(error @ (Error::Invalid(_) | Error::Table(_))) => {
            Ok(Judgement::Rejected(error.to_string()))
        }
        Err(error) => Err(error),
    }
}

/// A certificate's numbers may be long, and reducing a fraction takes quadratic time.
fn steps_to_add(a: &Rational, b: &Rational) -> usize {
    let bits: u64 = [a, b].iter().map(|value| value.numer().bits() + value.denom().bits()).sum();
    (200 + bits * bits / 128) as usize
}
