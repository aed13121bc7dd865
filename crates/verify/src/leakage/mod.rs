//! Whether a table of likelihoods leaks, and how much.

pub mod information;
pub mod summary;
pub mod table;

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::Zero;
use pircheck_internal::{compare, fraction, product, total};
use pircheck_scheme::{Error, Query, Rational};

use crate::findings::{Case, Extended, Leak, Measures};
use crate::properties::privacy::is_private;
use crate::secrets::value::SecretValue;
use information::information;
use table::{Event, Extremes, LikelihoodTable, Witness};

/// What some observers learn, with a view that has the worst ratio.
pub struct Finding {
    pub leak: Leak,
    pub worst: Measures,
    /// Each observer who learns anything. With none, `worst` has only what the witness shows.
    pub by_observer: BTreeMap<Vec<u32>, Measures>,
}

impl Finding {
    pub fn new(leak: Leak, measures: Measures) -> Self {
        // No view tells less than the mean, whatever rounding says.
        let worst_case_bits = measures.worst_case_bits.max(measures.mutual_information_bits);
        let worst = Measures { worst_case_bits, ..measures };
        Self { by_observer: [(leak.servers.clone(), worst.clone())].into(), leak, worst }
    }

    /// The worse of the two, measure by measure. On a tie the first witness stays.
    pub fn worst(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        let (mut kept, Self { leak, worst, by_observer }) = match (first, second) {
            (Some(first), Some(second)) => (first, second),
            (first, second) => return first.or(second),
        };
        if worst.worst_ratio > kept.worst.worst_ratio {
            kept.leak = leak;
        }
        kept.worst.include(&worst);
        for (observer, measures) in by_observer {
            kept.by_observer.entry(observer).or_insert_with(Measures::none).include(&measures);
        }
        Some(kept)
    }
}

/// What `observer` learns, if anything.
pub fn find(table: &impl LikelihoodTable, observer: &[u32]) -> Result<Option<Finding>, Error> {
    // A table that had lost its uneven lines would pass, so nothing may be missing from it.
    if table.lines().map(|line| line.total).sum::<BigUint>() != table.whole().joint {
        return Err(Error::Inconsistent("the views' probabilities do not add up to 1".into()));
    }
    let mut worst = None;
    for line in table.lines() {
        if !is_private(&line.likeliest, &line.rarest)?
            && worst.as_ref().is_none_or(|worst| has_higher_ratio(&line, worst))
        {
            worst = Some(line);
        }
    }
    let Some(worst) = worst else { return Ok(None) };
    let (above, below) = worst.likeliest.likelihood_over(&worst.rarest);
    let (events, worst_case_bits) = table.events()?;
    let measures = Measures {
        worst_ratio: Extended::ratio(above, below),
        guessing_factor: guessing_factor(table)?,
        mutual_information_bits: mutual_information(events, &table.whole()),
        worst_case_bits,
    };
    Ok(Some(Finding::new(leak_in(table, &worst, observer)?, measures)))
}

/// A leak of which only one view is known. The `cases` have no posteriors.
pub fn from_witness(
    observer: &[u32],
    queries: Vec<Query>,
    mut cases: [Case; 2],
) -> Result<Finding, Error> {
    cases.sort_by(|a, b| compare(&b.probability, &a.probability));
    let [more, less] = cases.each_ref().map(|case| &case.probability);
    if compare(more, less).is_eq() {
        return Err(Error::Inconsistent("a witness is as likely under both its secrets".into()));
    }
    let worst_ratio =
        if less.is_zero() { Extended::Infinite } else { product(more, &less.recip()).into() };
    let worst = Measures { worst_ratio, ..Measures::none() };
    Ok(Finding {
        leak: Leak::new(observer, queries, cases, false),
        worst,
        by_observer: BTreeMap::new(),
    })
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

fn mutual_information(events: impl Iterator<Item = (Event, BigUint)>, whole: &Event) -> f64 {
    let scale = &whole.joint * &whole.prior;
    let bits = events.map(|(event, line_total)| {
        information(&(event.joint * &whole.prior), &(line_total * event.prior), &scale)
    });
    bits.sum()
}

fn leak_in(table: &impl LikelihoodTable, line: &Extremes, observer: &[u32]) -> Result<Leak, Error> {
    let whole = table.whole();
    let Witness { queries, views, secrets: [likeliest, rarest] } = table.witness(line.line)?;
    let case = |event: &Event, (value, weight): (SecretValue, BigUint)| {
        let (above, below) = event.likelihood_over(&whole);
        let probability = product(&fraction(above, below), &views.recip());
        let posterior = fraction(&event.joint * &weight, &event.prior * &line.total);
        Case { posterior, ..Case::new(value, fraction(weight, whole.prior.clone()), probability) }
    };
    let cases = [case(&line.likeliest, likeliest), case(&line.rarest, rarest)];
    Ok(Leak::new(observer, queries, cases, true))
}
