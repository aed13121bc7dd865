//! Numbers the different views in a long list, in the order in which they first come.
//!
//! It sorts where a hash table would do, since a large table's lookups would each miss the cache.

use std::borrow::Cow;
use std::hash::BuildHasher;

use itertools::Itertools;
use pircheck_scheme::Query;
use rustc_hash::FxBuildHasher;

pub type View<'a> = Cow<'a, [Query]>;

/// The number of each of `views`, and the view of each number.
pub fn number(mut views: Vec<View<'_>>) -> (Vec<usize>, Vec<View<'_>>) {
    let (mut numbers, mut count) = (earlier_equals(&views), 0);
    for at in 0..views.len() {
        if numbers[at] == at {
            views.swap(count, at);
            numbers[at] = count;
            count += 1;
        } else {
            numbers[at] = numbers[numbers[at]];
        }
    }
    views.truncate(count);
    views.shrink_to_fit();
    (numbers, views)
}

/// For each view, the place of an equal one before it, or else its own.
fn earlier_equals(views: &[View<'_>]) -> Vec<usize> {
    let mut earlier = (0..views.len()).collect_vec();

    // Equal cells of a table share one query, so only one of them need be read.
    let address = |view: &View<'_>| match &view[..] {
        [query] => Some(query.sums().as_ptr().addr()),
        _ => None,
    };
    let key = |at: usize| Some((address(&views[at])? as u64, at));
    let mut keyed = (0..views.len()).filter_map(key).collect_vec();
    keyed.sort_unstable();
    for shared in keyed.chunk_by(|a, b| a.0 == b.0) {
        shared.iter().for_each(|&(_, at)| earlier[at] = shared[0].1);
    }

    keyed.clear();
    let unread = (0..views.len()).filter(|&at| earlier[at] == at);
    keyed.extend(unread.map(|at| (FxBuildHasher.hash_one(&views[at]), at)));
    keyed.sort_unstable();
    for alike in keyed.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
        for &(_, at) in alike {
            let mut others = alike.iter().map(|&(_, other)| other);
            earlier[at] = others.find(|&other| views[other] == views[at]).unwrap_or(at);
        }
    }
    earlier
}

#[cfg(test)]
mod tests {
    use pircheck_scheme::{Field, Term};

    use super::*;

    #[test]
    fn views_are_told_apart_by_their_terms_whether_or_not_they_are_shared() {
        let query = |message| Query::sum([Term::new(message, 1)], Field::BINARY);
        let (a, b) = (query(1), query(2));
        let views = [
            vec![b.clone()],
            vec![query(1)],
            vec![a.clone()],
            vec![a.clone(), b.clone()],
            vec![b.clone()],
            vec![a.clone()],
            vec![a.clone(), query(2)],
        ];
        let (numbers, different) = number(views.iter().map(Cow::from).collect());
        assert_eq!(numbers, [0, 1, 1, 2, 0, 1, 2]);
        assert_eq!(different, [vec![b.clone()], vec![a.clone()], vec![a, b]]);
    }
}
