//! The probabilities behind a verdict: P(Q = v | secret).

use num_traits::Zero;
use pircheck_internal::{count, product, total};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::symmetry::steps_to_rename;
use pircheck_scheme::{Budget, Error, Query, Question, Rational, Scheme, require, validate_query};

use crate::orbits::Classes;
use crate::scenario::Scenario;
use crate::{Secret, exhaustive};

/// Queries that some servers may see, with their probability under each secret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Likelihoods {
    /// The secrets.
    pub secrets: Vec<Secret>,
    /// One query for each server asked about, and its probability under each of the secrets.
    pub rows: Vec<(Vec<Query>, Vec<Rational>)>,
}

fn scenario_for(scheme: &Scheme, servers: &[u32], question: &Question) -> Result<Scenario, Error> {
    let scenario = Scenario::about(scheme, &question.clone().with_colluding(1))?;
    require(!servers.is_empty(), || "name at least one server".into())?;
    scenario.validate_observer(servers)?;
    Ok(Scenario { colluding: servers.len() as u32, ..scenario })
}

/// Everything that `servers` can see together, in order, under every secret.
///
/// # Errors
///
/// [`Error::Invalid`] for a server, query or secret that does not exist; and whatever stops `budget`.
pub fn all_views(
    scheme: &Scheme,
    servers: &[u32],
    question: &Question,
    budget: &Budget,
) -> Result<Likelihoods, Error> {
    let scenario = scenario_for(scheme, servers, question)?;
    let mut rows = exhaustive::list_views(scheme, &scenario, servers, budget)?;
    rows.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    Ok(Likelihoods { secrets: scenario.secrets().collect(), rows })
}

/// The one row of [`all_views`] for these `queries`, at sizes far past enumeration.
/// Without `secrets`, it has them all.
///
/// # Errors
///
/// [`Error::Invalid`] for a server, query or secret that does not exist; and whatever stops `budget`.
pub fn one_view(
    scheme: &Scheme,
    servers: &[u32],
    queries: &[Query],
    secrets: Option<&[Secret]>,
    question: &Question,
    budget: &Budget,
) -> Result<Likelihoods, Error> {
    let scenario = scenario_for(scheme, servers, question)?;
    require(queries.len() == servers.len(), || {
        format!("give one query for each server, not {} for {}", queries.len(), servers.len())
    })?;
    queries.iter().try_for_each(|query| validate_query(query, scheme.parameters()))?;
    let columns = secrets.map_or(scenario.secret_count(), |given| count(given.len()));
    let each = count(1000 + 8 * scheme.parameters().side_information);
    let cost = Cost { work: columns * (each + steps_to_rename(queries)), memory: columns * each };
    cost.within(budget, "a probability under every secret")?;
    let secrets = secrets.map_or_else(|| scenario.secrets().collect(), <[Secret]>::to_vec);
    secrets.iter().try_for_each(|secret| scenario.validate_secret(secret))?;

    let meter = Meter::new(budget, "finding the probabilities");
    let classes = Classes::of(scheme.rows(), &scenario, servers, &meter)?;
    let class = classes.class_of(queries)?;
    // Secrets with the same marking share their probability.
    let mut known = vec![None; class.map_or(0, |class| class.markings().len())];
    let mut probability = |secret| -> Result<Rational, Error> {
        let Some(class) = class else { return Ok(Rational::zero()) };
        let Some(at) = classes.marking_of(class, queries, secret)? else {
            return Ok(Rational::zero());
        };
        if known[at].is_none() {
            let marking = &class.markings()[at];
            let mass = total(marking.rows().iter().map(|&row| &scheme.rows()[row].probability))?;
            known[at] = Some(product(&mass, &classes.likelihood_per_draw(class, marking)?));
        }
        Ok(known[at].clone().unwrap_or_default())
    };
    let probabilities = secrets.iter().map(&mut probability).collect::<Result<_, _>>()?;
    Ok(Likelihoods { secrets, rows: vec![(queries.to_vec(), probabilities)] })
}
