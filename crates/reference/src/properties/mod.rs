//! The definitions, one to a file. Each starts with its line of `docs/trust.md`.

mod database_private;
mod leakage;
mod private;
mod rate;
mod recoverable;
mod secure;

pub use private::{Joint, Secret, View};
