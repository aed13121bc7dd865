//! The naive reference for the whole model, and random tables to try it on.
//!
//! The reference lists every draw, permutation and matrix, and works on dense vectors and plain
//! fractions. It reads a scheme's rows and settings, and shares no other logic with the product.

mod confirm;
mod outcomes;
mod tables;
mod vectors;

pub use confirm::Reference;
pub use tables::{Flavour, random_table};
