//! Confirms an upper bound: each inequality is rebuilt from its name, and they are added up.

use std::collections::BTreeMap;

use num_traits::{Signed, Zero};
use pircheck_scheme::internal::{Meter, abbreviated, fraction, require};
use pircheck_scheme::{Error, Limits, Rational};
use pircheck_verify::CapacityQuestion;

use super::steps_to_add;
use crate::certificate::BoundCertificate;
use crate::entropy::{Counts, Entropies, Inequality};

pub fn prove(
    certificate: &BoundCertificate,
    question: &CapacityQuestion,
    rate: &Rational,
    limits: &Limits,
) -> Result<(), Error> {
    let (entropies, meter) = (Entropies::new(question)?, Meter::new(limits, "rechecking"));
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
        let statement = entropies.state(inequality).ok_or_else(|| {
            Error::invalid(format!("there is no inequality {inequality} at {question}"))
        })?;
        require(inequality.is_equation() || !weight.is_negative(), || {
            format!("{inequality} has a negative multiplier")
        })?;
        for (counts, factor) in &statement.terms {
            add(left_side.entry(*counts).or_default(), &weight, factor)?;
        }
        add(&mut right_side, &weight, &statement.constant)?;
    }

    for (counts, factor) in entropies.download().terms {
        *left_side.entry(counts).or_default() -= factor;
    }
    if let Some(([a, b, c], rest)) = left_side.iter().find(|(_, rest)| !rest.is_zero()) {
        return Err(Error::invalid(format!(
            "the inequalities do not add up to the download: {} times f({a},{b},{c}) is left over",
            abbreviated(rest)
        )));
    }
    require((rate * &right_side - fraction(question.demands(), 1u32)).is_zero(), || {
        format!(
            "the inequalities bound the download by {}, which does not give the stated rate {}",
            abbreviated(&right_side),
            abbreviated(rate)
        )
    })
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
