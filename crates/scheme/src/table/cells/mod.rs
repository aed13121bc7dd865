//! What a cell says: a number, a list of messages or a query. Every format shares these readers.

pub mod case;
mod cursor;
mod fast_path;
pub mod formula;
pub mod messages;
pub mod names;
pub mod number;
mod plain;
mod polynomial;
pub mod query;
mod random_name;
pub mod rounded;
mod storage_word;
mod subpacket;
mod vector;

use names::Names;
pub use plain::plain;
pub use storage_word::StorageWord;

use crate::model::parameters::{MAX_MESSAGES, MAX_SUBPACKETS};
use crate::table::fault::{Cause, Fault, Parsed};
use crate::table::settings::{Superscript, Vectors};
use crate::{Field, Letters, Parameters, SumOrder};

static NO_LETTERS: Letters = Letters::NONE;

/// What the meaning of a cell depends on.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// K and L. They are unknown while a table is surveyed to suggest them.
    pub messages: Option<u32>,
    pub subpackets: Option<u32>,
    pub field: Field,
    /// The number of the first message and of the first sub-packet: 0 or 1.
    pub first_index: u32,
    pub vectors: Vectors,
    pub names: &'a Names,
    pub letters: &'a Letters,
    /// The letters of the messages, if they are not a, b, c and so on.
    pub message_letters: &'a [char],
    pub superscript: Option<Superscript>,
    /// Whether a query is a list, in which a message counts as named even if its terms vanish.
    pub order: SumOrder,
    /// Whether `subpackets` counts the symbols that a code stores, and so is not L.
    pub is_coded: bool,
}

impl<'a> Context<'a> {
    /// Counting from 1, at a known size.
    pub fn at(parameters: &Parameters, names: &'a Names) -> Self {
        Self {
            messages: Some(parameters.messages),
            subpackets: Some(parameters.subpackets),
            field: parameters.field,
            ..Self::unsized_with(names)
        }
    }

    /// Counting from 1, at any size.
    pub fn unsized_with(names: &'a Names) -> Self {
        Self {
            messages: None,
            subpackets: None,
            field: Field::BINARY,
            first_index: 1,
            vectors: Vectors::Subpackets,
            names,
            letters: &NO_LETTERS,
            message_letters: &[],
            superscript: None,
            order: SumOrder::Set,
            is_coded: false,
        }
    }

    /// The message that the file calls `written`, counted from 1.
    pub fn message(&self, written: &str) -> Parsed<u32> {
        self.index(written, "message", "K", self.messages.unwrap_or(MAX_MESSAGES))
    }

    /// The sub-packet that the file calls `written`, counted from 1.
    fn subpacket(&self, written: &str) -> Parsed<u32> {
        let (what, size) = if self.is_coded {
            ("stored symbol", "the number that a server has of a message")
        } else {
            ("sub-packet", "L")
        };
        self.index(written, what, size, self.subpackets.unwrap_or(MAX_SUBPACKETS))
    }

    fn index(&self, written: &str, what: &str, size: &str, count: u32) -> Parsed<u32> {
        let from_one = written.parse().ok().and_then(|n: u32| n.checked_add(1 - self.first_index));
        match from_one {
            Some(0) => Err(Fault::because(
                Cause::ZeroIndex,
                format!(
                    "there is no {what} 0, as they count from 1; if this file counts from 0, \
                     pass --count-from 0"
                ),
            )),
            Some(index) if index <= count => Ok(index),
            _ => {
                let range = match self.first_index {
                    0 => format!("0 to {}, as {size} = {count}", count - 1),
                    _ => format!("1 to {size} = {count}"),
                };
                Err(format!(
                    "there is no {what} {written:.20}: they count from {range}; correct the index \
                     or {size}"
                )
                .into())
            }
        }
    }
}

/// Whether `text` could be a cell of some row, so that passing over it might lose one.
pub fn is_data(text: &str) -> bool {
    let names = Names::default();
    let context = Context { first_index: 0, ..Context::unsized_with(&names) };
    text == "?"
        || number::parse(text, &names).is_ok()
        || query::parse(text, &context).map_or_else(|fault| fault.lacks_names(), |_| true)
}
