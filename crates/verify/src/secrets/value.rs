//! The values of what must stay private.

use std::fmt;

use itertools::Itertools;
use pircheck_scheme::parts::SecrecyPart;
use pircheck_scheme::symmetry::Renaming;
use pircheck_scheme::{Demand, Field, Pair, Question, Secrecy};

/// `privacy`, in the form that can be matched without `_`.
pub fn secrecy_part(privacy: Secrecy) -> SecrecyPart {
    Question::default().with_privacy(privacy).parts().privacy
}

/// Whether each message is a secret of its own. Otherwise a case has exactly one secret.
pub fn is_individual(privacy: Secrecy) -> bool {
    match secrecy_part(privacy) {
        SecrecyPart::Demand
        | SecrecyPart::DemandAndSide
        | SecrecyPart::Local
        | SecrecyPart::Sets => false,
        SecrecyPart::Individual => true,
    }
}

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
    /// One of the others, where the server knows that these messages are in S.
    Knowing(Box<SecretValue>, Vec<u32>),
}

impl SecretValue {
    /// What is true of a user who has `pair`: one value, or under individual privacy one for each
    /// message demanded.
    pub fn all_of(pair: &Pair, privacy: Secrecy, field: Field) -> Vec<Self> {
        let span = pair.wanted().span(field);
        match secrecy_part(privacy) {
            SecrecyPart::Demand | SecrecyPart::Local | SecrecyPart::Sets => {
                vec![Self::Demand(span)]
            }
            SecrecyPart::DemandAndSide => vec![Self::Case(span, pair.side().to_vec())],
            SecrecyPart::Individual => {
                span.messages().into_iter().map(|message| Self::Message(message, true)).collect()
            }
        }
    }

    /// The value, where the server has this knowledge of S, if it has any.
    #[must_use]
    pub fn knowing(self, known: Option<&[u32]>) -> Self {
        known.into_iter().fold(self, |value, known| Self::Knowing(value.into(), known.to_vec()))
    }

    /// The messages that the server knows to be in S, if it ever knows of any.
    pub fn known(&self) -> Option<&[u32]> {
        match self {
            Self::Knowing(_, known) => Some(known),
            Self::Demand(_) | Self::Case(..) | Self::Message(..) => None,
        }
    }

    /// The value without what the server knows.
    pub fn bare(&self) -> &Self {
        if let Self::Knowing(value, _) = self { value } else { self }
    }

    /// The messages that it says are demanded, in order.
    pub fn demanded(&self) -> Vec<u32> {
        match self {
            Self::Demand(demand) | Self::Case(demand, _) => demand.messages(),
            Self::Message(message, _) => vec![*message],
            Self::Knowing(value, _) => value.demanded(),
        }
    }

    /// S, if it is part of the secret.
    pub fn side(&self) -> Option<&[u32]> {
        match self {
            Self::Case(_, side) => Some(side),
            Self::Knowing(value, _) => value.side(),
            Self::Demand(_) | Self::Message(..) => None,
        }
    }

    /// For "m not in W", the value "m in W".
    pub(crate) fn negated(&self) -> Option<Self> {
        match *self.bare() {
            Self::Message(message, false) => Some(Self::Message(message, true)),
            Self::Message(_, true) | Self::Demand(_) | Self::Case(..) | Self::Knowing(..) => None,
        }
    }

    /// Whether it holds of a user of whom [`Self::all_of`] gives `truths`.
    pub(crate) fn is_implied_by(&self, truths: &[Self]) -> bool {
        self.negated().map_or(truths.contains(self.bare()), |demanded| !truths.contains(&demanded))
    }

    /// What a copy takes, beyond the value itself.
    pub(crate) fn bytes(&self) -> usize {
        let of_demand = match self {
            Self::Demand(Demand::Messages(list)) | Self::Case(Demand::Messages(list), _) => {
                size_of_val(&list[..])
            }
            Self::Demand(demand) | Self::Case(demand, _) => demand
                .functions()
                .iter()
                .map(|sum| size_of_val(sum) + size_of_val(sum.terms()))
                .sum(),
            Self::Message(..) => 0,
            Self::Knowing(value, known) => return value.bytes() + size_of_val(&known[..]),
        };
        of_demand + self.side().map_or(0, size_of_val)
    }

    /// The value after a renaming of the messages. Its demand must be of messages, not functions.
    pub(crate) fn renamed(&self, renaming: &Renaming) -> Self {
        let image = |message| renaming.image(message);
        match self {
            Self::Demand(demand) => Self::Demand(demand.renamed(image)),
            Self::Case(demand, side) => Self::Case(
                demand.renamed(image),
                side.iter().map(|&held| image(held)).sorted_unstable().collect(),
            ),
            Self::Message(message, is_demanded) => Self::Message(image(*message), *is_demanded),
            Self::Knowing(value, known) => Self::Knowing(
                value.renamed(renaming).into(),
                known.iter().map(|&held| image(held)).sorted_unstable().collect(),
            ),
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
            Self::Knowing(value, known) => {
                write!(f, "{value}, knowing {{{}}}", known.iter().format(","))
            }
            Self::Case(demand, side) => {
                write!(f, "{}, S={{{}}}", Self::Demand(demand.clone()), side.iter().format(","))
            }
        }
    }
}
