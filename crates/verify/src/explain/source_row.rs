//! Traces a leak back to a row that can give rise to it.

use itertools::Itertools;
use num_traits::Zero;
use pircheck_internal::fraction;
use pircheck_scheme::{Budget, Error, Question, Row, Scheme, Secrecy};

use crate::{Leak, SecretValue, one_view};

/// The first row from which the witness's queries can come, under the likelier of its secrets.
/// `leak` must be that of a report on `scheme` for `question`.
///
/// # Errors
///
/// Whatever stops `budget`.
pub fn row_behind<'a>(
    scheme: &'a Scheme,
    question: &Question,
    leak: &Leak,
    budget: &Budget,
) -> Result<&'a Row, Error> {
    let (secret, is_renamed) = (&leak.cases[0].value, scheme.shuffle_set().messages());
    let has_secret = |row: &&Row| {
        let secrets = SecretValue::all_of(&row.pair, question.privacy(), scheme.parameters().field);
        match *secret {
            SecretValue::Message(message, false) => {
                !secrets.contains(&SecretValue::Message(message, true))
            }
            _ => secrets.contains(secret),
        }
    };
    let rows = scheme.rows().iter().filter(|row| is_renamed || has_secret(row)).collect_vec();

    let can_give = |some: &[&Row]| {
        // Without the `messages` shuffle these rows all have the secret, so any demand of theirs will do.
        let asked = Question::default().with_privacy(if is_renamed {
            question.privacy()
        } else {
            Secrecy::Demand
        });
        let given = is_renamed.then_some(std::slice::from_ref(secret));
        let found =
            one_view(&alone(scheme, some)?, &leak.servers, &leak.queries, given, &asked, budget)?;
        Ok::<_, Error>(!found.rows[0].1.iter().all(Zero::is_zero))
    };
    let mut candidates = &rows[..];
    while candidates.len() > 1 {
        let (first, rest) = candidates.split_at(candidates.len() / 2);
        candidates = if can_give(first)? { first } else { rest };
    }
    match candidates {
        [row] if can_give(candidates)? => Ok(row),
        _ => Err(Error::Inconsistent("no row gives rise to a witness".into())),
    }
}

/// The scheme that draws only `rows`, and those of one case equally often.
fn alone(scheme: &Scheme, rows: &[&Row]) -> Result<Scheme, Error> {
    let sizes = rows.iter().counts_by(|row| &row.pair);
    let even = rows.iter().map(|row| {
        Row::new(row.pair.clone(), fraction(1u32, sizes[&row.pair]), row.queries.clone())
    });
    Scheme::in_setting(
        scheme.setting().clone().with_listed_cases(true),
        scheme.shuffle_set(),
        even.collect(),
    )
}
