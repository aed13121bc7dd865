//! Recoverability: in every outcome, the demand lies in the span of the side information and the
//! answers of any N - U - 2B servers.
//!
//! A shuffle acts on demand, side information and queries alike, and the setting allows only those
//! that the storage and the demand keep. So a row decodes iff all its shuffled outcomes do.

use itertools::Itertools;
use num_traits::One;
use pircheck_internal::{choose, count, fraction, product, servers, total};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::linear::{Span, missing_subpacket};
use pircheck_scheme::{Error, Question, Rational, Row, Scheme, Setting, Sum, Term, case_weights};
use rayon::prelude::*;

use super::{Examination, Property, Verdict, Violation};
use crate::Undecodable;
use crate::draws::{FailingDraw, find_failing};
use crate::meaning::{Meaning, as_sum, unknown_part};

pub const PROPERTY: Property = Property {
    name: "recoverable",
    adjective: "recoverable",
    witness_name: "undecodable",
    violation_kind: "undecodable",
};

const STEPS_PER_TERM: usize = 100;

/// A part of the demand that some servers do not yield.
pub struct Loss {
    lost: Sum,
    unheard: Vec<u32>,
}

/// The definition, for a row with no random name. For one with names it asks more: that one linear
/// map decodes in every draw.
fn first_loss(
    row: &Row,
    setting: &Setting,
    question: &Question,
    meter: &Meter,
) -> Result<Option<Loss>, Error> {
    let meaning = Meaning::new(setting);
    let known = Span::of(meaning.held(&row.pair), meaning.field(), meter)?;
    let answers = row.queries.iter().zip(1..).map(|(query, server)| {
        query
            .sums()
            .iter()
            .map(|sum| unknown_part(meaning.answer(server, sum), &row.pair))
            .collect_vec()
    });
    let answers = answers.collect_vec();
    let size = count(answers.iter().flatten().map(|form| 1 + form.len()).sum::<usize>())
        * count(STEPS_PER_TERM);
    let sets = choose(answers.len() as u32, question.erasures());
    Cost { work: sets * size, memory: count(0) }
        .within(meter.budget(), "decoding from each set of servers")?;

    for unheard in (1..=answers.len() as u32).combinations(question.erasures() as usize) {
        meter.spend(size)?;
        let mut span = known.clone();
        for (forms, _) in answers.iter().zip(1..).filter(|(_, server)| !unheard.contains(server)) {
            forms.iter().try_for_each(|form| span.insert(form.clone()).map(drop))?;
        }
        for wanted in meaning.demanded(&row.pair) {
            if !span.reduce(unknown_part(wanted.clone(), &row.pair))?.is_empty() {
                return Ok(Some(Loss { lost: as_sum(&wanted, meaning.field()), unheard }));
            }
        }
    }
    Ok(None)
}

/// A draw of `row` that does not decode, if there is any.
pub fn failing_draw(
    row: &Row,
    setting: &Setting,
    question: &Question,
    meter: &Meter,
) -> Result<Option<FailingDraw<Loss>>, Error> {
    meter.budget().proceed()?;
    let is_constant = row.pair.is_plain() && row.queries.iter().all(|query| query.is_plain());
    let loss = if is_constant && setting.storage().code().is_empty() && question.erasures() == 0 {
        let missing = missing_subpacket(setting.parameters(), &row.pair, &row.queries, meter)?;
        let lost = |subpacket| {
            Sum::new([Term::new(row.pair.demand(), subpacket)], setting.parameters().field)
        };
        missing.map(|subpacket| Loss { lost: lost(subpacket), unheard: Vec::new() })
    } else {
        first_loss(row, setting, question, meter)?
    };
    match loss {
        None => Ok(None),
        Some(fault) if row.names().is_empty() => Ok(Some(FailingDraw {
            row: row.clone(),
            draw: Vec::new(),
            fault,
            probability: Some(Rational::one()),
        })),
        Some(_) => {
            find_failing(row, setting, meter, |drawn| first_loss(drawn, setting, question, meter))
        }
    }
}

pub fn first_undecodable(
    scheme: &Scheme,
    question: &Question,
    meter: &Meter,
) -> Result<Option<Undecodable>, Error> {
    let examine = |row| failing_draw(row, scheme.setting(), question, meter);
    // Every row is examined, so that the work spent does not depend on the threads' timing.
    let shares = scheme.rows().par_iter().enumerate().filter_map(|(index, row)| {
        examine(row).map(|failing| failing.map(|failing| (index, failing.probability))).transpose()
    });
    let (failing, undecided): (Vec<_>, Vec<_>) =
        shares.collect::<Vec<_>>().into_iter().partition_result();
    let Some(&(first, _)) = failing.first() else {
        return undecided.into_iter().next().map_or(Ok(None), Err);
    };
    // One row that fails refutes the scheme, even if another is undecided.
    let probability =
        if undecided.is_empty() { failure_probability(scheme, &failing)? } else { None };
    let again = Meter::new(meter.budget(), "decoding the rows");
    let witness = failing_draw(&scheme.rows()[first], scheme.setting(), question, &again)?;
    Ok(witness.map(|FailingDraw { row, draw, fault: Loss { lost, unheard }, .. }| Undecodable {
        subpacket: lost.terms().first().map_or(1, |term| term.subpacket),
        pair: row.pair,
        queries: row.queries,
        line: row.line,
        lost,
        unheard,
        draw,
        probability,
    }))
}

/// Each of `failing` is a row's index, and the share of its draws that fail.
fn failure_probability(
    scheme: &Scheme,
    failing: &[(usize, Option<Rational>)],
) -> Result<Option<Rational>, Error> {
    let weights = case_weights(scheme.rows_by_pair().keys(), scheme.setting())?;
    let whole: u64 = weights.values().sum();
    let parts = failing.iter().map(|(index, share)| {
        let row = &scheme.rows()[*index];
        Some(product(
            &product(&row.probability, share.as_ref()?),
            &fraction(weights[&row.pair], whole),
        ))
    });
    Ok(parts.collect::<Option<Vec<_>>>().and_then(|parts| total(parts.iter()).ok()))
}

pub fn verdict(examination: &Examination) -> Result<Option<Verdict>, Error> {
    let violation = examination.undecodable.map(
        |Undecodable { pair, queries, line, lost, unheard, .. }| {
            let place = line.map_or(String::new(), |line| format!(" on line {line}"));
            let without = if unheard.is_empty() {
                String::new()
            } else {
                format!(" without {}", servers(unheard))
            };
            let queries = queries.iter().format(" / ");
            Violation {
                summary: format!("{queries}{place} does not yield {lost} for {pair}{without}"),
                facts: Vec::new(),
            }
        },
    );
    Ok(Some(Verdict { property: PROPERTY, violation }))
}
