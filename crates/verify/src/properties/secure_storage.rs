//! Secure storage: no X servers store a combination that has no noise, other than 0.
//!
//! Every stripe of every message has noise of its own, so one stripe of each message stands for all.

use itertools::Itertools;
use pircheck_internal::{choose, count, servers};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::linear::Span;
use pircheck_scheme::{Budget, Error, Setting, Sum, Term, Unknown};

use super::{Examination, Fact, Property, Verdict, Violation};
use crate::meaning::{Meaning, as_sum};

const PROPERTY: Property = Property {
    name: "secure",
    adjective: "secure",
    witness_name: "storage_leak",
    violation_kind: "storage-leak",
};

const JOB: &str = "deciding whether the storage is secure";
const STEPS_PER_SYMBOL: u32 = 1000;

/// Some `size` servers, and a combination that they store in the clear.
pub fn exposure(
    setting: &Setting,
    size: u32,
    budget: &Budget,
) -> Result<Option<(Vec<u32>, Sum)>, Error> {
    let (parameters, storage, meter) =
        (setting.parameters(), setting.storage(), Meter::new(budget, JOB));
    let holders = |&message: &u32| {
        (1..=parameters.servers).filter(|&server| storage.holds(server, message)).collect_vec()
    };
    let messages = if storage.placement().is_some() {
        (1..=parameters.messages).unique_by(holders).collect()
    } else {
        vec![1]
    };
    let each = count(size) * count(storage.symbols_per_stripe()) * count(STEPS_PER_SYMBOL);
    Cost {
        work: count(messages.len()) * choose(parameters.servers, size) * each,
        memory: count(0),
    }
    .within(budget, JOB)?;

    for message in messages {
        let symbol = |number| Sum::new([Term::new(message, number)], parameters.field);
        let symbols = (1..=storage.symbols_per_stripe()).map(symbol).collect_vec();
        let meaning = Meaning::new(setting);
        for set in (1..=parameters.servers).combinations(size as usize) {
            meter.spend(each)?;
            let holding = set.iter().filter(|&&server| storage.holds(server, message));
            let stored = holding
                .cartesian_product(&symbols)
                .map(|(&server, symbol)| meaning.answer(server, symbol));
            let span = Span::of(stored, parameters.field, &meter)?;
            if let Some(form) =
                span.basis().find(|form| matches!(form[0], ((Unknown::Data(..), _), _)))
            {
                return Ok(Some((set, as_sum(form, parameters.field))));
            }
        }
    }
    Ok(None)
}

pub fn verdict(examination: &Examination) -> Result<Option<Verdict>, Error> {
    let Some(size) = examination.question.secure() else { return Ok(None) };
    let violation =
        exposure(examination.scheme.setting(), size, examination.budget)?.map(|(set, learnt)| {
            Violation {
                summary: format!(
                    "{learnt} can be worked out from what is stored at {}",
                    servers(&set)
                ),
                facts: vec![
                    ("servers", Fact::Numbers(set)),
                    ("learnt", Fact::Text(learnt.to_string())),
                ],
            }
        });
    Ok(Some(Verdict { property: PROPERTY, violation }))
}
