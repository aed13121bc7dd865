//! Private information retrieval schemes, as **weighted rows plus shuffles**.
//!
//! N servers hold the same K messages, each of L sub-packets over GF(q). A user wants message W
//! and holds the M messages in S. A [`Scheme`] says which [`Query`] each server gets, and with
//! what probability. It comes from a [`table`] file, from the [`catalogue`] or from
//! [`Scheme::in_setting`]. A [`Question`] says what is asked of it, and a [`Budget`] what a job may
//! cost. `pircheck_verify::check` gives the verdict, and the [`protocol`] runs the scheme on real
//! bytes. Everything counts from 1.
//!
//! ```
//! use pircheck_scheme::catalogue::{self, Order};
//! use pircheck_scheme::{Budget, Pair, Request};
//!
//! let budget = Budget::default();
//! let wang = catalogue::find("wang")?.instance(&Order::new(Request::new(3, 3, 1)))?;
//! let outcomes = wang.build_within(&budget)?.outcomes_within(&Pair::new(1, [2]), &budget)?;
//! assert_eq!(outcomes.len(), 6);
//! assert_eq!(outcomes[0].queries[1].to_string(), "X1.1+X2.1");
//! assert_eq!(outcomes[0].probability.to_string(), "1/4");
//! # Ok::<(), pircheck_scheme::Error>(())
//! ```

mod algebra;
pub mod catalogue;
mod job;
mod model;
pub mod protocol;
mod released;
pub mod symmetry;
pub mod table;

pub use algebra::coefficient::{LetterKind, Letters, Product, RandomName, Symbol};
pub use algebra::field::Field;
pub use algebra::sum::{Sum, Term};
pub use job::budget::{self, Budget, Limits};
pub use job::error::{Error, Excess, PastLimit, Resource, require};
pub use job::phrase::{Phrase, Vocabulary};
pub use model::blocks::StripeBlocks;
pub use model::case::{Demand, Pair};
pub use model::cases::{case_weights, complete_demand_count, group_by_pair};
pub use model::families::CaseFamily;
pub use model::note::{Note, NoteKind};
pub use model::parameters::{Parameters, Request};
#[doc(hidden)]
pub use model::parts;
pub use model::query::{Query, SumOrder};
pub use model::question::{Download, Question, Secrecy};
pub use model::row::{Row, shared_symbols};
pub use model::scheme::Scheme;
pub use model::setting::Setting;
pub use model::shuffles::{ShuffleSet, StripeShuffle};
pub use model::storage::{CodeSymbol, Storage, Unknown};
pub use model::{bounds, linear};
pub use released::Shuffles;
pub use symmetry::renamed_rows::renamed_rows;

/// An exact fraction of any size.
pub type Rational = num_rational::BigRational;
