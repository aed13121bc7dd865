//! After Kadhe et al.: one fixed query of K-M Vandermonde sums, which hides S as well as W.

use num_traits::One;
use pircheck_internal::{count, fraction};

use super::{Family, Subpackets};
use crate::require;
use crate::{Error, Field, Parameters, Query, Rational, Request, Row, ShuffleSet, Sum, Term};

pub static FAMILY: Family = Family {
    name: "mds",
    source: "after Kadhe et al. (arXiv 1709.00112)",
    admits: "N = 1, K >= 2, 0 <= M <= K-1, L = 1, q a power of a prime >= K (default the smallest)",
    rate: "1/(K-M)",
    summary: "One server returns K-M parities, the same for every user, so S stays private too.",
    fixed_servers: Some(1),
    uses_side_information: true,
    complete: |design, request| complete(design, request),
    published_rate: |parameters| fraction(1u32, parities(parameters)),
    // The rows share their query, but each is checked in full.
    size: |p| (p.pair_count(), count(p.messages) * count(parities(p))),
    rows: |design| rows(design),
    extras: super::NO_EXTRAS,
};

fn parities(parameters: &Parameters) -> u32 {
    parameters.messages - parameters.side_information
}

fn complete(parameters: &Parameters, request: &Request) -> Result<(Subpackets, Field), Error> {
    let (subpackets, _) = Subpackets(1, 1).only(request, "L = 1")?;
    let points = u64::from(parameters.messages);
    let smallest = Field::prime_from(parameters.messages);
    let (field, prime) = (request.field.unwrap_or(smallest), smallest.order());
    require(field.characteristic() >= points || parities(parameters) == 1, || {
        format!(
            "needs K = {points} different coefficients, but they are integers modulo {} when \
             q = {}; use -q {prime}, which `retrieve` cannot run",
            field.characteristic(),
            field.order()
        )
    })?;
    Ok((subpackets, field))
}

/// Every (W, S) is listed: the `messages` shuffle would move the coefficients with the demand.
fn rows(parameters: &Parameters) -> Result<super::ShuffledRows, Error> {
    let field = parameters.field;
    let parity = |degree: u32| {
        let term = |message: u32| {
            let point = u64::from(message) % field.characteristic();
            Term { coefficient: field.power(point, degree.into()), ..Term::new(message, 1) }
        };
        Sum::new((1..=parameters.messages).map(term), field)
    };
    let query = Query::new((0..parities(parameters)).map(parity));
    let rows = parameters.pairs().map(|pair| Row::new(pair, Rational::one(), vec![query.clone()]));
    Ok((ShuffleSet::default(), rows.collect()))
}
