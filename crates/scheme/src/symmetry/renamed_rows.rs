//! The `messages` shuffle, written out for any case.

use itertools::Itertools;
use pircheck_internal::count;

use crate::budget::{Cost, Meter};
use crate::symmetry::{
    Renaming, bytes_to_store, bytes_to_store_case, fewest_images, orbit, steps_to_rename,
};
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
    let each = cost_of_image(row);
    let fewest = fewest_images(&row.pair, &row.queries, messages);
    Cost { work: fewest * each.work, memory: fewest * each.memory }
        .within(meter.budget(), "listing the renamings")?;

    let generators = Renaming::generators(messages, &(1..=messages).collect_vec());
    let neighbours = |(pair, queries): &(Pair, Vec<Query>)| {
        let image = |by: &Renaming| {
            (pair.renamed(|message| by.image(message)), by.apply_in_order(queries, order))
        };
        generators.iter().map(image).collect()
    };
    let mut images = Vec::new();
    for image in orbit((row.pair.clone(), row.queries.clone()), neighbours) {
        meter.spend(each.work)?;
        meter.hold(count(images.len()) * each.memory)?;
        images.push(image);
    }
    Ok(images)
}

fn cost_of_image(row: &Row) -> Cost {
    let case = bytes_to_store_case(&row.pair);
    Cost {
        work: count(4) * (steps_to_rename(&row.queries) + case),
        memory: count(2) * (bytes_to_store(&row.queries) + case),
    }
}
