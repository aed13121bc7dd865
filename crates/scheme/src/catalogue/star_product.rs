//! After Freij-Hollanti, Gnilke, Hollanti and Karpuk (arXiv 1611.02062): Reed-Solomon storage, and
//! queries masked by random polynomials. With a code of dimension 1 it is Shamir's secret sharing.

use itertools::iproduct;
use pircheck_internal::{count, fraction};

use super::{Design, Extras, Family, Subpackets, TERMS_PER_PRODUCT, field_from, single_row};
use crate::Symbol::Stored;
use crate::{
    CodeSymbol, LetterKind, Letters, Product, Question, RandomName, Setting, Storage, Sum, require,
};

pub static FAMILY: Family = Family {
    name: "star-product",
    source: "after Freij-Hollanti et al. (arXiv 1611.02062)",
    admits: "N >= k+T, for a stripe of k and T colluding; K >= 2; L = lcm(k, N-k-T+1); q >= N",
    rate: "(N-k-T+1) / N",
    summary: "Reed-Solomon storage. Each coefficient is a random polynomial of degree under T at the \
              server's point, and N-k-T+1 servers get 1 added for the demand.",
    complete: |design, request| {
        let (servers, stripe, colluding) = (design.servers, design.stripe, design.colluding);
        require(fetched_per_round(design) >= 1, || {
            format!("needs N >= k+T, but N = {servers}, k = {stripe} and T = {colluding}")
        })?;
        let length = num_integer::lcm(fetched_per_round(design), stripe);
        let (subpackets, _) = Subpackets(length, 1).only(request, &format!("L = {length}"))?;
        // With constant polynomials alone, the servers need no points of their own.
        let points = if stripe == 1 && colluding == 1 { 2 } else { servers };
        Ok((subpackets, field_from(request, points, "for a point at each server")?))
    },
    published_rate: |design| fraction(fetched_per_round(design), design.servers),
    size: |design| {
        let rounds = count(design.subpackets / fetched_per_round(design));
        let symbols = count(design.messages) * count(design.subpackets / design.stripe);
        let terms = rounds * symbols * count(design.colluding + 1) * count(TERMS_PER_PRODUCT);
        (count(1), count(design.servers) * (terms + count(design.stripe)))
    },
    rows: |design| Ok(single_row(design, |server| sums(design, server))),
    extras: Extras {
        takes: &["stripe"],
        has_long_rate: false,
        setting,
        promise: |design| Question::default().with_colluding(design.colluding),
        ..super::NO_EXTRAS
    },
};

pub static SHAMIR: Family = Family {
    name: "shamir",
    source: "folklore, after Shamir's secret sharing",
    admits: "N > T, for T colluding; K >= 2; L = N-T; q >= N",
    rate: "1 - T/N",
    summary: "The demand's coefficients, shared among replicated servers by random polynomials of degree under T.",
    extras: Extras { takes: &[], ..FAMILY.extras },
    ..FAMILY
};

/// N - k - T + 1.
fn fetched_per_round(design: &Design) -> u32 {
    (design.servers + 1).saturating_sub(design.stripe.saturating_add(design.colluding))
}

fn setting(design: &Design) -> Setting {
    let letters = Letters::NONE.with('r', LetterKind::Random);
    let replicated = Setting::new(design.parameters).with_letters(letters);
    if design.stripe == 1 {
        return replicated;
    }
    let code = (0..design.servers).map(|server| {
        let powers = (1..=design.stripe).map(|index| (index, design.power(server, index - 1)));
        Some(CodeSymbol::new(powers, []))
    });
    replicated.with_storage(Storage::default().with_code(design.stripe, vec![code.collect()]))
}

/// The L fetches are numbered from 0. Each k in a row are of one stripe, and each N-k-T+1 in a row
/// are of one round, so dealing them out in turn gives both different servers.
fn sums(design: &Design, server: u32) -> Vec<Sum> {
    let (fetched, stripe) = (fetched_per_round(design), design.stripe);
    let (rounds, stripes) = (design.subpackets / fetched, design.subpackets / stripe);
    let sum = |round: u32| {
        let monomials = iproduct!(1..=design.messages, 1..=stripes, 0..design.colluding);
        let masks = monomials.map(|(message, number, degree)| {
            let name = RandomName::new('r', [message, round * stripes + number, degree]);
            Product::new(design.power(server, degree), [name], Stored(message, number))
        });
        let wanted = (round * fetched..(round + 1) * fetched)
            .filter(|fetch| fetch % fetched.max(stripe) == server)
            .map(|fetch| Product::new(1, [], Stored(1, fetch / stripe + 1)));
        Sum::of_products(masks.chain(wanted), design.field)
    };
    (0..rounds).map(sum).collect()
}
