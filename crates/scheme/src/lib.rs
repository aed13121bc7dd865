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
pub mod budget;
mod case;
mod cases;
pub mod catalogue;
mod coefficient;
mod error;
mod field;
pub mod linear;
mod model;
mod note;
mod outcomes;
mod parameters;
#[doc(hidden)]
pub mod parts;
mod phrase;
pub mod protocol;
mod query;
mod question;
mod reading;
mod released;
mod renamed_rows;
mod setting;
mod shuffles;
mod spelling;
mod storage;
mod stripes;
mod sum;
pub mod symmetry;
pub mod table;

pub use budget::{Budget, Limits};
pub use case::{Demand, Pair};
pub use cases::{case_weights, complete_demand_count, group_by_pair};
pub use coefficient::{LetterKind, Letters, Product, RandomName, Symbol};
pub use error::{Error, Excess, PastLimit, Resource, require};
pub use field::Field;
pub use model::{Row, Scheme};
pub use note::{Note, NoteKind};
pub use parameters::{Parameters, Request};
pub use phrase::{Phrase, Vocabulary};
pub use query::{Query, SumOrder};
pub use question::{Download, Question, Secrecy};
pub use renamed_rows::renamed_rows;
pub use setting::Setting;
pub use shuffles::{ShuffleSet, Shuffles, StripeShuffle};
pub use storage::{CodeSymbol, Storage, Unknown};
pub use sum::{Sum, Term};

/// An exact fraction of any size.
pub type Rational = num_rational::BigRational;
