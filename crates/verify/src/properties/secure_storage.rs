//! Secure storage: no X servers store a combination that has no noise, other than 0.
//!
//! Every stripe of every message has noise of its own, so one stripe of each message stands for all.

use std::collections::BTreeMap;

use itertools::Itertools;
use pircheck_internal::{Count, choose, count, servers};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::linear::Span;
use pircheck_scheme::{Budget, Error, Setting, Sum, Term};

use super::costs;
use super::verdict::{Examination, Fact, Property, Verdict, Violation};
use crate::rows::meaning::{Meaning, as_sum, leads_with_data};

const PROPERTY: Property = Property {
    name: "secure",
    adjective: "secure",
    witness_name: "storage_leak",
    violation_kind: "storage-leak",
};

const JOB: &str = "deciding whether the storage is secure";

/// Some `size` servers, and a combination that they store in the clear.
pub fn exposure(
    setting: &Setting,
    size: u32,
    budget: &Budget,
) -> Result<Option<(Vec<u32>, Sum)>, Error> {
    let (parameters, storage, meter) =
        (setting.parameters(), setting.storage(), Meter::new(budget, JOB));
    let placed = holders_of_unlike_messages(setting);
    // A server that lacks a message adds nothing to what the others store of it.
    let taken = |holders: &[u32]| size.min(holders.len() as u32);
    let each = costs::steps_per_stripe(setting, size);
    let sets = placed.iter().map(|(_, holders)| choose(holders.len() as u32, taken(holders)));
    Cost { work: sets.sum::<Count>() * each, memory: count(0) }.within(budget, JOB)?;

    for (message, holders) in placed {
        let symbol = |number| Sum::new([Term::new(message, number)], parameters.field);
        // Where a server holds a part of the message there is no code, so any one sub-packet is in the clear.
        let firsts =
            holders.iter().filter_map(|&server| Some(storage.subpackets_held(server, message)?[0]));
        let numbers = (1..=storage.symbols_per_stripe()).chain(firsts).unique();
        let symbols = numbers.map(|number| (number, symbol(number))).collect_vec();
        let is_held = |server, number| {
            storage.subpackets_held(server, message).is_none_or(|held| held.contains(number))
        };
        let meaning = Meaning::new(setting);
        for set in holders.iter().copied().combinations(taken(&holders) as usize) {
            meter.spend(each)?;
            let stored = set
                .iter()
                .cartesian_product(&symbols)
                .filter(|&(&server, (number, _))| is_held(server, number))
                .map(|(&server, (_, symbol))| meaning.answer(server, symbol));
            let span = Span::of(stored, parameters.field, &meter)?;
            if let Some(form) = span.basis().find(|form| leads_with_data(form)) {
                let filled = set.into_iter().chain(1..=parameters.servers).unique();
                let set = filled.take(size as usize).sorted_unstable().collect();
                return Ok(Some((set, as_sum(form, parameters.field))));
            }
        }
    }
    Ok(None)
}

/// The first message that each set of servers holds, with those servers. All are in order.
fn holders_of_unlike_messages(setting: &Setting) -> Vec<(u32, Vec<u32>)> {
    let Some(placement) = setting.storage().placement() else {
        return vec![(1, (1..=setting.parameters().servers).collect())];
    };
    let mut holders = BTreeMap::<u32, Vec<u32>>::new();
    for (messages, server) in placement.iter().zip(1..) {
        messages.iter().for_each(|&message| holders.entry(message).or_default().push(server));
    }
    holders.into_iter().unique_by(|(_, servers)| servers.clone()).collect()
}

pub fn verdict(examination: &Examination) -> Result<Option<Verdict>, Error> {
    let Some(size) = examination.question.secure() else { return Ok(None) };
    let exposure = exposure(examination.scheme.setting(), size, examination.budget)?;
    let violation = exposure.map(|(set, learnt)| Violation {
        summary: format!("{learnt} can be worked out from what is stored at {}", servers(&set)),
        facts: vec![("servers", Fact::Numbers(set)), ("learnt", Fact::Text(learnt.to_string()))],
    });
    Ok(Some(Verdict::new(PROPERTY, violation)))
}
