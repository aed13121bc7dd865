//! The orbit engine. `docs/orbits.md` has the argument.

mod canonical;
mod classes;
mod factorials;
mod graph;
mod labelling;
mod table;

use pircheck_internal::count;
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Budget, Error, Row, Scheme};

use crate::leakage::Finding;
use crate::letters::is_word;
use crate::progress::Progress;
use crate::properties::privacy;
use crate::scenario::Scenario;
use table::ClassTable;

pub use classes::{Class, Classes, Marking};

const JOB: &str = "the orbit engine";
const STEPS_PER_VIEW: u32 = 1500;
const STEPS_PER_TERM_OF_A_WORD: u32 = 40;
const STEPS_PER_TERM_OF_A_GRAPH: u32 = 2000;

/// With neither shuffle every class would be a single view.
pub fn applies(scenario: &Scenario) -> bool {
    scenario.shuffles.messages || scenario.shuffles.subpackets
}

/// Labelling a graph may take far longer than this, so the run is metered too.
pub fn cost(rows: &[Row], scenario: &Scenario) -> Cost {
    let (views, terms) = scenario.size_of_views(rows);
    let are_words = rows.iter().all(|row| is_word(&row.queries));
    let steps_per_term =
        if are_words { STEPS_PER_TERM_OF_A_WORD } else { STEPS_PER_TERM_OF_A_GRAPH };
    Cost { work: views * count(STEPS_PER_VIEW) + terms * count(steps_per_term), memory: count(0) }
}

/// The worst leak, if there is any.
pub fn run(
    scheme: &Scheme,
    scenario: &Scenario,
    budget: &Budget,
) -> Result<Option<Finding>, Error> {
    cost(scheme.rows(), scenario).within(budget, JOB)?;
    let progress = Progress::new(budget, scenario.size_of_views(scheme.rows()).0);
    let meter = Meter::new(budget, JOB);
    scenario.observers().try_fold(None, |worst, observer| {
        let classes = Classes::reporting(scheme.rows(), scenario, &observer, &meter, &progress)?;
        Ok(Finding::worst(worst, privacy::decide(&ClassTable::new(scheme, &classes)?, &observer)?))
    })
}
