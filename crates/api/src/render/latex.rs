//! LaTeX that needs no package.

use itertools::Itertools;
use pircheck_scheme::{Query, Rational, Term};

use super::number::decimal;

/// Longer fractions would not fit a page.
const MAX_FRACTION_BITS: u64 = 100;

/// Any text, as text.
pub fn escape(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{character}"),
        _ => character.to_string(),
    });
    escaped.collect()
}

pub fn fraction(value: &Rational) -> String {
    if value.numer().bits().max(value.denom().bits()) <= MAX_FRACTION_BITS {
        return value.to_string();
    }
    match decimal(value).split_once('e') {
        Some((digits, exponent)) => format!(r"\approx {digits} \times 10^{{{exponent}}}"),
        None => format!(r"\approx {}", decimal(value)),
    }
}

pub fn query(query: &Query) -> String {
    let term = |term: &Term| {
        let coefficient =
            if term.coefficient == 1 { String::new() } else { term.coefficient.to_string() };
        format!("{coefficient}X_{{{},{}}}", term.message, term.subpacket)
    };
    match query.sums() {
        [] => "0".into(),
        sums => sums.iter().map(|sum| sum.terms().iter().map(term).join("+")).join(r";\ "),
    }
}
