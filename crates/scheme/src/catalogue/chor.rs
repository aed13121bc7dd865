//! After Chor, Goldreich, Kushilevitz and Sudan: a uniform subset, and the same with W toggled.

use itertools::iproduct;
use num_bigint::BigUint;
use pircheck_internal::{binomial, count, fraction};

use super::{Extras, Family, NO_EXTRAS, Subpackets};
use crate::bounds::capacity;
use crate::{Parameters, Query, Row, ShuffleSet, Term};

pub static FAMILY: Family = Family {
    name: "chor",
    source: "after Chor, Goldreich, Kushilevitz and Sudan (1998)",
    admits: "N = 2, K >= 2, L = 1; M defaults to 0 and is not used",
    rate: "C(2,K)",
    summary: "One server sums a uniform subset of the messages, the other that subset with W toggled.",
    complete: |_, request| Subpackets(1, 1).only(request, "L = 1"),
    published_rate: |parameters| capacity(2, parameters.messages),
    size: |design| {
        let Parameters { messages, side_information, .. } = design.parameters;
        (count(side_information + 1) * count(messages - side_information), count(messages))
    },
    rows: |design| Ok((ShuffleSet::MESSAGES.with_servers(true), rows(design))),
    extras: Extras { fixed_servers: Some(2), ..NO_EXTRAS },
};

/// A row for each size of the subset within S and outside it. The `servers` shuffle decides
/// which server's subset has W.
fn rows(parameters: &Parameters) -> Vec<Row> {
    let Parameters { messages, side_information: held, field, .. } = *parameters;
    let others = messages - held - 1;
    let subsets = BigUint::from(2u32).pow(messages - 1);
    let rows = iproduct!(0..=held, 0..=others).map(|(inside, outside)| {
        let subset = (2..2 + inside).chain(held + 2..held + 2 + outside).map(|m| Term::new(m, 1));
        let toggled = [Term::new(1, 1)].into_iter().chain(subset.clone());
        let ways = binomial(held, inside) * binomial(others, outside);
        let queries = vec![Query::sum(subset, field), Query::sum(toggled, field)];
        Row::new(parameters.first_pair(), fraction(ways, subsets.clone()), queries)
    });
    rows.collect()
}
