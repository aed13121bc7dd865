//! The probabilities behind a verdict: P(Q = v | secret).

use num_traits::Zero;
use pircheck_scheme::internal::{
    Cost, Meter, count, product, require, steps_to_rename, total, validate_query,
};
use pircheck_scheme::{Error, Query, Rational, Scheme};

use crate::orbits::Classes;
use crate::question::Question;
use crate::{Options, Secret, exhaustive};

/// Queries that some servers may see, with their probability under each secret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Likelihoods {
    /// The secrets.
    pub secrets: Vec<Secret>,
    /// One query for each server asked about, and its probability under each of the secrets.
    pub rows: Vec<(Vec<Query>, Vec<Rational>)>,
}

fn question_for(scheme: &Scheme, servers: &[u32], options: &Options) -> Result<Question, Error> {
    let question = Question::about(scheme, &Options { colluding: 1, ..*options })?;
    require(!servers.is_empty(), || "name at least one server".into())?;
    question.validate_observer(servers)?;
    Ok(Question { colluding: servers.len() as u32, ..question })
}

/// Everything that `servers` can see together, in order, under every secret.
pub fn distribution(
    scheme: &Scheme,
    servers: &[u32],
    options: &Options,
) -> Result<Likelihoods, Error> {
    let question = question_for(scheme, servers, options)?;
    let mut rows = exhaustive::table(scheme, &question, servers, &options.limits)?;
    rows.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    Ok(Likelihoods { secrets: question.secrets().collect(), rows })
}

/// The one row of [`distribution`] for these `queries`, at sizes far past enumeration.
/// Without `secrets`, it has them all.
pub fn likelihoods(
    scheme: &Scheme,
    servers: &[u32],
    queries: &[Query],
    secrets: Option<&[Secret]>,
    options: &Options,
) -> Result<Likelihoods, Error> {
    let question = question_for(scheme, servers, options)?;
    require(queries.len() == servers.len(), || {
        format!("give one query for each server, not {} for {}", queries.len(), servers.len())
    })?;
    queries.iter().try_for_each(|query| validate_query(query, scheme.parameters()))?;
    let columns = secrets.map_or(question.secret_count(), |given| count(given.len()));
    let each = count(1000 + 8 * scheme.parameters().side_information);
    let cost = Cost { work: columns * (each + steps_to_rename(queries)), memory: columns * each };
    cost.within(&options.limits, "a probability under every secret")?;
    let secrets = secrets.map_or_else(|| question.secrets().collect(), <[Secret]>::to_vec);
    secrets.iter().try_for_each(|secret| question.validate_secret(secret))?;

    let meter = Meter::new(&options.limits, "finding the probabilities");
    let classes = Classes::of(scheme.rows(), &question, servers, &options.limits, &meter)?;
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
