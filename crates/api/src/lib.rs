//! Each of pircheck's commands, as a function from a request to an [`Answer`].
//!
//! An answer has its exit status, its JSON and its text. A front end parses its own arguments,
//! reads and writes its own files, and gives the text its own [`Voice`]. Nothing here uses a file
//! or a clock.
//!
//! ```
//! use pircheck_api::{Answer, CheckRequest, Plain, SchemeInput, Status};
//! use pircheck_scheme::table::Settings;
//! use pircheck_scheme::{Budget, Request, catalogue};
//!
//! let mut settings = Settings::default();
//! settings.parameters = Request::new(3, 3, 1);
//! let input = SchemeInput::built_in(catalogue::find("wang")?).with_settings(settings);
//!
//! let answer = CheckRequest::new(input).run(&Budget::default())?;
//! assert_eq!(answer.status(), Status::Holds);
//! assert_eq!(answer.json()["rate"], "4/5");
//! assert!(answer.text(&Plain).starts_with("wang is private and recoverable"));
//! # Ok::<(), pircheck_scheme::Error>(())
//! ```

mod advice;
mod answer;
mod bound;
mod check;
mod compare;
mod distribution;
mod grid;
mod input;
mod optimize;
mod recheck;
mod render;
mod retrieval;
mod sweep;
mod table;
mod voice;

pub use answer::{Answer, Status};
pub use bound::{BoundAnswer, BoundPoint, BoundRequest};
pub use check::{CheckAnswer, CheckRequest};
pub use compare::{CompareAnswer, CompareRequest};
pub use distribution::{DistributionAnswer, DistributionRequest};
pub use grid::{Grid, GridPoint, GridScheme};
pub use input::SchemeInput;
pub use optimize::{OptimizeAnswer, OptimizeRequest};
pub use recheck::{RecheckAnswer, RecheckRequest};
pub use render::catalogue::catalogue_text;
pub use render::problems::problems_text;
pub use render::sheet::Format;
pub use retrieval::{RetrievalAnswer, RetrievalCheck};
pub use sweep::{NOTES_FILE, SweepAnswer, SweepRecord, is_notes_file};
pub use table::{Notation, TableAnswer, TableRequest};
pub use voice::{Invocation, Plain, Voice};
