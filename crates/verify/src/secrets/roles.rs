//! The secrets that the `messages` shuffle makes of one, where the demand is of messages.

use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_internal::multinomial;
use pircheck_scheme::symmetry::{Renaming, orbit};

use super::value::SecretValue;

/// What a secret says of a message. A renaming keeps the secret iff it keeps every role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum MessageRole {
    Demand,
    Side,
    /// Demanded, and named by side information that is coded or partial.
    Both,
    Other,
    /// Without the `messages` shuffle each message stays in its place.
    Fixed(u32),
}

const MOVABLE: [MessageRole; 4] =
    [MessageRole::Demand, MessageRole::Side, MessageRole::Both, MessageRole::Other];

/// The roles under one secret. By default there is none, and every message is another.
#[derive(Default)]
pub struct Roles {
    demanded: Vec<u32>,
    side: Vec<u32>,
}

impl Roles {
    pub fn of(secret: &SecretValue) -> Self {
        Self { demanded: secret.demanded(), side: secret.side().unwrap_or_default().to_vec() }
    }

    pub fn role(&self, message: u32) -> MessageRole {
        let is_in = |list: &[u32]| list.binary_search(&message).is_ok();
        match (is_in(&self.demanded), is_in(&self.side)) {
            (true, false) => MessageRole::Demand,
            (false, true) => MessageRole::Side,
            (true, true) => MessageRole::Both,
            (false, false) => MessageRole::Other,
        }
    }

    /// Each role, and how many of the `messages` have it.
    pub fn sizes(&self, messages: u32) -> [(MessageRole, u32); 4] {
        let is_both = |message: &&u32| self.role(**message) == MessageRole::Both;
        let both = self.demanded.iter().filter(is_both).count() as u32;
        let (demand, side) = (self.demanded.len() as u32 - both, self.side.len() as u32 - both);
        let sizes = [demand, side, both, messages - demand - side - both];
        std::array::from_fn(|at| (MOVABLE[at], sizes[at]))
    }

    /// The messages of each role.
    pub fn members(&self, messages: u32) -> [Vec<u32>; 4] {
        MOVABLE.map(|role| (1..=messages).filter(|&message| self.role(message) == role).collect())
    }

    /// The number of secrets with roles of these sizes.
    pub fn secret_count(&self, messages: u32) -> BigUint {
        multinomial(self.sizes(messages).map(|(_, size)| size))
    }

    /// A renaming that takes these roles to the `others`, if they have the same sizes.
    pub fn renaming_to(&self, others: &Self, messages: u32) -> Option<Renaming> {
        let moves =
            || self.members(messages).concat().into_iter().zip(others.members(messages).concat());
        (self.sizes(messages) == others.sizes(messages)).then(|| Renaming::new(messages, moves()))
    }
}

/// Renamings that generate all the others.
pub fn generators(messages: u32) -> Vec<Renaming> {
    Renaming::generators(messages, &(1..=messages).collect_vec())
}

/// Every renaming of `secret`, in order.
pub fn renamed_secrets(secret: &SecretValue, messages: u32) -> Vec<SecretValue> {
    let generators = generators(messages);
    let neighbours =
        |secret: &SecretValue| generators.iter().map(|by| secret.renamed(by)).collect();
    orbit(secret.clone(), neighbours).sorted_unstable().collect()
}
