//! The claimed rate: the measured one is exactly that.

use pircheck_scheme::Error;

use super::verdict::{Examination, Fact, Property, Verdict, Violation};

pub const PROPERTY: Property = Property {
    name: "rate_as_claimed",
    adjective: "at the claimed rate",
    witness_name: "wrong_rate",
    violation_kind: "rate",
};

pub fn verdict(examination: &Examination) -> Result<Option<Verdict>, Error> {
    let Some(claimed) = examination.scheme.claimed_rate() else { return Ok(None) };
    let measured = examination.rate;
    let violation = (*measured != claimed.clone().into()).then(|| Violation {
        summary: format!("measured {measured} but claimed {claimed}"),
        facts: vec![
            ("measured", Fact::Text(measured.to_string())),
            ("claimed", Fact::Text(claimed.to_string())),
        ],
    });
    Ok(Some(Verdict::new(PROPERTY, violation)))
}
