//! A witness in the spelling of the user's own table.

use pircheck_internal::shortened;
use pircheck_scheme::{Query, Scheme};

/// The queries as the scheme's table would write them, unless that is how they print anyway.
pub fn as_typed(scheme: &Scheme, queries: &[Query]) -> Option<Vec<String>> {
    let typed: Vec<String> =
        queries.iter().map(|query| scheme.spelled(query)).collect::<Option<_>>()?;
    let differs = typed.iter().zip(queries).any(|(typed, query)| *typed != query.to_string());
    differs.then_some(typed)
}

/// `X1.4`, or `X1.4 (your a_4)`.
pub fn both_ways(scheme: &Scheme, query: &Query) -> String {
    match as_typed(scheme, std::slice::from_ref(query)) {
        Some(typed) => format!("{} (your {})", shortened(query), shortened(&typed[0])),
        None => shortened(query.written_among(scheme.rows())),
    }
}
