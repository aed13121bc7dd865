//! Parsers for the values of flags.

use std::collections::BTreeSet;

use num_traits::ToPrimitive;
use pircheck_scheme::table::parse_number;
use pircheck_scheme::{Field, Rational};

/// No parameter may be larger.
const MAX_IN_LIST: u32 = 1_000_000;

pub fn whole(text: &str) -> Result<u32, String> {
    text.trim().parse().map_err(|_| match text.contains("..") || text.contains(',') {
        true => "this takes one number; ranges and lists are for `sweep` and `compare`".into(),
        false => format!("this takes a whole number from 0 to {}", u32::MAX),
    })
}

pub fn field(text: &str) -> Result<Field, String> {
    let order = text
        .trim()
        .parse()
        .map_err(|_| "write one prime power below 2^64 in plain digits, such as 256")?;
    Field::new(order).map_err(|error| error.to_string())
}

fn amount(number: &str, unit: u64, example: &str) -> Result<u64, String> {
    let value = parse_number(number).map_err(|_| format!("write an amount such as {example}"))?;
    Ok((value * Rational::from_integer(unit.into())).to_integer().to_u64().unwrap_or(u64::MAX))
}

pub fn steps(text: &str) -> Result<u64, String> {
    amount(&text.replace('_', ""), 1, "1e12")
}

pub fn bytes(text: &str) -> Result<u64, String> {
    let example = "512MiB or 8GB";
    let text = text.trim().to_lowercase().replace('_', "");
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[number.len()..];
    let power = unit.chars().next().and_then(|prefix| "kmgt".find(prefix)).map_or(0, |at| at + 1);
    let base: u64 = match (power, &unit[power.min(1)..]) {
        (1.., "" | "i" | "ib") => 1024,
        (_, "" | "b") => 1000,
        _ => return Err(format!("write an amount such as {example}")),
    };
    amount(number, base.pow(power as u32), example)
}

/// Different numbers, in increasing order.
#[derive(Clone, Debug)]
pub struct Numbers(pub Vec<u32>);

/// Ranges that include both ends, and single numbers, between commas.
pub fn numbers(text: &str) -> Result<Numbers, String> {
    let number = |text: &str| match text.trim().parse() {
        Ok(number @ ..=MAX_IN_LIST) => Ok(number),
        _ => Err(format!(
            "`{text}` is not a number from 0 to {MAX_IN_LIST}; write 3, a range 2..5 or a list 2,3,7"
        )),
    };
    let mut all = BTreeSet::new();
    for part in text.split(',') {
        let (low, high) = part.split_once("..").unwrap_or((part, part));
        let (low, high) = (number(low)?, number(high.trim_start_matches('='))?);
        if low > high {
            return Err(format!("the range {low}..{high} is empty; write {high}..{low}"));
        }
        all.extend(low..=high);
    }
    Ok(Numbers(all.into_iter().collect()))
}

/// Numbers in the order given.
#[derive(Clone, Debug)]
pub struct List(pub Vec<u32>);

/// `2,3`, `2 3` or `{2,3}`; possibly none.
pub fn list(text: &str) -> Result<List, String> {
    let parts = text.split([',', ' ', ';', '{', '}']).filter(|part| !part.is_empty());
    parts.map(whole).collect::<Result<_, _>>().map(List)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_take_units_and_exponents() {
        assert_eq!(steps("1e12"), Ok(1_000_000_000_000));
        assert_eq!(steps("1e40"), Ok(u64::MAX));
        let sizes = ["100", "100B", "2K", "1.5GiB", "8 GB", "1e6"].map(|text| bytes(text).unwrap());
        assert_eq!(sizes, [100, 100, 2048, 3 << 29, 8_000_000_000, 1_000_000]);
        for bad in ["", "lots", "5x", "5é", "-1", "1GiBs"] {
            assert!(bytes(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn ranges_include_both_ends_and_never_wrap() {
        assert_eq!(numbers("7,2..4,3").unwrap().0, [2, 3, 4, 7]);
        for bad in ["5..2", "2..", "2..4294967298", "1..2000000", "", "2..3..4"] {
            assert!(numbers(bad).is_err(), "{bad}");
        }
    }
}
