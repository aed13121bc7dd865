//! What an optimizer needs to know of single rows, whatever their probabilities.

use pircheck_scheme::budget::Meter;
use pircheck_scheme::parts::QuestionParts;
use pircheck_scheme::{Error, Question, Row, Setting};

use super::{database_privacy, recoverability, secure_storage};

/// For each of `rows`, whether a scheme that has every property but privacy may draw it.
///
/// # Errors
///
/// Whatever stops the meter.
#[doc(hidden)]
pub fn usable_rows(
    rows: &[Row],
    setting: &Setting,
    question: &Question,
    meter: &Meter,
) -> Result<Vec<bool>, Error> {
    let QuestionParts {
        database_privacy,
        budget,
        secure,
        // Decoding reads these.
        silent: _,
        lying: _,
        // Privacy and the rate depend on the probabilities.
        privacy: _,
        hides: _,
        colluding: _,
        coalitions: _,
        download: _,
        observer: _,
        costs: _,
    } = question.parts();
    let is_secure = match secure {
        Some(size) => secure_storage::exposure(setting, size, meter.budget())?.is_none(),
        None => true,
    };
    let is_usable = |row| {
        Ok(is_secure
            && recoverability::failing_draw(row, setting, question, meter)?.is_none()
            && !(database_privacy
                && budget.max_database_leak.is_none()
                && database_privacy::failing_draw(row, setting, meter)?.is_some()))
    };
    rows.iter().map(is_usable).collect()
}
