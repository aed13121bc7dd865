//! A column of rounds beside lines of sums. The lines are taken in their own order, whatever it says.

use rustc_hash::FxHashMap;

use super::Findings;
use crate::table::notes::Place;
use crate::table::sheet::Record;
use crate::{NoteKind, Pair};

pub struct Rounds {
    column: usize,
    latest: FxHashMap<Pair, u32>,
}

impl Rounds {
    pub fn new(column: usize) -> Self {
        Self { column, latest: FxHashMap::default() }
    }

    pub fn row(&mut self, pair: &Pair, row: &Record<'_>, findings: &mut Findings<'_>) {
        let Some(cell) = row.cells.get(self.column) else { return };
        let Ok(round) = cell.text.trim_matches(|c: char| !c.is_ascii_digit()).parse() else {
            return;
        };
        if self.latest.insert(pair.clone(), round).is_some_and(|latest| round < latest) {
            let message = "a later round stands above this one, but the lines are taken in the table's order; sort them by round";
            findings.notes.add_doubt(NoteKind::Order, Place { heading: "round", cell }, message);
        }
    }
}
