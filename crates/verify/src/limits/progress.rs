//! Tells the caller how far a check has come, and notices when it is cancelled.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pircheck_internal::Count;
use pircheck_scheme::{Budget, Error};

pub struct Progress<'a> {
    budget: Budget<'a>,
    done: AtomicU64,
    total: AtomicU64,
}

impl<'a> Progress<'a> {
    pub fn new(budget: &Budget<'a>, units: Count) -> Self {
        let progress = Self { budget: *budget, done: AtomicU64::new(0), total: AtomicU64::new(0) };
        progress.extend(units);
        progress
    }

    pub fn extend(&self, units: Count) {
        self.total.fetch_add(units.0.try_into().unwrap_or(u64::MAX), Relaxed);
    }

    /// One more unit is done.
    pub fn advance(&self) -> Result<(), Error> {
        let done = self.done.fetch_add(1, Relaxed) + 1;
        self.budget.report(done, self.total.load(Relaxed));
        self.budget.proceed()
    }
}
