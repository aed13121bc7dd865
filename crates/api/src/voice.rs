//! The words and colours that a front end adds.

use itertools::Itertools;
use pircheck_scheme::Vocabulary;

use crate::Status;

/// Another request, which a text suggests.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invocation {
    /// Such as `distribution`.
    pub command: &'static str,
    /// What names the scheme, if the request is about one.
    pub scheme: Option<String>,
    /// The name and value of each option.
    pub options: Vec<(&'static str, String)>,
}

impl Invocation {
    /// A request with these options.
    pub fn new(
        command: &'static str,
        scheme: Option<String>,
        options: Vec<(&'static str, String)>,
    ) -> Self {
        Self { command, scheme, options }
    }
}

/// How a front end speaks.
pub trait Voice: Vocabulary {
    /// `text`, marked as good or bad news.
    fn paint(&self, _status: Status, text: &str) -> String {
        text.into()
    }

    /// Whether a text may have ANSI colours.
    fn has_colour(&self) -> bool {
        false
    }

    /// What a user would type to make this request.
    fn invocation(&self, invocation: &Invocation) -> String;
}

/// The words of the `pircheck` command, without colour. JSON and stored reports use them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plain;

impl Plain {
    /// A command line that a POSIX shell reads back as these words.
    pub fn shell_line(words: &[String]) -> String {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "+,-./:=_".contains(c);
        let quote = |word: &String| match !word.is_empty() && word.chars().all(is_plain) {
            true => word.clone(),
            false => format!("'{}'", word.replace('\'', r"'\''")),
        };
        words.iter().map(quote).join(" ")
    }

    /// The words of the command line for `invocation`.
    pub fn words(invocation: &Invocation) -> Vec<String> {
        let mut words = vec!["pircheck".into(), invocation.command.into()];
        // A file's name must not be taken for a flag.
        let guard = |name: &String| {
            if name.starts_with('-') && name != "-" { format!("./{name}") } else { name.clone() }
        };
        words.extend(invocation.scheme.iter().map(guard));
        for (name, value) in &invocation.options {
            words.extend([Self.option(name, None), value.clone()]);
        }
        words
    }
}

impl Vocabulary for Plain {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        let dashes = if name.len() == 1 { "-" } else { "--" };
        value.map_or_else(|| format!("{dashes}{name}"), |value| format!("{dashes}{name} {value}"))
    }
}

impl Voice for Plain {
    fn invocation(&self, invocation: &Invocation) -> String {
        Self::shell_line(&Self::words(invocation))
    }
}
