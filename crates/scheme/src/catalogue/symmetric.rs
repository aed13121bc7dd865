//! After Sun and Jafar (arXiv 1606.08828): the user learns the demand and nothing else.

use itertools::iproduct;
use pircheck_internal::{count, fraction};

use super::{Design, Extras, Family, Subpackets, TERMS_PER_PRODUCT, field_from, single_row};
use crate::{LetterKind, Letters, Product, Question, RandomName, Setting, Sum, Symbol};

pub static FAMILY: Family = Family {
    name: "symmetric",
    source: "after Sun and Jafar (arXiv 1606.08828)",
    admits: "N >= 2, K >= 2, L = N-1; M defaults to 0 and is not used",
    rate: "1 - 1/N",
    summary: "Server 1 sends a random sum, and each other adds one sub-packet of the demand to it. All \
              add one shared symbol, so the database stays private too.",
    complete: |design, request| {
        let (subpackets, _) = Subpackets(design.servers - 1, 1).only(request, "L = N-1")?;
        Ok((subpackets, field_from(request, 2, "for its random coefficients")?))
    },
    published_rate: |design| fraction(design.servers - 1, design.servers),
    size: |design| {
        (count(1), count(design.servers).pow(2) * count(design.messages) * count(TERMS_PER_PRODUCT))
    },
    rows: |design| Ok(single_row(design, |server| vec![sum(design, server)])),
    extras: Extras {
        has_long_rate: false,
        setting: |design| {
            let letters = Letters::NONE.with('r', LetterKind::Random).with('s', LetterKind::Shared);
            Setting::new(design.parameters).with_letters(letters)
        },
        has_noise: true,
        promise: |_| Question::default().with_database_privacy(true),
        ..super::NO_EXTRAS
    },
};

/// The sum that adds this sub-packet of the demand, or none for 0.
fn sum(design: &Design, subpacket: u32) -> Sum {
    let symbols = iproduct!(1..=design.messages, 1..=design.subpackets);
    let mask = symbols.map(|(message, number)| {
        Product::new(1, [RandomName::new('r', [message, number])], Symbol::Stored(message, number))
    });
    let shared = Product::new(1, [], Symbol::Shared(RandomName::new('s', [1])));
    let wanted = (subpacket > 0).then(|| Product::new(1, [], Symbol::Stored(1, subpacket)));
    Sum::of_products(mask.chain([shared]).chain(wanted), design.field)
}
