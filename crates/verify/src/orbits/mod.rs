//! The orbit engine. `docs/orbits.md` has the argument.
//!
//! The scheme is private iff, in each class of views, every secret has a marking and each marking's
//! mass is proportional to its number of secrets.

mod canonical;
mod classes;
mod factorials;
mod graph;
mod labelling;
mod measure;
mod partition;

use pircheck_scheme::internal::{Cost, Meter, count};
use pircheck_scheme::{Error, Limits, Row, Scheme};

pub use classes::{Class, Classes, Marking};
pub use partition::Partition;

use crate::leakage::Finding;
use crate::letters::is_word;
use crate::progress::Progress;
use crate::question::Question;

const JOB: &str = "the orbit engine";

/// With neither shuffle every class would be a single view.
pub fn applies(question: &Question) -> bool {
    question.shuffles.messages || question.shuffles.subpackets
}

/// Labelling a graph may take far longer than this, so the run is metered too.
pub fn cost(rows: &[Row], question: &Question) -> Cost {
    let (views, terms) = question.size_of_views(rows);
    let steps_per_term = if rows.iter().all(|row| is_word(&row.queries)) { 40 } else { 2000 };
    Cost { work: views * count(1500) + terms * count(steps_per_term), memory: count(0) }
}

/// The worst leak, if there is any.
pub fn run(
    scheme: &Scheme,
    question: &Question,
    limits: &Limits,
    progress: &Progress,
) -> Result<Option<Finding>, Error> {
    cost(scheme.rows(), question).within(limits, JOB)?;
    progress.start(question.size_of_views(scheme.rows()).0);
    let meter = Meter::new(limits, JOB);
    question.observers().try_fold(None, |worst, observer| {
        let classes = Classes::reporting(scheme.rows(), question, &observer, &meter, progress)?;
        Ok(Finding::worst(worst, measure::leak(scheme, &classes, observer)?))
    })
}
