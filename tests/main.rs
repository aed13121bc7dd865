//! End-to-end tests, of the libraries and of the command, as one program.

mod commands;
mod compat;
mod optimize;
mod reader;
mod support;
mod sweep;
mod verify;
