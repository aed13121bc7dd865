//! What a job may cost, and the ways in which it fails.

pub(crate) mod advice;
pub mod budget;
pub(crate) mod error;
pub(crate) mod fault;
pub(crate) mod phrase;
pub(crate) mod problem;
