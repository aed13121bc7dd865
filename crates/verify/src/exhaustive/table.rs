//! Measures a leak that is known to exist, in two more passes over the secrets.
//!
//! Both passes merge in ways that commute, so the result does not depend on the threads.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_scheme::Error;
use pircheck_scheme::internal::{count, fraction};

use super::cell::Cell;
use super::tally::{Job, Tally};
use crate::leakage::{Finding, information, quotient};
use crate::{Case, Leak, Leakage, Secret};

/// One view's cells under the secrets that can give rise to it.
#[derive(Clone, Default, PartialEq)]
struct Spread<C> {
    least: C,
    most: C,
    sum: C,
    secrets: u64,
}

impl<C: Cell> Spread<C> {
    fn include(&mut self, cell: &C) {
        if self.secrets == 0 || *cell < self.least {
            self.least = cell.clone();
        }
        if *cell > self.most {
            self.most = cell.clone();
        }
        self.sum.add(cell);
        self.secrets += 1;
    }

    /// The smallest cell under any of `all` secrets.
    fn floor(&self, all: u128) -> BigUint {
        if u128::from(self.secrets) == all { self.least.big() } else { BigUint::ZERO }
    }
}

pub fn leak<C: Cell>(job: &Job, observer: Vec<u32>) -> Result<Finding, Error> {
    job.progress.extend(count(2) * job.question.parameters.pair_count());
    let (secrets, denominator) = (job.question.secret_count().0, &job.layout.denominator);
    let spreads = spreads::<C>(job)?;

    let (mut witness, mut worst) = (0, (BigUint::from(1u32), BigUint::from(1u32)));
    let (mut best_guesses, mut impossible) = (BigUint::ZERO, BigUint::ZERO);
    let mut first = 0;
    for (views, spread) in spreads.iter().dedup_with_count() {
        let (most, least) = (spread.most.big(), spread.floor(secrets));
        best_guesses += &most * views;
        impossible += spread.sum.big() * views * (secrets - u128::from(spread.secrets));
        if &most * &worst.1 > &worst.0 * &least {
            (witness, worst) = (first, (most, least));
        }
        first += views;
    }

    let Comparison { events, likeliest, rarest } = compare(job, &spreads, witness)?;
    let (Some((Reverse(most), likeliest)), Some((least, rarest))) = (likeliest, rarest) else {
        return Err(Error::Inconsistent("there are no secrets".into()));
    };
    if most == least {
        return Err(Error::Inconsistent("two tallies differ, but no view does".into()));
    }
    let scale = denominator * secrets * secrets;
    let bits = events.iter().map(|((cell, sum), &times)| {
        information(&(cell.big() * secrets * times), &(sum.big() * times), &scale)
    });
    let never =
        (impossible != BigUint::ZERO).then(|| information(&BigUint::ZERO, &impossible, &scale));
    let case = |secret, cell: C| Case {
        secret,
        probability: fraction(cell.big(), denominator.clone()),
        posterior: fraction(cell.big(), spreads[witness].sum.big()),
    };
    Ok(Finding {
        leak: Leak {
            servers: observer,
            queries: job.layout.view(witness),
            cases: [case(likeliest, most), case(rarest, least)],
            prior: fraction(1u32, secrets),
        },
        leakage: Leakage {
            worst_ratio: quotient(worst.0, worst.1),
            guessing_factor: fraction(best_guesses, denominator.clone()),
            mutual_information_bits: bits.chain(never).sum(),
        },
    })
}

/// Folds the tally of every secret into `state`.
fn fold<C: Cell, S: Send>(
    job: &Job,
    state: S,
    step: impl Fn(&mut S, &Secret, &Tally<C>) + Sync,
) -> Result<S, Error> {
    let state = Mutex::new(state);
    job.for_each_tally(job.question.secrets(), |secret, tally| {
        tally.confirm_total()?;
        step(&mut state.lock().unwrap_or_else(PoisonError::into_inner), secret, tally);
        Ok(())
    })?;
    Ok(state.into_inner().unwrap_or_else(PoisonError::into_inner))
}

fn spreads<C: Cell>(job: &Job) -> Result<Vec<Spread<C>>, Error> {
    fold(job, vec![Spread::default(); job.layout.cell_count()], |spreads, _, tally: &Tally<C>| {
        tally.occupied().flatten().for_each(|at| spreads[at].include(&tally.cells()[at]));
    })
}

#[derive(Default)]
struct Comparison<C> {
    /// How many (view, secret) have each non-zero cell and each sum over the secrets.
    events: BTreeMap<(C, C), u64>,
    /// The first secrets under which the witness has its largest and its smallest cell.
    likeliest: Option<(Reverse<C>, Secret)>,
    rarest: Option<(C, Secret)>,
}

fn compare<C: Cell>(
    job: &Job,
    spreads: &[Spread<C>],
    witness: usize,
) -> Result<Comparison<C>, Error> {
    fn keep_least<T: Ord>(kept: &mut Option<T>, candidate: T) {
        *kept = kept.take().into_iter().chain([candidate]).min();
    }
    fold(job, Comparison::default(), |state, secret, tally: &Tally<C>| {
        let cells = tally.cells();
        let events = tally.occupied().flatten().map(|at| (&cells[at], &spreads[at].sum));
        for (times, (cell, sum)) in events.dedup_with_count() {
            *state.events.entry((cell.clone(), sum.clone())).or_default() += times as u64;
        }
        keep_least(&mut state.likeliest, (Reverse(cells[witness].clone()), secret.clone()));
        keep_least(&mut state.rarest, (cells[witness].clone(), secret.clone()));
    })
}
