//! The protocol on real bytes, and `pircheck retrieve`.

use std::fs;

use itertools::Itertools;
use num_traits::ToPrimitive;
use pircheck_scheme::protocol::{
    Database, Error, Message, Randomness, answer, decode, make_queries,
};
use pircheck_scheme::{Field, Limits, Pair, Query, Rational, Request, Scheme};

use crate::support::command::Desk;
use crate::support::reference::{laws, view};
use crate::support::{built_in, case, read, wang, whole};

fn noise(length: usize, seed: usize) -> Vec<u8> {
    (0..length).map(|at| ((at + 7) * (at / 251 + 2 * seed + 3) % 257) as u8).collect()
}

fn awkward_files() -> Vec<Vec<u8>> {
    vec![noise(101, 1), Vec::new(), [noise(9, 2), vec![0; 40]].concat(), vec![0], noise(64, 3)]
}

fn fetch(
    scheme: &Scheme,
    pair: &Pair,
    queries: &[Query],
    files: &[Vec<u8>],
    copies: &[Vec<u8>],
) -> Result<Vec<u8>, Error> {
    let messages = files
        .iter()
        .take(scheme.parameters().messages as usize)
        .map(|file| Message::from_bytes(file));
    let database = Database::new(scheme.parameters(), messages.collect())?;
    let mut answers: Vec<_> = queries.iter().map(|query| answer(query, &database)).try_collect()?;
    let held = pair
        .side()
        .iter()
        .map(|&number| Message::from_bytes(&copies[number as usize - 1]))
        .collect_vec();
    let mut output = Vec::new();
    decode(database.layout(), pair, queries, &mut answers, &held, &mut output)?;
    Ok(output)
}

#[test]
fn every_outcome_of_small_schemes_decodes() {
    let files = awkward_files();
    let dependent = read("# pircheck: K=3 L=1 shuffle=messages\nW,S,p,Q1\n1,2,1,a+b|b+c|a+c\n");
    for scheme in [
        wang(3, 3, 1),
        wang(2, 5, 2),
        built_in(
            "wang",
            Request { subpackets: Some(2), field: Field::new(256).ok(), ..Request::new(4, 4, 1) },
        ),
        built_in("tian", Request::new(3, 3, 0)),
        built_in("sun-jafar", Request::new(2, 2, 0)),
        built_in("partition-and-code", Request::new(1, 5, 2)),
        dependent,
    ] {
        for row in scheme.expanded(&Limits::default()).unwrap().rows() {
            let fetched = fetch(&scheme, &row.pair, &row.queries, &files, &files).unwrap();
            assert_eq!(fetched, files[row.pair.demand() as usize - 1]);
        }
    }
}

#[test]
fn files_of_many_stripes_decode() {
    let files = [noise(1_200_001, 1), noise(524_264, 2), noise(300_000, 3)];
    for (scheme, seed) in
        [wang(3, 3, 1), built_in("kadhe", Request::new(2, 3, 1))].iter().cartesian_product(0..4)
    {
        let pair = Pair::new(1 + seed % 2, [3]);
        let queries = make_queries(scheme, &pair, &mut Randomness::seeded(seed.into())).unwrap();
        assert!(
            fetch(scheme, &pair, &queries, &files, &files).unwrap()
                == files[pair.demand() as usize - 1]
        );
    }
}

#[test]
fn a_stale_copy_never_gives_a_wrong_file() {
    let (scheme, files) = (wang(3, 3, 1), awkward_files());
    let pair = Pair::new(1, [3]);
    let flipped = (0..49)
        .map(|at| files[2].iter().enumerate().map(|(i, byte)| byte ^ u8::from(i == at)).collect());
    let mut detected = 0;
    for stale in
        flipped.chain([Vec::new(), files[0].clone(), files[2][..48].to_vec(), noise(500, 9)])
    {
        let copies = [files[0].clone(), files[1].clone(), stale];
        for outcome in scheme.outcomes(&pair, &Limits::default()).unwrap() {
            match fetch(&scheme, &pair, &outcome.queries, &files, &copies) {
                Ok(fetched) => assert_eq!(fetched, files[0]),
                Err(Error::Stale) => detected += 1,
                Err(error) => panic!("{error}"),
            }
        }
    }
    assert!(detected >= 53, "{detected}");
}

#[test]
fn seeded_samples_fit_the_exact_distribution() {
    let listed = read(case("mds-field-2.csv"));
    for (scheme, pair) in [
        (wang(3, 4, 1), Pair::new(3, [1])),
        (wang(2, 5, 2), Pair::new(2, [4, 5])),
        (
            read(
                "# pircheck: K=2 L=3 shuffle=messages+subpackets\nW,p,Q1\n1,1/3,a1|a2+b3\n1,2/3,a3\n",
            ),
            Pair::new(2, []),
        ),
        (listed, Pair::new(2, [1, 4])),
    ] {
        let law = &laws(&scheme)[&pair];
        let (draws, mut randomness) = (20_000, Randomness::seeded(1));
        let draw = |_| view(&scheme, &make_queries(&scheme, &pair, &mut randomness).unwrap());
        let counts = (0..draws).map(draw).counts();
        assert_eq!(counts.len(), law.len());
        let excess = |(outcome, &count): (_, &usize)| {
            let expected = law[outcome].to_f64().unwrap() * f64::from(draws);
            (count as f64 - expected).powi(2) / expected
        };
        let (chi_squared, freedom) =
            (counts.iter().map(excess).sum::<f64>(), law.len() as f64 - 1.0);
        assert!(
            chi_squared <= freedom + 4.0 * (2.0 * freedom).sqrt(),
            "{chi_squared} on {freedom}"
        );
    }
}

/// The limit that the manual states.
#[test]
fn two_retrievals_with_one_side_set_can_leak() {
    let scheme = wang(2, 3, 1);
    let query = pircheck_scheme::table::parse_query("X1+X2", scheme.parameters()).unwrap();
    let (laws, seen) = (laws(&scheme), view(&scheme, &[query]).remove(0));
    let twice = |demand| {
        let under = laws.iter().filter(|(pair, _)| pair.demand() == demand);
        let once = under.map(|(_, law)| {
            law.iter().filter(|(queries, _)| queries[0] == seen).map(|(_, p)| p).sum()
        });
        once.map(|p: Rational| &p * &p / whole(2)).sum::<Rational>().to_string()
    };
    assert_eq!([1, 3].map(twice), ["1/18", "1/36"]);
}

fn library() -> Desk {
    let desk = Desk::new();
    for (name, file) in ["a", "b", "c"].iter().zip(awkward_files()) {
        desk.write(&format!("db/{name}"), &file);
        desk.write(&format!("mine/{name}"), &file);
    }
    desk
}

#[test]
fn the_command_fetches_each_file_and_accounts_for_the_bytes() {
    let desk = library();
    for (scheme, (want, have)) in ["wang -N 3", "examples/wang-table-1.csv"]
        .iter()
        .cartesian_product([("a", "c"), ("b", "a"), ("c", "b")])
    {
        let line = format!(
            "pircheck retrieve {scheme} --database db --want {want} --have mine/{have} --out got --json"
        );
        let account = desk.run(&line).exits(0).json();
        assert_eq!(
            fs::read(desk.path("got")).unwrap(),
            fs::read(desk.path(&format!("db/{want}"))).unwrap()
        );
        let answered =
            account["queries"].as_array().unwrap().iter().filter(|query| *query != "0").count();
        assert_eq!(
            (&account["downloaded_bytes"], &account["expected_bytes"]),
            (&(63 * answered).into(), &"315/2".into())
        );
    }
    let line = "pircheck retrieve sun-jafar -N 2 --database db --want a --out got";
    let seeded = || desk.run(&format!("{line} --seed 5")).says(0, &["no privacy", "saw"]).out;
    assert_eq!(seeded(), seeded());
    assert_ne!(desk.run(line).out, desk.run(line).out);
}

#[test]
fn a_refusal_leaves_the_output_as_it_was() {
    let desk = library();
    desk.write("stale/c", "older");
    desk.write("out/got", "precious");
    desk.write("lost.csv", "# pircheck: K=3 L=1 shuffle=messages\nW,S,p,Q1\n1,2,1,a+b+c\n");
    for (arguments, code, cause) in [
        ("wang -N 2 --want a --have mine/b --have stale/c", 2, "stale"),
        ("wang -N 3 -q 3 --want a --have mine/b", 2, "power of 2"),
        ("wang -N 3 -K 4 --want a --have mine/b", 2, "db has 3 files"),
        ("wang -N 3 -M 1 --want a", 2, "--have gives 0 files"),
        ("examples/sun-jafar-2-2.csv --want a", 2, "db has 3 files"),
        ("wang -N 3 --want z", 2, "it has a, b, c"),
        ("wang -N 3 --want a --have mine/a", 2, "already have"),
        ("wang -N 3 --want a --have mine/b --have db/b", 2, "twice"),
        ("wang -N 3 --want a --have absent/b", 2, "cannot read absent/b"),
        ("lost.csv --want a --have mine/b", 1, "not recoverable"),
    ] {
        desk.run(&format!("pircheck retrieve {arguments} --database db --out out/got"))
            .says(code, &[cause]);
        assert_eq!(desk.folder("out"), [("got".into(), "precious".into())]);
    }
    desk.run("pircheck retrieve chor --database db --want a --out db/b").says(2, &["overwritten"]);
    let leaky = "pircheck retrieve examples/wang-wrong-probabilities.csv --database db --want a --have mine/b --out x";
    desk.run(leaky).says(0, &["NOT private"]);
    desk.run("pircheck retrieve chor --database db --want a --out x --claimed-rate 1")
        .says(0, &["NOT at the claimed"]);
    desk.run("pircheck retrieve chor --database db --want a --out -").says(2, &["must be a file"]);
}

#[test]
fn the_json_warns_of_whatever_spoils_privacy() {
    let desk = library();
    let seeded = "--seed is for demonstrations: it gives no privacy";
    let leaky = "this scheme is NOT private; `pircheck check` shows why";
    for (arguments, private, draw_private, warnings) in [
        ("wang -N 3", true, true, &[][..]),
        ("wang -N 3 --seed 1", true, false, &[seeded]),
        ("examples/wang-wrong-probabilities.csv", false, true, &[leaky]),
        ("examples/wang-wrong-probabilities.csv --seed 1", false, false, &[seeded, leaky]),
    ] {
        let files = "--database db --want a --have mine/b --out got";
        let account = desk.run(&format!("pircheck retrieve {arguments} {files} --json")).json();
        assert_eq!(account["private"], private);
        assert_eq!(account["draw_private"], draw_private);
        assert_eq!(account["warnings"], serde_json::json!(warnings));
    }
}
