//! Turns the solution for a class into rows that a user could send.
//!
//! The program speaks of subspaces, but a server sees the sums that span them. So each class gets
//! one basis, and a subspace is sent as a uniform one of that basis's images that span it. The
//! basis then tells the server nothing that the subspace does not.

use std::collections::{BTreeMap, HashMap, VecDeque};

use indexmap::IndexMap;
use itertools::Itertools;
use num_traits::Zero;
use pircheck_internal::{compare, fraction};
use pircheck_scheme::{Error, Query, Rational, Row, Scheme, Secrecy, Shuffles};

use super::types::Types;
use crate::subspace::{Bits, Permutation, Subspace, orbit};

/// Sorted vectors.
type Basis = Vec<Bits>;

/// What the shuffles make of a basis for the first pair: one member with each unknown part.
type BasisType = HashMap<usize, Basis>;

/// `sent` is the expected number of queries of each type, and `drawn` has each outcome's probability.
pub fn scheme<'a>(
    types: &Types,
    sent: &[Rational],
    drawn: impl Iterator<Item = (&'a Vec<usize>, &'a Rational)>,
) -> Result<Scheme, Error> {
    let mut stock = BTreeMap::<usize, VecDeque<(BasisType, Rational)>>::new();
    let unknown_types = types.unknown_types();
    let used = sent.iter().positions(|amount| !amount.is_zero());
    for class in used.map(|kind| types.classes.of[types.types.first(kind)]).unique() {
        for (kind, bases, share) in basis_types(types, class) {
            let amount = share * &sent[kind];
            if !amount.is_zero() {
                stock.entry(unknown_types[kind]).or_default().push_back((bases, amount));
            }
        }
    }

    let mut rows = IndexMap::<Vec<Query>, Rational>::new();
    for (outcome, probability) in drawn.filter(|(_, probability)| !probability.is_zero()) {
        let take =
            |&part: &usize| take(stock.entry(types.types.of[part]).or_default(), part, probability);
        let mut slots: Vec<_> = outcome.iter().map(take).try_collect()?;
        // Each server's pieces add up to the probability. Cut them all wherever any piece ends.
        while let Some(length) =
            slots.iter().filter_map(|pieces| Some(pieces.last()?.1.clone())).min_by(compare)
        {
            let bases = slots.iter().map(|pieces| pieces[pieces.len() - 1].0.clone());
            let queries = bases.map(|basis| types.space.query_for(basis));
            *rows.entry(queries.sorted().collect()).or_default() += &length;
            for pieces in &mut slots {
                let rest = pieces.pop().map(|(basis, amount)| (basis, amount - &length));
                pieces.extend(rest.filter(|(_, amount)| !amount.is_zero()));
            }
        }
    }
    let parameters = types.space.0;
    let size = |queries: &Vec<Query>| queries.iter().map(Query::size).sum::<usize>();
    let rows = rows.sorted_by(|a, _, b, _| (size(a), a).cmp(&(size(b), b)));
    let rows =
        rows.map(|(queries, probability)| Row::new(parameters.first_pair(), probability, queries));
    Scheme::new(parameters, Shuffles::ALL, rows.collect())
}

/// Takes `amount` from the stock, as bases whose unknown part is `part`.
fn take(
    stock: &mut VecDeque<(BasisType, Rational)>,
    part: usize,
    amount: &Rational,
) -> Result<Vec<(Basis, Rational)>, Error> {
    let short = || Error::Inconsistent("the solution sends too few queries of a type".into());
    let (mut pieces, mut needed) = (Vec::new(), amount.clone());
    while !needed.is_zero() {
        let (bases, left) = stock.front_mut().ok_or_else(short)?;
        let piece = std::cmp::min_by(needed.clone(), left.clone(), compare);
        (needed, *left) = (needed - &piece, &*left - &piece);
        pieces.push((bases.get(&part).ok_or_else(short)?.clone(), piece));
        if left.is_zero() {
            stock.pop_front();
        }
    }
    Ok(pieces)
}

/// The class's bases by type, each with its subspaces' type and its share of that type's bases.
fn basis_types(types: &Types, class: usize) -> Vec<(usize, BasisType, Rational)> {
    let moved = |basis: &Basis, by: &Permutation| {
        basis.iter().map(|&vector| by.apply(vector)).sorted_unstable().collect()
    };
    let span_of = |basis: &Basis| types.index_of(&Subspace::spanned_by(basis.iter().copied()));
    let start = lightest_basis(&types.spans[types.classes.first(class)]);
    let mut left = orbit(start, &types.space.symmetries(None), moved);
    let bases_per_span = left.len() / types.classes.members[class].len();
    let symmetries = types.space.symmetries(Some(Secrecy::DemandAndSide));
    let mut found = Vec::new();
    while let Some(first) = left.first().cloned() {
        let kind = types.types.of[span_of(&first)];
        let alike = orbit(first, &symmetries, moved);
        left.retain(|basis| !alike.contains(basis));
        let all = bases_per_span * types.types.members[kind].len();
        let share = fraction(alike.len(), all);
        let with_part = |basis| (types.unknown_part(span_of(&basis)), basis);
        found.push((kind, alike.into_iter().sorted().rev().map(with_part).collect(), share));
    }
    found
}

/// Short sums read best, and tend to have the fewest images.
fn lightest_basis(span: &Subspace) -> Basis {
    let vectors = span.basis().powerset().map(|subset| subset.into_iter().fold(0, |a, b| a ^ b));
    let mut basis = Basis::new();
    for vector in vectors.sorted_by_key(|vector: &Bits| (vector.count_ones(), *vector)) {
        if Subspace::spanned_by(basis.iter().copied().chain([vector])).dimension() > basis.len() {
            basis.push(vector);
        }
    }
    basis.sort_unstable();
    basis
}
