//! All that a table needs besides its cells.

use std::fmt;
use std::str::FromStr;

use derive_more::Display;
use itertools::Itertools;

use super::fault::excerpt;
use super::modulus;
use super::names::Names;
pub use crate::model::spelling::Vectors;
use crate::{
    Error, Field, LetterKind, Letters, Question, Rational, Request, ShuffleSet, Shuffles,
    StripeShuffle, require,
};

/// How to read a table. A caller may say what a settings line would, but may not contradict one.
///
/// ```
/// use pircheck_scheme::table::{Settings, Table};
///
/// let mut settings = Settings::default();
/// (settings.parameters.messages, settings.parameters.subpackets) = (Some(2), Some(1));
/// let table = Table::read("both.csv", b"W,p,DB1\n1,1,a|b\n2,1,a|b\n", &settings)?;
/// assert_eq!(table.rows().len(), 2);
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// N, K, M, L and the field.
    pub parameters: Request,
    /// The shuffles. There are none unless they are named.
    pub shuffles: Option<Shuffles>,
    /// `positions` or `bases`, for which [`Self::shuffles`] has no place. [`Self::set_shuffles`] sets both.
    pub stripe_shuffle: Option<StripeShuffle>,
    /// `signs` and `shared`, likewise.
    pub other_shuffles: Option<ShuffleSet>,
    /// D, the number of messages demanded.
    pub demands: Option<u32>,
    /// The sub-packets in a stripe of a code.
    pub stripe: Option<u32>,
    /// The sub-packets of each message.
    pub lengths: Option<Vec<u32>>,
    /// The probability of each demand, in sorted order.
    pub prior: Option<Vec<Rational>>,
    /// The sub-packets of each block, counted as the file counts.
    pub blocks: Option<Vec<Vec<u32>>>,
    /// The messages of each class, likewise.
    pub classes: Option<Vec<Vec<u32>>>,
    /// The letters of random names.
    pub letters: Letters,
    /// The letter that stands for the root of the modulus.
    pub generator: Option<char>,
    /// Whether an integer below q is the element with its digits in base p, and not read modulo p.
    pub has_integer_elements: Option<bool>,
    /// The modulus of GF(p^m), as it was written.
    pub modulus: Option<String>,
    /// Whether the listed cases are all that there are.
    pub lists_its_cases: Option<bool>,
    /// Whether the sums of a query are sent in the order written, and not sorted first.
    pub keeps_order: Option<bool>,
    /// What is asked. Unlike the rest, this overrides a settings line.
    pub question: Question,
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
    /// The letter of each message, in place of a, b, c and so on. [`Self::name_messages`] sets them.
    pub message_letters: Option<Vec<char>>,
    /// What the superscript of `W^1_2` is. Without this it is refused.
    pub superscript: Option<Superscript>,
    /// Whether a note is an error.
    pub strict: bool,
}

impl Settings {
    /// Every shuffle, if they are named.
    pub fn shuffle_set(&self) -> Option<ShuffleSet> {
        let wider = self.stripe_shuffle.map(|stripes| ShuffleSet::default().with_stripes(stripes));
        self.shuffles
            .map(ShuffleSet::from)
            .into_iter()
            .chain(wider)
            .chain(self.other_shuffles)
            .reduce(ShuffleSet::and)
    }

    /// Names every shuffle.
    pub fn set_shuffles(&mut self, shuffles: Option<ShuffleSet>) {
        self.shuffles = shuffles.map(ShuffleSet::permutations);
        let (all, none) = (shuffles.unwrap_or_default(), ShuffleSet::default());
        self.stripe_shuffle =
            Some(all.stripes()).filter(|&stripes| !none.with_stripes(stripes).is_format_1());
        self.other_shuffles = Some(none.with_signs(all.signs()).with_shared(all.shared()))
            .filter(|&others| others != none);
    }

    /// Declares letters of one kind from the text of their setting, such as `r+t`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if they are not single letters, or one has another kind already.
    pub fn declare(&mut self, kind: LetterKind, text: &str) -> Result<(), Error> {
        for word in text.split(['+', ',', ' ']).filter(|word| !word.is_empty()) {
            let word = excerpt(word);
            let letter = word
                .chars()
                .exactly_one()
                .ok()
                .filter(|letter| letter.is_alphabetic() && *letter != 'X');
            let letter = letter.ok_or_else(|| Error::invalid(format!("`{word}` cannot be declared; join single letters other than X with +, as in `r+t`")))?;
            if let Some(other) = self.letters.kind_of(letter).filter(|&other| other != kind) {
                return Err(Error::invalid(format!(
                    "`{letter}` is `{}` already; give each kind its own letters",
                    other.setting()
                )));
            }
            self.letters = std::mem::take(&mut self.letters).with(letter, kind);
        }
        Ok(())
    }

    /// Sets the letters of the messages from the text of their setting, such as `x,y`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless they are different single letters.
    pub fn name_messages(&mut self, text: &str) -> Result<(), Error> {
        let words = text.split(['+', ',', ' ']).filter(|word| !word.is_empty());
        let letter = |word: &str| word.chars().exactly_one().ok().filter(|c| c.is_alphabetic());
        let letters: Option<Vec<char>> = words.map(letter).collect();
        let letters = letters.filter(|all| !all.is_empty() && all.iter().all_unique());
        let rule = "write a different letter for each message, as in `x,y`";
        self.message_letters = Some(letters.ok_or_else(|| Error::invalid(rule))?);
        Ok(())
    }

    /// The field, if q is given. It is the whole one if a setting speaks of its elements.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the modulus or the generator does not suit q.
    pub fn field(&self) -> Result<Option<Field>, Error> {
        let field = self.parameters.field.unwrap_or(Field::BINARY);
        if let Some(text) = &self.modulus {
            return field.with_modulus(&modulus::coefficients(text, field)?).map(Some);
        }
        require(self.generator.is_none() || !field.is_prime(), || {
            format!(
                "q = {} is prime, so its elements are integers and need no generator; set q to a higher power",
                field.order()
            )
        })?;
        let is_whole = self.generator.is_some() || self.has_integer_elements == Some(true);
        Ok(self.parameters.field.map(|field| if is_whole { field.whole() } else { field }))
    }

    /// Some of these settings' sets of messages or sub-packets, counted from 1.
    pub(crate) fn counted_from_one(&self, sets: Option<&Vec<Vec<u32>>>) -> Option<Vec<Vec<u32>>> {
        let shifted = |number: &u32| number.saturating_add(1 - self.first_index());
        Some(sets?.iter().map(|set| set.iter().map(shifted).collect()).collect())
    }

    pub(crate) fn first_index(&self) -> u32 {
        if self.counts_from_zero == Some(true) { 0 } else { 1 }
    }
}

/// One table of a file. It reads and prints as its number or its label.
#[derive(Clone, Debug, PartialEq, Eq, Display)]
#[non_exhaustive]
pub enum Choice {
    /// Its place among the outermost tables, from 1.
    Number(usize),
    /// Its `\label`. Where no table has that label, `1,2` or `a,b` names several, to be joined.
    Label(String),
}

/// What one line of a table is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[display(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Lines {
    /// One outcome. Without a probability column, all are equally likely.
    Outcomes,
    /// Some sums of the one outcome that its (W, S) has.
    Sums,
}

/// What a superscript on a message's letter counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[display(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Superscript {
    /// `W^1_2` is sub-packet 2 of message 1.
    Message,
    /// `W^1_2` is sub-packet 1 of message 2.
    Subpacket,
}

impl FromStr for Superscript {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        one_of(text, [Self::Message, Self::Subpacket])
    }
}

impl FromStr for Choice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(Self::named(text))
    }
}

impl Choice {
    pub(crate) fn named(text: &str) -> Self {
        text.trim().parse().map_or_else(|_| Self::Label(text.trim().into()), Self::Number)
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
