//! The size of a retrieval problem.

use derive_more::Display;
use pircheck_internal::{Count, choose, count};

use crate::{Error, Field, Rational, bounds, require};

pub const MAX_SERVERS: u32 = 10_000;
pub const MAX_MESSAGES: u32 = 1_000_000;
pub const MAX_SUBPACKETS: u32 = 1_000_000;

/// N, K, M, L and the field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[display("N={servers} K={messages} M={side_information} L={subpackets} q={}", field.order())]
pub struct Parameters {
    /// N.
    pub servers: u32,
    /// K.
    pub messages: u32,
    /// M, the number of messages that the user already holds.
    pub side_information: u32,
    /// L, the number of sub-packets in a message.
    pub subpackets: u32,
    /// GF(q).
    pub field: Field,
}

impl Parameters {
    /// Names the first rule that the parameters break.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] with that rule.
    pub fn validate(&self) -> Result<(), Error> {
        for (name, value, most) in [
            ("N", self.servers, MAX_SERVERS),
            ("K", self.messages, MAX_MESSAGES),
            ("L", self.subpackets, MAX_SUBPACKETS),
        ] {
            require(value >= 1, || format!("{name} must be at least 1"))?;
            require(value <= most, || format!("{name} = {value} is past the limit of {most}"))?;
        }
        require(self.side_information < self.messages, || {
            format!(
                "M must be at most K-1 = {}, since the user lacks the demand, but M = {}",
                self.messages - 1,
                self.side_information
            )
        })
    }

    /// R* at this size.
    pub fn r_star(&self) -> Rational {
        bounds::r_star(self.servers, self.messages, self.side_information)
    }

    /// The number of (W, S). It sticks at the largest `u128`.
    pub fn pair_count(&self) -> Count {
        count(self.messages) * choose(self.messages - 1, self.side_information)
    }
}

/// Parameters as a user gives them: any may be left to the scheme or the table file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Request {
    /// N.
    pub servers: Option<u32>,
    /// K.
    pub messages: Option<u32>,
    /// M.
    pub side_information: Option<u32>,
    /// L.
    pub subpackets: Option<u32>,
    /// GF(q).
    pub field: Option<Field>,
}

impl Request {
    /// N, K and M, with the scheme's own choice of L and q.
    pub fn new(servers: u32, messages: u32, side_information: u32) -> Self {
        Self {
            servers: Some(servers),
            messages: Some(messages),
            side_information: Some(side_information),
            ..Self::default()
        }
    }
}
