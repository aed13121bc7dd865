//! A running `--command` on Windows, where only the shell itself is ended.

use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;
use std::{io, thread};

const PAUSE: Duration = Duration::from_millis(5);

pub struct Job {
    /// The shell.
    pub child: Child,
}

impl Job {
    pub fn start(line: &str, _: &crate::Program) -> io::Result<Self> {
        let mut shell = Command::new("cmd");
        shell.args(["/C", line]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Ok(Self { child: shell.spawn()? })
    }

    /// How the command ended, or nothing if it outlasted `may_wait`.
    pub fn finish(mut self, may_wait: impl Fn() -> bool) -> io::Result<Option<ExitStatus>> {
        while may_wait() {
            if let Some(status) = self.child.try_wait()? {
                return Ok(Some(status));
            }
            thread::sleep(PAUSE);
        }
        self.child.kill().and_then(|()| self.child.wait()).map(|_| None)
    }
}
