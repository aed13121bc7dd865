//! The host that keeps a command's result, where the terminal would print it.

use std::ffi::OsString;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pircheck::{Failure, Host, Product, Program};
use pircheck_api::{Response, Status, Voice};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::complaint::complaint;
use crate::keywords::{Keywords, respelled};

/// The argument that stands for some bytes, their name, and the bytes.
pub type Supplied = (String, String, PyBackedBytes);

/// All that a command gave.
#[pyclass(frozen, get_all, module = "pircheck._native")]
#[derive(Default)]
pub struct Reply {
    /// The exit code.
    code: u8,
    /// Why there is no result, or no whole one.
    error: Option<String>,
    json: Option<String>,
    text: Option<String>,
    remarks: Vec<String>,
    certificate: Option<String>,
    table: Option<String>,
    leak_line: Option<usize>,
}

impl Reply {
    pub fn of_a_panic() -> Self {
        let error = Some("the job ended without a result, which is a bug in pircheck".into());
        Self { code: Status::Undecided.code(), error, ..Self::default() }
    }
}

pub struct Recorder {
    pub cancelled: AtomicBool,
    program: Program,
    supplied: Vec<Supplied>,
    /// Which of `json`, `text` and `leak_line` to work out.
    wanted: Vec<String>,
    reply: Mutex<Reply>,
}

impl Recorder {
    pub fn new(program: Program, supplied: Vec<Supplied>, wanted: Vec<String>) -> Self {
        Self {
            cancelled: AtomicBool::new(false),
            program,
            supplied,
            wanted,
            reply: Mutex::default(),
        }
    }

    pub fn run(&self, words: &[OsString]) -> Reply {
        let result = pircheck::run(words, self);
        let error = result.as_ref().err().map(complaint);
        let status = result.unwrap_or_else(|failure| failure.status());
        let mut reply = std::mem::take(&mut *self.reply());
        // A sweep gives each point's reason as its reports have it, which is with flags.
        if matches!(status, Status::Undecided | Status::BadInput) {
            reply.text = reply.text.as_deref().map(respelled);
        }
        Reply { code: status.code(), error, ..reply }
    }

    fn reply(&self) -> MutexGuard<'_, Reply> {
        self.reply.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wants(&self, part: &str) -> bool {
        self.wanted.iter().any(|wanted| wanted == part)
    }
}

impl Host for Recorder {
    fn voice(&self) -> &dyn Voice {
        &Keywords
    }

    fn program(&self) -> &Program {
        &self.program
    }

    fn note(&self, remark: &str) {
        self.reply().remarks.push(respelled(remark));
    }

    fn deliver(&self, response: &dyn Response, _: bool) -> Result<(), Failure> {
        let mut reply = self.reply();
        reply.json = self.wants("json").then(|| response.json().to_string());
        reply.text = self.wants("text").then(|| response.text(&Keywords));
        Ok(())
    }

    fn offer(&self, product: Product<'_>) {
        match product {
            Product::Certificate(text) => self.reply().certificate = Some(text()),
            Product::Table(text) => self.reply().table = text(),
            // The verdict stands, even if tracing its witness is past a limit.
            Product::Verdict(response, budget) if self.wants("leak_line") => {
                self.reply().leak_line = response.line_behind_leak(budget).ok().flatten();
            }
            _ => {}
        }
    }

    fn supplied(&self, argument: &Path) -> Option<(String, Vec<u8>)> {
        let (_, name, bytes) =
            self.supplied.iter().find(|(known, ..)| argument == Path::new(known))?;
        Some((name.clone(), bytes.to_vec()))
    }

    fn cancelled(&self) -> Option<&AtomicBool> {
        Some(&self.cancelled)
    }
}
