//! A running `--command` on Windows, where only the shell itself is ended.

use std::io;
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

const PAUSE: Duration = Duration::from_millis(5);

pub struct Job {
    shell: Child,
    timeout: Duration,
}

impl Job {
    pub fn start(line: &str, timeout: Duration) -> io::Result<Self> {
        let mut shell = Command::new("cmd");
        shell.args(["/C", line]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Ok(Self { shell: shell.spawn()?, timeout })
    }

    pub fn take_pipes(&mut self) -> (Option<ChildStdout>, Option<ChildStderr>) {
        (self.shell.stdout.take(), self.shell.stderr.take())
    }

    /// How the command ended, or nothing if it timed out.
    pub fn finish(mut self) -> io::Result<Option<ExitStatus>> {
        let started = Instant::now();
        while started.elapsed() < self.timeout {
            if let Some(status) = self.shell.try_wait()? {
                return Ok(Some(status));
            }
            thread::sleep(PAUSE);
        }
        self.shell.kill().and_then(|()| self.shell.wait()).map(|_| None)
    }
}
