//! Recoverability: in every outcome, the demand lies in the span of the answers and X_S.

use itertools::Itertools;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::linear::missing_subpacket;
use pircheck_scheme::{Error, Scheme};
use rayon::prelude::*;

use super::{Examination, Property, Verdict, Violation};
use crate::Undecodable;

pub const PROPERTY: Property = Property {
    name: "recoverable",
    adjective: "recoverable",
    witness_name: "undecodable",
    violation_kind: "undecodable",
};

/// The shuffles rename messages with their roles, so a row decodes iff all its outcomes do.
pub fn first_undecodable(scheme: &Scheme, meter: &Meter) -> Result<Option<Undecodable>, Error> {
    // Every row is examined, so that the work spent does not depend on the threads' timing.
    let missing: Vec<Option<u32>> = (scheme.rows().par_iter())
        .map(|row| {
            meter.budget().proceed()?;
            missing_subpacket(scheme.parameters(), &row.pair, &row.queries, meter)
        })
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

pub fn verdict(examination: &Examination) -> Result<Option<Verdict>, Error> {
    let violation =
        examination.undecodable.map(|Undecodable { pair, queries, subpacket, line }| {
            let place = line.map_or(String::new(), |line| format!(" on line {line}"));
            let (queries, demand) = (queries.iter().format(" / "), pair.demand());
            Violation {
                summary: format!(
                    "{queries}{place} does not yield X{demand}.{subpacket} for {pair}"
                ),
                facts: Vec::new(),
            }
        });
    Ok(Some(Verdict { property: PROPERTY, violation }))
}
