//! `pircheck compare`.

use crate::support::assert_has;
use crate::support::command::Desk;

#[test]
fn rates_stand_beside_the_bounds() {
    let line = "pircheck compare wang kadhe tian examples/wang-wrong-probabilities.csv -N 3 -K 3 -M 1 --format csv";
    let expected = "\
scheme,N,K,M,L,rate,rate_decimal,verdict,r_star,capacity,private_side_capacity
wang,3,3,1,2,4/5,0.800000000000,verified: refutes R*,3/4,9/13,3/4
kadhe,3,3,1,9,3/4,0.750000000000,verified,3/4,9/13,3/4
tian,3,3,1,2,9/13,0.692307692308,verified,3/4,9/13,3/4
examples/wang-wrong-probabilities.csv,3,3,1,2,3/4,0.750000000000,NOT private,3/4,9/13,3/4
";
    assert_eq!(Desk::new().run(line).exits(1).out, expected);
}

#[test]
fn a_formula_is_marked_as_not_verified_in_the_table_and_the_plot() {
    let desk = Desk::new();
    let run = desk.run("pircheck compare -N 2 -K 3,4,90 -M 1 --plot p.svg").exits(3);
    let marked: Vec<_> = run.out.lines().filter(|line| line.contains("not verified")).collect();
    assert!(
        marked.len() == 1 && marked[0].starts_with("kadhe") && marked[0].contains("35184372088832")
    );
    assert_has(
        &desk.text("p.svg"),
        &["Number of messages, K", ">Rate<", ">wang<", "R*", "not verified", "N = 2, M = 1"],
    );
}

#[test]
fn a_plot_takes_whichever_one_parameter_varies() {
    let desk = Desk::new();
    desk.run("pircheck compare wang -N 2..4 -K 5 -M 1 --plot p.svg").exits(0);
    assert_has(&desk.text("p.svg"), &["Number of servers, N"]);
    desk.run("pircheck compare -N 2..3 -K 3..4 -M 1 --plot q.svg").says(2, &["N and K do"]);
    desk.run("pircheck compare -N 2 -K 3 -M 1 --plot q.svg").says(2, &["none does"]);
    desk.run("pircheck compare -N 2 -K 3..4 -M 1 --plot q.pdf").says(2, &["writes SVG"]);
    desk.run("pircheck compare -N 2 -K 3..4 -M 1 --plot no/q.svg").says(2, &["no folder no"]);
    assert!(!desk.path("q.svg").exists());
}

#[test]
fn a_table_keeps_its_own_size_or_takes_the_only_one_given() {
    let desk = Desk::new();
    desk.run("pircheck compare examples/wang-table-1.csv -K 4..9")
        .says(0, &["4/5", "outside the grid"]);
    let bare = "sed 1,2d examples/wang-table-1.csv | pircheck compare - -K 3 -L 2 --shuffle servers+messages";
    assert_eq!(desk.run(bare).says(0, &["4/5"]).err, "");
}

#[test]
fn names_stay_text() {
    let desk = Desk::new();
    let name = r"=1+\input{x}_<&>%.csv";
    desk.write(name, desk.text("examples/wang-table-1.csv"));
    let compare = |flags: &str| {
        desk.run(&format!("pircheck compare '{name}' wang -N 3 -K 3..4 -M 1 {flags}"))
    };
    compare("--format csv").says(0, &[&format!("\n'{name},")]);
    compare("--format latex")
        .says(0, &[r"=1+\textbackslash{}input\{x\}\_\textless{}\&\textgreater{}\%.csv"]);
    desk.run("cp examples/wang-table-1.csv 'a;@b.csv'; pircheck compare 'a;@b.csv' --format csv")
        .says(0, &["\na;'@b.csv,"]);
    compare("--plot p.svg").exits(0);
    assert_has(&desk.text("p.svg"), &["_&lt;&amp;&gt;%"]);
    desk.run(&format!("pircheck sweep '{name}' --out o")).exits(0);
    assert_has(&desk.text("o/converse.csv"), &[&format!("\n'{name},")]);
}
