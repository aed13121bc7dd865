//! Runs a scheme on real bytes, in its three roles: [`make_queries`], [`answer`] and [`decode`].
//!
//! The field must have characteristic 2, so that a sum is an exclusive or. Answers are streams,
//! and memory does not grow with the messages. Privacy holds for one retrieval.
//!
//! ```
//! use pircheck_scheme::protocol::{Database, Message, Randomness, answer, decode, make_queries};
//! use pircheck_scheme::catalogue::{self, Order};
//! use pircheck_scheme::{Budget, Pair, Request};
//!
//! let wang = catalogue::find("wang")?.instance(&Order::new(Request::new(3, 3, 1)))?;
//! let scheme = wang.build_within(&Budget::default())?;
//! let texts = ["the demand", "held", "interference"];
//! let messages = texts.iter().map(|text| Message::from_bytes(text.as_bytes()));
//! let database = Database::new(scheme.parameters(), messages.collect())?;
//!
//! let pair = Pair::new(1, [2]);
//! let queries = make_queries(&scheme, &pair, &mut Randomness::system())?;
//! let answers: Result<Vec<_>, _> = queries.iter().map(|query| answer(query, &database)).collect();
//! let mut file = Vec::new();
//! let held = [Message::from_bytes(b"held")];
//! decode(database.layout(), &pair, &queries, &mut answers?, &held, &mut file)?;
//! assert_eq!(file, b"the demand");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod client;
mod decoder;
mod message;
mod randomness;
mod server;

pub use client::make_queries;
pub use decoder::decode;
pub use message::{Layout, Message};
pub use randomness::Randomness;
pub use server::{Answer, Database, answer};

/// Why a retrieval gave no file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scheme, pair or query does not suit the retrieval.
    #[error(transparent)]
    Scheme(crate::Error),
    /// A message could not be read, or the output written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The outcome that was drawn does not yield this sub-packet.
    #[error("the scheme is not recoverable: the outcome drawn does not yield sub-packet {0}")]
    Undecodable(u32),
    /// What was decoded is not the demand, and must be thrown away.
    #[error(
        "the decoded file does not match its digest: a copy that you hold is stale, or the \
         database changed; refresh your copies and try again"
    )]
    Stale,
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Scheme(error.flattened())
    }
}

fn xor_into(target: &mut [u8], source: &[u8]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target ^= source);
}
