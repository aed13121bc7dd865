//! Results go to standard output; remarks and progress go to standard error.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pircheck_api::{Plain, Response, Voice, problems_text};
use pircheck_scheme::Error;
use pircheck_scheme::table::Advice;

use crate::status::{Failure, Status};
use crate::voice::Terminal;
use crate::{Host, Program};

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

fn remark(status: Status, label: &str, message: &str) {
    for line in message.lines() {
        // There is nowhere left to report a failure of standard error.
        let _ = writeln!(anstream::stderr(), "{}: {line}", Terminal.paint(status, label));
    }
}

/// The host of the command itself.
pub struct Console<'a> {
    pub program: &'a Program,
}

impl Host for Console<'_> {
    fn voice(&self) -> &dyn Voice {
        &Terminal
    }

    fn program(&self) -> &Program {
        self.program
    }

    fn note(&self, message: &str) {
        remark(Status::Undecided, "note", message);
    }

    fn deliver(&self, response: &dyn Response, as_json: bool) -> Result<(), Failure> {
        print(&if as_json { format!("{:#}\n", response.json()) } else { response.text(&Terminal) })
    }
}

/// Tells why the command with these `words` stopped, and gives its exit code.
pub fn complain(failure: &Failure, words: &[OsString]) -> u8 {
    let status = failure.status();
    let label = if status == Status::Undecided { "undecided" } else { "error" };
    match failure {
        Failure::Usage(error) => drop(error.print()),
        Failure::Library(Error::Table(problems), request) => {
            let own = ["pircheck".into()]
                .into_iter()
                .chain(words.iter().map(|word| word.to_string_lossy().into()));
            let command = request.as_ref().map_or_else(|| own.collect(), Plain::words);
            let text = problems_text(problems, &Terminal, |advice| with_advice(command, advice));
            let _ = write!(anstream::stderr(), "{text}");
        }
        Failure::Library(error, _) => remark(status, label, &error.worded(&Terminal)),
        Failure::Other(_, message) => remark(status, label, message),
    }
    status.code()
}

fn with_advice(mut command: Vec<String>, advice: &Advice) -> String {
    let end_of_flags = command.iter().position(|word| word == "--").unwrap_or(command.len());
    command.splice(end_of_flags..end_of_flags, advice.flags());
    Plain::shell_line(&command)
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
