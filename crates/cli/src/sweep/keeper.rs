//! The process that stands between a sweep and one run of its `--command`, and ends all of that run.
//!
//! Its standard input is a socket to the sweep. It sends the command's wait status there, and takes
//! the socket's closing as the order to stop. The system closes it however the sweep ends, so the
//! sweep needs no signal handlers. A keeper starts with no children, unlike a sweep that a shell
//! has `exec`ed, so every child that it finds is the command's.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitOptions, kill_process_group, wait};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

/// The first argument of a keeper. It is no part of the public command line.
pub const FLAG: &str = "--keep-sweep-command";

pub fn run(line: &OsStr) -> io::Result<()> {
    let mut sweep = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let (sender, closed) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        sender.send(())
    })?;
    orphans::adopt();
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(line).stdin(Stdio::null()).process_group(0);
    let shell = Pid::from_child(&shell.spawn()?);
    // `pkill pircheck` must not stop the keeper before its work. This follows the start of the
    // shell, which so inherits whatever the sweep ignores, as under `nohup`.
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
        let _ = signal_hook::flag::register(signal, Arc::default());
    }

    let status = wait_for(shell, &closed);
    // It fails only if none is left that may be ended.
    let _ = kill_process_group(shell, Signal::KILL);
    orphans::end_all();
    status?.map_or(Ok(()), |status| sweep.write_all(&status.to_ne_bytes()))
}

/// The shell's wait status, or nothing if the socket closed first. Orphans are reaped on the way.
fn wait_for(shell: Pid, closed: &mpsc::Receiver<()>) -> io::Result<Option<i32>> {
    let started = Instant::now();
    loop {
        while let Some((child, status)) = wait(WaitOptions::NOHANG)? {
            if child == shell {
                return Ok(Some(status.as_raw()));
            }
        }
        let pause =
            (started.elapsed() / 10).clamp(Duration::from_micros(200), Duration::from_millis(20));
        if closed.recv_timeout(pause).is_ok() {
            return Ok(None);
        }
    }
}

/// Processes that have left the shell's group, as under `timeout` or `setsid`.
#[cfg(target_os = "linux")]
mod orphans {
    use std::fs;

    use rustix::process::{
        Pid, Signal, WaitId, WaitIdOptions, WaitOptions, getpid, kill_process, set_child_subreaper,
        waitid, waitpid,
    };

    /// Makes each descendant a child of this process when its parent ends.
    pub fn adopt() {
        // Where a sandbox refuses this, the shell's group is still ended.
        let _ = set_child_subreaper(Some(getpid()));
    }

    /// Ends one generation after another. A child's id is not reused until it is reaped here, so
    /// no other process can be hit.
    pub fn end_all() {
        while has_child(WaitId::All) {
            let children = all_processes().filter(|&process| has_child(WaitId::Pid(process)));
            let killed: Vec<Pid> =
                children.filter(|&child| kill_process(child, Signal::KILL).is_ok()).collect();
            if killed.is_empty() {
                // The rest run as another user.
                return;
            }
            for child in killed {
                let _ = waitpid(Some(child), WaitOptions::empty());
            }
        }
    }

    /// Asks the kernel, without waiting or reaping.
    fn has_child(among: WaitId) -> bool {
        waitid(among, WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT).is_ok()
    }

    fn all_processes() -> impl Iterator<Item = Pid> {
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        entries.filter_map(|entry| Pid::from_raw(entry.file_name().to_str()?.parse().ok()?))
    }
}

#[cfg(not(target_os = "linux"))]
mod orphans {
    pub fn adopt() {}

    pub fn end_all() {}
}
