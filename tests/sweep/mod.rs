//! Sweeps, their shards and their processes.

#[cfg(target_os = "linux")]
mod processes;
mod shards;
mod sweeps;
