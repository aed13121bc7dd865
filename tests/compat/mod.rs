//! What earlier releases printed and stored.

mod released;
mod stored;
