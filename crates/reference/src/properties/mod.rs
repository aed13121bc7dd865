//! The definitions, one to a file. Each starts with its line of `docs/trust.md`.

mod budget;
mod costs;
mod database_private;
mod private;
mod rate;
mod recoverable;
mod secure;

pub use costs::Costs;
pub use private::{Joint, Secret, View};
