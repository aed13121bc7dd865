//! Decides exactly whether a scheme is private and recoverable, and measures its rate.
//!
//! The verifier reads a scheme's rows and shuffles, and nothing else. No float takes part in a
//! verdict, and a job past the limits gives an error, never a [`Report`].
//!
//! `properties/` has the definition of each property. [`check`] decides them all.
//!
//! A new scheme, for two servers and two messages: with equal odds, ask one server for the
//! demand, or ask for the other message and for the sum of both.
//!
//! ```
//! use pircheck_scheme::{Field, Parameters, Query, Rational, Row, Scheme, Shuffles, Term};
//! use pircheck_verify::{Converse, Options, verify};
//!
//! let field = Field::BINARY;
//! let parameters = Parameters { servers: 2, messages: 2, side_information: 0, subpackets: 1, field };
//! let sum = |messages: &[u32]| Query::sum(messages.iter().map(|&m| Term::new(m, 1)), field);
//! let half = Rational::new(1.into(), 2.into());
//! let rows = vec![
//!     Row::new(parameters.first_pair(), half.clone(), vec![sum(&[1]), sum(&[])]),
//!     Row::new(parameters.first_pair(), half, vec![sum(&[2]), sum(&[1, 2])]),
//! ];
//!
//! let scheme = Scheme::new(parameters, Shuffles::ALL, rows)?;
//! let report = verify(&scheme, &Options::default())?;
//! assert!(report.private() && report.recoverable());
//! assert_eq!(report.rate.to_string(), "2/3");
//! assert_eq!(report.converse(), Converse::Met);
//!
//! // Two servers that compare their queries learn the demand.
//! let mut options = Options::default();
//! options.colluding = 2;
//! let leak = verify(&scheme, &options)?.leak.expect("a leak");
//! assert_eq!(leak.cases[1].probability.to_string(), "0");
//! # Ok::<(), pircheck_scheme::Error>(())
//! ```

mod algebraic;
mod check;
pub mod classes;
mod distribution;
mod draws;
mod engine_choice;
mod exhaustive;
mod expectation;
mod extent;
mod forecast;
mod hint;
mod leakage;
mod letters;
mod meaning;
mod observers;
mod options;
mod orbits;
mod progress;
mod properties;
mod proviso;
mod rate;
mod released;
mod report;
mod roles;
mod row_facts;
mod scenario;
mod secret;
mod secret_list;
mod source_row;
mod theorems;
mod unfolding;

pub use check::{check, estimated_work};
pub use distribution::{Likelihoods, all_views, all_views_under, one_view};
pub use hint::{lines_may_be_sums, shuffles_left_out};
pub use observers::Observers;
pub use options::{Engine, Options, Privacy};
pub use properties::{Fact, Property, Verdict, Violation};
pub use proviso::Proviso;
pub use rate::{download, measure_rate};
pub use released::{distribution, likelihoods, missing_shuffle, verify, verify_with_progress};
pub use report::{Case, Converse, Extended, Leak, Leakage, Report, Undecodable};
pub use row_facts::usable_rows;
pub use scenario::Scenario;
pub use secret::{Secret, SecretValue};
pub use secret_list::SecretList;
pub use source_row::row_behind;
pub use theorems::{CapacityQuestion, Proof, UpperBound, theorem_bound, theorem_bounds};
