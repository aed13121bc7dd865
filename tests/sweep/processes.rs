//! Nothing that a sweep's `--command` starts outlives it, and nothing else is touched.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::support::command::Desk;

const TABLE: &str = "cat examples/wang-table-1.csv";
/// Ways to start `sleeper.sh` and wait: in the shell's group, in another, and in another session.
const LAUNCHES: [&str; 4] = [
    "sh sleeper.sh; true",
    "timeout 300 sh sleeper.sh; true",
    "setsid --wait timeout 300 sh sleeper.sh; true",
    "(setsid sh sleeper.sh &); sleep 300",
];
const UNTIL_ASLEEP: &str = "until [ -e asleep ]; do sleep 0.01; done";

/// A desk with `sleeper.sh`, which ignores what it can and leaves its process id in `asleep`.
fn desk_with_sleeper() -> Desk {
    let desk = Desk::new();
    desk.write(
        "sleeper.sh",
        "trap '' HUP INT QUIT TERM; echo $$ > id; mv id asleep; exec sleep 300",
    );
    desk
}

fn sweep(command: &str) -> String {
    format!("pircheck sweep --command '{command}' -K 3 --out o")
}

/// Starts `line` in a process group of its own, as a terminal would.
fn start(desk: &Desk, line: &str) -> Child {
    let mut shell = desk.shell(&format!("ulimit -c 0; {line}"));
    shell.process_group(0).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

fn eventually(holds: impl Fn() -> bool) -> bool {
    let started = Instant::now();
    while !holds() && started.elapsed() < Duration::from_secs(30) {
        thread::sleep(Duration::from_millis(10));
    }
    holds()
}

fn is_asleep(desk: &Desk) -> bool {
    let stat = fs::read_to_string(format!("/proc/{}/stat", desk.text("asleep").trim()));
    stat.is_ok_and(|stat| !stat.contains(") Z "))
}

fn end_sleeper(desk: &Desk) {
    desk.run("kill -KILL $(cat asleep)");
}

#[track_caller]
fn assert_sleeper_ends(desk: &Desk, case: &str) {
    if !eventually(|| !is_asleep(desk)) {
        end_sleeper(desk);
        panic!("it outlived the sweep: {case}");
    }
}

#[test]
fn a_timeout_ends_all_of_a_command() {
    for launch in LAUNCHES {
        let desk = desk_with_sleeper();
        desk.run(&format!("{} --timeout 2", sweep(launch))).says(2, &["timed out"]);
        assert_sleeper_ends(&desk, launch);
    }
}

#[test]
fn a_command_that_succeeds_leaves_nothing_behind() {
    let desk = desk_with_sleeper();
    let run = desk.run(&sweep(&format!("setsid sh sleeper.sh & {UNTIL_ASLEEP}; {TABLE}")));
    assert_sleeper_ends(&desk, "a daemon");
    run.says(0, &["1 verified"]);
}

#[test]
fn any_end_of_the_sweep_ends_its_command() {
    // TERM and KILL to the group are also what `timeout` sends. These tests may themselves run with
    // the other signals ignored, so `env` restores them.
    for (signal, number) in [("HUP", 1), ("INT", 2), ("QUIT", 3), ("KILL", 9), ("TERM", 15)] {
        for (launch, group) in LAUNCHES.into_iter().zip(["", "-", "", "-"]) {
            let desk = desk_with_sleeper();
            let mut sweep = start(&desk, &format!("exec env --default-signal {}", sweep(launch)));
            assert!(eventually(|| desk.path("asleep").exists()));
            desk.run(&format!("kill -{signal} {group}{}", sweep.id())).exits(0);
            assert_eq!(sweep.wait().unwrap().signal(), Some(number));
            assert_sleeper_ends(&desk, &format!("{signal}, {launch}"));
        }
    }
}

#[test]
fn a_keeper_does_its_work_when_it_is_signalled_with_the_sweep() {
    let desk = desk_with_sleeper();
    let command = "echo $PPID > keeper; sleep 1; timeout 300 sh sleeper.sh; true";
    let mut sweep = start(&desk, &format!("exec {}", sweep(command)));
    assert!(eventually(|| desk.path("asleep").exists()));
    desk.run(&format!("kill -TERM $(cat keeper) {}", sweep.id()));
    sweep.wait().unwrap();
    assert_sleeper_ends(&desk, "both were signalled");
}

#[test]
fn an_ignored_signal_stays_ignored() {
    for (prefix, signal) in [("exec nohup", "HUP"), ("trap \"\" INT; exec", "INT")] {
        let desk = Desk::new();
        let command = format!(
            "touch started; until [ -e go ]; do sleep 0.01; done; kill -{signal} $$; {TABLE}"
        );
        let mut sweep = start(&desk, &format!("{prefix} {}", sweep(&command)));
        assert!(eventually(|| desk.path("started").exists()));
        desk.run(&format!("kill -{signal} {}; touch go", sweep.id())).exits(0);
        assert!(sweep.wait().unwrap().success(), "{signal}");
    }
}

#[test]
fn a_child_that_the_sweep_only_inherited_is_left_alone() {
    let desk = desk_with_sleeper();
    let line =
        format!("sh sleeper.sh & {UNTIL_ASLEEP}; exec {}", sweep(&format!("sleep 300 & {TABLE}")));
    let status = start(&desk, &line).wait().unwrap();
    assert!(is_asleep(&desk));
    end_sleeper(&desk);
    assert!(status.success());
}

#[test]
fn a_command_that_dies_of_a_signal_fails_only_its_point() {
    Desk::new().run(&sweep("kill -TERM 0")).says(2, &["1 failed to run", "SIGTERM"]);
}
