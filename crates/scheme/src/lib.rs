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

mod algebra;
pub mod catalogue;
mod job;
mod model;
mod options;
pub mod protocol;
mod released;
pub mod symmetry;
pub mod table;

pub use algebra::coefficient::{LetterKind, Letters, Product, RandomName, Symbol};
pub use algebra::field::Field;
pub use algebra::linear;
pub use algebra::sum::{Sum, Term};
pub use job::budget::{self, Budget, Limits};
pub use job::error::{Error, Excess, PastLimit, Resource, require};
pub use job::phrase::{Phrase, Vocabulary};
pub use model::bounds;
pub use model::case::{Demand, Pair};
pub use model::cases::{case_weights, complete_demand_count, group_by_pair};
pub use model::note::{Note, NoteKind};
pub use model::parameters::{Parameters, Request};
#[doc(hidden)]
pub use model::parts;
pub use model::query::{Query, SumOrder};
pub use model::question::{Download, Question, Secrecy};
pub use model::scheme::{Row, Scheme};
pub use model::setting::Setting;
pub use model::shuffles::{ShuffleSet, Shuffles, StripeShuffle};
pub use model::storage::{CodeSymbol, Storage, Unknown};
pub use symmetry::renamed_rows::renamed_rows;

/// An exact fraction of any size.
pub type Rational = num_rational::BigRational;
