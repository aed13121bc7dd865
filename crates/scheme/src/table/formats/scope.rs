//! Which settings lines of a document reach a table.
//!
//! A line inside a table, or right under it, is for that table alone. One in the preamble is for
//! all. Any other holds for the tables below, until the next such line, but a table with lines of
//! its own takes none from above an earlier table.

use std::ops::Range;

use itertools::Itertools;

use super::inventory::Found;
use crate::NoteKind;
use crate::table::sheet::{Cell, Doubt, Sheet};

/// Where a line stands, by the tables in the order of the file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Preamble,
    /// It is this table's own.
    Within(usize),
    /// Somewhere above this table, and whether right above it.
    Above(usize, bool),
}

pub fn add_settings<'a>(
    tables: &[Found<'_>],
    index: usize,
    chosen: &[usize],
    preamble_end: usize,
    lines: Vec<Cell<'a>>,
    sheet: &mut Sheet<'a>,
) {
    let order = (0..tables.len()).sorted_by_key(|&each| tables[each].extent.start).collect_vec();
    let extents = order.iter().map(|&each| tables[each].extent.clone()).collect_vec();
    let here = order.iter().position(|&each| each == index).unwrap_or_default();
    let places = lines
        .iter()
        .map(|line| place(sheet.text, &extents, preamble_end, &line.span))
        .collect_vec();
    let first = if places.contains(&Place::Within(here)) { here } else { 0 };
    let below =
        |place: &Place| if let Place::Above(table, _) = *place { Some(table) } else { None };
    let nearest =
        places.iter().filter_map(below).filter(|table| (first..=here).contains(table)).max();

    for (line, place) in lines.into_iter().zip(places) {
        match place {
            Place::Preamble => sheet.settings_lines.push(line),
            Place::Within(table) if table == here => sheet.settings_lines.push(line),
            Place::Above(table, touches) if Some(table) == nearest => {
                if touches && !chosen.contains(&order[table]) {
                    let message = "this is read for the table, but stands right above another; repeat it here, or move it to the preamble".into();
                    sheet.doubts.push(Doubt {
                        kind: NoteKind::IgnoredSetting,
                        cell: line.clone(),
                        message,
                    });
                }
                sheet.settings_lines.push(line);
            }
            Place::Above(table, _) if table <= here => sheet.distant_settings.push(line),
            // Between two tables, it may be meant for the one above.
            Place::Above(table, touches)
                if table == here + 1
                    && (!touches || touch(sheet.text, extents[here].end, line.span.start)) =>
            {
                sheet.distant_settings.push(line);
            }
            Place::Within(table) if table + 1 == here && line.span.start >= extents[table].end => {
                sheet.distant_settings.push(line);
            }
            Place::Within(_) | Place::Above(..) => {}
        }
    }
}

fn place(text: &str, extents: &[Range<usize>], preamble_end: usize, line: &Range<usize>) -> Place {
    let next = extents.partition_point(|extent| extent.start <= line.start);
    let touches_next = extents.get(next).is_some_and(|extent| touch(text, line.end, extent.start));
    let is_own = |above: &Range<usize>| {
        above.contains(&line.start)
            || next == extents.len()
            || (touch(text, above.end, line.start) && !touches_next)
    };
    match extents[..next].last() {
        _ if line.start < preamble_end => Place::Preamble,
        Some(above) if is_own(above) => Place::Within(next - 1),
        _ => Place::Above(next, touches_next),
    }
}

/// Whether no blank line lies between two places, and at most a few others.
fn touch(text: &str, from: usize, to: usize) -> bool {
    let between = text.get(from..to).filter(|between| between.len() < 500);
    between.is_some_and(|between| {
        let lines = between.split('\n').collect_vec();
        lines.len() <= 2 || lines[1..lines.len() - 1].iter().all(|line| !line.trim().is_empty())
    })
}
