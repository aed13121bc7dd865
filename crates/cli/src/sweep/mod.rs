//! The parts of `sweep` and `merge`.

pub mod external;
pub mod folder;
#[cfg_attr(not(unix), path = "job_without_keeper.rs")]
mod job;
pub mod journal;
#[cfg(unix)]
pub mod keeper;
pub mod shard;
pub mod task;

use std::path::Path;

use pircheck_api::SweepResponse;
use pircheck_scheme::{Budget, Question};
use pircheck_verify::Engine;
use twox_hash::XxHash3_128;

use crate::status::{Failure, Status};
use crate::{Host, terminal};

/// How each point of a sweep is checked.
#[derive(Debug)]
pub struct Method<'a> {
    pub question: Question,
    pub engine: Engine,
    pub confirms: bool,
    pub budget: Budget<'a>,
}

/// Prints the summary of a sweep whose reports are in `folder`.
pub fn conclude(
    response: &SweepResponse,
    folder: &Path,
    host: &dyn Host,
) -> Result<Status, Failure> {
    let status = host.show(response, false)?;
    terminal::print(&format!("The reports are in {}.\n", folder.display())).map(|()| status)
}

/// Tells contents apart. It is no defence against forgery.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    format!("{:032x}", XxHash3_128::oneshot(bytes.as_ref()))
}
