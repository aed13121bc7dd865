//! Text that names options, which each front end spells in its own way.

use derive_more::Display;

/// How a front end spells an option: `--max-work`, say, or `max_work=`.
pub trait Vocabulary: Sync {
    /// The option with this name, such as `max-work` or `K`, and with any value.
    fn option(&self, name: &str, value: Option<&str>) -> String;
}

/// The spelling of a settings line: `` `engine=orbits` ``.
pub(crate) struct Neutral;

impl Vocabulary for Neutral {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        value.map_or_else(|| format!("`{name}`"), |value| format!("`{name}={value}`"))
    }
}

/// Words, and options among them.
///
/// ```
/// use pircheck_scheme::Phrase;
///
/// let phrase = Phrase::new("try ").option_set_to("engine", "orbits");
/// assert_eq!(phrase.to_string(), "try `engine=orbits`");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Display)]
#[display("{}", self.worded(&Neutral))]
pub struct Phrase(Vec<Segment>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Segment {
    Words(String),
    Option { name: &'static str, value: Option<String> },
}

impl Phrase {
    /// A phrase that starts with these words.
    pub fn new(words: impl Into<String>) -> Self {
        Self::default().then(words)
    }

    /// A phrase that starts with the name of an option.
    pub fn about(name: &'static str) -> Self {
        Self::default().option(name)
    }

    /// Adds words.
    #[must_use]
    pub fn then(mut self, words: impl Into<String>) -> Self {
        self.0.push(Segment::Words(words.into()));
        self
    }

    /// Adds the name of an option.
    #[must_use]
    pub fn option(mut self, name: &'static str) -> Self {
        self.0.push(Segment::Option { name, value: None });
        self
    }

    /// Adds an option with a value.
    #[must_use]
    pub fn option_set_to(mut self, name: &'static str, value: impl ToString) -> Self {
        self.0.push(Segment::Option { name, value: Some(value.to_string()) });
        self
    }

    /// Adds another phrase.
    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// The text, with each option as `vocabulary` spells it.
    pub fn worded(&self, vocabulary: &dyn Vocabulary) -> String {
        let parts = self.0.iter().map(|part| match part {
            Segment::Words(words) => words.clone(),
            Segment::Option { name, value } => vocabulary.option(name, value.as_deref()),
        });
        parts.collect()
    }
}
