//! How much work and memory a job may take.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::Error;
use crate::count::{Count, HUGE};

/// A job that would pass one of these ends with [`Error::TooLarge`].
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

/// The estimated size of a job.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Steps.
    pub work: Count,
    /// Bytes.
    pub memory: Count,
}

impl Cost {
    /// Refuses `job` if it is past the limits, with its size and the flags that would allow it.
    pub fn within(self, limits: &Limits, job: &str) -> Result<(), Error> {
        let mut excesses = Vec::new();
        if self.work.0 > limits.work.into() {
            let (needed, limit) = (about(self.work, steps), steps(limits.work.into()));
            excesses.push(format!("{needed} steps (--max-work is {limit})"));
        }
        if self.memory.0 > limits.memory.into() {
            let (needed, limit) = (about(self.memory, bytes), bytes(limits.memory.into()));
            excesses.push(format!("{needed} of memory (--max-memory is {limit})"));
        }
        if excesses.is_empty() {
            return Ok(());
        }
        Err(Error::TooLarge(format!("{job} needs {}", excesses.join(" and "))))
    }
}

fn about(size: Count, unit: fn(u128) -> String) -> String {
    format!("{} {}", if size == HUGE { "more than" } else { "about" }, unit(size.0))
}

/// A large count, to two digits.
pub fn steps(count: u128) -> String {
    if count < 1_000_000 { count.to_string() } else { format!("{:.1e}", count as f64) }
}

fn bytes(count: u128) -> String {
    let units = [(40, "TiB"), (30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.iter().find(|(shift, _)| (1..1024).contains(&(count >> shift))) {
        Some((shift, unit)) => format!("{:.1} {unit}", count as f64 / 2f64.powi(*shift)),
        None => format!("{} bytes", steps(count)),
    }
}

/// Counts work whose amount cannot be known beforehand, and stops it at the limit.
#[derive(Debug)]
pub struct Meter {
    limits: Limits,
    job: &'static str,
    spent: AtomicU64,
}

impl Meter {
    /// A meter at zero.
    pub fn new(limits: &Limits, job: &'static str) -> Self {
        Self { limits: *limits, job, spent: AtomicU64::new(0) }
    }

    /// Records `work` more steps.
    pub fn spend(&self, work: usize) -> Result<(), Error> {
        let work = work as u64;
        if self.spent.fetch_add(work, Relaxed).saturating_add(work) <= self.limits.work {
            return Ok(());
        }
        let limit = steps(self.limits.work.into());
        Err(Error::TooLarge(format!("{} stopped after {limit} steps (--max-work)", self.job)))
    }

    /// Checks that a structure of `size` bytes may be held.
    pub fn hold(&self, size: usize) -> Result<(), Error> {
        if size as u64 <= self.limits.memory {
            return Ok(());
        }
        let limit = bytes(self.limits.memory.into());
        Err(Error::TooLarge(format!("{} stopped at {limit} of memory (--max-memory)", self.job)))
    }
}
