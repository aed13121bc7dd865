//! All that a table needs besides its cells.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::Names;
use super::fault::excerpt;
use crate::{Error, Rational, Request, Shuffles};

pub use crate::spelling::Vectors;

/// How to read a table. A caller may say what a settings line would, but may not contradict one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// N, K, M, L and the field.
    pub parameters: Request,
    /// The shuffles. There are none unless they are named.
    pub shuffles: Option<Shuffles>,
    /// A rate to compare the measured one with.
    pub claimed_rate: Option<Rational>,
    /// Which table of a file that has several.
    pub table: Option<Choice>,
    /// W, for a table without that column, counted as the file counts.
    pub demand: Option<u32>,
    /// S, likewise.
    pub side: Option<Vec<u32>>,
    /// Whether `demand` and `side` give way to what the file says, and so contradict nothing.
    pub pair_gives_way: bool,
    /// Values for the names in probabilities, subscripts and captions.
    pub names: Names,
    /// What a line is. With a probability column it is an outcome, unless this says otherwise.
    pub lines: Option<Lines>,
    /// Whether messages, sub-packets and servers count from 0. They count from 1 by default.
    pub counts_from_zero: Option<bool>,
    /// What the entries of a vector are.
    pub vectors: Option<Vectors>,
    /// Whether a note is an error.
    pub strict: bool,
}

impl Settings {
    pub(crate) fn first_index(&self) -> u32 {
        if self.counts_from_zero == Some(true) { 0 } else { 1 }
    }

    /// The same settings as flags of the `pircheck` command, one word to an item.
    pub fn flags(&self) -> Vec<String> {
        let dashes = |name: &str| if name.len() == 1 { "-" } else { "--" };
        self.options()
            .into_iter()
            .flat_map(|(name, value)| [format!("{}{name}", dashes(name)), value])
            .collect()
    }

    /// The name and value of each setting that says how the cells are read.
    pub fn options(&self) -> Vec<(&'static str, String)> {
        fn shown(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        let Request { servers, messages, side_information, subpackets, field } = self.parameters;
        let options = [
            ("table", shown(self.table.as_ref())),
            ("N", shown(servers)),
            ("K", shown(messages)),
            ("M", shown(side_information)),
            ("L", shown(subpackets)),
            ("q", shown(field.map(|field| field.order()))),
            ("demand", shown(self.demand)),
            ("side", self.side.as_ref().map(|side| side.iter().join(","))),
            ("lines", shown(self.lines)),
            ("count-from", shown(self.counts_from_zero.map(|_| self.first_index()))),
            ("vectors", shown(self.vectors)),
            ("shuffle", shown(self.shuffles)),
            ("let", shown(Some(&self.names).filter(|names| !names.is_empty()))),
        ];
        options.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}

/// One table of a file. It reads and prints as its number or its label.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// Its place among the outermost tables, from 1.
    Number(usize),
    /// Its `\label`.
    Label(String),
}

/// What one line of a table is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lines {
    /// One outcome. Without a probability column, all are equally likely.
    Outcomes,
    /// Some sums of the one outcome that its (W, S) has.
    Sums,
}

impl FromStr for Choice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(text.trim().parse().map_or_else(|_| Self::Label(text.trim().into()), Self::Number))
    }
}

impl FromStr for Lines {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        one_of(text, [Self::Sums, Self::Outcomes])
    }
}

impl FromStr for Vectors {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        one_of(text, [Self::Subpackets, Self::Coefficients])
    }
}

fn one_of<T: fmt::Display + Copy>(text: &str, values: [T; 2]) -> Result<T, Error> {
    let named = values.into_iter().find(|value| value.to_string().eq_ignore_ascii_case(text));
    named.ok_or_else(|| {
        Error::invalid(format!("write `{}` or `{}`, not `{}`", values[0], values[1], excerpt(text)))
    })
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Label(label) => label.fmt(f),
        }
    }
}

impl fmt::Display for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Outcomes => "outcomes",
            Self::Sums => "sums",
        })
    }
}

impl fmt::Display for Vectors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Subpackets => "subpackets",
            Self::Coefficients => "coefficients",
        })
    }
}
