//! The field GF(q), sums over it, and Gaussian elimination.

pub(crate) mod coefficient;
mod extension;
pub(crate) mod field;
mod modulus;
pub(crate) mod span;
pub(crate) mod sum;
