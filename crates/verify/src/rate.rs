//! The rate: the demand's expected dimension over the expected download.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::One;
use pircheck_internal::{difference, fraction, over_common_denominator};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::linear::{Span, independent_sums};
use pircheck_scheme::{
    Download, Error, LetterKind, Query, Question, Rational, Scheme, Setting, Sum, case_weights,
};
use rayon::prelude::*;

use crate::Extended;
use crate::draws::Draws;
use crate::leakage::quotient;
use crate::meaning::Meaning;

/// The rank of what `server` sends for a query that has no random name.
fn rank(query: &Query, server: u32, setting: &Setting, meter: &Meter) -> Result<usize, Error> {
    let field = setting.parameters().field;
    if query.is_plain()
        && setting.storage().code().is_empty()
        && !query.sums().iter().any(Sum::is_zero)
    {
        return Ok(independent_sums(query, field, meter)?.len());
    }
    let meaning = Meaning::new(setting);
    Ok(Span::of(query.sums().iter().map(|sum| meaning.answer(server, sum)), field, meter)?.rank())
}

/// What the servers send, less the `silent` cheapest answers.
fn costliest(costs: impl Iterator<Item = usize>, silent: u32) -> usize {
    if silent == 0 { costs.sum() } else { costs.sorted_unstable().skip(silent as usize).sum() }
}

/// The expected download of a row's `queries`. No shuffle changes it.
///
/// # Errors
///
/// Whatever stops the meter, as when a rank depends on more draws than can be listed.
pub fn download(
    queries: &[Query],
    setting: &Setting,
    question: &Question,
    meter: &Meter,
) -> Result<Rational, Error> {
    let silent = question.silent();
    if question.download(setting) == Download::Sums {
        return Ok(Rational::from_integer(
            costliest(queries.iter().map(|query| query.sums().len()), silent).into(),
        ));
    }
    if silent > 0 || queries.iter().all(Query::is_plain) {
        return mean_rank(queries, 1, silent, setting, meter);
    }
    let each = queries.iter().zip(1..).map(|(query, server)| match query.sums() {
        [only] if is_affine(only, setting) => chance_of_not_zero(only, server, setting, meter),
        _ => mean_rank(std::slice::from_ref(query), server, 0, setting, meter),
    });
    each.sum()
}

/// Over every draw, for the servers from `first` on.
fn mean_rank(
    queries: &[Query],
    first: u32,
    silent: u32,
    setting: &Setting,
    meter: &Meter,
) -> Result<Rational, Error> {
    let of = |drawn: &[Query]| {
        let ranks =
            drawn.iter().zip(first..).map(|(query, server)| rank(query, server, setting, meter));
        ranks.process_results(|ranks| costliest(ranks, silent))
    };
    if queries.iter().all(Query::is_plain) {
        return Ok(Rational::from_integer(of(queries)?.into()));
    }
    let draws = Draws::in_queries(queries, setting);
    let cost = draws.listing_cost(queries);
    cost.within(meter.budget(), "the rank of a query in every draw")?;
    meter.spend(cost.work)?;
    let ranks = draws.all().map(|draw| {
        meter
            .budget()
            .proceed()
            .and_then(|()| of(&draws.queries(queries, &draw)))
            .map(BigUint::from)
    });
    Ok(fraction(ranks.sum::<Result<BigUint, Error>>()?, draws.count().0))
}

/// Whether each coefficient has degree at most 1, in names that may be any element.
pub fn is_affine(sum: &Sum, setting: &Setting) -> bool {
    sum.products().iter().all(|product| match product.names[..] {
        [] => true,
        [name] => setting.letters().kind_of(name.letter()) == Some(LetterKind::Random),
        _ => false,
    })
}

/// The answer is uniform on a coset, which holds 0 at most once.
fn chance_of_not_zero(
    sum: &Sum,
    server: u32,
    setting: &Setting,
    meter: &Meter,
) -> Result<Rational, Error> {
    let (field, form) = (setting.parameters().field, Meaning::new(setting).answer(server, sum));
    let mut parts = form
        .into_iter()
        .map(|((unknown, monomial), value)| (monomial, (unknown, value)))
        .into_group_map();
    let offset = parts.remove(&0).unwrap_or_default();
    let directions = Span::of(parts.into_values(), field, meter)?;
    if !directions.reduce(offset)?.is_empty() {
        return Ok(Rational::one());
    }
    Ok(difference(
        &Rational::one(),
        &fraction(1u32, BigUint::from(field.order()).pow(directions.rank() as u32)),
    ))
}

/// The rate of `scheme`, with the download counted as `question` has it.
///
/// # Errors
///
/// Whatever stops the meter.
pub fn measure_rate(
    scheme: &Scheme,
    question: &Question,
    meter: &Meter,
) -> Result<Extended, Error> {
    let (setting, parameters) = (scheme.setting(), scheme.parameters());
    let downloads =
        scheme.rows().par_iter().map(|row| download(&row.queries, setting, question, meter));
    let downloads: Vec<Rational> = downloads.collect::<Result<_, _>>()?;
    let (downloads, scale) = over_common_denominator(downloads.iter())?;

    let (mut wanted, mut downloaded) = (BigUint::ZERO, BigUint::ZERO);
    for (pair, weight) in case_weights(scheme.rows_by_pair().keys(), setting)? {
        let rows = scheme.rows_by_pair()[pair].iter();
        downloaded +=
            rows.map(|&row| &scheme.weights()[row] * &downloads[row]).sum::<BigUint>() * weight;
        wanted += BigUint::from(pair.wanted().dimension(parameters.field)) * weight;
    }
    Ok(quotient(wanted * parameters.subpackets * scheme.denominator() * scale, downloaded))
}
