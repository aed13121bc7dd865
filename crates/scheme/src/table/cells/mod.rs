//! What a cell says: a number, a list of messages or a query. Every format shares these readers.

pub mod case;
mod cursor;
mod fast_path;
pub mod formula;
pub mod holdings;
pub mod message_set;
pub mod messages;
pub mod names;
pub mod number;
mod plain;
mod polynomial;
pub mod query;
mod random_name;
pub mod rounded;
mod row_word;
mod subpacket;
mod vector;

use std::sync::LazyLock;

use names::Names;
pub use plain::plain;
pub use row_word::RowWord;

use crate::model::parameters::{MAX_MESSAGES, MAX_SUBPACKETS};
use crate::table::fault::{Cause, Fault, Parsed};
use crate::table::settings::{Settings, Superscript, Vectors};
use crate::{Field, Letters, Parameters, Secrecy, SumOrder};

static NO_SETTINGS: LazyLock<Settings> = LazyLock::new(Settings::default);

/// What the meaning of a cell depends on.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// K and L. They are unknown while a table is surveyed to suggest them.
    pub messages: Option<u32>,
    pub subpackets: Option<u32>,
    /// The sub-packets of each message, where they are given.
    pub lengths: &'a [u32],
    /// The messages of each class, as the file counts them.
    pub classes: &'a [Vec<u32>],
    pub field: Field,
    pub generator: Option<char>,
    /// Whether an integer is an element of the whole field, and is not read modulo p.
    pub has_integer_elements: bool,
    /// Whether an element outside GF(p) would have no known meaning.
    pub lacks_modulus: bool,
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
    /// Whether what a server stores is also what is hidden from it.
    pub is_local: bool,
}

impl<'a> Context<'a> {
    /// For the cells of a table without a code.
    pub fn of(settings: &'a Settings) -> Self {
        let shuffles = settings.shuffle_set().unwrap_or_default();
        let field = settings.parameters.field.unwrap_or(Field::BINARY);
        Self {
            messages: settings.parameters.messages,
            subpackets: settings.parameters.subpackets,
            lengths: settings.lengths.as_deref().unwrap_or_default(),
            classes: settings.classes.as_deref().unwrap_or_default(),
            field,
            generator: settings.generator,
            has_integer_elements: settings.has_integer_elements == Some(true)
                && field.is_extended(),
            lacks_modulus: settings.modulus.is_none() && !field.has_conway_modulus(),
            first_index: settings.first_index(),
            vectors: settings.vectors.unwrap_or_default(),
            names: &settings.names,
            letters: &settings.letters,
            message_letters: settings.message_letters.as_deref().unwrap_or_default(),
            superscript: settings.superscript,
            order: SumOrder::under(&settings.letters, shuffles, settings.keeps_order == Some(true)),
            is_coded: false,
            is_local: settings.question.privacy() == Secrecy::Local,
        }
    }

    /// As pircheck prints them: counting from 1, at a known size, and with integers for all elements.
    pub fn at(parameters: &Parameters, names: &'a Names) -> Self {
        let (messages, subpackets) = (Some(parameters.messages), Some(parameters.subpackets));
        let (field, has_integer_elements) = (parameters.field, parameters.field.is_extended());
        Self { messages, subpackets, field, has_integer_elements, names, ..Self::of(&NO_SETTINGS) }
    }

    /// Whether a setting gives `letter` a meaning.
    fn declares(&self, letter: char) -> bool {
        self.is_name(letter) || self.message_letters.contains(&letter)
    }

    /// Whether `letter` is random, shared or the generator.
    fn is_name(&self, letter: char) -> bool {
        self.letters.kind_of(letter).is_some() || self.generator == Some(letter)
    }

    /// The message that the file calls `written`, counted from 1.
    pub fn message(&self, written: &str) -> Parsed<u32> {
        self.index(written, "message", "K", self.messages.unwrap_or(MAX_MESSAGES))
    }

    /// The sub-packet that the file calls `written`, counted from 1.
    fn subpacket(&self, written: &str) -> Parsed<u32> {
        let (what, size) = match self.is_coded {
            true => ("stored symbol", "the number that a server has of a message"),
            false => ("sub-packet", "L"),
        };
        self.index(written, what, size, self.subpackets.unwrap_or(MAX_SUBPACKETS))
    }

    fn index(&self, written: &str, what: &str, size: &str, count: u32) -> Parsed<u32> {
        let from_one = written.parse().ok().and_then(|n: u32| n.checked_add(1 - self.first_index));
        let (cause, rule) = match (from_one, self.first_index) {
            (Some(0), _) => {
                let fix = "if this file counts from 0, pass --count-from 0";
                (Cause::ZeroIndex, format!("0, as they count from 1; {fix}"))
            }
            (Some(index), _) if index <= count => return Ok(index),
            (_, first) => {
                let range = match first {
                    0 => format!("0 to {}, as {size} = {count}", count - 1),
                    _ => format!("1 to {size} = {count}"),
                };
                let fix = format!("correct the index or {size}");
                (Cause::Mistake, format!("{written:.20}: they count from {range}; {fix}"))
            }
        };
        Err(Fault::because(cause, format!("there is no {what} {rule}")))
    }
}

/// Whether `text` could be a cell of some row, so that passing over it might lose one.
pub fn is_data(text: &str) -> bool {
    let context = Context { first_index: 0, ..Context::of(&NO_SETTINGS) };
    text == "?"
        || case::names_a_class(text) && text.ends_with(|c: char| c.is_ascii_digit())
        || number::parse(text, context.names).is_ok()
        || query::parse(text, &context).map_or_else(|fault| fault.lacks_names(), |_| true)
}
