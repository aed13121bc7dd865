//! How much a leaking scheme tells.

use std::collections::BTreeMap;
use std::f64::consts::LN_2;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive, Zero};
use pircheck_internal::{compare, fraction, product, total};
use pircheck_scheme::{Error, Query, Rational};

use crate::properties::privacy::{Event, Extremes, LikelihoodTable, Witness};
use crate::{Case, Extended, Leak, Leakage, SecretValue};

/// What one observer learns, with a view that has the worst ratio.
pub struct Finding {
    pub leak: Leak,
    pub leakage: Leakage,
}

impl Finding {
    /// The worse of the two, measure by measure. On a tie the first witness stays.
    pub fn worst(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        let (mut kept, Self { leak, leakage }) = match (first, second) {
            (Some(first), Some(second)) => (first, second),
            (first, second) => return first.or(second),
        };
        let worst = &mut kept.leakage;
        if leakage.worst_ratio > worst.worst_ratio {
            kept.leak = leak;
            worst.worst_ratio = leakage.worst_ratio;
        }
        if compare(&leakage.guessing_factor, &worst.guessing_factor).is_gt() {
            worst.guessing_factor = leakage.guessing_factor;
        }
        worst.mutual_information_bits =
            worst.mutual_information_bits.max(leakage.mutual_information_bits);
        Some(kept)
    }
}

/// The measures of a table that is not private, and a witness with the worst ratio.
pub fn measure(table: &impl LikelihoodTable, observer: &[u32]) -> Result<Finding, Error> {
    let worst = table
        .lines()
        .reduce(|worst, line| if has_higher_ratio(&line, &worst) { line } else { worst });
    let worst = worst.ok_or_else(|| Error::Inconsistent("there are no views".into()))?;
    let (above, below) = worst.likeliest.likelihood_over(&worst.rarest);
    let leakage = Leakage {
        worst_ratio: quotient(above, below),
        guessing_factor: guessing_factor(table)?,
        mutual_information_bits: mutual_information(table)?,
        is_complete: true,
    };
    Ok(Finding { leak: leak_in(table, &worst, observer)?, leakage })
}

/// A leak of which only one view's two likelihoods are known, each with its secret and that one's prior.
pub fn from_witness(
    observer: &[u32],
    queries: Vec<Query>,
    mut sides: [(SecretValue, Rational, Rational); 2],
) -> Result<Finding, Error> {
    sides.sort_by(|a, b| compare(&b.2, &a.2));
    let cases = sides.map(|(value, prior, probability)| Case {
        secret: value.narrowed(),
        value,
        probability,
        prior,
        posterior: Rational::zero(),
    });
    let [more, less] = cases.each_ref().map(|case| &case.probability);
    if compare(more, less).is_eq() {
        return Err(Error::Inconsistent("a witness is as likely under both its secrets".into()));
    }
    let worst_ratio =
        if less.is_zero() { Extended::Infinite } else { product(more, &less.recip()).into() };
    let leak = Leak {
        servers: observer.to_vec(),
        queries,
        prior: cases[0].prior.clone(),
        cases,
        has_posteriors: false,
    };
    Ok(Finding { leak, leakage: Leakage { worst_ratio, is_complete: false, ..Leakage::none() } })
}

fn has_higher_ratio(line: &Extremes, other: &Extremes) -> bool {
    let (above, below) = line.likeliest.likelihood_over(&line.rarest);
    let (other_above, other_below) = other.likeliest.likelihood_over(&other.rarest);
    above * other_below > other_above * below
}

/// The sum over the views of the largest P(view | secret).
fn guessing_factor(table: &impl LikelihoodTable) -> Result<Rational, Error> {
    let mut joint_by_prior = BTreeMap::<BigUint, BigUint>::new();
    for Extremes { likeliest, .. } in table.lines() {
        *joint_by_prior.entry(likeliest.prior).or_default() += likeliest.joint;
    }
    let likelihoods: Vec<_> =
        joint_by_prior.into_iter().map(|(prior, joint)| fraction(joint, prior)).collect();
    let whole = table.whole();
    Ok(product(&total(likelihoods.iter())?, &fraction(whole.prior, whole.joint)))
}

fn mutual_information(table: &impl LikelihoodTable) -> Result<f64, Error> {
    let whole = table.whole();
    let scale = &whole.joint * &whole.prior;
    let bits = table.events()?.map(|(cell, line_total)| {
        information(&(cell.joint * &whole.prior), &(line_total * cell.prior), &scale)
    });
    Ok(bits.sum())
}

fn leak_in(table: &impl LikelihoodTable, line: &Extremes, observer: &[u32]) -> Result<Leak, Error> {
    let whole = table.whole();
    let Witness { queries, views, secrets: [likeliest, rarest] } = table.witness(line.line)?;
    let case = |cell: &Event, (value, prior): (SecretValue, BigUint)| {
        let (above, below) = cell.likelihood_over(&whole);
        Case {
            secret: value.narrowed(),
            value,
            probability: product(&fraction(above, below), &views.recip()),
            prior: fraction(prior.clone(), whole.prior.clone()),
            posterior: fraction(&cell.joint * prior, &cell.prior * &line.total),
        }
    };
    let cases = [case(&line.likeliest, likeliest), case(&line.rarest, rarest)];
    Ok(Leak {
        servers: observer.to_vec(),
        queries,
        prior: cases[0].prior.clone(),
        cases,
        has_posteriors: true,
    })
}

impl Leakage {
    /// The measures of a private scheme.
    pub(crate) fn none() -> Self {
        Self {
            worst_ratio: Rational::one().into(),
            guessing_factor: Rational::one(),
            mutual_information_bits: 0.0,
            is_complete: true,
        }
    }
}

/// `numerator / denominator`, for a positive numerator.
pub fn quotient(numerator: BigUint, denominator: BigUint) -> Extended {
    if denominator.is_zero() { Extended::Infinite } else { fraction(numerator, denominator).into() }
}

/// The bits that an event adds to I(W; Q), if it has probability `joint / scale`, and would have
/// `independent / scale` were the view independent of the secret.
///
/// This is p ln(p/q) - p + q. The added q - p cancels over all events, and leaves no term negative,
/// so a leak of 10^-60 is not lost in rounding.
pub fn information(joint: &BigUint, independent: &BigUint, scale: &BigUint) -> f64 {
    let float = |numerator: BigInt, denominator: &BigUint| {
        Rational::new_raw(numerator, denominator.clone().into()).to_f64().unwrap_or(f64::NAN)
    };
    let (p, q) = (BigInt::from(joint.clone()), BigInt::from(independent.clone()));
    let excess = float(&p - &q, independent);
    let nats = if joint.is_zero() {
        float(q, scale)
    } else if excess.abs() < 0.01 {
        let series = (2..10).map(|n| (-excess).powi(n) / f64::from(n * (n - 1)));
        float(q, scale) * series.sum::<f64>()
    } else {
        // The ratio may be past the range of a float, but its logarithm is not.
        let shift = joint.bits() as i64 - independent.bits() as i64;
        let near_one = float(&p << (-shift).max(0), &(independent << shift.max(0)));
        let logarithm = near_one.ln() + shift as f64 * LN_2;
        float(p, scale) * (logarithm - 1.0) + float(q, scale)
    };
    nats / LN_2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn information_is_accurate_at_every_scale() {
        let close = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-9;
        let direct = |p: f64, q: f64| (p * (p / q).ln() - p + q) / LN_2;
        let big = |n: u32| BigUint::from(n);
        for (p, q) in [(1, 2), (300, 7), (1009, 1000), (991, 1000), (1011, 1000)] {
            let expected = direct(f64::from(p) / 4000.0, f64::from(q) / 4000.0);
            assert!(close(information(&big(p), &big(q), &big(4000)), expected), "{p} {q}");
        }
        let huge = big(10).pow(60);
        assert!(close(information(&(&huge + 1u32), &huge, &huge), 0.5e-120 / LN_2));
        let vast = big(2).pow(5000);
        assert!(close(information(&vast, &big(1), &vast), 5000.0 - 1.0 / LN_2));
    }
}
