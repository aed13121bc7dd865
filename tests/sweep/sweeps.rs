//! `pircheck sweep`: its reports, commands, kills and locks.

use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use crate::support::assert_has;
use crate::support::command::Desk;

#[test]
fn the_reports_have_their_documented_form() {
    let desk = Desk::new();
    let line = "pircheck sweep wang examples/wang-wrong-probabilities.csv -N 1,3 -K 3 --out o";
    desk.run(line).says(1, &["3 points: 2 verified, 1 violated, 0 undecided"]);
    let verification = "\
scheme,N,K,M,L,q,engine,status,private,recoverable,rate,rate_decimal,claimed_rate,r_star,converse
wang,3,3,1,2,2,exhaustive,verified,true,true,4/5,0.800000000000,4/5,3/4,refuted
wang,3,3,2,2,2,exhaustive,verified,true,true,1,1.000000000000,1,1,met
examples/wang-wrong-probabilities.csv,3,3,1,2,2,exhaustive,violated,false,true,3/4,0.750000000000,,3/4,not-applicable
";
    let violations = "\
scheme,N,K,M,L,q,kind,witness
examples/wang-wrong-probabilities.csv,3,3,1,2,2,leak,X1.1+X2.1 at server 1 has probability 1/18 if W=3 and 1/36 if W=1
";
    let converse = "scheme,N,K,M,L,q,rate,r_star,difference\nwang,3,3,1,2,2,4/5,3/4,1/20\n";
    let expected = [
        ("converse.csv", converse),
        ("verification.csv", verification),
        ("violations.csv", violations),
    ];
    let with_the_question = |text: &str| {
        let (header, rows) = text.split_once('\n').unwrap();
        let rows = rows.replace('\n', ",1,demand,1,,0,0,rank,,\n");
        format!(
            "{header},D,privacy,colluding,coalitions,silent,lying,download,database,secure\n{rows}"
        )
    };
    assert_eq!(
        desk.folder("o"),
        expected.map(|(name, text)| (name.into(), with_the_question(text)))
    );
}

#[test]
fn the_exit_code_shows_the_worst_point() {
    let desk = Desk::new();
    desk.run("pircheck sweep -N 2 -K 3,60 -M 1 --engine exhaustive --out o")
        .says(3, &["1 undecided", "--max-work"]);
    assert_has(&desk.text("o/verification.csv"), &["wang,2,60,1,1,2,,undecided,,,"]);
    desk.run("pircheck sweep -N 2..3 -K 3 -M 1 --colluding 3 --out o")
        .says(1, &["1 point: 0 verified"]);
    desk.run("pircheck sweep mds -K 2..4 --privacy demand-and-side --out o").says(0, &["6 points"]);
    desk.run("pircheck sweep examples/wang-table-2-as-printed.csv --out o")
        .says(1, &["undecodable", "line 4"]);
    desk.run("pircheck sweep -N 3 -K 3 --probabilities uniform --out o").says(0, &["2 verified"]);
    desk.run("pircheck sweep -N 2 -K 3..5 --probabilities 1/3,2/3 --out o")
        .says(1, &["5 points", "5 violated"]);
    for (arguments, code, cause) in [
        ("wang tian -N 2 -K 3 --probabilities uniform", 2, "name it alone"),
        ("-N 1 -K 3", 2, "N >= 2"),
        ("-K 3", 2, "needs -N"),
        ("-N 2 -K 5..3", 2, "empty"),
        ("-N 2 -K 2..4294967296", 2, "not a number"),
        ("-N 2..10000 -K 2..1000000", 3, "fixed limit"),
        ("--command 'echo {L}' -K 3", 2, "with -L"),
        ("--command 'exit 77' -K 3", 2, "declined every point"),
    ] {
        desk.run(&format!("pircheck sweep {arguments} --out p")).says(code, &[cause]);
        assert!(!desk.path("p/verification.csv").exists());
    }
}

#[test]
fn two_tables_that_print_under_one_name_are_both_checked() {
    let desk = Desk::new();
    desk.write("stdin", desk.text("examples/wang-wrong-probabilities.csv"));
    let line = "pircheck sweep - stdin --out o < examples/wang-table-1.csv";
    desk.run(line).says(1, &["2 points: 1 verified, 1 violated"]);
}

#[test]
fn a_command_may_decline_fail_hang_or_print_nonsense() {
    let desk = Desk::new();
    let script = "\
case $1 in
  3) exit 77;;
  4) echo 'no luck' >&2; exit 5;;
  5) (sleep 2; touch survived) & sleep 600;;
  6) echo nonsense;;
  7) pircheck table wang -N 2 -K 3 -M 1 --format csv;;
  *) pircheck table wang -N 2 -K $1 -M 1 --format csv;;
esac";
    desk.write("family.sh", script);
    let line =
        "pircheck sweep --command 'sh family.sh {K} # {other}' -K 2..8 --timeout 1.5 --out o";
    desk.run(line).says(2, &["6 points: 2 verified", "4 failed to run", "declined 1 point"]);
    let violations = desk.text("o/violations.csv");
    assert_has(&violations, &["no luck", "timed out", "no header row", "K"]);
    assert_eq!(violations.lines().count(), 5);
    assert_has(&desk.text("o/verification.csv"), &["# {other},2,8,1,1,2,"]);
    std::thread::sleep(Duration::from_secs(1));
    assert!(!desk.path("survived").exists());
}

#[test]
fn a_table_must_have_the_field_that_its_command_was_given() {
    let desk = Desk::new();
    desk.run("pircheck table wang -N 2 -K 3 -M 1 -q 3 --format csv > ternary.csv").exits(0);
    let sweep = |flags| desk.run(&format!("pircheck sweep -K 3 --out o {flags}"));
    sweep("--command 'cat ternary.csv # {q}'").says(2, &["1 failed to run"]);
    assert_has(&desk.text("o/violations.csv"), &["q=3", "which says 2"]);
    sweep("--command 'cat ternary.csv # {q}' -q 3").says(0, &["1 verified"]);
    sweep("--command 'cat ternary.csv'").says(0, &["1 verified"]);
    sweep("--command 'pircheck table wang -N 2 -K 3 -M 1 -q {q} --format csv'").exits(0);
}

/// A sweep of built-in points and then of a command, which stops at K = 6 until it may go on.
const SWEEP: &str = "pircheck sweep wang --command 'sh family.sh {K}' -N 2 -K 3..7 -M 1";

fn paused_sweep(desk: &Desk) -> Child {
    let script = "\
echo $1 >> calls
while [ $1 = 6 ] && [ -e hold ]; do touch paused; sleep 0.05; done
pircheck table wang -N 2 -K $1 -M 1 $(cat flags) --format csv";
    [("family.sh", script), ("flags", ""), ("hold", "")]
        .iter()
        .for_each(|(name, text)| desk.write(name, text));
    let child = desk.shell(&format!("exec {SWEEP} --out o")).stdout(Stdio::null()).spawn().unwrap();
    let started = Instant::now();
    while !desk.path("paused").exists() {
        assert!(started.elapsed() < Duration::from_secs(120));
        std::thread::sleep(Duration::from_millis(10));
    }
    child
}

fn killed_sweep(signal: &str) -> Desk {
    let desk = Desk::new();
    let mut child = paused_sweep(&desk);
    desk.run(&format!("kill -{signal} {}", child.id())).exits(0);
    assert!(!child.wait().unwrap().success());
    desk.run("rm hold calls; test ! -e o/verification.csv").exits(0);
    desk
}

#[test]
fn a_killed_sweep_goes_on_to_the_same_bytes() {
    for signal in ["KILL", "TERM"] {
        let desk = killed_sweep(signal);
        desk.run("printf '\\n0 {\"torn' >> o/.pircheck-journal; touch o/.pircheck-new-litter")
            .exits(0);
        desk.run(&format!("{SWEEP} --out o")).says(0, &["resumed, with 8 points"]);
        desk.run(&format!("{SWEEP} --out unbroken")).exits(0);
        assert_eq!(desk.folder("o"), desk.folder("unbroken"));
        assert_eq!(desk.folder("o").len(), 3);
        assert_eq!(desk.run(&format!("{SWEEP} --out o")).exits(0).err, "");
    }
}

#[test]
fn saved_points_serve_only_the_same_scheme_options_and_build() {
    let desk = killed_sweep("KILL");
    desk.run("for copy in options build edited trusted; do cp -R o $copy; done").exits(0);
    desk.run(&format!("{SWEEP} --trust-saved --out trusted")).exits(0);
    assert_eq!(desk.text("calls"), "6\n7\n");
    assert_eq!(
        desk.run(&format!("{SWEEP} --colluding 2 --out options")).says(1, &["0 verified"]).err,
        ""
    );
    desk.run("cp \"$(command -v pircheck)\" . && echo >> pircheck").exits(0);
    assert_eq!(desk.run(&format!("./{SWEEP} --out build")).exits(0).err, "");
    desk.run("sed s/true/false/ o/.pircheck-journal > edited/.pircheck-journal").exits(0);
    assert_eq!(desk.run(&format!("{SWEEP} --out edited")).exits(0).err, "");

    desk.write("flags", "--probabilities uniform");
    desk.run(&format!("{SWEEP} --out o")).says(1, &["K=3 M=1 L=1: leak"]);
}

#[test]
fn two_sweeps_cannot_write_to_one_folder() {
    let desk = Desk::new();
    let mut first = paused_sweep(&desk);
    let second = desk.run("pircheck sweep -N 2 -K 3 --out o");
    desk.run("rm hold").exits(0);
    assert!(first.wait().unwrap().success());
    second.says(2, &["another sweep"]);
    assert_eq!(desk.text("o/verification.csv").lines().count(), 11);
}

#[test]
fn a_failed_write_leaves_the_old_reports_whole() {
    let desk = Desk::new();
    desk.run("pircheck sweep -N 2 -K 3 --out o").exits(0);
    let before = desk.folder("o");
    let reports = || {
        desk.folder("o")
            .into_iter()
            .filter(|(name, _)| name != ".pircheck-journal")
            .collect::<Vec<_>>()
    };
    // A limit on the size of files makes writes fail as a full disk does.
    desk.run("trap '' XFSZ; ulimit -f 1; pircheck sweep -N 2 -K 3..9 --out o")
        .says(2, &["cannot write"]);
    assert_eq!(reports(), before);
    desk.run("mv o/converse.csv kept; mkdir o/converse.csv; pircheck sweep -N 2 -K 4 --out o")
        .says(2, &["cannot write"]);
    desk.run("rmdir o/converse.csv; mv kept o/converse.csv").exits(0);
    assert_eq!(reports(), before);
    desk.run("pircheck sweep -N 2 -K 3 --out o/converse.csv/inner")
        .says(2, &["cannot write to the folder"]);
}

#[test]
fn the_job_array_is_merged_even_if_a_shard_finds_a_leak() {
    let desk = Desk::new();
    let job = desk.text("examples/sweep.sbatch");
    let leaky = "examples/leaky-two-messages.csv wang -N 2 -K 2..4";
    desk.write("sweep.sbatch", job.replace("wang -N 2..5 -K 2..9", leaky));
    // Like `sbatch --wait`, this fails if any task does.
    let sbatch = "sbatch() {
        failed=0
        for task in 1 2 3 4; do SLURM_ARRAY_TASK_ID=$task sh $2 > log || failed=1; done
        return $failed
    }";
    let usage = job.lines().find(|line| line.contains("pircheck merge")).unwrap();
    desk.run(&format!("{sbatch}\n{}", usage.trim_start_matches('#'))).says(1, &["1 violated"]);
    assert_has(&desk.text("results/violations.csv"), &["leaky-two-messages.csv"]);

    let gibibytes = |label| -> u32 {
        job.split_once(label).unwrap().1.split_once('G').unwrap().0.parse().unwrap()
    };
    assert!(gibibytes("#SBATCH --mem=") > gibibytes("MAX_MEMORY="));
}
