//! End-to-end tests, of the libraries and of the command, as one program.

mod catalogue;
mod certificates;
mod check;
mod compare;
mod engines;
mod model;
mod optimizer;
mod outputs;
mod paper;
mod printing;
#[cfg(target_os = "linux")]
mod processes;
mod properties;
mod replacing;
mod retrieval;
mod shards;
mod stored;
mod support;
mod sweeps;
mod table_errors;
mod table_spellings;
mod transcripts;
