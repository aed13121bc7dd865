//! End-to-end tests, of the libraries and of the command, as one program.

mod advice;
mod bound;
mod capacity;
mod catalogue;
mod certificates;
mod check;
mod compare;
mod embedding;
mod engines;
mod general;
mod large;
mod latex;
mod mangled;
mod markdown;
mod model;
mod notes;
mod optimizer;
mod outputs;
mod paper;
mod printed;
mod printing;
#[cfg(target_os = "linux")]
mod processes;
mod properties;
mod released;
mod replacing;
mod retrieval;
mod script_output;
mod shards;
mod stored;
mod support;
mod sweeps;
mod table_errors;
mod table_spellings;
mod transcripts;
mod wide_properties;
