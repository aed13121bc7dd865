//! The functions of the first release, which take [`Options`]. Each is a thin call of its successor.

use pircheck_scheme::table::Table;
use pircheck_scheme::{Budget, Error, Limits, Parameters, Rational};
use pircheck_verify::{Options, verify};

use crate::{Certificate, Optimization, Optimum};

/// Solves [`Optimization::of_rows`]. `max_ratio` is 1 for perfect privacy.
///
/// # Errors
///
/// [`Error::Invalid`] if the options do not suit the table, and [`Error::TooLarge`] past the limits.
pub fn best_probabilities(
    table: &Table,
    max_ratio: &Rational,
    options: &Options,
) -> Result<Optimum, Error> {
    solve(Optimization::of_rows(table.clone(), &options.question()), max_ratio, options)
        .map_err(Error::flattened)
}

/// Solves [`Optimization::of_class`].
///
/// # Errors
///
/// As for [`best_probabilities`].
pub fn best_scheme(
    parameters: &Parameters,
    sums: u32,
    max_ratio: &Rational,
    options: &Options,
) -> Result<Optimum, Error> {
    solve(Optimization::of_class(*parameters, sums, &options.question()), max_ratio, options)
        .map_err(Error::flattened)
}

fn solve(
    problem: Result<Optimization, Error>,
    max_ratio: &Rational,
    options: &Options,
) -> Result<Optimum, Error> {
    let mut optimum = problem?.with_max_ratio(max_ratio)?.solve(&Budget::new(options.limits))?;
    if let Some((scheme, report)) = &mut optimum.best
        && options.engine != Default::default()
    {
        *report = verify(scheme, options)?;
    }
    Ok(optimum)
}

/// What [`recheck`] decided.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    /// The certificate proves this statement.
    Confirmed(String),
    /// The certificate is false, for this reason.
    Rejected(String),
}

/// As [`Certificate::judge`], with any flaw in words.
///
/// # Errors
///
/// An error means that there is no judgement: the problem is ill-formed, or past the limits.
pub fn recheck(certificate: &Certificate, limits: &Limits) -> Result<Judgement, Error> {
    let judged = certificate.judge(&Budget::new(*limits)).map_err(Error::flattened)?;
    Ok(judged.map_or_else(|flaw| Judgement::Rejected(flaw.to_string()), Judgement::Confirmed))
}
