//! A running `--command` on Unix: the sweep's side of its [`keeper`].

use std::io::{self, ErrorKind, Read};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use super::keeper;
use crate::Program;

/// How often a waiting job asks whether to go on.
const PAUSE: Duration = Duration::from_millis(20);

pub struct Job {
    /// The keeper.
    pub child: Child,
    socket: UnixStream,
}

impl Job {
    pub fn start(line: &str, program: &Program) -> io::Result<Self> {
        let (socket, keepers_socket) = UnixStream::pair()?;
        socket.set_read_timeout(Some(PAUSE))?;
        let mut keeper = Command::new(&program.executable);
        // An interpreter finds its libraries by its own name.
        if program.first_words.is_empty() {
            keeper.arg0("pircheck");
        }
        let child = keeper
            .args(&program.first_words)
            .args([keeper::FLAG, line])
            // Out of the sweep's group, it survives a kill of that whole group.
            .process_group(0)
            .stdin(OwnedFd::from(keepers_socket))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        Ok(Self { child, socket })
    }

    /// How the command ended, or nothing if it outlasted `may_wait`. Either way, all of it has been ended.
    pub fn finish(mut self, may_wait: impl Fn() -> bool) -> io::Result<Option<ExitStatus>> {
        let mut status = self.reported_status();
        while matches!(status, Ok(None)) && may_wait() {
            status = self.reported_status();
        }
        // This fails only if the keeper has left already.
        let _ = self.socket.shutdown(Shutdown::Write);
        self.child.wait()?;
        status
    }

    fn reported_status(&mut self) -> io::Result<Option<ExitStatus>> {
        let mut report = [0; size_of::<i32>()];
        match self.socket.read_exact(&mut report) {
            Ok(()) => Ok(Some(ExitStatus::from_raw(i32::from_ne_bytes(report)))),
            Err(error) => match error.kind() {
                ErrorKind::WouldBlock | ErrorKind::TimedOut => Ok(None),
                ErrorKind::UnexpectedEof => Err(io::Error::other("its keeper ended first")),
                _ => Err(error),
            },
        }
    }
}
