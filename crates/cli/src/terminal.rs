//! Results go to standard output; remarks and progress go to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pircheck_scheme::Note;

use crate::status::{Failure, Status};

/// Work shorter than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// `text` in the colour of `status`. [`print`] takes the colour off where it is not wanted.
pub fn coloured(status: Status, text: impl Display) -> String {
    let colour = match status {
        Status::Holds => AnsiColor::Green,
        Status::Undecided => AnsiColor::Yellow,
        Status::BadInput | Status::Violated => AnsiColor::Red,
    };
    let style = Style::new().bold().fg_color(Some(colour.into()));
    format!("{style}{text}{style:#}")
}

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
        let _ = writeln!(anstream::stderr(), "{}: {line}", coloured(status, label));
    }
}

pub fn note(message: &str) {
    remark(Status::Undecided, "note", message);
}

/// For a command whose standard output is data, and has no place for a table's notes.
pub fn table_notes(name: &str, notes: &[Note]) {
    notes.iter().for_each(|each| note(&format!("{name}: {each}")));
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
pub struct Progress {
    started: Option<Instant>,
    bar: OnceLock<ProgressBar>,
    done: AtomicU64,
}

impl Progress {
    pub fn new() -> Self {
        Self {
            started: io::stderr().is_terminal().then(Instant::now),
            bar: OnceLock::new(),
            done: AtomicU64::new(0),
        }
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

    /// One more of `total` jobs has ended, on any thread.
    pub fn advance(&self, total: u64) {
        self.show(self.done.fetch_add(1, Relaxed) + 1, total);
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
