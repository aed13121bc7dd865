//! The parts of `sweep` and `merge`.

pub mod external;
pub mod folder;
#[cfg_attr(not(unix), path = "job_without_keeper.rs")]
mod job;
pub mod journal;
#[cfg(unix)]
pub mod keeper;
pub mod record;
pub mod reports;
pub mod shard;
pub mod task;

use twox_hash::XxHash3_128;

/// Tells contents apart. It is no defence against forgery.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    format!("{:032x}", XxHash3_128::oneshot(bytes.as_ref()))
}
