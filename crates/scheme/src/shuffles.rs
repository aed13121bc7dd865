//! The private permutations that the user applies after drawing a row.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::Error;
use crate::error::closest;

const NAMES: [&str; 3] = ["servers", "messages", "subpackets"];

/// Which uniform permutations are in force. It reads and prints as `servers+messages`, or `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shuffles {
    /// Which server gets which query.
    pub servers: bool,
    /// The rows are given for one (W, S) and carried to the real one by a random renaming.
    pub messages: bool,
    /// The sub-packet numbers of each message, independently.
    pub subpackets: bool,
}

impl Shuffles {
    /// No shuffle.
    pub const NONE: Self = Self { servers: false, messages: false, subpackets: false };
    /// All three.
    pub const ALL: Self = Self { servers: true, messages: true, subpackets: true };

    /// These shuffles and the `others`.
    #[must_use]
    pub fn and(self, others: Self) -> Self {
        Self {
            servers: self.servers || others.servers,
            messages: self.messages || others.messages,
            subpackets: self.subpackets || others.subpackets,
        }
    }
}

impl FromStr for Shuffles {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut shuffles = Self::NONE;
        for word in text.to_lowercase().split(['+', ',', ' ']) {
            match word {
                "servers" => shuffles.servers = true,
                "messages" => shuffles.messages = true,
                "subpackets" | "sub-packets" => shuffles.subpackets = true,
                "none" | "" => {}
                _ => {
                    let fix = match closest(word, NAMES) {
                        Some(name) => format!("did you mean `{name}`?"),
                        None => "join any of servers, messages and subpackets with +".into(),
                    };
                    return Err(Error::invalid(format!("`{word:.40}` is not a shuffle; {fix}")));
                }
            }
        }
        Ok(shuffles)
    }
}

impl fmt::Display for Shuffles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::NONE {
            return f.write_str("none");
        }
        let flags = NAMES.iter().zip([self.servers, self.messages, self.subpackets]);
        write!(f, "{}", flags.filter_map(|(name, on)| on.then_some(name)).format("+"))
    }
}
