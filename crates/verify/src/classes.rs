//! The orbit engine's classes of views, in which privacy is linear in the rows' probabilities.
//! An optimizer takes its constraints from them.

pub use crate::orbits::{Class, Classes, Marking};
