//! Runs the user's `--command` at one point, and takes the table that it prints.

use std::io::{self, Read};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use itertools::Itertools;
use pircheck_scheme::{Budget, Request};

use super::job::Job;
use crate::Program;
use crate::files::read_limited;

/// The exit code with which a command declines a point. Automake uses it for a skipped test.
pub const DECLINE: i32 = 77;
/// How much of the end of standard error is kept, in bytes and then in lines.
const TAIL_BYTES: usize = 2000;
const TAIL_LINES: usize = 3;
/// How long a finished command's output may stay open.
const GRACE: Duration = Duration::from_secs(2);

pub struct Generator {
    pub template: String,
    pub timeout: Duration,
    /// Whether a saved point is reused without seeing that the command still prints its table.
    pub trust_saved: bool,
    pub program: Program,
}

/// Each placeholder, and its value at `request`.
pub fn placeholders(request: &Request) -> [(&'static str, Option<u64>); 5] {
    [
        ("{N}", request.servers.map(u64::from)),
        ("{K}", request.messages.map(u64::from)),
        ("{M}", request.side_information.map(u64::from)),
        ("{L}", request.subpackets.map(u64::from)),
        ("{q}", request.field.map(|field| field.order())),
    ]
}

/// The table, nothing if the command declines, or what went wrong.
pub fn table(
    Generator { template, timeout, program, .. }: &Generator,
    request: &Request,
    budget: &Budget,
) -> Result<Option<Vec<u8>>, String> {
    let known = placeholders(request).into_iter().filter_map(|(name, value)| Some((name, value?)));
    let line = known
        .fold(template.to_owned(), |line, (name, value)| line.replace(name, &value.to_string()));
    let started = Instant::now();
    let mut job = Job::start(&line, program)
        .map_err(|error| format!("the command did not start: {error}"))?;
    let output = in_background(job.child.stdout.take(), read_limited);
    let complaints = in_background(job.child.stderr.take(), tail);
    let ended = job.finish(|| started.elapsed() < *timeout && budget.proceed().is_ok());

    let said = complaints.recv_timeout(GRACE).unwrap_or_default();
    let failure = |what: String| if said.is_empty() { what } else { format!("{what}: {said}") };
    let status = ended
        .map_err(|error| failure(format!("the command was lost: {error}")))?
        .ok_or_else(|| {
            failure(format!("the command timed out after {} s (--timeout)", timeout.as_secs_f64()))
        })?;
    let output =
        output.recv_timeout(GRACE).unwrap_or_else(|_| Err(io::Error::other("it was left open")));
    match (status.code(), output) {
        (Some(DECLINE), _) => Ok(None),
        (_, Err(error)) => Err(format!("cannot read the command's output: {error}")),
        (Some(0), Ok(bytes)) => Ok(Some(bytes)),
        _ => Err(failure(format!("the command failed ({status})"))),
    }
}

fn in_background<P: Send + 'static, T: Send + 'static>(
    pipe: Option<P>,
    read: fn(P) -> T,
) -> mpsc::Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || pipe.map(|pipe| sender.send(read(pipe)).is_ok()));
    receiver
}

/// The last lines, on one line.
fn tail(mut pipe: impl Read) -> String {
    let (mut kept, mut buffer) = (Vec::new(), [0; 4096]);
    while let Ok(filled @ 1..) = pipe.read(&mut buffer) {
        kept.extend(&buffer[..filled]);
        kept.drain(..kept.len().saturating_sub(TAIL_BYTES));
    }
    let text = String::from_utf8_lossy(&kept);
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.tail(TAIL_LINES).join(" / ").replace(char::is_control, " ")
}
