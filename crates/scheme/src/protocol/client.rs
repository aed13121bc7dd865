//! The user's first role: draw a row, and apply the shuffles.

use std::collections::BTreeMap;
use std::io;

use itertools::Itertools;

use super::{Error, Randomness};
use crate::parts::{ShuffleParts, StripePart};
use crate::symmetry::Renaming;
use crate::{Pair, Query, Row, Scheme};

/// The queries for servers 1 to N, with exactly the distribution that the verifier checks.
///
/// # Errors
///
/// If the scheme has no such pair, or the system gives no randomness.
pub fn make_queries(
    scheme: &Scheme,
    pair: &Pair,
    randomness: &mut Randomness,
) -> Result<Vec<Query>, Error> {
    let parameters = scheme.parameters();
    let refusal = |feature: &str| {
        crate::Error::invalid(format!("a scheme with {feature} cannot be run on files")).into()
    };
    if let Some(feature) = scheme.wider_feature() {
        return Err(refusal(feature));
    }
    // A gate: a shuffle that is not applied here would leak what the verifier says is hidden.
    let ShuffleParts { servers: deals, messages: renames, stripes, signs, shared } =
        scheme.shuffle_set().parts();
    let permutes_subpackets = match stripes {
        _ if signs || shared => return Err(refusal("this shuffle")),
        StripePart::None => false,
        StripePart::Subpackets => true,
        StripePart::Positions | StripePart::Bases => return Err(refusal("this shuffle")),
    };
    crate::require(pair.is_plain(), || format!("the scheme has no case {pair}"))?;
    pair.validate(parameters)?;
    let row = draw_row(scheme, pair, randomness)?;
    let mut queries = row.queries.clone();
    if renames {
        let mut side = pair.side().to_vec();
        let mut interference = pair.interference(parameters.messages).collect_vec();
        randomness.shuffle(&mut side)?;
        randomness.shuffle(&mut interference)?;
        let moves = [(row.pair.demand(), pair.demand())]
            .into_iter()
            .chain(row.pair.side().iter().copied().zip(side))
            .chain(row.pair.interference(parameters.messages).zip(interference));
        queries = Renaming::new(parameters.messages, moves).apply(&queries);
    }
    if permutes_subpackets {
        let images = draw_subpackets(&queries, parameters.subpackets, randomness)?;
        let rename = |message, subpacket| (message, images[&(message, subpacket)]);
        queries = queries.iter().map(|query| query.renamed(crate::SumOrder::Set, rename)).collect();
    }
    if deals {
        randomness.shuffle(&mut queries)?;
    }
    Ok(queries)
}

fn draw_row<'a>(
    scheme: &'a Scheme,
    pair: &Pair,
    source: &mut Randomness,
) -> Result<&'a Row, Error> {
    let mut draw = source.below(scheme.denominator())?;
    for &index in scheme.rows_for(pair) {
        let weight = &scheme.weights()[index];
        if draw < *weight {
            return Ok(&scheme.rows()[index]);
        }
        draw -= weight;
    }
    Err(crate::Error::Inconsistent("the rows do not add up to 1".into()).into())
}

/// For each message, the images of the sub-packets in use under a uniform permutation. This is
/// Fisher and Yates's shuffle, stopped early and storing only the places that it changed.
fn draw_subpackets(
    queries: &[Query],
    subpackets: u32,
    randomness: &mut Randomness,
) -> io::Result<BTreeMap<(u32, u32), u32>> {
    let used = queries.iter().flat_map(Query::terms).map(|term| (term.message, term.subpacket));
    let mut images = BTreeMap::new();
    for (_, of_message) in &used.sorted_unstable().dedup().chunk_by(|(message, _)| *message) {
        let mut deck = BTreeMap::new();
        for (subpacket, left) in of_message.zip((1..=subpackets).rev()) {
            let place = randomness.index_below(left as usize)? as u32 + 1;
            let last = deck.get(&left).copied().unwrap_or(left);
            images.insert(subpacket, deck.insert(place, last).unwrap_or(place));
        }
    }
    Ok(images)
}
