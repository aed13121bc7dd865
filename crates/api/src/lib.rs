//! Each of pircheck's commands, as a function from a request to a [`Response`].
//!
//! A response has its exit status, its JSON and its text. A front end parses its own arguments,
//! reads and writes its own files, and gives the text its own [`Voice`]. Nothing here uses a file
//! or a clock.
//!
//! ```
//! use pircheck_api::{Response, CheckRequest, Plain, SchemeInput, Status};
//! use pircheck_scheme::table::Settings;
//! use pircheck_scheme::{Budget, Request, catalogue};
//!
//! let mut settings = Settings::default();
//! settings.parameters = Request::new(3, 3, 1);
//! let input = SchemeInput::built_in(catalogue::find("wang")?).with_settings(settings);
//!
//! let response = CheckRequest::new(input).run(&Budget::default())?;
//! assert_eq!(response.status(), Status::Holds);
//! assert_eq!(response.json()["rate"], "4/5");
//! assert!(response.text(&Plain).starts_with("wang is private and recoverable"));
//! # Ok::<(), pircheck_scheme::Error>(())
//! ```

mod advice;
mod bound;
mod check;
mod compare;
mod distribution;
mod explain;
mod grid;
mod input;
mod optimize;
mod recheck;
mod render;
mod response;
mod retrieval;
mod sweep;
mod table;
mod voice;

pub use bound::{BoundPoint, BoundRequest, BoundResponse};
pub use check::{CheckRequest, CheckResponse};
pub use compare::{CompareRequest, CompareResponse};
pub use distribution::{DistributionRequest, DistributionResponse};
pub use explain::Explanation;
pub use grid::{Grid, GridPoint, GridScheme};
pub use input::SchemeInput;
pub use optimize::{OptimizeRequest, OptimizeResponse};
pub use recheck::{RecheckRequest, RecheckResponse};
pub use render::catalogue::catalogue_text;
pub use render::problems::problems_text;
pub use render::sheet::Format;
pub use response::{Response, Status};
pub use retrieval::{RetrievalCheck, RetrievalResponse};
pub use sweep::{NOTES_FILE, SweepRecord, SweepResponse, is_notes_file};
pub use table::{Notation, TableRequest, TableResponse};
pub use voice::{Invocation, Plain, Voice};
