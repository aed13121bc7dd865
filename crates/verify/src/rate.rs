//! The rate: L divided by the expected total download.

use num_bigint::BigUint;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::linear::independent_sums;
use pircheck_scheme::{Error, Field, Query, Scheme};
use rayon::prelude::*;

use crate::Extended;
use crate::leakage::quotient;

/// The sum of the ranks of `queries`.
///
/// # Errors
///
/// Whatever stops the meter.
pub fn download(queries: &[Query], field: Field, meter: &Meter) -> Result<usize, Error> {
    queries.iter().map(|query| Ok(independent_sums(query, field, meter)?.len())).sum()
}

/// No shuffle changes a rank, so a row stands for all its outcomes.
///
/// # Errors
///
/// Whatever stops the meter.
pub fn measure_rate(scheme: &Scheme, meter: &Meter) -> Result<Extended, Error> {
    let parameters = scheme.parameters();
    let rows = scheme.rows().par_iter().zip(scheme.weights());
    let weighted =
        rows.map(|(row, weight)| Ok(weight * download(&row.queries, parameters.field, meter)?));
    let downloaded = weighted.sum::<Result<BigUint, Error>>()?;
    let total_weight = scheme.denominator() * scheme.rows_by_pair().len();
    Ok(quotient(total_weight * parameters.subpackets, downloaded))
}
