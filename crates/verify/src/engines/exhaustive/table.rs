//! The table of likelihoods, with a line for each view, read from the tallies under each secret.
//!
//! It is too large to hold, so it takes several passes over the secrets. Each merges in a way that
//! commutes, so the result does not depend on the threads.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::One;
use pircheck_internal::{count, fraction};
use pircheck_scheme::Error;

use super::counter::Counter;
use super::tally::{Tallies, Tally};
use crate::Secret;
use crate::properties::privacy::{Event, Extremes, LikelihoodTable, Witness};

/// Whether the tally under every secret is that under the first. Then no second pass is needed.
pub fn tallies_are_equal<C: Counter>(tallies: &Tallies) -> Result<bool, Error> {
    let mut secrets = tallies.scenario.secrets();
    let mut reference = Tally::<C>::new(tallies.layout);
    if let Some(first) = secrets.next() {
        reference.count(tallies, &first)?;
    }
    reference.confirm_total()?;
    let equal = AtomicBool::new(true);
    tallies.for_each(secrets.take_while(|_| equal.load(Relaxed)), |_, tally: &Tally<C>| {
        equal.fetch_and(tally.equals(&reference), Relaxed);
        Ok(())
    })?;
    Ok(equal.into_inner())
}

/// One view's counters under the secrets that can give rise to it.
#[derive(Clone, Default, PartialEq)]
struct Spread<C> {
    least: C,
    most: C,
    sum: C,
    secrets: u64,
}

impl<C: Counter> Spread<C> {
    fn include(&mut self, counter: &C) {
        if self.secrets == 0 || *counter < self.least {
            self.least = counter.clone();
        }
        if *counter > self.most {
            self.most = counter.clone();
        }
        self.sum.add(counter);
        self.secrets += 1;
    }
}

pub struct TallyTable<'a, C> {
    tallies: &'a Tallies<'a>,
    /// One for each view, or none if the tallies are equal: all views then make one line of one cell.
    spreads: Option<Vec<Spread<C>>>,
}

impl<'a, C: Counter> TallyTable<'a, C> {
    pub fn new(tallies: &'a Tallies<'a>, are_equal: bool) -> Result<Self, Error> {
        if are_equal {
            return Ok(Self { tallies, spreads: None });
        }
        // One pass here, one for the cells and one for the witness.
        tallies.progress.extend(count(3) * tallies.scenario.parameters.pair_count());
        let empty = vec![Spread::default(); tallies.layout.cell_count()];
        let spreads = fold(tallies, empty, |spreads, _, tally: &Tally<C>| {
            tally
                .occupied()
                .flatten()
                .for_each(|view| spreads[view].include(&tally.counters()[view]));
        })?;
        Ok(Self { tallies, spreads: Some(spreads) })
    }

    fn secret_count(&self) -> u128 {
        self.tallies.scenario.secret_count().0
    }

    /// Neighbouring views with one spread make one line: its first view, their number, the spread.
    fn runs(&self) -> impl Iterator<Item = (usize, usize, &Spread<C>)> {
        let runs = self.spreads.iter().flatten().enumerate().dedup_by_with_count(|a, b| a.1 == b.1);
        runs.map(|(views, (first, spread))| (first, views, spread))
    }
}

impl<C: Counter> LikelihoodTable for TallyTable<'_, C> {
    fn whole(&self) -> Event {
        Event {
            joint: &self.tallies.layout.denominator * self.secret_count(),
            prior: self.secret_count().into(),
        }
    }

    fn lines(&self) -> impl Iterator<Item = Extremes> {
        let even = self.spreads.is_none().then(|| Extremes {
            line: 0,
            likeliest: self.whole(),
            rarest: self.whole(),
            total: self.whole().joint,
        });
        let uneven = self.runs().map(|(first, views, spread)| {
            let always_occurs = u128::from(spread.secrets) == self.secret_count();
            let least = if always_occurs { spread.least.big() } else { BigUint::ZERO };
            let cell = |counter: BigUint| Event { joint: counter * views, prior: BigUint::one() };
            Extremes {
                line: first,
                likeliest: cell(spread.most.big()),
                rarest: cell(least),
                total: spread.sum.big() * views,
            }
        });
        even.into_iter().chain(uneven)
    }

    /// Equal cells of lines with equal totals are given as one, as their information adds up.
    fn events(&self) -> Result<impl Iterator<Item = (Event, BigUint)>, Error> {
        let spreads = self.spreads.as_deref().unwrap_or_default();
        let occurring =
            fold(self.tallies, BTreeMap::<(C, C), u64>::new(), |alike, _, tally: &Tally<C>| {
                let cells = tally
                    .occupied()
                    .flatten()
                    .map(|view| (&tally.counters()[view], &spreads[view].sum));
                for (times, (counter, sum)) in cells.dedup_with_count() {
                    *alike.entry((counter.clone(), sum.clone())).or_default() += times as u64;
                }
            })?;
        let occurring = occurring
            .into_iter()
            .map(|((counter, sum), times)| (counter.big() * times, sum.big() * times));

        let never = self.runs().map(|(_, views, spread)| {
            spread.sum.big() * views * (self.secret_count() - u128::from(spread.secrets))
        });
        let never = Some((BigUint::ZERO, never.sum::<BigUint>()))
            .filter(|(_, total)| *total != BigUint::ZERO);
        Ok(occurring
            .chain(never)
            .map(|(joint, total)| (Event { joint, prior: BigUint::one() }, total)))
    }

    fn witness(&self, view: usize) -> Result<Witness, Error> {
        fn keep_least<T: Ord>(kept: &mut Option<T>, candidate: T) {
            *kept = kept.take().into_iter().chain([candidate]).min();
        }
        let ends =
            fold(self.tallies, (None, None), |(likeliest, rarest), secret, tally: &Tally<C>| {
                let counter = &tally.counters()[view];
                keep_least(likeliest, (Reverse(counter.clone()), secret.clone()));
                keep_least(rarest, (counter.clone(), secret.clone()));
            })?;
        let views = self.runs().find(|&(first, ..)| first == view).map(|(_, views, _)| views);
        let ((Some((_, likeliest)), Some((_, rarest))), Some(views)) = (ends, views) else {
            return Err(Error::Inconsistent("a witness has no secret".into()));
        };
        Ok(Witness {
            queries: self.tallies.layout.view(view),
            views: fraction(views, 1u32),
            secrets: [((&likeliest).into(), BigUint::one()), ((&rarest).into(), BigUint::one())],
        })
    }
}

/// Folds the tally of every secret into `state`.
fn fold<C: Counter, S: Send>(
    tallies: &Tallies,
    state: S,
    step: impl Fn(&mut S, &Secret, &Tally<C>) + Sync,
) -> Result<S, Error> {
    let state = Mutex::new(state);
    tallies.for_each(tallies.scenario.secrets(), |secret, tally| {
        tally.confirm_total()?;
        step(&mut state.lock().unwrap_or_else(PoisonError::into_inner), secret, tally);
        Ok(())
    })?;
    Ok(state.into_inner().unwrap_or_else(PoisonError::into_inner))
}
