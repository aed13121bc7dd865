//! The parts of a sum that are not constant multiples of stored symbols.

use std::fmt;

use derive_more::Display;
use getset::CopyGetters;
use itertools::Itertools;

/// The most indices that a name may have.
pub const MAX_INDICES: usize = 3;

/// A random value of the field, such as `r1` or `r2.3`. Different names are independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display, CopyGetters)]
#[display("{letter}{}", self.indices().iter().format("."))]
pub struct RandomName {
    /// Its letter, which the setting declares.
    #[getset(get_copy = "pub")]
    letter: char,
    length: u8,
    indices: [u32; MAX_INDICES],
}

impl RandomName {
    /// The name with this letter and these indices, of which there are at most three.
    pub fn new<const LENGTH: usize>(letter: char, given: [u32; LENGTH]) -> Self {
        const { assert!(LENGTH <= MAX_INDICES) };
        Self::from_slice(letter, &given)
    }

    pub(crate) fn from_slice(letter: char, given: &[u32]) -> Self {
        let mut indices = [0; MAX_INDICES];
        indices[..given.len()].copy_from_slice(given);
        Self { letter, length: given.len() as u8, indices }
    }

    /// Its indices.
    pub fn indices(&self) -> &[u32] {
        &self.indices[..self.length.into()]
    }
}

/// What a server can add into an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A message, and the number of a symbol that the server stores of it.
    Stored(u32, u32),
    /// A uniform symbol that all servers know and the user does not.
    Shared(RandomName),
}

impl Symbol {
    /// Its message, unless it is shared.
    pub fn message(self) -> Option<u32> {
        match self {
            Self::Stored(message, _) => Some(message),
            Self::Shared(_) => None,
        }
    }

    /// Its name, if it is shared.
    pub fn shared(self) -> Option<RandomName> {
        match self {
            Self::Stored(..) => None,
            Self::Shared(name) => Some(name),
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stored(message, 0) => write!(f, "X{message}"),
            Self::Stored(message, number) => write!(f, "X{message}.{number}"),
            Self::Shared(name) => name.fmt(f),
        }
    }
}

/// A constant, times any random names, times a symbol.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Product {
    /// The symbol.
    pub symbol: Symbol,
    /// The names, in order, and each as often as its power.
    pub names: Box<[RandomName]>,
    /// The constant.
    pub constant: u64,
}

impl Product {
    /// The order of `names` does not matter.
    pub fn new(constant: u64, names: impl IntoIterator<Item = RandomName>, symbol: Symbol) -> Self {
        Self { symbol, names: names.into_iter().sorted_unstable().collect(), constant }
    }
}

/// Which letters stand for random values, and how those are drawn.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Letters(Vec<(char, LetterKind)>);

/// How the names of one letter are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum LetterKind {
    /// The user's private coefficients, uniform in GF(q).
    Random,
    /// The same, but never 0.
    Nonzero,
    /// Symbols that all servers know and the user does not.
    Shared,
}

impl LetterKind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Random, Self::Nonzero, Self::Shared];

    /// The setting that declares it.
    pub fn setting(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Nonzero => "nonzero",
            Self::Shared => "shared",
        }
    }
}

impl Letters {
    /// No letter is declared.
    pub const NONE: Self = Self(Vec::new());

    /// Declares one more letter, or changes its kind.
    #[must_use]
    pub fn with(mut self, letter: char, kind: LetterKind) -> Self {
        self.0.retain(|&(known, _)| known != letter);
        self.0.push((letter, kind));
        self.0.sort_unstable();
        self
    }

    /// The kind of `letter`, if it is declared.
    pub fn kind_of(&self, letter: char) -> Option<LetterKind> {
        self.0.iter().find(|&&(known, _)| known == letter).map(|&(_, kind)| kind)
    }

    /// Whether no letter is declared.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether some letter is of this kind.
    pub fn has(&self, kind: LetterKind) -> bool {
        self.0.iter().any(|&(_, known)| known == kind)
    }

    /// Whether the user draws any coefficient.
    pub fn has_coefficients(&self) -> bool {
        self.0.iter().any(|(_, kind)| match kind {
            LetterKind::Random | LetterKind::Nonzero => true,
            LetterKind::Shared => false,
        })
    }

    /// The name and value of each setting that declares them.
    pub fn options(&self) -> Vec<(&'static str, String)> {
        let option = |&kind: &LetterKind| Some((kind.setting(), self.of_kind(kind)?));
        LetterKind::ALL.iter().filter_map(option).collect()
    }

    /// The letters of this kind, as in `r+t`, if there are any.
    pub(crate) fn of_kind(&self, kind: LetterKind) -> Option<String> {
        let declared = self.0.iter().filter(|(_, known)| *known == kind);
        self.has(kind).then(|| declared.map(|(letter, _)| letter).join("+"))
    }
}
