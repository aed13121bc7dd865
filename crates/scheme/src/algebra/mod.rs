//! The field GF(q), sums over it, and Gaussian elimination.

pub(crate) mod coefficient;
pub(crate) mod field;
pub(crate) mod span;
pub(crate) mod sum;
