//! The probabilities behind a verdict: P(Q = v | secret).

use pircheck_internal::count;
use pircheck_scheme::budget::Cost;
use pircheck_scheme::symmetry::steps_to_rename;
use pircheck_scheme::{Budget, Error, Query, Question, Rational, Scheme, require};

use crate::engines::Driver;
use crate::secrets::list::SecretList;
use crate::secrets::narrow::Secret;
use crate::secrets::observers::Observers;
use crate::secrets::suitability::validate_question;
use crate::secrets::value::SecretValue;

/// Queries that some servers may see, with their probability under each secret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Likelihoods {
    /// The secrets, [narrowed](SecretValue::narrowed) to one demand.
    pub secrets: Vec<Secret>,
    /// The secrets, in full.
    pub values: Vec<SecretValue>,
    /// One query for each server asked about, and its probability under each of the secrets.
    pub rows: Vec<(Vec<Query>, Vec<Rational>)>,
}

impl Likelihoods {
    fn new(values: Vec<SecretValue>, rows: Vec<(Vec<Query>, Vec<Rational>)>) -> Self {
        Self { secrets: values.iter().map(SecretValue::narrowed).collect(), values, rows }
    }
}

/// The secret of `question`, to be hidden from as many as `servers`.
fn question_for(scheme: &Scheme, servers: &[u32], question: &Question) -> Result<Question, Error> {
    let secret = question.or(scheme.question()).secret_alone();
    Observers::new(&secret, scheme.parameters().servers, false).validate(servers)?;
    let question = secret.with_colluding(servers.len() as u32);
    validate_question(scheme.setting(), scheme.shuffle_set(), scheme.rows(), &question)?;
    Ok(question)
}

/// Everything that `servers` can see together, in order, under every secret.
///
/// ```
/// # use pircheck_scheme::{Budget, Question, Request, catalogue};
/// # let budget = Budget::default();
/// let scheme = catalogue::find("wang")?.at(&Request::new(2, 3, 1))?.build_within(&budget)?;
/// let table = pircheck_verify::all_views(&scheme, &[1], &Question::default(), &budget)?;
/// assert!(table.rows.iter().all(|(_, under)| under[0] == under[1] && under[1] == under[2]));
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Invalid`] for a server that does not exist; and whatever stops `budget`.
pub fn all_views(
    scheme: &Scheme,
    servers: &[u32],
    question: &Question,
    budget: &Budget,
) -> Result<Likelihoods, Error> {
    all_views_under(scheme, servers, None, question, budget)
}

/// The rows of [`all_views`], with the columns of these `secrets` alone, if any are given.
///
/// # Errors
///
/// An error for a server or secret that does not exist; and whatever stops `budget`.
pub fn all_views_under(
    scheme: &Scheme,
    servers: &[u32],
    secrets: Option<&[SecretValue]>,
    question: &Question,
    budget: &Budget,
) -> Result<Likelihoods, Error> {
    let question = question_for(scheme, servers, question)?;
    if let Some(given) = secrets {
        SecretList::of(scheme, &question).validate(servers, given, budget)?;
    }
    let (secrets, mut rows) = Driver::new(scheme, &question, budget).all_views(servers, secrets)?;
    rows.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    Ok(Likelihoods::new(secrets, rows))
}

/// The one row of [`all_views`] for these `queries`, at sizes far past enumeration.
/// Without `secrets`, it has them all.
///
/// ```
/// # use pircheck_scheme::{Budget, Question, Request, catalogue};
/// # let budget = Budget::default();
/// let scheme = catalogue::find("wang")?.at(&Request::new(2, 3, 1))?.build_within(&budget)?;
/// let view = &scheme.rows()[0].queries[..1];
/// let table = pircheck_verify::one_view(&scheme, &[1], view, None, &Question::default(), &budget)?;
/// assert_eq!(table.values[2].to_string(), "W=3");
/// assert_eq!(table.rows[0].1[0], table.rows[0].1[2]);
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
///
/// # Errors
///
/// An error for a server, query or secret that does not exist; and whatever stops `budget`.
pub fn one_view(
    scheme: &Scheme,
    servers: &[u32],
    queries: &[Query],
    secrets: Option<&[SecretValue]>,
    question: &Question,
    budget: &Budget,
) -> Result<Likelihoods, Error> {
    let question = question_for(scheme, servers, question)?;
    require(queries.len() == servers.len(), || {
        format!("give one query for each server, not {} for {}", queries.len(), servers.len())
    })?;
    for query in queries {
        scheme.setting().validate_query(query, None)?;
        require(query.sums().iter().all(|sum| sum.names().next().is_none()), || {
            format!("a server sees values, but {query} has random names")
        })?;
    }
    let list = SecretList::of(scheme, &question);
    let secrets = match secrets {
        Some(given) => list.validate(servers, given, budget).map(|()| given.to_vec()),
        None => list.all(servers, budget),
    }?;
    Cost { work: count(secrets.len()) * steps_to_rename(queries), memory: count(0) }
        .within(budget, "a probability under every secret")?;
    let probabilities =
        Driver::new(scheme, &question, budget).one_view(servers, queries, &secrets)?;
    Ok(Likelihoods::new(secrets, vec![(queries.to_vec(), probabilities)]))
}
