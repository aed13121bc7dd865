//! Recoverability: in every outcome, the demand lies in the span of the side information and the
//! answers of any N - U - 2B servers.
//!
//! A shuffle acts on demand, side information and queries alike, and the setting allows only those
//! that the storage and the demand keep. So a row decodes iff all its shuffled outcomes do.

use std::sync::Mutex;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::One;
use pircheck_internal::{choose, count, servers};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::linear::{Span, missing_subpacket};
use pircheck_scheme::{Error, Question, Rational, Row, Scheme, Setting, Sum, Term};
use rayon::prelude::*;

use super::{Examination, Property, Verdict, Violation};
use crate::Undecodable;
use crate::limits::forecast::{foresee, search_briefly};
use crate::limits::progress::Progress;
use crate::rows::draws::{FailingDraw, find_failing};
use crate::rows::expectation::{WeightedSum, weighted_rows};
use crate::rows::extent::Extent;
use crate::rows::meaning::{Meaning, as_sum, demanded, unknown_part};

pub const PROPERTY: Property = Property {
    name: "recoverable",
    adjective: "recoverable",
    witness_name: "undecodable",
    violation_kind: "undecodable",
};

pub const DECODING: &str = "decoding the rows";
const STEPS_PER_TERM: usize = 100;
const TERMS_BETWEEN_CHARGES: usize = 1 << 12;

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
    let (meaning, extent) = (Meaning::new(setting), Extent::of(row, setting));
    let (mut each, sets) = (extent.cost(), choose(row.queries.len() as u32, question.erasures()));
    // A server with nothing to send is still looked for among the unheard.
    each.work += count(row.queries.len()) * count(question.erasures());
    Cost { work: sets * each.work, ..each }
        .within(meter.budget(), "decoding from each set of servers")?;

    let known = Span::of(meaning.held(&row.pair, &extent.positions), meaning.field(), meter)?;
    let answers = row.queries.iter().zip(1..).map(|(query, server)| {
        query
            .sums()
            .iter()
            .map(|sum| unknown_part(meaning.answer(server, sum), &row.pair))
            .collect_vec()
    });
    let (answers, functions) = (answers.collect_vec(), row.pair.wanted().functions());
    for unheard in (1..=answers.len() as u32).combinations(question.erasures() as usize) {
        meter.spend(each.work)?;
        let mut span = known.clone();
        for (forms, _) in answers.iter().zip(1..).filter(|(_, server)| !unheard.contains(server)) {
            forms.iter().try_for_each(|form| span.insert(form.clone()).map(drop))?;
        }
        // The first loss ends the search, so this cannot be charged beforehand.
        let mut terms = 0;
        for wanted in demanded(&functions, &extent.positions) {
            terms += wanted.len();
            if terms >= TERMS_BETWEEN_CHARGES {
                meter.spend(STEPS_PER_TERM * std::mem::take(&mut terms))?;
            }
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

/// What some rows have shown, whatever the order in which they were examined.
#[derive(Default)]
struct Examined {
    first_failing: Option<usize>,
    first_undecided: Option<(usize, Error)>,
    /// The rows' weights, times the shares of their draws that fail.
    failures: WeightedSum,
    has_unknown_share: bool,
}

impl Examined {
    fn with(
        mut self,
        row: usize,
        weight: BigUint,
        result: Result<Option<FailingDraw<Loss>>, Error>,
    ) -> Self {
        match result {
            Ok(None) => {}
            Ok(Some(failing)) => {
                self.first_failing = self.first_failing.into_iter().chain([row]).min();
                match failing.probability {
                    Some(share) => self.failures = self.failures.plus(weight, &share),
                    None => self.has_unknown_share = true,
                }
            }
            Err(error) => {
                return self
                    .merged(Self { first_undecided: Some((row, error)), ..Self::default() });
            }
        }
        self
    }

    fn merged(self, other: Self) -> Self {
        Self {
            first_failing: self.first_failing.into_iter().chain(other.first_failing).min(),
            first_undecided: self
                .first_undecided
                .into_iter()
                .chain(other.first_undecided)
                .min_by_key(|(row, _)| *row),
            failures: self.failures.merged(other.failures),
            has_unknown_share: self.has_unknown_share || other.has_unknown_share,
        }
    }
}

pub fn first_undecodable(
    scheme: &Scheme,
    question: &Question,
    meter: &Meter,
) -> Result<Option<Undecodable>, Error> {
    let (budget, rows) = (meter.budget(), scheme.rows());
    let attempt = |row: &Row, meter: &Meter| failing_draw(row, scheme.setting(), question, meter);
    let sample = |row: usize, meter: &Meter| attempt(&rows[row], meter).map(drop);
    match foresee(budget, DECODING, count(rows.len()), sample) {
        Ok(()) => examine_rows(scheme, question, meter),
        Err(hopeless) => search_briefly(hopeless, budget, DECODING, rows.iter(), attempt)
            .map(|failing| Some(witness(failing, None))),
    }
}

fn examine_rows(
    scheme: &Scheme,
    question: &Question,
    meter: &Meter,
) -> Result<Option<Undecodable>, Error> {
    let progress = Progress::new(meter.budget(), count(scheme.rows().len()));
    let (rows, whole) = weighted_rows(scheme)?;
    let (large_rows, room) = (
        Mutex::new(()),
        count(meter.budget().limits().memory) / count(rayon::current_num_threads()),
    );
    // Every row is examined, so that the work spent does not depend on the threads' timing.
    let parts = rows.fold(Examined::default, |examined, (row, weight)| {
        let (given, setting) = (&scheme.rows()[row], scheme.setting());
        // Rows that would not fit side by side take turns.
        let is_large =
            outgrows_its_text(given, setting) && Extent::of(given, setting).cost().memory > room;
        let _turn = is_large.then(|| large_rows.lock());
        let result = failing_draw(given, setting, question, meter);
        examined.with(row, weight, progress.advance().and(result))
    });
    let Examined { first_failing, first_undecided, failures, has_unknown_share } =
        parts.reduce(Examined::default, Examined::merged);
    // One row that fails refutes the scheme, even if another is undecided.
    let Some(first) = first_failing else {
        return first_undecided.map_or(Ok(None), |(_, error)| Err(error));
    };
    let probability =
        failures.over(whole).ok().filter(|_| first_undecided.is_none() && !has_unknown_share);
    let again = Meter::new(meter.budget(), DECODING);
    let failing = failing_draw(&scheme.rows()[first], scheme.setting(), question, &again)?;
    Ok(failing.map(|failing| witness(failing, probability)))
}

fn outgrows_its_text(row: &Row, setting: &Setting) -> bool {
    row.pair.held_sums().is_some() || !setting.storage().code().is_empty()
}

/// `probability` is that of any outcome's failing, if it is known.
fn witness(failing: FailingDraw<Loss>, probability: Option<Rational>) -> Undecodable {
    let FailingDraw { row, draw, fault: Loss { lost, unheard }, .. } = failing;
    Undecodable {
        subpacket: lost.terms().first().map_or(1, |term| term.subpacket),
        pair: row.pair,
        queries: row.queries,
        line: row.line,
        lost,
        unheard,
        draw,
        probability,
    }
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
