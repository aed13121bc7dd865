//! Confirms an upper bound: each inequality is rebuilt from its name, and they are added up.

use std::collections::BTreeMap;

use num_traits::{Signed, Zero};
use pircheck_internal::{abbreviated, fraction};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Budget, Error, Rational};
use pircheck_verify::CapacityQuestion;

use super::{Flaw, Stop, steps_to_add};
use crate::certificate::BoundCertificate;
use crate::entropy::{Counts, Entropies, Inequality};

pub fn prove(
    certificate: &BoundCertificate,
    question: &CapacityQuestion,
    rate: &Rational,
    budget: &Budget,
) -> Result<(), Stop> {
    let (entropies, meter) = (Entropies::new(question)?, Meter::new(budget, "rechecking"));
    let mut left_side = BTreeMap::<Counts, Rational>::new();
    let mut right_side = Rational::zero();
    let add = |sum: &mut Rational, weight: &Rational, factor: &Rational| {
        meter.spend(steps_to_add(sum, weight) + steps_to_add(weight, factor))?;
        *sum += weight * factor;
        Ok::<(), Error>(())
    };

    for weighted in certificate.weighted() {
        let (inequality, weight) = weighted?;
        meter.spend(steps_to_state(inequality, question))?;
        let statement = entropies.state(inequality).ok_or(Flaw::NoSuchInequality(inequality))?;
        if weight.is_negative() && !inequality.is_equation() {
            return Err(Flaw::NegativeMultiplier(inequality).into());
        }
        for (counts, factor) in &statement.terms {
            add(left_side.entry(*counts).or_default(), &weight, factor)?;
        }
        add(&mut right_side, &weight, &statement.constant)?;
    }

    for (counts, factor) in entropies.download().terms {
        *left_side.entry(counts).or_default() -= factor;
    }
    if let Some((counts, factor)) = left_side.into_iter().find(|(_, rest)| !rest.is_zero()) {
        return Err(Flaw::LeftOver { counts, factor }.into());
    }
    if !(rate * &right_side - fraction(question.demands(), 1u32)).is_zero() {
        return Err(Flaw::OtherBound { download: right_side, stated: rate.clone() }.into());
    }
    Ok(())
}

/// A privacy equation has a term for each share of the side set, made of binomials of K bits.
fn steps_to_state(inequality: Inequality, question: &CapacityQuestion) -> usize {
    let terms = question.side_information() as usize + 1;
    match inequality {
        Inequality::Privacy { .. } => {
            (question.messages() as usize).saturating_pow(2).saturating_mul(terms)
        }
        _ => 1000,
    }
}

pub fn statement(question: &CapacityQuestion, rate: &Rational) -> String {
    format!("no scheme at {question}, has a rate above {}", abbreviated(rate))
}
