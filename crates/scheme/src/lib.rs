//! Private information retrieval schemes, as **weighted rows plus shuffles**.
//!
//! N servers hold the same K messages, each of L sub-packets over GF(q). A user wants message W
//! and holds the M messages in S. A [`Scheme`] says which [`Query`] each server gets, and with
//! what probability. It comes from the [`catalogue`], from a [`table`] file or from
//! [`Scheme::new`], and the [`protocol`] runs it on real bytes. Everything counts from 1.
//!
//! ```
//! use pircheck_scheme::{Limits, Pair, Request, catalogue};
//!
//! let limits = Limits::default();
//! let scheme = catalogue::find("wang")?.at(&Request::new(3, 3, 1))?.build(&limits)?;
//! let outcomes = scheme.outcomes(&Pair::new(1, [2]), &limits)?;
//! assert_eq!(outcomes.len(), 6);
//! assert_eq!(outcomes[0].queries[1].to_string(), "X1.1+X2.1");
//! assert_eq!(outcomes[0].probability.to_string(), "1/4");
//! # Ok::<(), pircheck_scheme::Error>(())
//! ```

pub mod bounds;
pub mod catalogue;
mod count;
mod error;
mod exact;
mod field;
mod limits;
mod linear;
mod model;
mod note;
mod outcomes;
mod parameters;
pub mod protocol;
mod query;
mod shuffles;
mod spelling;
mod symmetry;
pub mod table;

pub use error::Error;
pub use field::Field;
pub use limits::Limits;
pub use model::{Row, Scheme};
pub use note::{Note, NoteKind};
pub use parameters::{Pair, Parameters, Request};
pub use query::{Query, Sum, Term};
pub use shuffles::Shuffles;

/// An exact fraction of any size.
pub type Rational = num_rational::BigRational;

/// Shared among pircheck's own crates. Not part of the public interface: it may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::count::*;
    pub use crate::error::require;
    pub use crate::exact::*;
    pub use crate::limits::{Cost, Meter, steps};
    pub use crate::linear::{independent_sums, missing_subpacket};
    pub use crate::model::validate_query;
    pub use crate::symmetry::*;
}
