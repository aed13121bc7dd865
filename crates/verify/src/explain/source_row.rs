//! Traces a leak back to a row that can give rise to it.

use itertools::Itertools;
use num_traits::Zero;
use pircheck_internal::fraction;
use pircheck_scheme::{
    Budget, Error, Query, Question, Row, Scheme, Secrecy, Sum, SumOrder, shared_symbols,
};

use super::distribution::one_view;
use crate::findings::Leak;
use crate::secrets::value::SecretValue;

/// The first row from which the witness's queries can come, under the likelier of its secrets.
/// `leak` must be that of a report on `scheme` for `question`.
///
/// ```
/// # use pircheck_scheme::{Budget, Question, Request, catalogue};
/// # let budget = Budget::default();
/// let scheme = catalogue::find("wang")?.at(&Request::new(2, 3, 1))?.build_within(&budget)?;
/// let question = Question::default().with_colluding(2);
/// let report = pircheck_verify::check(&scheme, &question, Default::default(), &budget)?;
/// let row = pircheck_verify::row_behind(&scheme, &question, &report.leak.unwrap(), &budget)?;
/// assert_eq!(row.queries.len(), 2);
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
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
    let field = scheme.parameters().field;
    let has_secret = |row: &&Row| {
        secret.is_implied_by(&SecretValue::all_of(&row.pair, question.privacy(), field))
            && secret.known().is_none_or(|known| known == row.pair.known_to(leak.servers[0]))
    };
    let rows = scheme.rows().iter().filter(|row| is_renamed || has_secret(row)).collect_vec();

    let can_give = |some: &[&Row]| {
        // Without the `messages` shuffle these rows all have the secret, so any demand of theirs will do.
        let asked = if is_renamed {
            question.secret_alone()
        } else {
            Question::default().with_privacy(Secrecy::Demand)
        };
        let given = is_renamed.then_some(std::slice::from_ref(secret));
        let some = alone(scheme, some)?;
        let Some(view) = with_shared_symbols_of(&some, &leak.queries) else { return Ok(false) };
        let found = one_view(&some, &leak.servers, &view, given, &asked, budget)?;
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
    let setting = scheme.setting().clone().with_listed_cases(true).with_prior(None);
    Scheme::in_setting(setting, scheme.shuffle_set(), even.collect())
}

/// Under the `shared` shuffle, some of a scheme's rows have fewer shared symbols to permute, and any
/// of those will do in `view`, if there are enough.
fn with_shared_symbols_of(scheme: &Scheme, view: &[Query]) -> Option<Vec<Query>> {
    if !scheme.shuffle_set().shared() {
        return Some(view.to_vec());
    }
    let products = view.iter().flat_map(Query::sums).flat_map(Sum::products);
    let used = products
        .filter_map(|product| product.symbol.shared())
        .sorted_unstable()
        .dedup()
        .collect_vec();
    let own = shared_symbols(scheme.rows());
    // The names keep their order, so a set stays sorted.
    let rename = |name| own[used.partition_point(|&earlier| earlier < name)];
    let renamed = |query: &Query| {
        query.with_shared_renamed(rename, SumOrder::Fixed, scheme.parameters().field)
    };
    (used.len() <= own.len()).then(|| view.iter().map(renamed).collect())
}
