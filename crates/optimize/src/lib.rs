//! The best scheme, by exact linear programming, with a proof that none is better.
//!
//! Privacy and the download are both linear in the rows' probabilities. The dual solution of that
//! program is a [`Certificate`], which [`recheck`] confirms without any of the solver's code.
//!
//! ```
//! use pircheck_optimize::{Certificate, Judgement, best_scheme, recheck};
//! use pircheck_scheme::{Field, Limits, Parameters, Rational};
//! use pircheck_verify::Options;
//!
//! let size =
//!     Parameters { servers: 2, messages: 3, side_information: 1, subpackets: 1, field: Field::BINARY };
//! let perfect_privacy = Rational::from_integer(1.into());
//! let optimum = best_scheme(&size, 3, &perfect_privacy, &Options::default())?;
//! assert_eq!(optimum.best.expect("a private scheme").1.rate.to_string(), "3/4");
//!
//! let certificate = Certificate::from_json(optimum.certificate.to_json().as_bytes())?;
//! assert!(matches!(recheck(&certificate, &Limits::default())?, Judgement::Confirmed(_)));
//! # Ok::<(), pircheck_scheme::Error>(())
//! ```

mod capacity;
mod certificate;
pub mod entropy;
mod inequality_names;
mod lower_bound;
mod optimum;
mod problem;
mod recheck;
mod released;
mod row_costs;
mod solver;
mod subspace;

pub use capacity::{CapacityBounds, ProgramProof, capacity_bounds, program_bound, upper_bound};
pub use certificate::Certificate;
pub use lower_bound::LowerBound;
pub use optimum::{Conflict, Optimum};
pub use problem::Optimization;
pub use recheck::Flaw;
pub use released::{Judgement, best_probabilities, best_scheme, recheck};
