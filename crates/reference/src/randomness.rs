//! Everything that the user draws besides the row. Each list has equally likely values.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use pircheck_scheme::parts::StripePart;
use pircheck_scheme::{LetterKind, RandomName, Row, Scheme};

use crate::Field;
use crate::algebra::{Form, Span};

/// The image of each stripe of a message, as a combination of stripes. They count from 0.
pub type Matrix = Vec<Form<u32>>;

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

fn permutation_matrices(size: u32, is_shuffled: bool) -> Vec<Matrix> {
    let matrix = |order: Vec<u32>| order.iter().map(|image| Form::from([(image - 1, 1)])).collect();
    orders(size, is_shuffled).into_iter().map(matrix).collect()
}

fn invertible_matrices(size: u32, field: &Field) -> Vec<Matrix> {
    let form = |entries: Vec<u64>| (0..).zip(entries).filter(|&(_, entry)| entry != 0).collect();
    let vectors = every_choice(vec![(0..field.size()).collect(); size as usize])
        .into_iter()
        .map(form)
        .collect();
    let mut matrices: Vec<Matrix> = every_choice(vec![vectors; size as usize]);
    matrices.retain(|matrix| Span::of(matrix.clone(), field).rank() == size as usize);
    matrices
}

/// Every choice of one matrix for each message.
pub fn stripe_maps(scheme: &Scheme) -> Vec<Vec<Matrix>> {
    let size = scheme.parameters();
    let stripes = |message| scheme.setting().length(message) / scheme.setting().storage().stripe();
    let independent = |matrices: &dyn Fn(u32) -> Vec<Matrix>| {
        every_choice((1..=size.messages).map(stripes).map(matrices).collect())
    };
    match scheme.shuffle_set().parts().stripes {
        StripePart::None => independent(&|stripes| permutation_matrices(stripes, false)),
        StripePart::Positions => {
            let matrices = permutation_matrices(stripes(1), true).into_iter();
            matrices.map(|matrix| vec![matrix; size.messages as usize]).collect()
        }
        StripePart::Subpackets => independent(&|stripes| permutation_matrices(stripes, true)),
        StripePart::Bases => {
            independent(&|stripes| invertible_matrices(stripes, &Field::of(size.field)))
        }
    }
}

/// Every way to give the random names of `row` their values.
pub fn draws(scheme: &Scheme, row: &Row) -> Vec<BTreeMap<RandomName, u64>> {
    let sent = row.queries.iter().flat_map(|query| query.sums());
    let sums = sent.chain(row.pair.held_sums().unwrap_or_default());
    let names: BTreeSet<_> =
        sums.flat_map(|sum| sum.parts()).flat_map(|(_, names, _)| names).collect();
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
