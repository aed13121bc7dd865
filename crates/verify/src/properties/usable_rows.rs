//! What an optimizer needs to know of single rows, whatever their probabilities.

use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Error, Question, Row, Setting};

use crate::properties::{database_privacy, recoverability, secure_storage};

/// For each of `rows`, whether a scheme that has every property but privacy may draw it.
///
/// # Errors
///
/// Whatever stops the meter.
pub fn usable_rows(
    rows: &[Row],
    setting: &Setting,
    question: &Question,
    meter: &Meter,
) -> Result<Vec<bool>, Error> {
    let exposure = question
        .secure()
        .map(|size| secure_storage::exposure(setting, size, meter.budget()))
        .transpose()?;
    let is_secure = exposure.flatten().is_none();
    let is_usable = |row| {
        Ok(is_secure
            && recoverability::failing_draw(row, setting, question, meter)?.is_none()
            && !(question.database_privacy()
                && database_privacy::failing_draw(row, setting, meter)?.is_some()))
    };
    rows.iter().map(is_usable).collect()
}
