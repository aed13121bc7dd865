//! The best scheme, by exact linear programming, with a proof that none is better.
//!
//! Privacy and the download are both linear in the rows' probabilities. The dual solution of that
//! program is a [`Certificate`], which [`Certificate::judge`] confirms without any of the solver's code.
//!
//! ```
//! use pircheck_optimize::{Certificate, Optimization};
//! use pircheck_scheme::{Budget, Field, Parameters, Question};
//!
//! let size =
//!     Parameters { servers: 2, messages: 3, side_information: 1, subpackets: 1, field: Field::BINARY };
//! let optimum = Optimization::of_class(size, 3, &Question::default())?.solve(&Budget::default())?;
//! assert_eq!(optimum.best.expect("a private scheme").1.rate.to_string(), "3/4");
//!
//! let certificate = Certificate::from_json(optimum.certificate.to_json().as_bytes())?;
//! assert!(certificate.judge(&Budget::default())?.is_ok());
//! # Ok::<(), pircheck_scheme::Error>(())
//! ```

mod capacity;
mod capacity_setting;
mod certificate;
pub mod entropy;
mod gates;
mod inequality_names;
mod lower_bound;
mod optimum;
mod problem;
mod recheck;
mod released;
mod row_costs;
mod search_class;
mod setting_bounds;
mod setting_words;
mod solver;
mod subspace;

pub use capacity::{CapacityBounds, ProgramProof, capacity_bounds, program_bound, upper_bound};
pub use capacity_setting::CapacitySetting;
pub use certificate::{Certificate, JointCases, Rule, SettingProof, StoredSymmetry};
pub use lower_bound::LowerBound;
pub use optimum::Optimum;
pub use problem::{Conflict, Optimization};
pub use recheck::Flaw;
pub use released::{Judgement, best_probabilities, best_scheme, recheck};
pub use search_class::{SearchClass, SearchOptimum};
pub use setting_bounds::{Argument, Effort, Origin, Reached, SettingBounds};
