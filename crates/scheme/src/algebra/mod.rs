//! The field GF(q), sums over it, and Gaussian elimination.

pub(crate) mod coefficient;
pub(crate) mod field;
pub mod linear;
pub(crate) mod sum;
