//! What lies behind a verdict. Nothing here takes part in one.

pub mod distribution;
pub mod hint;
pub mod source_row;
