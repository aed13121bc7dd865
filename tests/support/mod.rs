//! What the tests share.

pub mod command;
pub mod random;
pub mod random_tables;
pub mod reference;

use std::path::{Path, PathBuf};

use pircheck_scheme::table::{Settings, Table, parse_number, to_csv};
use pircheck_scheme::{Error, Limits, Rational, Request, Scheme, catalogue};
use pircheck_verify::{Engine, Options, Privacy, Report, verify};

pub const ENGINES: [Engine; 2] = [Engine::Exhaustive, Engine::Orbits];

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn case(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/cases").join(name)).unwrap()
}

pub fn number(text: &str) -> Rational {
    parse_number(text).unwrap()
}

pub fn whole(n: usize) -> Rational {
    Rational::from_integer(n.into())
}

pub fn read_table(text: impl AsRef<[u8]>) -> Result<Table, Error> {
    Table::read("t.csv", text.as_ref(), &Settings::default())
}

#[track_caller]
pub fn read(text: impl AsRef<[u8]>) -> Scheme {
    read_table(text).and_then(Table::into_scheme).unwrap_or_else(|error| panic!("{error}"))
}

/// The error that a table gets.
#[track_caller]
pub fn refusal(text: impl AsRef<[u8]>) -> String {
    read_table(text)
        .and_then(Table::into_scheme)
        .map(|scheme| to_csv(&scheme))
        .unwrap_err()
        .to_string()
}

/// A table's rows as they are read, without the settings and the header.
#[track_caller]
pub fn rows_of(text: impl AsRef<[u8]>) -> String {
    to_csv(&read(text)).lines().skip(2).collect::<Vec<_>>().join("\n")
}

/// The line and kind of each note on a table.
pub fn notes_on(text: impl AsRef<[u8]>) -> Vec<String> {
    read(text).notes().iter().map(|note| format!("{} {}", note.line, note.kind)).collect()
}

pub fn built_in(name: &str, request: Request) -> Scheme {
    catalogue::find(name).unwrap().at(&request).unwrap().build(&Limits::default()).unwrap()
}

pub fn wang(servers: u32, messages: u32, side_information: u32) -> Scheme {
    built_in("wang", Request::new(servers, messages, side_information))
}

pub fn options(engine: Engine, privacy: Privacy, colluding: u32) -> Options {
    let mut options = Options::default();
    (options.engine, options.privacy, options.colluding) = (engine, privacy, colluding);
    options
}

pub fn verify_on(engine: Engine, scheme: &Scheme) -> Report {
    verify(scheme, &options(engine, Privacy::Demand, 1)).unwrap()
}

/// The scheme with `amount` moved from one row to another.
pub fn shifted(scheme: &Scheme, from: usize, to: usize, amount: &Rational) -> Scheme {
    let mut rows = scheme.rows().to_vec();
    rows[from].probability -= amount;
    rows[to].probability += amount;
    Scheme::new(*scheme.parameters(), scheme.shuffles(), rows).unwrap()
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
