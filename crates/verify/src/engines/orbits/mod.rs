//! The orbit engine: sorts each observer's views into classes, and marks them by the secret.
//! `docs/orbits.md` has the argument.
//!
//! A **class** is an orbit of views under the shuffles that were not written out. A **marking** is
//! an orbit of (view, secret). P(view | secret) is the same throughout a marking, and linear in the
//! rows' probabilities, so an optimizer can take its constraints from here.

mod canonical;
pub mod classes;
pub mod costs;
mod factorials;
pub mod gate;
mod graph;
mod labelling;
mod likelihoods;
mod table;
mod twins;
pub mod unfolding;
mod view_graph;
mod witness;

use pircheck_internal::{Count, count};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Error, Scheme};

use crate::leakage::{self, Finding};
use crate::limits::forecast::foresee;
use crate::limits::progress::Progress;

use classes::Classes;
use unfolding::Unfolding;

/// The worst leak, if there is any. About this many `views` are expected.
pub(crate) fn decide(
    scheme: &Scheme,
    unfolding: &Unfolding,
    views: Count,
    job: &'static str,
    meter: &Meter,
) -> Result<Option<Finding>, Error> {
    // The estimate knows what a word costs, but not how hard a graph is to label.
    if unfolding.has_graphs() {
        let (observers, rows) = (unfolding.observers(), unfolding.row_count());
        foresee(meter.budget(), job, observers.count() * count(rows), |part, meter| {
            let observer = observers.iter().nth(part / rows);
            observer.map_or(Ok(()), |observer| {
                classes::try_row(unfolding, &observer, part % rows, meter)
            })
        })?;
    }
    let progress = Progress::new(meter.budget(), views);
    let mut worst = None;
    for observer in unfolding.observers().iter() {
        for viewpoint in unfolding.viewpoints(&observer, meter)? {
            let classes = Classes::reporting(unfolding, viewpoint, meter, &progress)?;
            for table in table::tables(scheme, &classes)? {
                worst = Finding::worst(worst, leakage::find(&table, &observer)?);
            }
        }
    }
    Ok(worst)
}
