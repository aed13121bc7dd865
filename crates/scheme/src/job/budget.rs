//! How much work and memory a job may take, and how it is watched and cancelled.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use derive_setters::Setters;
use getset::{CopyGetters, Getters};
use pircheck_internal::Count;

use crate::{Error, Excess, PastLimit, Resource};

const STEPS_BETWEEN_REPORTS: u64 = 1 << 24;
/// No budget allows more bytes, so the length of whatever it admits fits a `usize` of 32 bits too.
const ADDRESS_SPACE: u64 = (usize::MAX as u64).saturating_add(1);

/// A job that would pass one of these is undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Steps of work. A step is of the order of a nanosecond on one core.
    pub work: u64,
    /// Bytes of memory.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { work: 100_000_000_000, memory: 4 << 30 }
    }
}

/// Called with the units of work done and the units expected, from any thread. Each stage of a job counts anew.
pub type Listener<'a> = &'a (dyn Fn(u64, u64) + Sync);

/// The limits of a job, with the means to watch it and to cancel it.
///
/// ```
/// use std::sync::atomic::AtomicBool;
/// use pircheck_scheme::{Budget, Error};
///
/// // Another thread would set this while the job runs.
/// let cancelled = AtomicBool::new(true);
/// let budget = Budget::default().cancelled_by(&cancelled);
/// assert!(matches!(budget.proceed(), Err(Error::Cancelled)));
/// ```
#[derive(Clone, Copy, Default, Setters, CopyGetters)]
#[setters(prefix = "with_", generate = false)]
pub struct Budget<'a> {
    /// The limits.
    #[getset(get_copy = "pub")]
    limits: Limits,
    /// The job ends with [`Error::Cancelled`] soon after `flag` is set.
    #[setters(generate, rename = "cancelled_by", strip_option)]
    cancelled: Option<&'a AtomicBool>,
    /// The job tells `listener` how far it has come, where it can know.
    #[setters(generate, rename = "watched_by", strip_option)]
    listener: Option<Listener<'a>>,
    /// Work whose length cannot be known tells `listener` the steps spent, and the limit.
    #[setters(generate, rename = "metered_by", strip_option)]
    spending: Option<Listener<'a>>,
}

impl<'a> Budget<'a> {
    /// These limits, for a job that nobody watches.
    #[allow(clippy::unnecessary_min_or_max, reason = "it has an effect only on 32 bits")]
    pub fn new(limits: Limits) -> Self {
        let memory = limits.memory.min(ADDRESS_SPACE);
        Self { limits: Limits { memory, ..limits }, ..Self::default() }
    }

    pub(crate) fn unlimited() -> Self {
        Self::new(Limits { work: u64::MAX, memory: u64::MAX })
    }

    /// For a part of a job, whose progress would be taken for that of the whole.
    #[must_use]
    pub fn unwatched(self) -> Self {
        Self { listener: None, spending: None, ..self }
    }

    /// The same, with no more than `work` steps.
    #[must_use]
    pub fn with_work_at_most(mut self, work: u64) -> Self {
        self.limits.work = self.limits.work.min(work);
        self
    }

    /// The same, with one of `parts` equal shares of the work.
    #[must_use]
    pub fn with_work_divided_by(self, parts: u64) -> Self {
        self.with_work_at_most(self.limits.work / parts.max(1))
    }

    /// Checks that the job is still wanted.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`] if it is not.
    pub fn proceed(&self) -> Result<(), Error> {
        if self.cancelled.is_some_and(|flag| flag.load(Relaxed)) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// Tells any listener that `done` of `total` units are done.
    pub fn report(&self, done: u64, total: u64) {
        if let Some(listener) = self.listener {
            listener(done, total);
        }
    }
}

impl fmt::Debug for Budget<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget").field("limits", &self.limits).finish_non_exhaustive()
    }
}

/// The estimated size of a job. Each count sticks at its largest value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Steps.
    pub work: Count,
    /// Bytes.
    pub memory: Count,
}

impl Cost {
    /// Refuses `job` if it is past the limits.
    ///
    /// # Errors
    ///
    /// [`Error::PastLimit`], with its size.
    pub fn within(self, budget: &Budget, job: &str) -> Result<(), Error> {
        let Limits { work, memory } = budget.limits;
        let mut excesses = Vec::new();
        for (resource, needed, allowed) in
            [(Resource::Work, self.work.0, work), (Resource::Memory, self.memory.0, memory)]
        {
            if needed > allowed.into() {
                excesses.push(Excess { resource, needed: Some(needed), allowed });
            }
        }
        if excesses.is_empty() { Ok(()) } else { Err(past_limit(job, excesses)) }
    }
}

fn past_limit(job: &str, excesses: Vec<Excess>) -> Error {
    Error::PastLimit(Box::new(PastLimit { job: job.into(), excesses, remarks: Vec::new() }))
}

/// A number of steps or bytes.
pub trait Amount {
    /// The number, or the largest `u64` if it is more.
    fn saturated(self) -> u64;
}

impl Amount for usize {
    fn saturated(self) -> u64 {
        self.try_into().unwrap_or(u64::MAX)
    }
}

impl Amount for Count {
    fn saturated(self) -> u64 {
        self.0.try_into().unwrap_or(u64::MAX)
    }
}

/// Counts work whose amount cannot be known beforehand, and stops it at the limit.
#[derive(Debug, Getters)]
pub struct Meter<'a> {
    /// The budget that it keeps to.
    #[getset(get = "pub")]
    budget: Budget<'a>,
    job: &'static str,
    spent: AtomicU64,
}

impl<'a> Meter<'a> {
    /// A meter at zero.
    pub fn new(budget: &Budget<'a>, job: &'static str) -> Self {
        Self { budget: *budget, job, spent: AtomicU64::new(0) }
    }

    /// Records `work` more steps.
    ///
    /// # Errors
    ///
    /// [`Error::PastLimit`] once the steps pass the limit, or [`Error::Cancelled`].
    pub fn spend(&self, work: impl Amount) -> Result<(), Error> {
        self.budget.proceed()?;
        let work = work.saturated();
        let (Ok(before) | Err(before)) =
            self.spent.fetch_update(Relaxed, Relaxed, |spent| Some(spent.saturating_add(work)));
        let (spent, limit) = (before.saturating_add(work), self.budget.limits.work);
        if let Some(listener) = self.budget.spending
            && before / STEPS_BETWEEN_REPORTS != spent / STEPS_BETWEEN_REPORTS
        {
            listener(spent, limit);
        }
        self.keep_to(Resource::Work, spent, limit)
    }

    /// Checks that a structure of `size` bytes may be held.
    ///
    /// # Errors
    ///
    /// [`Error::PastLimit`] if it may not.
    pub fn hold(&self, size: impl Amount) -> Result<(), Error> {
        self.keep_to(Resource::Memory, size.saturated(), self.budget.limits.memory)
    }

    fn keep_to(&self, resource: Resource, used: u64, allowed: u64) -> Result<(), Error> {
        if used <= allowed {
            return Ok(());
        }
        Err(past_limit(self.job, vec![Excess { resource, needed: None, allowed }]))
    }
}
