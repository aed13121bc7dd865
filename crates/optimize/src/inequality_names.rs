//! Reads the names by which certificates and printed proofs refer to inequalities.

use std::str::FromStr;

use itertools::Itertools;
use pircheck_scheme::Error;

use crate::entropy::{Inequality, KINDS};

impl FromStr for Inequality {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        // Only the one spelling that is printed is taken.
        let read = from_words(name).filter(|inequality| inequality.to_string() == name);
        read.ok_or_else(|| Error::invalid(format!("`{name:.80}` is not the name of an inequality")))
    }
}

fn from_words(name: &str) -> Option<Inequality> {
    let number = |word: &str| word.parse().ok();
    let counts = |a, b, c| Some([number(a)?, number(b)?, number(c)?]);
    let kind = |word: &str| KINDS.into_iter().find(|kind| kind.to_string() == word);
    Some(match name.strip_suffix(')')?.split(['(', ',', ';']).collect_vec()[..] {
        ["decoding", a, c, k] => {
            let [demanded, interfering, decoded] = counts(a, c, k)?;
            Inequality::Decoding { demanded, interfering, decoded }
        }
        ["privacy", t, a] => Inequality::Privacy { size: number(t)?, demanded: number(a)? },
        ["monotone", a, b, c, step] => Inequality::Monotone(counts(a, b, c)?, kind(step)?),
        ["submodular", a, b, c, first, second] => {
            Inequality::Submodular(counts(a, b, c)?, [kind(first)?, kind(second)?])
        }
        _ => return None,
    })
}
