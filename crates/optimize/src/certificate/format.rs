//! What all kinds of certificate share.

use pircheck_scheme::table::{Settings, Table, read_number};
use pircheck_scheme::{Error, Rational};

/// The version of each kind.
pub const FORMAT: u32 = 1;

/// Reads a number that may be negative.
pub fn signed(text: &str) -> Result<Rational, Error> {
    text.strip_prefix('-').map_or_else(|| read_number(text), |size| Ok(-read_number(size)?))
}

pub fn read_table(name: &str, lines: &[String]) -> Result<Table, Error> {
    Table::read(name, lines.join("\n").as_bytes(), &Settings::default())
        .map_err(undecided_at_a_limit)
}

/// A number too long to read may still be right, so it must not make a certificate false.
pub fn undecided_at_a_limit(error: Error) -> Error {
    match error {
        Error::Table(found) if found.are_all_limits() => Error::TooLarge(found.to_string()),
        other => other,
    }
}
