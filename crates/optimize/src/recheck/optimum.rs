//! Confirms that a scheme is the best of some candidates.
//!
//! If each condition's prices are balanced, then the priced sum of probabilities is at least 0 for
//! every private scheme. So the download is at least the download less that sum, which is linear in
//! the outcomes and is least at the cheapest outcome that decodes. Under a budget of guessing the prices
//! may fall short of balance, and the bound then falls by what that budget can make of it.

use itertools::Itertools;
use num_traits::{One, Signed, Zero};
use pircheck_internal::{abbreviated, compare, counted, equal};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::parts::SecrecyPart;
use pircheck_scheme::{Budget, Error, Rational, Scheme, require};
use pircheck_verify::{Engine, Observers, SecretList, check};

use super::{Flaw, Stop, class, rows, steps_to_add};
use crate::certificate::OptimumCertificate;
use crate::gates::rest_of;
use crate::problem::{Candidates, Condition, Optimization};
use crate::row_costs::demanded_subpackets;

pub fn prove(
    certificate: &OptimumCertificate,
    problem: &Optimization,
    rate: Option<&Rational>,
    budget: &Budget,
) -> Result<(), Stop> {
    match (certificate.scheme()?, rate) {
        (Some(scheme), Some(rate)) => check_reached(problem, &scheme, rate, budget)?,
        (None, None) => {}
        _ => return Err(Flaw::Unpaired.into()),
    }
    let dual = certificate.dual(problem)?;
    let (conditions, allowed) = (&dual.conditions, problem.question.budget());
    check_asked(conditions, problem, budget)?;
    require(dual.database_price.is_zero() || allowed.max_database_leak.is_some(), || {
        "there is a `database_price`, but no budget for it".into()
    })?;
    let meter = Meter::new(budget, "rechecking");
    let mut shortfalls = Vec::new();
    for condition in conditions {
        shortfalls.push(shortfall(condition, problem, &meter)?);
        if allowed.max_guessing.is_none() && !shortfalls[shortfalls.len() - 1].is_zero() {
            return Err(Flaw::Unbalanced(condition.queries[0].clone()).into());
        }
    }

    // To show that there is no scheme, downloads count for nothing: 0 >= floor must then be false.
    let cost_of_sum = if rate.is_some() { Rational::one() } else { Rational::zero() };
    let floor = match &problem.candidates {
        Candidates::Rows(table) => {
            rows::floor(problem, table, &dual, &shortfalls, &cost_of_sum, budget)?
        }
        Candidates::Class { sums, .. } => {
            class::floor(problem, *sums, conditions, &cost_of_sum, budget)?
        }
    };
    let Some(rate) = rate else {
        let is_contradiction = floor.is_none_or(|floor| floor.is_positive());
        return if is_contradiction { Ok(()) } else { Err(Flaw::NoContradiction.into()) };
    };
    let needed = demanded_subpackets(problem)? / rate;
    match floor {
        Some(proved) if compare(&proved, &needed).is_lt() => {
            Err(Flaw::WeakPrices { proved, needed }.into())
        }
        Some(proved) if equal(&proved, &needed) => Ok(()),
        _ => {
            Err(Error::Inconsistent("the prices rule out a scheme that was verified".into()).into())
        }
    }
}

fn check_reached(
    problem: &Optimization,
    scheme: &Scheme,
    rate: &Rational,
    budget: &Budget,
) -> Result<(), Stop> {
    let is_candidate = *scheme.parameters() == *problem.parameters()
        && match &problem.candidates {
            Candidates::Rows(table) => rows::admits(table, scheme),
            Candidates::Class { sums, .. } => class::admits(*sums, scheme),
        };
    if !is_candidate {
        return Err(Flaw::NotACandidate.into());
    }
    let report = check(scheme, &problem.question.clone().with_costs(false), Engine::Auto, budget)?;
    // A leak may be allowed, up to the problem's ratio. The verdicts have any other budget.
    let failed = report.violations().find(|(property, _)| property.name != "private");
    if let Some((property, _)) = failed {
        return Err(Flaw::SchemeFails(property).into());
    }
    if let Some(most) = problem.ratio_limit() {
        if report.leakage.worst_ratio > most.clone().into() {
            return Err(Flaw::Leaks(report.leakage.worst_ratio).into());
        }
        if !report.leakage.is_complete {
            return Err(Error::TooLarge(
                "the scheme leaks, and to measure how much is past the limits".into(),
            )
            .into());
        }
    }
    if report.rate != rate.clone().into() {
        return Err(Flaw::WrongRate { measured: report.rate, stated: rate.clone() }.into());
    }
    Ok(())
}

/// Each condition must be on an observer and on secrets that the question names.
fn check_asked(dual: &[Condition], problem: &Optimization, budget: &Budget) -> Result<(), Error> {
    let ((setting, shuffles, rows), question) = (problem.frame(), &problem.question);
    let observers = Observers::new(question, setting.parameters().servers, shuffles.servers());
    for Condition { servers, queries, .. } in dual {
        observers.validate(servers)?;
        require(observers.include(servers) && queries.len() == servers.len(), || {
            format!(
                "a condition must have at most T = {} servers or be within a coalition, and have a query for each",
                question.colluding()
            )
        })?;
    }
    let list = SecretList::new(&setting, shuffles, &rows, question);
    dual.chunk_by(|a, b| a.servers == b.servers).try_for_each(|conditions| {
        let prices = conditions.iter().flat_map(|condition| &condition.prices);
        let secrets: Vec<_> = prices.map(|(secret, _)| secret.clone()).collect();
        list.validate(&conditions[0].servers, &secrets, budget)
    })
}

/// If a view's largest probability is t, the others are at least t / r. So its priced sum is at least
/// -t times this, which is 0 if the prices are balanced.
fn shortfall(priced: &Condition, problem: &Optimization, meter: &Meter) -> Result<Rational, Error> {
    let least_share = problem.ratio_limit().map_or(Rational::zero(), Rational::recip);
    let mut balance = Rational::zero();
    for (_, price) in &priced.prices {
        meter.spend(steps_to_add(&balance, price))?;
        balance += if price.is_negative() { price.clone() } else { price * &least_share };
    }
    Ok(if balance.is_negative() { -balance } else { Rational::zero() })
}

pub fn statement(problem: &Optimization, rate: Option<&Rational>) -> String {
    let Optimization { candidates, question, max_ratio } = problem;
    let among = match candidates {
        Candidates::Rows(table) => {
            let (rows, shuffles) = (table.rows().len(), table.shuffle_set());
            let fixed = table.rows().iter().filter(|row| !row.probability.is_zero()).count();
            format!(
                "mixes of the {rows} given rows ({fixed} of fixed probability; shuffles: {shuffles})"
            )
        }
        Candidates::Class { sums, .. } => {
            format!("linear schemes with at most {} in an answer", counted(*sums as usize, "sum"))
        }
    };
    let mut hiding = String::from(match question.parts().privacy {
        SecrecyPart::Demand => "W",
        SecrecyPart::DemandAndSide => "(W, S)",
        SecrecyPart::Individual => "each demanded message",
        SecrecyPart::Local => "W among the messages that each server stores",
        SecrecyPart::Sets => "W among the demands of each `hides` cell",
    });
    if question.colluding() > 1 {
        hiding += &format!(" from any {} servers", question.colluding());
    }
    let mut rest = rest_of(question).with_privacy(None).with_max_guessing(None);
    if question.budget().max_database_leak.is_some() {
        rest = rest.with_database_privacy(None);
    }
    for (name, value) in rest.options() {
        hiding += &format!(", with {name}={value}");
    }
    if let Some(most) = question.budget().max_guessing {
        hiding += &format!(" up to a guessing factor of {most}");
        hiding.extend(
            question.trust().map(|trust| format!(", weighted by {}", trust.iter().format(","))),
        );
    }
    if !max_ratio.is_one() || question.budget().max_guessing.and(problem.ratio_limit()).is_some() {
        let and = if question.budget().max_guessing.is_some() { ", and" } else { "" };
        hiding += &format!("{and} up to a likelihood ratio of {max_ratio}");
    }
    let outcome = rate.map_or("none is recoverable and hides".into(), |rate| {
        format!("{} is the best rate of those that hide", abbreviated(rate))
    });
    format!("among the {among} at {}, {outcome} {hiding}", problem.parameters())
}
