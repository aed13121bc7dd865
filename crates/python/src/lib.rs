//! `pircheck._native`: runs a command's words, and gives Python its result.

mod complaint;
mod field;
mod keywords;
mod recorder;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pircheck::Program;
use pircheck_scheme::table::{Settings, Table};
use pircheck_scheme::{Error, Field};
use pyo3::prelude::*;
use recorder::{Recorder, Reply, Supplied};

/// How often a running job lets Python handle its signals.
const PAUSE: Duration = Duration::from_millis(50);
/// How long an interrupted job is waited for. After that it winds down on its own.
const GRACE: Duration = Duration::from_secs(2);

/// The interpreter, the words that make it run the command, and this module's file.
type Launcher = (PathBuf, Vec<OsString>, PathBuf);

/// Runs the command on threads of its own, without the GIL, until it ends or a signal handler raises.
#[pyfunction]
fn run(
    python: Python<'_>,
    words: Vec<OsString>,
    supplied: Vec<Supplied>,
    launcher: Launcher,
    wanted: Vec<String>,
) -> PyResult<Reply> {
    let recorder =
        Arc::new(Recorder::new(Program::new(launcher.0, launcher.1, launcher.2), supplied, wanted));
    let (sender, receiver) = mpsc::channel();
    let (job, receiver) = (Arc::clone(&recorder), Mutex::new(receiver));
    thread::Builder::new().spawn(move || sender.send(job.run(&words)).is_ok())?;

    let wait = |time| {
        python.detach(|| receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(time))
    };
    loop {
        match wait(PAUSE) {
            Ok(reply) => return Ok(reply),
            Err(RecvTimeoutError::Disconnected) => return Ok(Reply::of_a_panic()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(interruption) = python.check_signals() {
            recorder.cancelled.store(true, Relaxed);
            let _ = wait(GRACE);
            return Err(interruption);
        }
    }
}

/// The whole `pircheck` command. It gives the exit code.
#[pyfunction]
fn main(python: Python<'_>, words: Vec<OsString>, launcher: Launcher) -> u8 {
    python.detach(|| pircheck::main(words, &Program::new(launcher.0, launcher.1, launcher.2)))
}

/// The prime that `order` is a power of, if there is one.
#[pyfunction]
fn characteristic(order: u64) -> Option<u64> {
    Field::new(order).ok().map(Field::characteristic)
}

/// Whether a table may have a column of this name.
#[pyfunction]
fn is_heading(name: &str) -> bool {
    // Nothing else in this header can be faulted in a cell, or clash with the name.
    let header = format!("note,server {},\"{}\"\n", u32::MAX, name.replace('"', "\"\""));
    match Table::read("", header.as_bytes(), &Settings::default()) {
        Err(Error::Table(problems)) => problems.list().iter().all(|problem| problem.cell.is_none()),
        _ => true,
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("OPTIONS", keywords::described())?;
    module.add_class::<field::Field>()?;
    module.add_class::<Reply>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(is_heading, module)?)?;
    module.add_function(wrap_pyfunction!(characteristic, module)?)
}
