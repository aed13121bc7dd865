//! The commands, as a user runs them.

mod check;
mod compare;
mod embedding;
mod outputs;
mod printing;
mod replacing;
mod retrieval;
mod transcripts;
