//! After Freij-Hollanti, Gnilke, Hollanti and Karpuk (arXiv 1611.02062): Reed-Solomon storage, and
//! queries masked by random polynomials. With a code of dimension 1 it is Shamir's secret sharing.

use itertools::iproduct;
use pircheck_internal::{Count, count, fraction};

use super::{
    Completion, Design, Extras, Family, ShuffledRows, Subpackets, TERMS_PER_PRODUCT, prime_field,
    single_row,
};
use crate::{
    CodeSymbol, Error, LetterKind, Letters, Product, Query, Question, RandomName, Request, Setting,
    Storage, Sum, SumOrder, Symbol, require,
};

pub static FAMILY: Family = Family {
    name: "star-product",
    source: "after Freij-Hollanti et al. (arXiv 1611.02062)",
    admits: "N >= k+T, for a stripe of k and T colluding; K >= 2; L = lcm(k, N-k-T+1); a prime q >= N",
    rate: "(N-k-T+1) / N",
    summary: "Reed-Solomon storage. Each coefficient is a random polynomial of degree under T at the \
              server's point, and N-k-T+1 servers get 1 added for the demand.",
    extras: Extras { takes: &["stripe"], ..COMMON.extras },
    ..COMMON
};

pub static SHAMIR: Family = Family {
    name: "shamir",
    source: "folklore, after Shamir's secret sharing",
    admits: "N > T, for T colluding; K >= 2; L = N-T; a prime q >= N",
    rate: "1 - T/N",
    summary: "The demand's coefficients, shared among replicated servers by random polynomials of degree under T.",
    ..COMMON
};

const COMMON: Family = Family {
    name: "",
    source: "",
    admits: "",
    rate: "",
    summary: "",
    fixed_servers: None,
    uses_side_information: false,
    complete,
    published_rate: |design| fraction(fetched_per_round(design), design.servers),
    size,
    rows,
    extras: Extras {
        has_long_rate: false,
        setting,
        promise: |design| Question::default().with_colluding(design.colluding),
        ..super::NO_EXTRAS
    },
};

/// N - k - T + 1.
fn fetched_per_round(design: &Design) -> u32 {
    (design.servers + 1).saturating_sub(design.stripe.saturating_add(design.colluding))
}

fn complete(design: &Design, request: &Request) -> Result<Completion, Error> {
    let (fetched, stripe) = (fetched_per_round(design), design.stripe);
    require(fetched >= 1, || {
        format!(
            "needs N >= k+T, but N = {}, k = {stripe} and T = {}",
            design.servers, design.colluding
        )
    })?;
    // With constant polynomials alone, the servers need no points of their own.
    let points = if stripe == 1 && design.colluding == 1 { 2 } else { design.servers };
    let subpackets = num_integer::lcm(fetched, stripe);
    Ok((
        Subpackets(subpackets, 1).only(request, &format!("L = {subpackets}"))?.0,
        prime_field(request, points, "for a point at each server")?,
    ))
}

fn size(design: &Design) -> (Count, Count) {
    let (rounds, stripes) =
        (design.subpackets / fetched_per_round(design), design.subpackets / design.stripe);
    let products =
        count(rounds) * count(stripes) * count(design.messages) * count(design.colluding + 1);
    (count(1), count(design.servers) * (products * count(TERMS_PER_PRODUCT) + count(design.stripe)))
}

fn point_to_the(design: &Design, server: u32, degree: u32) -> u64 {
    design.field.power(u64::from(server) % design.field.order(), degree.into())
}

fn setting(design: &Design) -> Setting {
    let symbol = |server| {
        Some(CodeSymbol::new(
            (1..=design.stripe).map(|index| (index, point_to_the(design, server, index - 1))),
            [],
        ))
    };
    let storage = match design.stripe {
        1 => Storage::default(),
        stripe => {
            Storage::default().with_code(stripe, vec![(0..design.servers).map(symbol).collect()])
        }
    };
    Setting::new(design.parameters)
        .with_storage(storage)
        .with_letters(Letters::NONE.with('r', LetterKind::Random))
}

/// The L fetches are numbered from 0. Each k in a row are of one stripe, and each N-k-T+1 in a row
/// are of one round, so dealing them out in turn gives both different servers.
fn rows(design: &Design) -> Result<ShuffledRows, Error> {
    let (fetched, stripe) = (fetched_per_round(design), design.stripe);
    let (rounds, stripes) = (design.subpackets / fetched, design.subpackets / stripe);
    let sum = |server: u32, round: u32| {
        let masks = iproduct!(1..=design.messages, 1..=stripes, 0..design.colluding).map(
            |(message, number, degree)| {
                let name = RandomName::new('r', [message, round * stripes + number, degree]);
                Product::new(
                    point_to_the(design, server, degree),
                    [name],
                    Symbol::Stored(message, number),
                )
            },
        );
        let fetches = (round * fetched..(round + 1) * fetched)
            .filter(|fetch| fetch % fetched.max(stripe) == server);
        Sum::of_products(
            masks.chain(
                fetches.map(|fetch| Product::new(1, [], Symbol::Stored(1, fetch / stripe + 1))),
            ),
            design.field,
        )
    };
    let query =
        |server| Query::arranged((0..rounds).map(|round| sum(server, round)), SumOrder::List);
    Ok(single_row(design, query))
}
