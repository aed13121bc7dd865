//! The optimizer, the bounds and their certificates.

mod bound;
mod capacity;
mod certificates;
mod optimizer;
