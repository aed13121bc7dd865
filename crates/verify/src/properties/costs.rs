//! What it costs to decide the properties other than privacy, in steps and bytes.

use pircheck_internal::{Count, count};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::{Row, Scheme, Setting};

use crate::rows::extent::Extent;

const STEPS_PER_QUERY: usize = 10;
const STEPS_PER_SUM: usize = 100;
const STEPS_PER_TERM: usize = 20;
const STEPS_PER_STORED_SYMBOL: u32 = 1000;
pub const STEPS_PER_DEMANDED_TERM: usize = 100;
pub const TERMS_BETWEEN_CHARGES: usize = 1 << 12;

/// The least that decoding every row takes.
pub fn decoding(scheme: &Scheme) -> Cost {
    let queries = count(scheme.rows().len()) * count(scheme.parameters().servers);
    let work = queries * count(STEPS_PER_QUERY)
        + count(scheme.sum_count()) * count(STEPS_PER_SUM)
        + count(scheme.term_count()) * count(STEPS_PER_TERM);
    Cost { work, memory: count(0) }
}

/// Decoding a row without one set of `erasures` servers.
pub fn decoding_once(row: &Row, extent: &Extent, erasures: u32) -> Cost {
    // A server with nothing to send is still looked for among the unheard.
    let search = count(row.queries.len()) * count(erasures);
    Cost { work: extent.cost().work + search, ..extent.cost() }
}

/// Eliminating what `servers` servers store of one stripe.
pub fn steps_per_stripe(setting: &Setting, servers: u32) -> Count {
    count(servers) * count(setting.storage().symbols_per_stripe()) * count(STEPS_PER_STORED_SYMBOL)
}
