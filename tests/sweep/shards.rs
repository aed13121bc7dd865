//! `sweep --shard` and `merge`.

use crate::support::command::Desk;

const SWEEP: &str = "pircheck sweep wang examples/leaky-two-messages.csv -N 2..3 -K 2..5";

fn sharded(count: u32) -> Desk {
    let desk = Desk::new();
    for index in 1..=count {
        assert!(desk.run(&format!("{SWEEP} --shard {index}/{count} --out s{index}")).code <= 1);
    }
    desk
}

#[test]
fn merged_shards_are_the_bytes_of_a_single_run() {
    for count in [1, 3, 25] {
        let desk = sharded(count);
        let single = desk.run(&format!("{SWEEP} --out o")).exits(1);
        let expected = desk.folder("o");
        assert_eq!(
            desk.run("rm -r o; pircheck merge $(ls -dr s*) --out o").exits(1).out,
            single.out
        );
        assert_eq!(desk.folder("o"), expected);
    }
}

#[test]
fn wrong_shards_are_refused_by_name() {
    let desk = sharded(3);
    let others = format!(
        "{SWEEP} --shard 3/4 --out quarter; {SWEEP} --shard 3/3 --colluding 2 --out colluding; {SWEEP} --out whole
         {SWEEP},6 --shard 3/3 --out wider; for copy in again edited torn running forged; do cp -R s3 $copy; done
         echo >> edited/verification.csv; echo '{{' > torn/shard.json; touch running/.pircheck-journal
         sed s/true/false/ s3/shard.json > forged/shard.json"
    );
    desk.run(&others).exits(0);
    for (last, parts) in [
        ("", &["missing", "3/3"][..]),
        ("s3 again", &["repeated", "s3", "again"]),
        ("quarter", &["quarter", "3/4"]),
        ("colluding", &["colluding", "different sweeps"]),
        ("wider", &["wider", "different sweeps"]),
        ("whole", &["whole is not a shard"]),
        ("edited", &["verification.csv in edited"]),
        ("torn", &["torn/shard.json is damaged"]),
        ("forged", &["forged/shard.json is damaged"]),
        ("running", &["running has not finished"]),
        ("absent", &["no folder absent"]),
    ] {
        desk.run(&format!("pircheck merge s1 s2 {last} --out o")).says(2, parts);
        assert!(!desk.path("o").exists());
    }
    let half = "pircheck sweep -N 2 -K 3..4 --shard";
    desk.run(&format!("{half} 1/2 --out own; {half} 2/2 --probabilities uniform --out replaced"));
    desk.run("pircheck merge own replaced --out o").says(2, &["different sweeps"]);
    desk.run("pircheck merge s1 s2 s3 --out s1").says(2, &["overwritten"]);
    for shard in ["0/3", "4/3", "1/0", "2"] {
        desk.run(&format!("{SWEEP} --shard {shard} --out o")).says(2, &["count from 1"]);
    }
}

#[test]
fn one_dear_point_gets_a_shard_to_itself() {
    let desk = Desk::new();
    desk.run("pircheck sweep -N 4 -K 3..6,10 -M 2 --engine exhaustive --shard 1/2 --out o")
        .says(0, &["1 point:"]);
    assert!(desk.text("o/verification.csv").contains("wang,4,10,"));
}
