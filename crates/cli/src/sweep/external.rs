//! Runs the user's `--command` at one point, and takes the table that it prints.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use itertools::Itertools;
use pircheck_scheme::Request;

use crate::files::read_limited;

/// The exit code with which a command declines a point. Automake uses it for a skipped test.
pub const DECLINE: i32 = 77;
/// How much of the end of standard error is kept, in bytes and then in lines.
const TAIL_BYTES: usize = 2000;
const TAIL_LINES: usize = 3;
/// How long a finished command's output may stay open.
const GRACE: Duration = Duration::from_secs(2);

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
    template: &str,
    request: &Request,
    timeout: Duration,
) -> Result<Option<Vec<u8>>, String> {
    let known = placeholders(request).into_iter().filter_map(|(name, value)| Some((name, value?)));
    let line = known
        .fold(template.to_owned(), |line, (name, value)| line.replace(name, &value.to_string()));
    let mut command = group::shell(&line);
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = group::start(&mut command)
        .map_err(|error| format!("the command did not start: {error}"))?;
    let output = in_background(child.stdout.take(), read_limited);
    let complaints = in_background(child.stderr.take(), tail);
    let ended = wait(&mut child, timeout);
    group::end(&mut child);

    let said = complaints.recv_timeout(GRACE).unwrap_or_default();
    let failure = |what: String| if said.is_empty() { what } else { format!("{what}: {said}") };
    let status =
        ended.map_err(|error| format!("the command was lost: {error}"))?.ok_or_else(|| {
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

fn wait(child: &mut Child, timeout: Duration) -> io::Result<Option<ExitStatus>> {
    let started = Instant::now();
    loop {
        let status = child.try_wait()?;
        if status.is_some() || started.elapsed() >= timeout {
            return Ok(status);
        }
        thread::sleep(
            (started.elapsed() / 10).clamp(Duration::from_micros(200), Duration::from_millis(20)),
        );
    }
}

/// A command has a process group of its own, so that all that it started can be ended with it.
#[cfg(unix)]
mod group {
    use std::os::unix::process::CommandExt;
    use std::sync::{Mutex, MutexGuard, Once, PoisonError};

    use rustix::process::{Pid, Signal, kill_process_group};
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    use super::{Child, Command, io, thread};

    fn running() -> MutexGuard<'static, Option<Pid>> {
        static RUNNING: Mutex<Option<Pid>> = Mutex::new(None);
        RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn kill(running: &mut Option<Pid>) {
        if let Some(group) = running.take() {
            // It fails only if they have all ended already.
            let _ = kill_process_group(group, Signal::KILL);
        }
    }

    pub fn shell(line: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", line]).process_group(0);
        command
    }

    pub fn start(command: &mut Command) -> io::Result<Child> {
        // Ctrl-C does not reach another group, so it is passed on.
        static WATCH: Once = Once::new();
        WATCH.call_once(|| {
            let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) else { return };
            thread::spawn(move || {
                for signal in signals.forever() {
                    let mut running = running();
                    kill(&mut running);
                    let _ = emulate_default_handler(signal);
                }
            });
        });
        let mut running = running();
        let child = command.spawn()?;
        *running = Some(Pid::from_child(&child));
        Ok(child)
    }

    pub fn end(child: &mut Child) {
        kill(&mut running());
        let _ = child.kill().and_then(|()| child.wait());
    }
}

#[cfg(not(unix))]
mod group {
    use super::{Child, Command, io};

    pub fn shell(line: &str) -> Command {
        let mut command = Command::new("cmd");
        command.args(["/C", line]);
        command
    }

    pub fn start(command: &mut Command) -> io::Result<Child> {
        command.spawn()
    }

    pub fn end(child: &mut Child) {
        let _ = child.kill().and_then(|()| child.wait());
    }
}
