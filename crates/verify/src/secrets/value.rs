//! The values of what must stay private.

use std::fmt;

use itertools::Itertools;
use pircheck_scheme::{Demand, Field, Pair, Secrecy};

/// A value of what must stay private, in any setting.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum SecretValue {
    /// W, as its [span](Demand::span).
    Demand(Demand),
    /// The same, and S.
    Case(Demand, Vec<u32>),
    /// Whether this message is demanded.
    Message(u32, bool),
}

impl SecretValue {
    /// What is true of a user who has `pair`: one value, or under individual privacy one for each
    /// message demanded.
    pub fn all_of(pair: &Pair, privacy: Secrecy, field: Field) -> Vec<Self> {
        let span = pair.wanted().span(field);
        match privacy {
            Secrecy::DemandAndSide => vec![Self::Case(span, pair.side().to_vec())],
            Secrecy::Individual => {
                span.messages().into_iter().map(|message| Self::Message(message, true)).collect()
            }
            _ => vec![Self::Demand(span)],
        }
    }

    /// The messages that it says are demanded, in order.
    pub fn demanded(&self) -> Vec<u32> {
        match self {
            Self::Demand(demand) | Self::Case(demand, _) => demand.messages(),
            Self::Message(message, _) => vec![*message],
        }
    }

    /// S, if it is part of the secret.
    pub fn side(&self) -> Option<&[u32]> {
        match self {
            Self::Case(_, side) => Some(side),
            _ => None,
        }
    }

    /// The nearest [`Secret`], which has only the first message that is demanded.
    pub fn narrowed(&self) -> Secret {
        let demand = self.demanded().first().copied().unwrap_or_default();
        self.side().map_or(Secret::Demand(demand), |side| {
            Secret::Pair(Pair::new(demand, side.iter().copied()))
        })
    }

    /// What a copy takes, beyond the value itself.
    pub(crate) fn bytes(&self) -> usize {
        let demand = match self {
            Self::Demand(demand) | Self::Case(demand, _) => demand,
            Self::Message(..) => return 0,
        };
        let of_demand = match demand {
            Demand::Messages(messages) => size_of_val(&messages[..]),
            Demand::Functions(functions) => {
                functions.iter().map(|sum| size_of_val(sum) + size_of_val(sum.terms())).sum()
            }
            _ => 0,
        };
        of_demand + self.side().map_or(0, size_of_val)
    }

    /// The value after a renaming of the messages. Its demand must be of messages, not functions.
    pub(crate) fn renamed(&self, image: impl Fn(u32) -> u32) -> Self {
        match self {
            Self::Demand(demand) => Self::Demand(demand.renamed(image)),
            Self::Case(demand, side) => Self::Case(
                demand.renamed(&image),
                side.iter().map(|&held| image(held)).sorted_unstable().collect(),
            ),
            Self::Message(message, is_demanded) => Self::Message(image(*message), *is_demanded),
        }
    }
}

impl From<&Secret> for SecretValue {
    fn from(secret: &Secret) -> Self {
        let demand = Demand::of_messages([secret.demand()]);
        match secret.side() {
            Some(side) => Self::Case(demand, side.to_vec()),
            None => Self::Demand(demand),
        }
    }
}

impl fmt::Display for SecretValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Message(message, is_demanded) => {
                write!(f, "{message} {} W", if *is_demanded { "in" } else { "not in" })
            }
            Self::Demand(Demand::Messages(messages)) if messages.len() > 1 => {
                write!(f, "W={{{}}}", messages.iter().format(","))
            }
            Self::Demand(demand) => write!(f, "W={demand}"),
            Self::Case(demand, side) => {
                write!(f, "{}, S={{{}}}", Self::Demand(demand.clone()), side.iter().format(","))
            }
        }
    }
}

/// A value of what must stay private, where W is one message.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Secret {
    /// W.
    Demand(u32),
    /// (W, S).
    Pair(Pair),
}

impl Secret {
    /// W.
    pub fn demand(&self) -> u32 {
        match self {
            Self::Demand(demand) => *demand,
            Self::Pair(pair) => pair.demand(),
        }
    }

    /// S, if it is part of the secret.
    pub fn side(&self) -> Option<&[u32]> {
        match self {
            Self::Demand(_) => None,
            Self::Pair(pair) => Some(pair.side()),
        }
    }
}

impl fmt::Display for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Demand(demand) => write!(f, "W={demand}"),
            Self::Pair(pair) => pair.fmt(f),
        }
    }
}
