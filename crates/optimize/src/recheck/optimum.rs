//! Confirms that a scheme is the best of some candidates.
//!
//! If each condition's prices are balanced, then the priced sum of probabilities is at least 0 for
//! every private scheme. So the download is at least the download less that sum, which is linear in
//! the outcomes and is least at the cheapest outcome that decodes.

use num_traits::{Signed, Zero};
use pircheck_scheme::internal::{Meter, abbreviated, require};
use pircheck_scheme::{Error, Limits, Rational, Scheme};
use pircheck_verify::{Privacy, verify};

use super::{class, rows, steps_to_add};
use crate::certificate::OptimumCertificate;
use crate::problem::{Candidates, Condition, Problem};

pub fn prove(
    certificate: &OptimumCertificate,
    problem: &Problem,
    rate: Option<&Rational>,
    limits: &Limits,
) -> Result<(), Error> {
    match (certificate.scheme()?, rate) {
        (Some(scheme), Some(rate)) => check_reached(problem, &scheme, rate, limits)?,
        (None, None) => {}
        _ => return Err(Error::invalid("a rate and a scheme that reaches it must come together")),
    }
    let parameters = &problem.question.parameters;
    let conditions = certificate.conditions(parameters)?;
    let meter = Meter::new(limits, "rechecking");
    conditions.iter().try_for_each(|condition| check_balanced(problem, condition, &meter))?;

    // To show that there is no scheme, downloads count for nothing: 0 >= floor must then be false.
    let cost_of_sum = Rational::from_integer(u8::from(rate.is_some()).into());
    let floor = match &problem.candidates {
        Candidates::Rows(table) => rows::floor(problem, table, &conditions, &cost_of_sum, limits)?,
        Candidates::Class { sums, .. } => {
            class::floor(problem, *sums, &conditions, &cost_of_sum, limits)?
        }
    };
    let Some(rate) = rate else {
        return require(floor.is_none_or(|floor| floor.is_positive()), || {
            "the prices do not prove that there is no private scheme".into()
        });
    };
    let download = rate.recip() * Rational::from_integer(parameters.subpackets.into());
    match floor {
        Some(floor) if floor < download => Err(Error::invalid(format!(
            "the prices do not prove that nothing is better: they bound the download by {}, not {}",
            abbreviated(&floor),
            abbreviated(&download)
        ))),
        Some(floor) if floor == download => Ok(()),
        _ => Err(Error::Inconsistent("the prices rule out a scheme that was verified".into())),
    }
}

fn check_reached(
    problem: &Problem,
    scheme: &Scheme,
    rate: &Rational,
    limits: &Limits,
) -> Result<(), Error> {
    let is_candidate = *scheme.parameters() == problem.question.parameters
        && match &problem.candidates {
            Candidates::Rows(table) => rows::admits(table, scheme),
            Candidates::Class { sums, .. } => class::admits(*sums, scheme),
        };
    require(is_candidate, || "the scheme is not one of the problem's candidates".into())?;
    let report = verify(scheme, &problem.options(limits))?;
    require(report.rate_as_claimed(), || "the scheme's `rate=` is not its rate".into())?;
    require(report.recoverable(), || "the scheme is not recoverable".into())?;
    require(report.leakage.worst_ratio <= problem.max_ratio.clone().into(), || {
        format!(
            "the scheme is not private enough: its worst ratio is {}",
            report.leakage.worst_ratio
        )
    })?;
    require(report.rate == rate.clone().into(), || {
        format!("the scheme's rate is {}, not the stated {}", report.rate, abbreviated(rate))
    })
}

/// A view's probabilities lie between some t and r t, so its priced sum is at least t times this.
fn check_balanced(problem: &Problem, condition: &Condition, meter: &Meter) -> Result<(), Error> {
    let Condition { servers, queries, prices } = condition;
    let question = &problem.question;
    question.validate_observer(servers)?;
    require([servers.len(), queries.len()] == [question.colluding as usize; 2], || {
        format!("a condition must have T = {} servers, and a query for each", question.colluding)
    })?;
    let mut balance = Rational::zero();
    for (secret, price) in prices {
        question.validate_secret(secret)?;
        meter.spend(steps_to_add(&balance, price))?;
        balance += if price.is_negative() { price * &problem.max_ratio } else { price.clone() };
    }
    require(!balance.is_negative(), || {
        format!("the prices on the query {} are not balanced", queries[0])
    })
}

pub fn statement(problem: &Problem, rate: Option<&Rational>) -> String {
    let Problem { candidates, question, max_ratio } = problem;
    let among = match candidates {
        Candidates::Rows(table) => {
            let (rows, shuffles) = (table.rows().len(), table.shuffles());
            let fixed = table.rows().iter().filter(|row| !row.probability.is_zero()).count();
            format!(
                "mixes of the {rows} given rows ({fixed} of fixed probability; shuffles: {shuffles})"
            )
        }
        Candidates::Class { sums: 1, .. } => {
            "linear schemes with at most 1 sum in an answer".into()
        }
        Candidates::Class { sums, .. } => {
            format!("linear schemes with at most {sums} sums in an answer")
        }
    };
    let mut hiding = if question.privacy == Privacy::Demand { "W" } else { "(W, S)" }.to_owned();
    if question.colluding > 1 {
        hiding += &format!(" from any {} servers", question.colluding);
    }
    if *max_ratio != Rational::from_integer(1.into()) {
        hiding += &format!(" up to a likelihood ratio of {max_ratio}");
    }
    let outcome = rate.map_or("none is recoverable and hides".into(), |rate| {
        format!("{} is the best rate of those that hide", abbreviated(rate))
    });
    format!("among the {among} at {}, {outcome} {hiding}", question.parameters)
}
