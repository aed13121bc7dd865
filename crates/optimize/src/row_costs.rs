//! What each row of a table adds to the expected download, and whether it may be drawn at all.

use pircheck_internal::fraction;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::table::Table;
use pircheck_scheme::{Error, Question, Rational, Row, case_weights};
use pircheck_verify::{dimension_learnt, download, usable_rows};

use crate::problem::Optimization;

/// For each row, its download times the probability of its case; or nothing if it breaks a property.
pub fn row_costs(
    table: &Table,
    question: &Question,
    meter: &Meter,
) -> Result<Vec<Option<Rational>>, Error> {
    let (rows, setting) = (table.rows(), table.setting());
    let weights = case_weights(rows.iter().map(|row| &row.pair), setting)?;
    let whole: u64 = weights.values().sum();
    let cost = |row: &Row| {
        Ok(download(&row.queries, setting, question, meter)? * fraction(weights[&row.pair], whole))
    };
    let usable = rows.iter().zip(usable_rows(rows, setting, question, meter)?);
    usable.map(|(row, is_usable)| is_usable.then(|| cost(row)).transpose()).collect()
}

/// For each row, what it tells the user of the database, times the probability of its case.
pub fn row_leaks(table: &Table, meter: &Meter) -> Result<Vec<Rational>, Error> {
    let (rows, setting) = (table.rows(), table.setting());
    let weights = case_weights(rows.iter().map(|row| &row.pair), setting)?;
    let whole: u64 = weights.values().sum();
    rows.iter()
        .map(|row| Ok(dimension_learnt(row, setting, meter)? * fraction(weights[&row.pair], whole)))
        .collect()
}

/// The expected number of sub-packets that the user wants.
pub fn demanded_subpackets(problem: &Optimization) -> Result<Rational, Error> {
    let size = problem.parameters();
    let Some(table) = problem.table() else { return Ok(fraction(size.subpackets, 1u32)) };
    let weights = case_weights(table.rows().iter().map(|row| &row.pair), table.setting())?;
    let whole: u64 = weights.values().sum();
    let each = weights.iter().map(|(pair, &weight)| {
        fraction(weight, whole) * fraction(table.setting().demanded_length(&pair.wanted()), 1u32)
    });
    Ok(each.sum())
}
