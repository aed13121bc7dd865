//! The one table of options. The settings line, the writer, the command's flags, a sweep's columns
//! and Python's keywords all read it, so a new option is one entry in `entries.rs` and its field.
//!
//! This is for pircheck's own crates, and changes in any release.

mod entries;
pub(super) mod values;

use itertools::Itertools;

use super::fault::Parsed;
use super::settings::Settings;
use crate::{Error, Question};
pub use entries::{CLAIM, PARAMETERS, QUESTION, READING};

/// One option.
#[derive(Debug)]
pub struct OptionSpec {
    /// Its name in a settings line and in messages. A name of one letter is a short flag too.
    pub name: &'static str,
    /// Its long flag. With `_` for `-`, this is Python's keyword.
    pub flag: &'static str,
    /// What stands for its value in the help.
    pub value_name: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// The values that it takes.
    pub kind: ValueKind,
    pub(super) read: fn(&mut Settings, &str) -> Parsed<()>,
    pub(super) show: fn(&Settings) -> Option<String>,
}

/// What a front end must know to ask for a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    /// N, K, M, L or D, with its least and largest values in a settings line.
    Size(u32, u32),
    /// Another whole number, likewise. A flag keeps to the least.
    Number(u32, u32),
    /// A number of servers, with the least that a flag takes. [`Question::validate`] has the limits.
    Servers(u32),
    /// One of these words.
    Word(&'static [&'static str]),
    /// The word for yes, or the word for no. A flag takes `true` or `false` instead.
    YesOrNo(&'static str, &'static str),
    /// Items, which are written with this between them.
    List(&'static str),
    /// Sets of numbers, with `+` within each and `/` between them.
    Sets,
    /// Letters, written with `+`. Those of several settings add up.
    Letters,
    /// `name=value`, any number of times.
    Assignments,
    /// Text with a syntax of its own.
    Text,
    /// No value.
    Switch,
}

/// An option whose flag is its name, and that is never shown.
const fn option(name: &'static str, value_name: &'static str, kind: ValueKind) -> OptionSpec {
    let read = |_: &mut Settings, _: &str| Err("this option cannot be set".into());
    OptionSpec { name, flag: name, value_name, help: "", kind, read, show: |_| None }
}

impl OptionSpec {
    const fn flag(self, flag: &'static str) -> Self {
        Self { flag, ..self }
    }

    const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    const fn read(self, read: fn(&mut Settings, &str) -> Parsed<()>) -> Self {
        Self { read, ..self }
    }

    const fn show(self, show: fn(&Settings) -> Option<String>) -> Self {
        Self { show, ..self }
    }

    /// Sets the option from the text of its value.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] says how the value is written.
    pub fn read_into(&self, settings: &mut Settings, text: &str) -> Result<(), Error> {
        (self.read)(settings, text).map_err(|fault| Error::invalid(fault.message))
    }

    /// What stands between the items of its value, if that is a list.
    pub fn separator(&self) -> Option<&'static str> {
        match self.kind {
            ValueKind::List(separator) => Some(separator),
            ValueKind::Letters => Some("+"),
            _ => None,
        }
    }
}

/// Every option, in the order of the help.
pub fn all() -> impl Iterator<Item = &'static OptionSpec> {
    [PARAMETERS, READING, CLAIM, QUESTION].into_iter().flatten()
}

/// `options`, beginning with those that `first` names, in its order. Each list that users see keeps
/// the order that it was released with, and a new option joins its end.
pub(super) fn ordered<'a>(
    options: impl IntoIterator<Item = &'a OptionSpec>,
    first: &str,
) -> impl Iterator<Item = &'a OptionSpec> {
    let place = |option: &&OptionSpec| first.split(' ').position(|name| name == option.name);
    options.into_iter().sorted_by_cached_key(|option| place(option).unwrap_or(usize::MAX))
}

/// The name and value of each of `options` that is set.
pub(super) fn shown<'a>(
    options: impl IntoIterator<Item = &'a OptionSpec>,
    settings: &Settings,
) -> Vec<(&'static str, String)> {
    let name_and_value = |option: &OptionSpec| Some((option.name, (option.show)(settings)?));
    options.into_iter().filter_map(name_and_value).collect()
}

impl Settings {
    /// The name and value of each setting that says how the cells are read.
    pub fn options(&self) -> Vec<(&'static str, String)> {
        let order = "table N K M L q demand side lines count-from vectors letters superscript \
                     shuffle D stripe cases order let";
        shown(ordered(PARAMETERS.iter().chain(READING), order), self)
    }

    /// The same settings as flags of the `pircheck` command, one word to an item.
    pub fn flags(&self) -> Vec<String> {
        let dashes = |name: &str| if name.len() == 1 { "-" } else { "--" };
        self.options()
            .into_iter()
            .flat_map(|(name, value)| [format!("{}{name}", dashes(name)), value])
            .collect()
    }
}

impl Question {
    /// The names of the settings that [`Self::with_option`] takes.
    pub const OPTIONS: &[&str] = &{
        let (mut names, mut index) = ([""; QUESTION.len()], 0);
        while index < names.len() {
            names[index] = QUESTION[index].name;
            index += 1;
        }
        names
    };

    /// The name and value of each part that is set, as a settings line has them.
    pub fn options(&self) -> Vec<(&'static str, String)> {
        // A gate: a field without an entry would be left out of every table that is written.
        let Self {
            privacy,
            colluding,
            coalitions,
            silent,
            lying,
            download,
            database_privacy,
            secure,
            max_ratio,
            max_guessing,
            max_database_leak,
            costs,
            // These are rows.
            hides: _,
            trust: _,
            // This narrows one check, and is no part of a table.
            observer: _,
        } = self;
        let _: [&dyn std::any::Any; QUESTION.len()] = [
            privacy,
            colluding,
            coalitions,
            silent,
            lying,
            download,
            database_privacy,
            secure,
            max_ratio,
            max_guessing,
            max_database_leak,
            costs,
        ];
        shown(QUESTION, &Settings { question: self.clone(), ..Settings::default() })
    }

    /// Sets one part from the text of its setting.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] says how the value is written.
    pub fn with_option(self, name: &str, value: &str) -> Result<Self, Error> {
        let Some(option) = QUESTION.iter().find(|option| option.name == name) else {
            return Err(Error::invalid(format!("`{name}` is no part of a question")));
        };
        let mut settings = Settings { question: self, ..Settings::default() };
        option.read_into(&mut settings, value)?;
        Ok(settings.question)
    }
}
