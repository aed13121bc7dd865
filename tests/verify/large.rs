//! Tables of many rows, which are read in batches, and jobs that are past a limit.

use std::sync::Mutex;

use itertools::Itertools;
use pircheck_scheme::table::{Settings, Table};
use pircheck_scheme::{Budget, Error, Limits, Question};
use pircheck_verify::{Engine, check};

use crate::support::command::Desk;
use crate::support::{assert_has, notes_on, read, refusal, verify_on, wang};

const MESSAGES: u32 = 9;
const SUBSETS: u32 = 1 << MESSAGES;

fn sum_of(subset: u32) -> String {
    let terms = (1..=MESSAGES).filter(|message| subset >> (message - 1) & 1 == 1);
    Some(terms.map(|message| format!("X{message}.1")).join("+"))
        .filter(|sum| !sum.is_empty())
        .unwrap_or("0".into())
}

/// Chor's scheme, with all its 4,608 rows written out.
fn chor() -> Vec<String> {
    let rows = (1..=MESSAGES).cartesian_product(0..SUBSETS).map(|(demand, subset)| {
        format!("{demand},1/{SUBSETS},{},{}", sum_of(subset), sum_of(subset ^ 1 << (demand - 1)))
    });
    [format!("# pircheck: K={MESSAGES} L=1"), "W,p,Q1,Q2".into()].into_iter().chain(rows).collect()
}

fn with_last_line(line: &str) -> String {
    let mut lines = chor();
    *lines.last_mut().unwrap() = line.into();
    lines.join("\n")
}

#[test]
fn every_row_of_a_long_table_is_read_as_it_stands() {
    let lines = chor();
    let scheme = read(lines.join("\n"));
    assert_eq!(scheme.rows().len(), lines.len() - 2);
    for row in scheme.rows() {
        let written =
            format!("{},{},{}", row.pair.demand(), row.probability, row.queries.iter().format(","));
        assert_eq!(written, lines[row.line.unwrap() - 1]);
    }
    let report = verify_on(Engine::Exhaustive, &scheme);
    assert_eq!((report.holds(), report.rate.to_string()), (true, "256/511".into()));
}

#[test]
fn the_last_row_of_a_long_table_counts_like_any_other() {
    let (all, others) = (sum_of(SUBSETS - 1), sum_of(SUBSETS / 2 - 1));
    let verdicts = |line: String| {
        let report = verify_on(Engine::Exhaustive, &read(with_last_line(&line)));
        (
            report.private(),
            report.undecodable.and_then(|row| row.probability).map(|share| share.to_string()),
        )
    };
    let respelled = all.split('+').rev().join(" + ");
    assert_eq!(verdicts(format!("9,1/512,{respelled},{others}")), (true, None));
    assert_eq!(verdicts(format!("9,1/512,{others},{all}")), (false, None));
    assert_eq!(verdicts(format!("9,1/512,{all},{all}")), (false, Some("1/4608".into())));
    assert_has(&refusal(with_last_line("9,1/512,X10.1,0")), &["line 4610", "no message 10"]);
    assert_eq!(notes_on(with_last_line("9,1/512,X9.1+X1.1+X1.1,0")), ["4610 cancelled"]);
}

#[test]
fn reading_stops_at_the_limit_of_memory_and_gives_no_part_of_a_table() {
    // Its first rows alone would be a private table.
    let text =
        format!("# pircheck: K=2 L=1\nW,weight,Q1\n1,1,a|b\n{}2,1,b\n", "2,1,a|b\n".repeat(3000));
    let outcomes = (1..=60).map(|tens| {
        let mut limits = Limits::default();
        limits.memory = tens * 10_000;
        match Table::read_within("t", text.as_bytes(), &Settings::default(), &Budget::new(limits)) {
            Ok(table) => Some(table.rows().len()),
            Err(Error::PastLimit(limit)) if limit.job == "reading the table" => None,
            Err(error) => panic!("{error}"),
        }
    });
    assert_eq!(outcomes.dedup().collect_vec(), [None, Some(3002)]);

    let desk = Desk::new();
    desk.write("t.csv", chor().join("\n"));
    for command in
        ["check t.csv", "check - < t.csv", "table t.csv", "optimize t.csv", "sweep t.csv --out s"]
    {
        desk.run(&format!("pircheck {command} --max-memory 100KiB"))
            .says(3, &["table's text", "--max-memory"]);
        desk.run(&format!("pircheck {command} --max-memory 600KiB"))
            .says(3, &["reading the table", "--max-memory"]);
    }
    assert_eq!(
        desk.run("pircheck check t.csv --max-memory 1KiB --json").exits(3).json()["status"],
        "undecided"
    );
    desk.run("pircheck check t.csv --max-memory 16MiB").exits(0);
}

/// The error of a job that is past `work` steps, and the most steps that any part of it spent.
fn stopped_by(table: &str, work: u64) -> (String, u64) {
    let most = Mutex::new(0);
    let listener = |spent: u64, _| {
        let mut most = most.lock().unwrap();
        *most = spent.max(*most);
    };
    let budget = Budget::default().with_work_at_most(work).metered_by(&listener);
    let error = check(&read(table), &Question::default(), Engine::Auto, &budget).unwrap_err();
    assert!(error.is_undecided());
    (error.to_string(), most.into_inner().unwrap())
}

#[test]
fn a_job_of_many_dear_rows_is_refused_from_a_sample() {
    // Each row decodes only by a map that depends on the draw, so its 100,002 draws must be listed.
    let rows = (1..=200).map(|factor| format!("1,1,{factor}*u1*X1")).join("\n");
    let settings = "# pircheck: K=1 L=1 q=100003 nonzero=u";
    let scheme = read(format!("{settings} download=rank\nW,weight,Q1\n{rows}"));
    let meter = pircheck_scheme::budget::Meter::new(
        &Budget::default().with_work_at_most(100_000_000),
        "the rate",
    );
    let error = pircheck_verify::measure_rate(&scheme, scheme.question(), &meter).unwrap_err();
    assert_has(&error.to_string(), &["measuring the download", "a sample"]);

    // A cycle of sums is far dearer to label than its terms suggest.
    let cycle = (1..=60).map(|at| format!("X{at}+X{}", at % 60 + 1)).join("|");
    let rows = format!("1,1,{cycle}\n").repeat(400);
    let (error, spent) = stopped_by(
        &format!("# pircheck: K=60 L=1 shuffle=messages\nW,weight,Q1\n{rows}"),
        50_000_000,
    );
    assert_has(&error, &["the orbit engine", "a sample"]);
    assert_eq!(spent, 0);
}

#[test]
fn one_dear_server_among_many_is_not_taken_for_all() {
    let cycle = (1..=60).map(|at| format!("X{at}+X{}", at % 60 + 1)).join("|");
    let (headings, empty) =
        ((1..=40).map(|server| format!("Q{server}")).join(","), ",0".repeat(39));
    let rows = format!("1,1,{cycle}{empty}\n").repeat(4);
    let scheme =
        read(format!("# pircheck: K=60 L=1 shuffle=messages\nW,weight,{headings}\n{rows}"));
    let budget = Budget::default().with_work_at_most(20_000_000);
    assert!(check(&scheme, &Question::default(), Engine::Orbits, &budget).unwrap().private());
}

#[test]
fn each_stage_of_a_long_job_reports_until_it_is_done() {
    let reports = Mutex::new(Vec::new());
    let listener = |done, total| reports.lock().unwrap().push((done, total));
    let budget = Budget::default().watched_by(&listener);
    let text = chor().join("\n");
    let table = Table::read_within("t", text.as_bytes(), &Settings::default(), &budget).unwrap();
    check(&table.into_scheme().unwrap(), &Question::default(), Engine::Auto, &budget).unwrap();
    let stages = reports
        .into_inner()
        .unwrap()
        .into_iter()
        .map(|(done, total)| (total, done))
        .into_group_map();
    // The bytes, each server under each demand, and the rows.
    assert_eq!(stages.keys().copied().sorted().collect_vec(), [18, 4608, text.len() as u64]);
    assert!(stages.iter().all(|(total, done)| done.len() > 1 && done.iter().max() == Some(total)));

    let spent = Mutex::new(Vec::new());
    let listener = |steps, limit| spent.lock().unwrap().push((steps, limit));
    check(
        &wang(3, 1000, 1),
        &Question::default(),
        Engine::Orbits,
        &Budget::default().metered_by(&listener),
    )
    .unwrap();
    assert!(
        spent
            .into_inner()
            .unwrap()
            .iter()
            .any(|&(steps, limit)| steps > 0 && limit == Limits::default().work)
    );
}
