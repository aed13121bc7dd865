//! Everything that the user draws besides the row. Each list has equally likely values.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use pircheck_scheme::parts::StripePart;
use pircheck_scheme::{LetterKind, RandomName, Row, Scheme, Sum, Symbol};

use crate::Field;
use crate::algebra::{Form, Span};

/// The image of each stripe of a message, as a combination of stripes. They count from 0.
pub type Matrix = BTreeMap<u32, Form<u32>>;

/// Every order of 1 to `size`, or without a shuffle only the natural one.
pub fn orders(size: u32, is_shuffled: bool) -> Vec<Vec<u32>> {
    match is_shuffled {
        true => (1..=size).permutations(size as usize).collect(),
        false => vec![(1..=size).collect()],
    }
}

/// Every list with one item from each of `choices`.
fn every_choice<T: Clone>(choices: Vec<Vec<T>>) -> Vec<Vec<T>> {
    choices.into_iter().multi_cartesian_product().collect()
}

/// Every matrix that the shuffle may apply to a block of these `stripes`, as the image of each.
fn matrices_on(stripes: &[u32], shuffle: StripePart, field: &Field) -> Vec<Matrix> {
    let size = stripes.len();
    let rows = match shuffle {
        StripePart::None | StripePart::Positions | StripePart::Subpackets => {
            let unit = |&place: &u32| Form::from([(stripes[place as usize - 1], 1)]);
            let orders = orders(size as u32, shuffle != StripePart::None);
            orders.iter().map(|order| order.iter().map(unit).collect()).collect()
        }
        StripePart::Bases => {
            let form = |entries: Vec<u64>| {
                stripes.iter().copied().zip(entries).filter(|&(_, entry)| entry != 0).collect()
            };
            let vectors =
                every_choice(vec![(0..field.size()).collect(); size]).into_iter().map(form);
            let mut matrices: Vec<Vec<Form<u32>>> = every_choice(vec![vectors.collect(); size]);
            matrices.retain(|rows| Span::of(rows.clone(), field).rank() == size);
            matrices
        }
    };
    rows.into_iter().map(|rows: Vec<_>| stripes.iter().copied().zip(rows).collect()).collect()
}

/// Every choice of one matrix for each message. A matrix acts within each block.
pub fn stripe_maps(scheme: &Scheme) -> Vec<Vec<Matrix>> {
    let (setting, size, shuffle) =
        (scheme.setting(), scheme.parameters(), scheme.shuffle_set().parts().stripes);
    let blocks =
        setting.parts().blocks.map_or(vec![(1..=size.subpackets).collect()], <[_]>::to_vec);
    let for_length = |length: u32| -> Vec<Matrix> {
        let on_block = |block: &Vec<u32>| {
            let subpackets = block.iter().filter(|&&subpacket| subpacket <= length);
            let stripes = subpackets.map(|subpacket| (subpacket - 1) / setting.storage().stripe());
            matrices_on(&stripes.dedup().collect_vec(), shuffle, &Field::of(size.field))
        };
        let choices = every_choice(blocks.iter().map(on_block).collect());
        choices.into_iter().map(|of_blocks| of_blocks.into_iter().flatten().collect()).collect()
    };
    if shuffle == StripePart::Positions {
        let matrices = for_length(size.subpackets).into_iter();
        return matrices.map(|matrix| vec![matrix; size.messages as usize]).collect();
    }
    every_choice((1..=size.messages).map(|message| for_length(setting.length(message))).collect())
}

/// Every choice of a sign for each stripe.
pub fn signs(scheme: &Scheme, field: &Field) -> Vec<Vec<u64>> {
    let signs = if scheme.shuffle_set().parts().signs { vec![1, field.negate(1)] } else { vec![1] };
    every_choice(vec![signs; scheme.setting().stripes() as usize])
}

/// Every permutation of the shared symbols that the rows have.
pub fn shared_orders(scheme: &Scheme) -> Vec<BTreeMap<Symbol, Symbol>> {
    let symbols =
        scheme.rows().iter().flat_map(sums).flat_map(Sum::parts).map(|(_, _, symbol)| symbol);
    let shared =
        symbols.filter(|symbol| matches!(symbol, Symbol::Shared(_))).unique().collect_vec();
    let images = |order: Vec<u32>| order.into_iter().map(|place| shared[place as usize - 1]);
    let orders = orders(shared.len() as u32, scheme.shuffle_set().parts().shared).into_iter();
    orders.map(|order| shared.iter().copied().zip(images(order)).collect()).collect()
}

/// Those that are sent, and those that are held.
fn sums(row: &Row) -> impl Iterator<Item = &Sum> {
    row.queries
        .iter()
        .flat_map(|query| query.sums())
        .chain(row.pair.held_sums().unwrap_or_default())
}

/// Every way to give the random names of `row` their values.
pub fn draws(scheme: &Scheme, row: &Row) -> Vec<BTreeMap<RandomName, u64>> {
    let names: BTreeSet<_> =
        sums(row).flat_map(Sum::parts).flat_map(|(_, names, _)| names).collect();
    let values = |name: &RandomName| {
        let is_nonzero =
            scheme.setting().letters().kind_of(name.letter()) == Some(LetterKind::Nonzero);
        let least = if is_nonzero { 1 } else { 0 };
        (least..scheme.parameters().field.order()).map(|value| (*name, value)).collect()
    };
    every_choice(names.into_iter().map(values).collect())
        .into_iter()
        .map(BTreeMap::from_iter)
        .collect()
}
