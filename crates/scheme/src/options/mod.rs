//! The options that say how a table is read, and what is asked of it.

pub(crate) mod names;
pub(crate) mod settings;
