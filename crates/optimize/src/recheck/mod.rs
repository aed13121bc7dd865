//! Confirms a certificate. Nothing here uses the solver. `docs/certificates.md` has the arguments.

mod bound;
mod class;
mod flaw;
mod optimum;
mod rows;
mod setting;

use pircheck_internal::{Count, count};
use pircheck_scheme::{Budget, Error, Rational};

use crate::Certificate;
use crate::certificate::Claim;
use flaw::Stop;

pub use flaw::Flaw;

impl Certificate {
    /// Checks that no candidate beats the rate, and that any scheme in the certificate reaches it.
    /// The result is the statement that is proved, or else the flaw.
    ///
    /// # Errors
    ///
    /// An error means that there is no judgement: the problem is ill-formed, or past the limits.
    pub fn judge(&self, budget: &Budget) -> Result<Result<String, Flaw>, Error> {
        let (proved, statement) = match &self.0 {
            Claim::Optimum(certificate) => {
                let (problem, rate) = (certificate.problem()?, certificate.rate()?);
                let proved = optimum::prove(certificate, &problem, rate.as_ref(), budget);
                (proved, optimum::statement(&problem, rate.as_ref()))
            }
            Claim::Bound(certificate) => {
                let (question, rate) = (certificate.question()?, certificate.upper_bound()?);
                let proved = bound::prove(certificate, &question, &rate, budget);
                (proved, bound::statement(&question, &rate))
            }
            Claim::Search(certificate) => {
                let ((stated, class), rate) = (certificate.problem()?, certificate.rate()?);
                let proved = setting::search::prove(certificate, &stated, &class, &rate, budget);
                (proved, setting::search::statement(&stated, &class, &rate))
            }
            Claim::Setting(certificate) => {
                let (stated, rate) = (certificate.setting()?, certificate.upper_bound()?);
                (
                    setting::prove(certificate, &stated, &rate, budget),
                    setting::statement(&stated, &rate),
                )
            }
        };
        match proved {
            Ok(()) => Ok(Ok(statement)),
            Err(Stop::Flawed(flaw)) => Ok(Err(*flaw)),
            Err(Stop::Undecided(error)) => Err(error),
        }
    }
}

/// A certificate's numbers may be long, and reducing a fraction takes quadratic time.
fn steps_to_add(a: &Rational, b: &Rational) -> Count {
    let bits: u64 = [a, b].iter().map(|value| value.numer().bits() + value.denom().bits()).sum();
    count(200) + count(bits).pow(2) / count(128)
}
