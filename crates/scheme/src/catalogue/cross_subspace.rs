//! After Jia, Sun and Jafar (arXiv 1808.07457): cross subspace alignment, over X-secure storage.

use itertools::iproduct;
use pircheck_internal::{count, fraction};

use super::{Design, Extras, Family, Subpackets, TERMS_PER_PRODUCT, prime_field, single_row};
use crate::{
    CodeSymbol, LetterKind, Letters, Product, Query, Question, RandomName, Setting, Storage, Sum,
    SumOrder, Symbol, require,
};

pub static FAMILY: Family = Family {
    name: "cross-subspace",
    source: "after Jia, Sun and Jafar (arXiv 1808.07457)",
    admits: "N > X+T, for X secure (default 1) and T colluding; K >= 2; L = N-X-T; a prime q >= N+L",
    rate: "1 - (X+T)/N",
    summary: "Each sub-packet is stored under X noise symbols. The noise and the masks of the queries \
              align in X+T dimensions of the answers.",
    fixed_servers: None,
    uses_side_information: false,
    complete: |design, request| {
        let subpackets = design.servers.saturating_sub(design.secure + design.colluding);
        require(subpackets >= 1, || {
            format!(
                "needs N > X+T, but N = {}, X = {} and T = {}",
                design.servers, design.secure, design.colluding
            )
        })?;
        let field = prime_field(request, design.servers + subpackets, "for N+L different points")?;
        Ok((Subpackets(subpackets, 1).only(request, "L = N-X-T")?.0, field))
    },
    published_rate: |design| fraction(design.subpackets, design.servers),
    size: |design| {
        let products =
            count(design.messages) * count(design.colluding + 1) * count(TERMS_PER_PRODUCT);
        (
            count(1),
            count(design.servers)
                * count(design.subpackets)
                * (products + count(design.secure + 4)),
        )
    },
    rows: |design| Ok(single_row(design, |server| query(design, server))),
    extras: Extras {
        takes: &[],
        has_long_rate: false,
        has_noise: true,
        setting,
        promise: |design| {
            Question::default().with_colluding(design.colluding).with_secure(design.secure)
        },
    },
};

/// t to the power `degree`, where t = l + n for sub-packet l from 1 and server n from 0.
fn point_to_the(design: &Design, server: u32, subpacket: u32, degree: u32) -> u64 {
    design.field.power((subpacket + server).into(), degree.into())
}

fn setting(design: &Design) -> Setting {
    let symbol = |subpacket: u32, server| {
        let noise = (1..=design.secure).map(|degree| {
            (
                (subpacket - 1) * design.secure + degree,
                point_to_the(design, server, subpacket, degree),
            )
        });
        Some(CodeSymbol::new([(subpacket, 1)], noise))
    };
    let code = (1..=design.subpackets)
        .map(|subpacket| (0..design.servers).map(|server| symbol(subpacket, server)).collect());
    Setting::new(design.parameters)
        .with_storage(Storage::default().with_code(design.subpackets, code.collect()))
        .with_letters(Letters::NONE.with('r', LetterKind::Random))
}

fn query(design: &Design, server: u32) -> Query {
    let masks = iproduct!(1..=design.messages, 1..=design.subpackets, 0..design.colluding).map(
        |(message, subpacket, degree)| {
            let name = RandomName::new('r', [message, subpacket, degree]);
            Product::new(
                point_to_the(design, server, subpacket, degree),
                [name],
                Symbol::Stored(message, subpacket),
            )
        },
    );
    let wanted = (1..=design.subpackets).map(|subpacket| {
        Product::new(
            design.field.invert(point_to_the(design, server, subpacket, 1)),
            [],
            Symbol::Stored(1, subpacket),
        )
    });
    Query::arranged([Sum::of_products(masks.chain(wanted), design.field)], SumOrder::List)
}
