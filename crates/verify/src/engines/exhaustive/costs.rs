//! What the exhaustive engine costs, in steps and bytes. No verdict depends on this.

use num_bigint::BigUint;
use pircheck_internal::{Count, count};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::{Budget, Error, Scheme};

use super::counter::bytes_for;
use super::scenario::Scenario;

const STEPS_PER_OBSERVER: u32 = 2000;
const STEPS_PER_OBSERVER_AND_MESSAGE: u32 = 50;
const BYTES_PER_OBSERVER: u32 = 1500;
const STEPS_PER_VIEW: u32 = 400;
const BYTES_PER_VIEW: u32 = 200;
const STEPS_PER_TERM: u32 = 20;
const BYTES_PER_TERM: u32 = 16;
const STEPS_PER_PAIR: u32 = 100;
const STEPS_PER_HELD_MESSAGE: u32 = 4;
/// A listed probability is a fraction, and then text.
const BYTES_PER_LISTED_PROBABILITY: usize = 250;
const BYTES_PER_LISTED_VIEW: u32 = 300;
const BYTES_PER_LISTED_MESSAGE: u32 = 30;

// The layouts of words, of listed views and of hashed views, in that order.
pub const STEPS_PER_BLOCK: u32 = 100;
pub const BYTES_PER_BLOCK: u32 = 160;
pub const STEPS_PER_EMISSION: u32 = 30;
/// Where there is one letter, and blocks are single cells.
pub const STEPS_PER_QUICK_EMISSION: u32 = 2;
pub const STEPS_PER_ADDITION: u32 = 30;
pub const BYTES_PER_CELL: u32 = 64;
pub const BYTES_PER_ADDITION: u32 = 16;
pub const STEPS_TO_RENAME_A_MESSAGE: u32 = 20;

/// Upper bounds for one observer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub cells: Count,
    /// Additions to single cells, over every (W, S).
    pub additions: Count,
    /// Building the emitter, and emitting for every (W, S).
    pub emitter: Cost,
}

impl Size {
    /// With one worker, and room to measure a leak.
    pub fn cost(&self, cell_bytes: usize) -> Cost {
        let bytes = count(cell_bytes);
        let sixteenths_per_addition = if cell_bytes <= 16 { bytes } else { bytes * count(4) };
        let memory = self.cells * (count(4) * bytes + count(8));
        let adding = (self.additions / count(16) + count(1)) * sixteenths_per_addition;
        Cost { work: self.emitter.work + memory + adding, memory: self.emitter.memory + memory }
    }

    /// As many workers as have a thread and room for a tally of their own.
    pub fn workers(&self, cell_bytes: usize, budget: &Budget, job: &str) -> Result<usize, Error> {
        let cost = self.cost(cell_bytes);
        Cost { work: count(0), ..cost }.within(budget, job)?;
        let tally = (self.cells * count(cell_bytes)).max(count(1));
        let room = (count(budget.limits().memory) - cost.memory) / tally + count(1);
        Ok(room.min(count(rayon::current_num_threads())).0 as usize)
    }
}

/// Reading every observer's views of the rows.
pub fn planning(scheme: &Scheme, scenario: &Scenario) -> Cost {
    let (size, rows) = (scenario.parameters, scheme.rows().len());
    let observers = scenario.observers().count();
    let per_row = observers * scenario.views_per_row();
    let terms_per_server = scheme.term_count().div_ceil(size.servers as usize) + rows;
    let views = per_row * count(rows);
    let terms = per_row * count(terms_per_server) * count(scenario.colluding);
    let each = count(STEPS_PER_OBSERVER + STEPS_PER_OBSERVER_AND_MESSAGE * size.messages);
    Cost {
        work: observers * each + views * count(STEPS_PER_VIEW) + terms * count(STEPS_PER_TERM),
        memory: observers * count(BYTES_PER_OBSERVER)
            + views * count(BYTES_PER_VIEW)
            + terms * count(BYTES_PER_TERM),
    }
}

/// Planning, and merely visiting every (W, S).
pub fn least(scheme: &Scheme, scenario: &Scenario) -> Cost {
    let mut cost = planning(scheme, scenario);
    cost.work += scenario.observers().count() * steps_to_visit_pairs(scenario);
    cost
}

/// The whole job, for observers of these `sizes`. One is tallied at a time.
pub fn running(scheme: &Scheme, scenario: &Scenario, sizes: impl Iterator<Item = Size>) -> Cost {
    let mut cost = least(scheme, scenario);
    let planned = cost.memory;
    for tallying in sizes.map(|size| size.cost(likely_cell_bytes(scheme))) {
        cost.work += tallying.work;
        cost.memory = cost.memory.max(planned + tallying.memory);
    }
    cost
}

/// Writing out one observer's whole table.
pub fn listing(scheme: &Scheme, scenario: &Scenario, size: Size) -> Cost {
    let entry = count(BYTES_PER_LISTED_PROBABILITY + 8 * likely_cell_bytes(scheme));
    let row = scenario.secret_count() * entry
        + count(BYTES_PER_LISTED_VIEW + BYTES_PER_LISTED_MESSAGE * scenario.parameters.messages);
    let mut cost = size.cost(bytes_for(&BigUint::from(u128::MAX).pow(2)));
    cost.work += steps_to_visit_pairs(scenario) + size.cells * row * count(2);
    cost.memory += size.cells * row;
    cost
}

fn steps_to_visit_pairs(scenario: &Scenario) -> Count {
    scenario.parameters.pair_count()
        * count(STEPS_PER_PAIR + STEPS_PER_HELD_MESSAGE * scenario.parameters.side_information)
}

/// The true width is known only once the layout is built, and is checked then.
fn likely_cell_bytes(scheme: &Scheme) -> usize {
    scheme.weights().iter().max().map_or(0, bytes_for)
}
