//! What both kinds of certificate share.

use pircheck_scheme::table::read_number;
use pircheck_scheme::{Error, Rational};

/// The version of both kinds.
pub const FORMAT: u32 = 1;

/// Reads a number that may be negative.
pub fn signed(text: &str) -> Result<Rational, Error> {
    text.strip_prefix('-').map_or_else(|| read_number(text), |size| Ok(-read_number(size)?))
}
