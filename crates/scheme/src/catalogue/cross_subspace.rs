//! After Jia, Sun and Jafar (arXiv 1808.07457): cross subspace alignment, over X-secure storage.

use itertools::iproduct;
use pircheck_internal::{count, fraction};

use super::{Design, Extras, Family, Subpackets, TERMS_PER_PRODUCT, field_from, single_row};
use crate::Symbol::Stored;
use crate::{
    CodeSymbol, LetterKind, Letters, Product, Question, RandomName, Setting, Storage, Sum, require,
};

pub static FAMILY: Family = Family {
    name: "cross-subspace",
    source: "after Jia, Sun and Jafar (arXiv 1808.07457)",
    admits: "N > X+T, for X secure (default 1) and T colluding; K >= 2; L = N-X-T; q >= N+L",
    rate: "1 - (X+T)/N",
    summary: "Each sub-packet is stored under X noise symbols. The noise and the masks of the queries \
              align in X+T dimensions of the answers.",
    complete: |design, request| {
        let (servers, secure, colluding) = (design.servers, design.secure, design.colluding);
        let subpackets = servers.saturating_sub(secure + colluding);
        require(subpackets >= 1, || {
            format!("needs N > X+T, but N = {servers}, X = {secure} and T = {colluding}")
        })?;
        let field = field_from(request, servers + subpackets, "for N+L different points")?;
        Ok((Subpackets(subpackets, 1).only(request, "L = N-X-T")?.0, field))
    },
    published_rate: |design| fraction(design.subpackets, design.servers),
    size: |design| {
        let products = count(design.messages) * count(design.colluding + 1);
        let terms = products * count(TERMS_PER_PRODUCT) + count(design.secure + 4);
        (count(1), count(design.servers) * count(design.subpackets) * terms)
    },
    rows: |design| Ok(single_row(design, |server| vec![sum(design, server)])),
    extras: Extras { has_long_rate: false, has_noise: true, setting, promise, ..super::NO_EXTRAS },
};

fn promise(design: &Design) -> Question {
    Question::default().with_colluding(design.colluding).with_secure(design.secure)
}

/// For sub-packet l from 1 and server n from 0, the element n less the element q - l. In a prime
/// field that is l + n.
fn point(Design { parameters, .. }: &Design, subpacket: u32, server: u32) -> u64 {
    let field = parameters.field;
    field.add(server.into(), field.negate(field.order() - u64::from(subpacket)))
}

fn setting(design: &Design) -> Setting {
    let symbol = |subpacket: u32, server: u32| {
        let before = (subpacket - 1) * design.secure;
        let noise =
            |degree| (before + degree, design.power(point(design, subpacket, server), degree));
        Some(CodeSymbol::new([(subpacket, 1)], (1..=design.secure).map(noise)))
    };
    let code = (1..=design.subpackets)
        .map(|subpacket| (0..design.servers).map(|server| symbol(subpacket, server)).collect());
    Setting::new(design.parameters)
        .with_storage(Storage::default().with_code(design.subpackets, code.collect()))
        .with_letters(Letters::NONE.with('r', LetterKind::Random))
}

fn sum(design: &Design, server: u32) -> Sum {
    let monomials = iproduct!(1..=design.messages, 1..=design.subpackets, 0..design.colluding);
    let masks = monomials.map(|(message, subpacket, degree)| {
        let name = RandomName::new('r', [message, subpacket, degree]);
        Product::new(
            design.power(point(design, subpacket, server), degree),
            [name],
            Stored(message, subpacket),
        )
    });
    let wanted = (1..=design.subpackets).map(|subpacket| {
        Product::new(
            design.field.invert(point(design, subpacket, server)),
            [],
            Stored(1, subpacket),
        )
    });
    Sum::of_products(masks.chain(wanted), design.field)
}
