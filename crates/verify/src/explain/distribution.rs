//! The probabilities behind a verdict: P(Q = v | secret).

use itertools::Itertools;
use num_traits::Zero;
use pircheck_internal::count;
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::symmetry::steps_to_rename;
use pircheck_scheme::{Budget, Error, Query, Question, Rational, Scheme, require};

use crate::classes::Classes;
use crate::engines::orbits::unfolding::{self, Depth, Unfolding};
use crate::engines::{algebraic, exhaustive};
use crate::{Observers, Scenario, Secret, SecretList, SecretValue};

const BYTES_PER_PROBABILITY: u32 = 300;

type Rows = Vec<(Vec<Query>, Vec<Rational>)>;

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
    fn new(values: Vec<SecretValue>, rows: Rows) -> Self {
        Self { secrets: values.iter().map(SecretValue::narrowed).collect(), values, rows }
    }
}

/// The secret of `question`, to be hidden from as many as `servers`.
fn question_for(scheme: &Scheme, servers: &[u32], question: &Question) -> Result<Question, Error> {
    let secret = Question::default().with_privacy(question.or(scheme.question()).privacy());
    Observers::new(&secret, scheme.parameters().servers, false).validate(servers)?;
    unfolding::validate(scheme.setting(), scheme.rows(), &secret)?;
    Ok(secret.with_colluding(servers.len() as u32))
}

fn secret_list<'a>(scheme: &'a Scheme, question: &Question) -> SecretList<'a> {
    SecretList::new(scheme.setting(), scheme.shuffle_set(), scheme.rows(), question.privacy())
}

/// Everything that `servers` can see together, in order, under every secret.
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
    let list = secret_list(scheme, &question);
    secrets.map_or(Ok(()), |given| list.validate(given, budget))?;
    let (secrets, mut rows) = match Scenario::about(scheme, &question) {
        Some(scenario) => {
            let rows = exhaustive::list_views(scheme, &scenario, servers, budget)?;
            let all = scenario.secrets().map(|secret| (&secret).into()).collect_vec();
            match secrets {
                Some(given) => (given.to_vec(), with_columns(rows, &all, given)?),
                None => (all, rows),
            }
        }
        None => {
            let secrets = secrets.map_or_else(|| list.all(budget), |given| Ok(given.to_vec()))?;
            let meter = Meter::new(budget, "listing the distribution");
            let unfolding = Unfolding::new(
                scheme.setting(),
                scheme.shuffle_set(),
                scheme.rows(),
                &question,
                Depth::Everything,
                &meter,
            )?;
            let classes = Classes::of(&unfolding, servers, &meter)?;
            let size =
                count(classes.iter().count()) * count(secrets.len()) * count(BYTES_PER_PROBABILITY);
            Cost { work: size, memory: size }.within(budget, "listing the distribution")?;
            let row = |class: &crate::classes::Class| {
                let likelihoods = secrets
                    .iter()
                    .map(|secret| classes.likelihood(scheme, class, class.view(), secret));
                Ok::<_, Error>((class.view().to_vec(), likelihoods.try_collect()?))
            };
            let rows: Vec<_> = classes.iter().map(row).try_collect()?;
            (secrets, rows)
        }
    };
    rows.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    Ok(Likelihoods::new(secrets, rows))
}

/// `rows` have a column for each of `all`, and keep those of the `given`.
fn with_columns(mut rows: Rows, all: &[SecretValue], given: &[SecretValue]) -> Result<Rows, Error> {
    let column = |secret| {
        let at = all.iter().position(|known| known == secret);
        at.ok_or_else(|| Error::Inconsistent(format!("{secret} has no column")))
    };
    let columns: Vec<usize> = given.iter().map(column).try_collect()?;
    for (_, probabilities) in &mut rows {
        *probabilities = columns.iter().map(|&at| probabilities[at].clone()).collect();
    }
    Ok(rows)
}

/// The one row of [`all_views`] for these `queries`, at sizes far past enumeration.
/// Without `secrets`, it has them all.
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
    let list = secret_list(scheme, &question);
    let secrets = match secrets {
        Some(given) => list.validate(given, budget).map(|()| given.to_vec()),
        None => list.all(budget),
    }?;
    Cost { work: count(secrets.len()) * steps_to_rename(queries), memory: count(0) }
        .within(budget, "a probability under every secret")?;

    let by_classes =
        || likelihoods_by_classes(scheme, servers, queries, &secrets, &question, budget);
    let probabilities = match algebraic::is_preferred(scheme)
        .then(|| algebraic::likelihoods(scheme, &question, servers, queries, &secrets, budget))
    {
        Some(Err(error)) if error.is_past_a_limit() => {
            by_classes().map_err(|other| other.remarking(error.phrase()))
        }
        Some(result) => result,
        None => by_classes(),
    }?;
    Ok(Likelihoods::new(secrets, vec![(queries.to_vec(), probabilities)]))
}

fn likelihoods_by_classes(
    scheme: &Scheme,
    servers: &[u32],
    queries: &[Query],
    secrets: &[SecretValue],
    question: &Question,
    budget: &Budget,
) -> Result<Vec<Rational>, Error> {
    let meter = Meter::new(budget, "finding the probabilities");
    let unfolding = Unfolding::for_orbits(
        scheme.setting(),
        scheme.shuffle_set(),
        scheme.rows(),
        question,
        &meter,
    )?;
    let classes = Classes::of(&unfolding, servers, &meter)?;
    let Some(class) = classes.class_of(queries)? else {
        return Ok(vec![Rational::zero(); secrets.len()]);
    };

    // Secrets with the same marking share their probability, which can be slow to work out.
    let mut known = vec![None; class.markings().len()];
    let likelihood = |secret: &SecretValue| match classes.marking_of(class, queries, secret)? {
        Some(at) if !matches!(secret, SecretValue::Message(..)) => {
            if known[at].is_none() {
                known[at] = Some(classes.likelihood(scheme, class, queries, secret)?);
            }
            Ok(known[at].clone().unwrap_or_default())
        }
        _ => classes.likelihood(scheme, class, queries, secret),
    };
    secrets.iter().map(likelihood).collect()
}
