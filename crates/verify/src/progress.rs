//! Tells the caller how far a check has come.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pircheck_scheme::internal::Count;

pub struct Progress<'a> {
    listener: &'a (dyn Fn(u64, u64) + Sync),
    done: AtomicU64,
    total: AtomicU64,
}

impl<'a> Progress<'a> {
    pub fn new(listener: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
        Self { listener, done: AtomicU64::new(0), total: AtomicU64::new(0) }
    }

    pub fn silent() -> Self {
        Self::new(&|_, _| {})
    }

    /// Starts over, with `units` to do.
    pub fn start(&self, units: Count) {
        self.done.store(0, Relaxed);
        self.total.store(0, Relaxed);
        self.extend(units);
    }

    pub fn extend(&self, units: Count) {
        self.total.fetch_add(units.0.try_into().unwrap_or(u64::MAX), Relaxed);
    }

    pub fn advance(&self, units: usize) {
        let done = self.done.fetch_add(units as u64, Relaxed).saturating_add(units as u64);
        (self.listener)(done, self.total.load(Relaxed));
    }
}
