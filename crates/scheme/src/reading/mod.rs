//! What goes into a reading of a table, and what comes out of one that fails. Errors carry these,
//! so they stand below the reader in `table/`.

mod advice;
pub mod fault;
mod names;
mod problem;
pub mod settings;

pub use advice::Advice;
pub use names::Names;
pub use problem::{Problem, Problems, Quotation};
pub use settings::Settings;
