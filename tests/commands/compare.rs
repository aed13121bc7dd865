//! `pircheck compare`.

use itertools::Itertools;
use num_traits::ToPrimitive;
use pircheck_scheme::bounds::r_star;

use crate::support::assert_has;
use crate::support::command::Desk;

#[test]
fn rates_stand_beside_the_bounds() {
    let line = "pircheck compare wang kadhe tian examples/wang-wrong-probabilities.csv -N 3 -K 3 -M 1 --format csv";
    let expected = "\
scheme,N,K,M,L,rate,rate_decimal,verdict,r_star,capacity,private_side_capacity,upper_bound
wang,3,3,1,2,4/5,0.800000000000,verified: refutes R*,3/4,9/13,3/4,4/5
kadhe,3,3,1,9,3/4,0.750000000000,verified,3/4,9/13,3/4,4/5
tian,3,3,1,2,9/13,0.692307692308,verified,3/4,9/13,3/4,4/5
examples/wang-wrong-probabilities.csv,3,3,1,2,3/4,0.750000000000,NOT private,3/4,9/13,3/4,4/5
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
        &[
            "Number of messages, K",
            ">Rate<",
            ">wang<",
            "R*",
            "proven upper bound",
            "not verified",
            "N = 2, M = 1",
        ],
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

/// The corners of the grey line, in pixels.
fn staircase(svg: &str) -> Vec<(f64, f64)> {
    let line = svg.lines().find(|line| line.contains("#b4b4b4")).unwrap();
    let numbers = line.split('"').nth(1).unwrap().split(['M', 'L', ' ']).skip(1);
    numbers.map(|number| number.parse::<f64>().unwrap()).tuples().collect()
}

#[test]
fn the_staircase_is_right_between_the_values_given() {
    let desk = Desk::new();
    for (arguments, axis, fixed, values) in [
        ("kadhe -N 2 -K 3,9 -M 2 -L 1", 1, [2, 0, 2], 3..=9),
        ("wang -N 2,4,9 -K 4 -M 1 -L 1", 0, [0, 4, 1], 2..=9),
        ("wang -N 2 -K 12 -M 1,11", 2, [2, 12, 0], 1..=11),
        ("partition-and-code -N 1 -K 2,150 -M 1", 1, [1, 0, 1], 2..=150),
    ] {
        desk.run(&format!("pircheck compare {arguments} --max-work 1e8 --plot p.svg"));
        let corners = staircase(&desk.text("p.svg"));
        let rate = |value| {
            let mut size = fixed;
            size[axis] = value;
            r_star(size[0], size[1], size[2]).to_f64().unwrap()
        };
        let (low, high) = (*values.start(), *values.end());
        let (start, end) = (corners[0], corners[corners.len() - 1]);
        for value in values {
            let x = start.0 + (end.0 - start.0) * f64::from(value - low) / f64::from(high - low);
            let y =
                start.1 + (end.1 - start.1) * (rate(value) - rate(low)) / (rate(high) - rate(low));
            let strokes = corners.iter().tuple_windows();
            let over_x = strokes.filter(|(from, to)| from.0 - 0.2 <= x && x <= to.0 + 0.2);
            let top = over_x.map(|(from, to)| from.1.min(to.1)).fold(f64::INFINITY, f64::min);
            assert!((top - y).abs() < 0.2, "{arguments}: at {value}, {top} is not {y}");
        }
    }
}
