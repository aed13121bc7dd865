//! The names by which certificates and printed proofs refer to inequalities.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use pircheck_scheme::Error;

use crate::entropy::{Inequality, KINDS, MessageKind};

impl fmt::Display for MessageKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Demand => "W",
            Self::Side => "S",
            Self::Interference => "I",
        })
    }
}

impl fmt::Display for Inequality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Decoding { demanded, interfering, decoded } => {
                write!(f, "decoding({demanded},{interfering};{decoded})")
            }
            Self::Privacy { size, demanded } => write!(f, "privacy({size};{demanded})"),
            Self::Monotone([a, b, c], step) => write!(f, "monotone({a},{b},{c};{step})"),
            Self::Submodular([a, b, c], [first, second]) => {
                write!(f, "submodular({a},{b},{c};{first},{second})")
            }
        }
    }
}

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
        ["decoding", a, c, k] => Inequality::Decoding {
            demanded: number(a)?,
            interfering: number(c)?,
            decoded: number(k)?,
        },
        ["privacy", t, a] => Inequality::Privacy { size: number(t)?, demanded: number(a)? },
        ["monotone", a, b, c, step] => Inequality::Monotone(counts(a, b, c)?, kind(step)?),
        ["submodular", a, b, c, first, second] => {
            Inequality::Submodular(counts(a, b, c)?, [kind(first)?, kind(second)?])
        }
        _ => return None,
    })
}
