//! LaTeX that needs no package.

use itertools::Itertools;
use pircheck_scheme::{RandomName, Rational, Sum, Symbol};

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

pub fn sum(sum: &Sum) -> String {
    let name = |name: RandomName| match name.indices() {
        [] => name.letter().to_string(),
        indices => format!("{}_{{{}}}", name.letter(), indices.iter().format(",")),
    };
    let symbol = |symbol| match symbol {
        Symbol::Stored(message, 0) => format!("X_{{{message}}}"),
        Symbol::Stored(message, number) => format!("X_{{{message},{number}}}"),
        Symbol::Shared(shared) => name(shared),
    };
    sum.written(symbol, name, "")
}

pub fn sums(sums: &[Sum]) -> String {
    if sums.is_empty() { "0".into() } else { sums.iter().map(sum).join(r";\ ") }
}
