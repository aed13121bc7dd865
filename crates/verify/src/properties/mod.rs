//! The properties that a scheme must have, one to a file.
//!
//! To add one, write its file and put it in [`PROPERTIES`]. The exit code, the text, the JSON and
//! the sweeps all read the verdicts from there.

mod claimed_rate;
pub mod costs;
pub mod database_privacy;
pub mod leakage_budget;
pub mod privacy;
pub mod proviso;
pub mod rate;
pub mod recoverability;
pub mod secure_storage;
pub mod usable_rows;
pub mod verdict;

use pircheck_scheme::Error;

use verdict::{Examination, Verdict};

/// Each gives no verdict if its property is not asked about.
const PROPERTIES: &[Decide] = &[
    privacy::verdict,
    recoverability::verdict,
    database_privacy::verdict,
    secure_storage::verdict,
    leakage_budget::verdict,
    claimed_rate::verdict,
];

type Decide = fn(&Examination) -> Result<Option<Verdict>, Error>;

pub fn decide_all(examination: &Examination) -> Result<Vec<Verdict>, Error> {
    PROPERTIES.iter().filter_map(|decide| decide(examination).transpose()).collect()
}
