//! Results go to standard output; remarks and progress go to standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pircheck_api::{Response, Voice};
use pircheck_scheme::{Budget, Error, Limits};

use crate::status::{Failure, Status};
use crate::voice::Terminal;

/// Work shorter than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// A reader that has left is no failure: the exit code still gives the verdict.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut output = anstream::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(&format!("{value:#}\n"))
}

fn remark(status: Status, label: &str, message: &str) {
    for line in message.lines() {
        // There is nowhere left to report a failure of standard error.
        let _ = writeln!(anstream::stderr(), "{}: {line}", Terminal.paint(status, label));
    }
}

pub fn note(message: &str) {
    remark(Status::Undecided, "note", message);
}

/// Prints a response's remarks, and then its JSON or its text.
pub fn show(response: &impl Response, as_json: bool) -> Result<Status, Failure> {
    response.remarks(&Terminal).iter().for_each(|remark| note(remark));
    if as_json { print_json(&response.json()) } else { print(&response.text(&Terminal)) }?;
    Ok(response.status())
}

/// An undecided response has no text, but a script that asked for JSON gets it all the same.
pub fn show_unless_undecided(
    response: &impl Response,
    as_json: bool,
    undecided: Option<&Error>,
) -> Result<Status, Failure> {
    if as_json || undecided.is_none() {
        show(response, as_json)?;
    }
    undecided.map_or(Ok(response.status()), |error| Err(error.clone().into()))
}

pub fn complain(failure: &Failure) {
    if let Some(text) = &failure.laid_out {
        let _ = write!(anstream::stderr(), "{text}");
        return;
    }
    let label = if failure.status == Status::Undecided { "undecided" } else { "error" };
    remark(failure.status, label, &failure.message);
}

/// A bar with the time left, which appears on a terminal once the work has lasted a while.
pub struct ProgressDisplay {
    started: Option<Instant>,
    bar: OnceLock<ProgressBar>,
}

impl ProgressDisplay {
    pub fn new() -> Self {
        Self { started: io::stderr().is_terminal().then(Instant::now), bar: OnceLock::new() }
    }

    /// Runs `work` within `limits`, with a bar for the progress that it reports.
    pub fn watch<T>(limits: Limits, work: impl FnOnce(&Budget) -> T) -> T {
        let progress = Self::new();
        work(&Budget::new(limits).watched_by(&|done, total| progress.show(done, total)))
    }

    /// For work whose length cannot be known: shows only that it goes on.
    pub fn while_running<T>(work: impl FnOnce() -> T) -> T {
        let style = ProgressStyle::with_template("{spinner} working, {elapsed}");
        let spinner = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
            .with_finish(ProgressFinish::AndClear);
        if io::stderr().is_terminal() {
            spinner.enable_steady_tick(PATIENCE);
        }
        work()
    }

    pub fn show(&self, done: u64, total: u64) {
        let Some(started) = self.started.filter(|started| started.elapsed() > PATIENCE) else {
            return;
        };
        let bar = self.bar.get_or_init(|| {
            let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left");
            let bar = ProgressBar::new(total)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                .with_position(done)
                .with_elapsed(started.elapsed())
                .with_finish(ProgressFinish::AndClear);
            bar.reset_eta();
            bar
        });
        if bar.length() != Some(total) {
            bar.set_length(total);
        }
        bar.set_position(done);
    }
}
