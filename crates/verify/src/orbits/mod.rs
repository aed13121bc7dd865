//! Canonical forms of views under the shuffles, which the orbit engine sorts them by.
//! `docs/orbits.md` has the argument.

mod canonical;
mod factorials;
mod graph;
mod labelling;
mod twins;
mod view_graph;

pub use canonical::{Canonical, Form, Stabiliser};
pub use factorials::Factorials;
