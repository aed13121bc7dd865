//! Keeps a job within its budget.

pub mod forecast;
pub mod progress;
pub mod scatter;
