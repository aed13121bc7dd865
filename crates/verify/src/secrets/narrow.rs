//! The first form of a secret, which has one demand. Only released signatures use it.

use derive_more::Display;
use pircheck_scheme::{Demand, Pair};

use super::value::SecretValue;

/// A value of what must stay private, where W is one message.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display)]
pub enum Secret {
    /// W.
    #[display("W={_0}")]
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

impl SecretValue {
    /// The nearest [`Secret`], which has only the first message that is demanded.
    pub fn narrowed(&self) -> Secret {
        let demand = self.demanded().first().copied().unwrap_or_default();
        self.side().map_or(Secret::Demand(demand), |side| {
            Secret::Pair(Pair::new(demand, side.iter().copied()))
        })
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
