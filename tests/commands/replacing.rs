//! What becomes of links, modes and staged files when a command replaces a file.

use std::fs::File;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use crate::support::command::Desk;

/// Each command that writes, and a file that it writes.
const WRITERS: [(&str, &str); 6] = [
    ("optimize -N 2 -K 3 -M 1 --out o/f", "o/f"),
    ("optimize -N 2 -K 3 -M 1 --certificate o/f", "o/f"),
    ("compare -N 2 -K 3..4 -M 1 --plot o/f", "o/f"),
    ("retrieve chor --database db --want a --out o/f", "o/f"),
    ("sweep -N 2 -K 3 --shard 1/1 --out o", "o/shard.json"),
    ("merge shard --out o", "o/converse.csv"),
];

fn desk_for_writers() -> Desk {
    let desk = Desk::new();
    desk.write("db/a", "first");
    desk.write("db/b", "second");
    desk.run("mkdir o; pircheck sweep -N 2 -K 3 --shard 1/1 --out shard").exits(0);
    desk
}

#[test]
fn writing_goes_through_a_link_dangling_or_not() {
    for (command, output) in WRITERS {
        let desk = desk_for_writers();
        desk.run(&format!("ln -s ../next {output}; ln -s real next")).exits(0);
        for _ in ["dangling", "live"] {
            desk.run(&format!("pircheck {command}")).exits(0);
            assert!(desk.path(output).is_symlink() && desk.path("next").is_symlink(), "{command}");
            assert_ne!(desk.text("real"), "");
            desk.write("real", "");
        }
    }
    let desk = Desk::new();
    desk.run("ln -s later o; pircheck sweep -N 2 -K 3 --out o").exits(0);
    assert_eq!(desk.folder("later").len(), 3);
}

#[test]
fn a_path_that_leads_to_no_file_is_refused() {
    let desk = Desk::new();
    desk.run("ln -s loop loop; ln -s absent/f astray").exits(0);
    for (out, cause) in [
        ("loop", "cannot write loop"),
        ("astray", "no folder"),
        ("absent/../f", "no folder"),
        ("absent/", "not an ordinary file"),
        ("absent/.", "not an ordinary file"),
    ] {
        desk.run(&format!("pircheck optimize -N 2 -K 3 -M 1 --out {out}")).says(2, &[cause]);
    }
    assert!(desk.path("loop").is_symlink() && !desk.path("absent").exists());
}

#[test]
fn a_new_file_follows_the_umask_and_a_replaced_one_keeps_its_mode() {
    for (command, output) in WRITERS {
        let desk = desk_for_writers();
        let mode = || desk.path(output).metadata().unwrap().permissions().mode() & 0o777;
        desk.run(&format!("umask 027; pircheck {command}")).exits(0);
        assert_eq!(mode(), 0o640, "{command}");
        for (kept, umask) in [(0o775, "077"), (0o400, "000")] {
            desk.run(&format!("chmod {kept:o} {output}; umask {umask}; pircheck {command}"))
                .exits(0);
            assert_eq!(mode(), kept, "{command}");
        }
    }
}

#[test]
fn a_sweep_clears_a_staged_file_only_once_its_command_is_dead() {
    let desk = desk_for_writers();
    desk.run("mkfifo b").exits(0);
    let line = "exec pircheck retrieve wang -N 2 --database db --want a --have b --out o/f";
    let mut retrieval = desk.shell(line).stderr(Stdio::null()).spawn().unwrap();
    // This returns once the retrieval has staged its output, and waits for the bytes of `b`.
    let _pipe = File::options().write(true).open(desk.path("b")).unwrap();
    let staged_after_sweep = || {
        desk.run("pircheck sweep -N 2 -K 3 --out o").exits(0);
        desk.folder("o").iter().filter(|(name, _)| name.starts_with(".pircheck-new-")).count()
    };
    let while_alive = staged_after_sweep();
    retrieval.kill().unwrap();
    retrieval.wait().unwrap();
    assert_eq!((while_alive, staged_after_sweep()), (1, 0));
}
