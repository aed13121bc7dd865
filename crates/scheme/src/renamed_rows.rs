//! The `messages` shuffle, written out for any case.

use itertools::Itertools;
use pircheck_internal::count;

use crate::budget::Meter;
use crate::symmetry::{Renaming, bytes_to_store, orbit, steps_to_rename};
use crate::{Error, Pair, Query, Row, Setting, ShuffleSet};

/// The distinct images of `row` under all renamings of the messages. They are equally likely.
///
/// # Errors
///
/// Whatever stops the meter.
pub fn renamed_rows(
    row: &Row,
    setting: &Setting,
    shuffles: ShuffleSet,
    meter: &Meter,
) -> Result<Vec<(Pair, Vec<Query>)>, Error> {
    let (messages, order) = (setting.parameters().messages, setting.sum_order(shuffles));
    let generators = Renaming::generators(messages, &(1..=messages).collect_vec());
    let neighbours = |(pair, queries): &(Pair, Vec<Query>)| {
        let image = |by: &Renaming| {
            (pair.renamed(|message| by.image(message)), by.apply_in_order(queries, order))
        };
        generators.iter().map(image).collect()
    };
    let mut images = Vec::new();
    for image in orbit((row.pair.clone(), row.queries.clone()), neighbours) {
        meter.spend(count(4) * steps_to_rename(&image.1))?;
        meter.hold(count(2 * images.len()) * bytes_to_store(&image.1))?;
        images.push(image);
    }
    Ok(images)
}
