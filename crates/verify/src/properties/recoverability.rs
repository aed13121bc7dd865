//! Recoverability: in every outcome, the demand lies in the span of the answers and X_S.

use pircheck_scheme::internal::{Meter, missing_subpacket};
use pircheck_scheme::{Error, Scheme};
use rayon::prelude::*;

use crate::Undecodable;

/// The shuffles rename messages with their roles, so a row decodes iff all its outcomes do.
pub fn first_undecodable(scheme: &Scheme, meter: &Meter) -> Result<Option<Undecodable>, Error> {
    // Every row is examined, so that the work spent does not depend on the threads' timing.
    let missing: Vec<Option<u32>> = (scheme.rows().par_iter())
        .map(|row| missing_subpacket(scheme.parameters(), &row.pair, &row.queries, meter))
        .collect::<Result<_, _>>()?;
    Ok(scheme.rows().iter().zip(missing).find_map(|(row, subpacket)| {
        Some(Undecodable {
            subpacket: subpacket?,
            pair: row.pair.clone(),
            queries: row.queries.clone(),
            line: row.line,
        })
    }))
}
