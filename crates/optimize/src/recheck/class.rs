//! The bound for all schemes of a size. Every query is listed afresh, and every outcome searched.
//!
//! Adding the three shuffles to a scheme keeps its rate and its privacy, and a server knows the span
//! of its query. So it is enough to bound shuffled schemes, and to read a query as its span.

use std::collections::HashSet;

use indexmap::IndexMap;
use itertools::izip;
use num_bigint::BigInt;
use pircheck_internal::{count, over_common_denominator};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Budget, Error, Rational, Scheme, Secrecy};
use rustc_hash::FxHashMap;

use super::steps_to_add;
use crate::problem::{Condition, Optimization, check_class_size};
use crate::subspace::{BitEchelon, Space, Subspace, orbit, subspace_count};

pub fn admits(sums: u32, scheme: &Scheme) -> bool {
    let mut queries = scheme.rows().iter().flat_map(|row| &row.queries);
    scheme.wider_feature().is_none() && queries.all(|query| query.sums().len() <= sums as usize)
}

/// The least download less priced sum of an outcome that decodes, or nothing if none does.
pub fn floor(
    problem: &Optimization,
    sums: u32,
    conditions: &[Condition],
    cost_of_sum: &Rational,
    budget: &Budget,
) -> Result<Option<Rational>, Error> {
    let parameters = *problem.parameters();
    check_class_size(&parameters, sums, budget)?;
    let (space, meter) = (Space(parameters), Meter::new(budget, "rechecking"));
    let spans = space.subspaces(sums);
    if count(spans.len()) != subspace_count(parameters.messages * parameters.subpackets, sums) {
        return Err(Error::Inconsistent("some queries were not listed".into()));
    }
    let (priced, scale) = priced_spans(problem, sums, conditions, spans.len(), &meter)?;
    let cost_of_sum = (cost_of_sum * &scale).to_integer();

    // Decoding depends only on a query's unknown part, so only the cheapest with each part matters.
    let mut cheapest = IndexMap::<Subspace, BigInt>::new();
    for span in &spans {
        let cost = &cost_of_sum * span.dimension();
        let net = priced.get(span).map_or(cost.clone(), |price| cost - price);
        let least = cheapest.entry(space.unknown_part(span)).or_insert(net.clone());
        *least = net.min(least.clone());
    }
    cheapest.sort_by(|_, a, _, b| a.cmp(b));
    let parts: Vec<_> = cheapest.into_iter().collect();

    // Any outcome can be renamed so that its first part is the first of that part's orbit.
    let symmetries = space.symmetries(Some(Secrecy::DemandAndSide));
    let mut search =
        CheapestOutcome { subpackets: parameters.subpackets, sums, meter: &meter, least: None };
    let mut seen = HashSet::new();
    for (first, (part, net)) in parts.iter().enumerate() {
        if !seen.contains(part) {
            seen.extend(orbit(part.clone(), &symmetries, Subspace::moved));
            let span = BitEchelon::default().with(part.basis());
            search.extend(span, net, parameters.servers - 1, &parts[first..])?;
        }
    }
    Ok(search.least.map(|least| Rational::new(least, scale)))
}

/// What each span adds to the priced sum as one query of an outcome, and the denominator of those.
fn priced_spans(
    problem: &Optimization,
    sums: u32,
    conditions: &[Condition],
    span_count: usize,
    meter: &Meter,
) -> Result<(FxHashMap<Subspace, BigInt>, BigInt), Error> {
    let space = Space(*problem.parameters());
    let symmetries = space.symmetries(Some(problem.question.privacy()));
    let (mut orbits, mut shares, mut listed) = (Vec::new(), Vec::new(), 0);
    for Condition { queries, prices, .. } in conditions {
        let span = space.span_of(&queries[0]);
        for (secret, price) in prices.iter().filter(|_| span.dimension() <= sums as usize) {
            // The shuffles send a query to each server, and to each span of its orbit, equally often.
            let renamed = space.renamed_for_first_pair(&span, &secret.narrowed());
            let alike = orbit(renamed, &symmetries, Subspace::moved);
            listed += alike.len();
            meter.spend(count(2000) * count(alike.len()) + steps_to_add(price, price))?;
            meter.hold(100 * listed)?;
            shares.push(price / BigInt::from(alike.len() * space.0.servers as usize));
            orbits.push(alike);
        }
    }
    let (sizes, scale) = over_common_denominator(shares.iter())?;
    let bytes =
        sizes.iter().chain([&scale]).map(|size| size.bits() as usize / 8).max().unwrap_or(0);
    meter.spend(count(span_count + listed) * count(bytes))?;
    meter.hold(count(2 * span_count) * count(bytes))?;
    let mut priced = FxHashMap::<Subspace, BigInt>::default();
    for (alike, share, size) in izip!(orbits, shares, sizes) {
        let share = BigInt::from_biguint(share.numer().sign(), size);
        alike.into_iter().for_each(|span| *priced.entry(span).or_default() += &share);
    }
    Ok((priced, scale.into()))
}

struct CheapestOutcome<'a> {
    subpackets: u32,
    sums: u32,
    meter: &'a Meter<'a>,
    least: Option<BigInt>,
}

impl CheapestOutcome<'_> {
    /// Completes an outcome with `left` more of `parts`, which are in order of cost.
    fn extend(
        &mut self,
        span: BitEchelon,
        cost: &BigInt,
        left: u32,
        parts: &[(Subspace, BigInt)],
    ) -> Result<(), Error> {
        if left == 0 {
            let is_cheaper = self.least.as_ref().is_none_or(|least| cost < least);
            if is_cheaper && span.missing(self.subpackets) == 0 {
                self.least = Some(cost.clone());
            }
            return Ok(());
        }
        self.meter.spend(200 + (20 + cost.bits() as usize / 16) * parts.len())?;
        for (next, (part, net)) in parts.iter().enumerate() {
            // Each further sum yields at most one more dimension of the demand.
            let span = span.with(part.basis());
            if span.missing(self.subpackets) as u64 > u64::from(left - 1) * u64::from(self.sums) {
                continue;
            }
            let at_best = cost + net * left;
            if self.least.as_ref().is_some_and(|least| at_best >= *least) {
                break;
            }
            self.extend(span, &(cost + net), left - 1, &parts[next..])?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};
    use num_traits::One;
    use pircheck_scheme::table::{Settings, Table, rows_to_csv};
    use pircheck_scheme::{Field, Parameters, Question, Row, Shuffles};
    use pircheck_verify::Scenario;

    use super::super::rows;
    use super::*;
    use crate::problem::Dual;

    /// With one sum a query is its span, so the table of all outcomes must have the same floor.
    /// That is found row by row, with no cut, from the verifier's own probabilities.
    #[test]
    fn the_pruned_search_finds_the_floor_of_all_outcomes_under_any_prices() {
        let sizes = [(2, 4, 1, 1), (3, 3, 1, 1), (4, 3, 0, 1), (3, 2, 0, 2), (2, 3, 1, 2)];
        let secrecies = [Secrecy::Demand, Secrecy::DemandAndSide];
        let (field, one, budget) = (Field::BINARY, Rational::one(), Budget::default());
        for (size, privacy) in iproduct!(sizes, secrecies) {
            let (servers, messages, side_information, subpackets) = size;
            let parameters = Parameters { servers, messages, side_information, subpackets, field };
            let (space, question) = (Space(parameters), Question::default().with_privacy(privacy));
            let problem = Optimization::of_class(parameters, 1, &question).unwrap();
            let scenario = Scenario::new(&parameters, Shuffles::ALL, &question).unwrap();
            let secrets = scenario.secrets().take(3).collect_vec();
            let queries =
                space.subspaces(1).iter().map(|span| space.query_for(span.basis())).collect_vec();
            let outcomes = queries.iter().cloned().combinations_with_replacement(servers as usize);
            let row = |outcome| Row::new(parameters.first_pair(), Rational::default(), outcome);
            let text = rows_to_csv(&parameters, Shuffles::ALL, &outcomes.map(row).collect_vec());
            let table = Table::read("all", text.as_bytes(), &Settings::default()).unwrap();

            for seed in 1..=24i64 {
                let noise = (seed..).map(|n| (n * n * 7919 + seed * n) % 61 - 10 * (seed % 4));
                let mut prices = noise.map(|price| Rational::new(price.into(), seed.into()));
                let condition = |query| Condition {
                    servers: vec![1],
                    queries: vec![query],
                    prices: secrets.iter().map(Into::into).zip(&mut prices).collect(),
                };
                let priced = queries.iter().cloned().step_by(1 + seed as usize % 3);
                let dual = Dual { conditions: priced.map(condition).collect(), ..Dual::default() };
                let balanced = vec![Rational::default(); dual.conditions.len()];
                assert_eq!(
                    floor(&problem, 1, &dual.conditions, &one, &budget).unwrap(),
                    rows::floor(&problem, &table, &dual, &balanced, &one, &budget).unwrap(),
                    "{parameters}, {privacy}, seed {seed}"
                );
            }
        }
    }
}
