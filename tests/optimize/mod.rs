//! The optimizer, the bounds and their certificates.

mod bound;
mod budgets;
mod capacity;
mod certificates;
mod optimizer;
mod settings;
