//! What a job may cost, and the ways in which it fails.

pub mod budget;
pub(crate) mod error;
pub(crate) mod phrase;
