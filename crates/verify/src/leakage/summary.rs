//! The leakage of a report, from what the engines found.

use itertools::Itertools;
use pircheck_internal::{compare, count, product, total};
use pircheck_scheme::{Error, Question, Rational, Scheme};

use super::Finding;
use crate::findings::{Leakage, Measures};
use crate::secrets::observers::Observers;

const MAX_LISTED_COALITIONS: u32 = 10_000;

/// `question`, with each server alone in place of its observers, unless it has those already or names one.
pub fn of_single_servers(question: &Question) -> Option<Question> {
    (question.colluding() > 1 && question.observer().is_none())
        .then(|| question.secret_alone().with_colluding(1).with_coalitions(Vec::new()))
}

/// `finding` is that for `question`. `of_singles` is that for [`of_single_servers`], if it was within reach.
pub fn summarise(
    scheme: &Scheme,
    question: &Question,
    finding: Option<&Finding>,
    of_singles: Option<Option<&Finding>>,
) -> Result<Leakage, Error> {
    let servers = scheme.parameters().servers;
    let measures = |question: &Question, finding: Option<&Finding>, observer: &[u32]| match finding
    {
        None => Some(Measures::none()),
        Some(finding) if finding.by_observer.is_empty() => None,
        Some(finding) => {
            let stand_in = Observers::of(scheme, question).stand_in(observer);
            Some(finding.by_observer.get(&stand_in).cloned().unwrap_or_else(Measures::none))
        }
    };
    let mut observers = Vec::new();
    if let Some(alone) = of_single_servers(question) {
        let of_server = |server| {
            (vec![server], of_singles.and_then(|finding| measures(&alone, finding, &[server])))
        };
        observers.extend((1..=servers).map(of_server));
    }
    let asked = Observers::new(question, servers, false);
    let listed = match asked.count() <= count(servers) + count(MAX_LISTED_COALITIONS) {
        true => asked.iter().collect(),
        false if question.colluding() == 1 => (1..=servers)
            .map(|server| vec![server])
            .chain(worst_observers(finding))
            .unique()
            .collect(),
        false => worst_observers(finding),
    };
    observers.extend(
        listed
            .into_iter()
            .map(|observer| (observer.clone(), measures(question, finding, &observer))),
    );

    let weighted = question.budget().trust.and_then(|trust| {
        let term = |(weight, (_, measures)): (&Rational, &(_, Option<Measures>))| {
            Some(product(weight, &measures.as_ref()?.guessing_factor))
        };
        trust.iter().zip(&observers).map(term).collect::<Option<Vec<_>>>()
    });
    let Measures { worst_ratio, guessing_factor, mutual_information_bits, .. } =
        finding.map_or_else(Measures::none, |finding| finding.worst.clone());
    Ok(Leakage {
        worst_ratio,
        guessing_factor,
        mutual_information_bits,
        is_complete: finding.is_none_or(|finding| !finding.by_observer.is_empty()),
        weighted_guessing_factor: weighted.map(|terms| total(terms.iter())).transpose()?,
        observers,
    })
}

/// For each measure, the first observer that has the worst.
fn worst_observers(finding: Option<&Finding>) -> Vec<Vec<u32>> {
    let Some(Finding { worst, by_observer, .. }) = finding else { return Vec::new() };
    let first = |has_it: &dyn Fn(&Measures) -> bool| {
        by_observer.iter().find(|(_, own)| has_it(own)).map(|(observer, _)| observer.clone())
    };
    let firsts = [
        first(&|own| own.worst_ratio == worst.worst_ratio),
        first(&|own| compare(&own.guessing_factor, &worst.guessing_factor).is_eq()),
        first(&|own| own.mutual_information_bits == worst.mutual_information_bits),
        first(&|own| own.worst_case_bits == worst.worst_case_bits),
    ];
    firsts.into_iter().flatten().sorted_unstable().dedup().collect()
}
