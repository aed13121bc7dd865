//! Exact arithmetic and counting that pircheck's own crates share.
//!
//! This crate has **no stable interface**. The others pin its exact version.

mod count;
mod exact;
mod union_find;
mod words;

pub use count::{Count, HUGE, approximately, choose, count, placements, power};
pub use exact::{
    TooLong, abbreviated, binomial, compare, difference, equal, fraction, gcd, lcm, multinomial,
    over_common_denominator, product, total,
};
pub use union_find::UnionFind;
pub use words::{and_list, counted, servers, shortened};
