//! After Kadhe et al.: one fixed query of K-M Vandermonde sums, which hides S as well as W.

use num_traits::One;
use pircheck_internal::{count, fraction};

use super::{Design, Extras, Family, NO_EXTRAS, Subpackets, field_from};
use crate::{Error, Field, Query, Rational, Request, Row, ShuffleSet, Sum, Term};

pub static FAMILY: Family = Family {
    name: "mds",
    source: "after Kadhe et al. (arXiv 1709.00112)",
    admits: "N = 1, K >= 2, 0 <= M <= K-1, L = 1, q >= K (default the smallest such prime)",
    rate: "1/(K-M)",
    summary: "One server returns K-M parities, the same for every user, so S stays private too.",
    complete,
    published_rate: |design| fraction(1u32, parities(design)),
    // The rows share their query, but each is checked in full.
    size: |p| (p.pair_count(), count(p.messages) * count(parities(p))),
    rows,
    extras: Extras { fixed_servers: Some(1), uses_side_information: true, ..NO_EXTRAS },
};

fn parities(design: &Design) -> u32 {
    design.messages - design.side_information
}

fn complete(design: &Design, request: &Request) -> Result<(Subpackets, Field), Error> {
    let (subpackets, _) = Subpackets(1, 1).only(request, "L = 1")?;
    let field = match request.field {
        Some(field)
            if field.characteristic() >= design.messages.into() || parities(design) == 1 =>
        {
            field
        }
        _ => field_from(request, design.messages, "for K different coefficients")?,
    };
    Ok((subpackets, field))
}

/// Every (W, S) is listed: the `messages` shuffle would move the coefficients with the demand.
fn rows(design: &Design) -> Result<super::ShuffledRows, Error> {
    let parity = |degree: u32| {
        let term = |m| Term { coefficient: design.power(m, degree), ..Term::new(m, 1) };
        Sum::new((1..=design.messages).map(term), design.field)
    };
    let query = Query::new((0..parities(design)).map(parity));
    let rows = design.pairs().map(|pair| Row::new(pair, Rational::one(), vec![query.clone()]));
    Ok((ShuffleSet::default(), rows.collect()))
}
