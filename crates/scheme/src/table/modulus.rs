//! The modulus of a field, as it is written: `x^8+x^4+x^3+x+1`, or that polynomial's number, `0x11b`.

use crate::{Error, Field};

const MAX_DEGREE: usize = 64;

/// From the constant up to the last that is not 0.
pub fn coefficients(text: &str, field: Field) -> Result<Vec<u64>, Error> {
    let text = text.replace("**", "^").replace([' ', '*', '{', '}'], "");
    let mut coefficients = of_number(&text, field).or_else(|| of_terms(&text, field)).ok_or_else(|| {
        Error::invalid("write the modulus as a polynomial in x with each power once, as in x^8+x^4+x^3+x+1")
    })?;
    while coefficients.pop_if(|last| *last == 0).is_some() {}
    Ok(coefficients)
}

fn of_number(text: &str, field: Field) -> Option<Vec<u64>> {
    let number = text
        .strip_prefix("0x")
        .map_or(text.parse(), |digits| u128::from_str_radix(digits, 16))
        .ok()?;
    let prime = u128::from(field.characteristic());
    let quotients =
        std::iter::successors(Some(number), |rest| (*rest >= prime).then(|| rest / prime));
    Some(quotients.map(|rest| (rest % prime) as u64).collect())
}

fn of_terms(text: &str, field: Field) -> Option<Vec<u64>> {
    let (letter, mut coefficients) =
        (text.chars().find(|c| c.is_alphabetic())?, [None; MAX_DEGREE + 1]);
    for term in text.replace('-', "+-").split('+') {
        let (is_negative, term) = term.strip_prefix('-').map_or((false, term), |rest| (true, rest));
        let (factor, power) = match term.split_once(letter) {
            None => (term, 0),
            Some((factor, "")) => (factor, 1),
            Some((factor, power)) => (factor, power.strip_prefix('^')?.parse().ok()?),
        };
        let factor: u64 = if factor.is_empty() && power > 0 { 1 } else { factor.parse().ok()? };
        let factor = if is_negative { field.characteristic().checked_sub(factor)? } else { factor };
        if coefficients.get_mut::<usize>(power)?.replace(factor).is_some() {
            return None;
        }
    }
    Some(coefficients.map(Option::unwrap_or_default).into())
}
