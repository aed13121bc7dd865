//! Database privacy: in every outcome, each combination of answers and side information that has no
//! noise lies in the span of the demand and the side information.

use itertools::Itertools;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::linear::Span;
use pircheck_scheme::{Error, Row, Setting, Sum, Unknown};

use super::{Examination, Fact, Property, Verdict, Violation};
use crate::rows::draws::{FailingDraw, find_failing};
use crate::rows::extent::Extent;
use crate::rows::meaning::{LinearForm, Meaning, as_sum, demanded, unknown_part};

pub const PROPERTY: Property = Property {
    name: "database_private",
    adjective: "database-private",
    witness_name: "database_leak",
    violation_kind: "database-leak",
};

const JOB: &str = "deciding database privacy";

/// The definition, for a row with no random name: a combination that the user should not learn.
///
/// For a row with names, nothing means that no draw has one. The combinations that cancel the noise
/// must then be the same in every draw, and each monomial's part of them must be allowed.
fn learnt(row: &Row, setting: &Setting, meter: &Meter) -> Result<Option<Sum>, Error> {
    let (meaning, pair) = (Meaning::new(setting), &row.pair);
    let (field, functions) = (meaning.field(), pair.wanted().functions());
    let extent = Extent::of(row, setting).with_whole(functions.iter());
    extent.cost().within(meter.budget(), JOB)?;
    meter.spend(extent.cost().work)?;

    let held = || meaning.held(pair, &extent.positions);
    let sums = row
        .queries
        .iter()
        .zip(1..)
        .flat_map(|(query, server)| query.sums().iter().map(move |sum| (server, sum)));
    let answers =
        sums.map(|(server, sum)| unknown_part(meaning.answer(server, sum), pair)).collect_vec();

    let noise_is_drawn =
        answers.iter().flatten().any(|((unknown, monomial), _)| *monomial > 0 && !is_data(unknown));
    if noise_is_drawn || held().flatten().any(|((_, monomial), _)| monomial > 0) {
        return Ok(Some(Sum::default()));
    }
    let allowed = Span::of(
        demanded(&functions, &extent.positions).map(|form| unknown_part(form, pair)).chain(held()),
        field,
        meter,
    )?;
    let seen = Span::of(answers.into_iter().chain(held()), field, meter)?.into_reduced()?;
    for form in seen.iter().filter(|form| is_data(&leading_unknown(form))) {
        let by_monomial = form
            .iter()
            .map(|&((unknown, monomial), value)| (monomial, ((unknown, 0), value)))
            .into_group_map();
        for part in by_monomial.into_values() {
            if !allowed.reduce(part)?.is_empty() {
                return Ok(Some(as_sum(form, field)));
            }
        }
    }
    Ok(None)
}

fn leading_unknown(form: &LinearForm) -> Unknown {
    let ((leading, _), _) = form[0];
    leading
}

fn is_data(unknown: &Unknown) -> bool {
    matches!(unknown, Unknown::Data(..))
}

/// A draw of `row` that tells the user more than the demand, if there is any.
pub fn failing_draw(
    row: &Row,
    setting: &Setting,
    meter: &Meter,
) -> Result<Option<FailingDraw<Sum>>, Error> {
    meter.budget().proceed()?;
    match learnt(row, setting, meter)? {
        None => Ok(None),
        Some(_) => find_failing(row, setting, meter, |drawn| learnt(drawn, setting, meter)),
    }
}

pub fn verdict(examination: &Examination) -> Result<Option<Verdict>, Error> {
    if !examination.question.database_privacy() {
        return Ok(None);
    }
    let (scheme, meter) = (examination.scheme, Meter::new(examination.budget, JOB));
    let failing = scheme
        .rows()
        .iter()
        .find_map(|row| failing_draw(row, scheme.setting(), &meter).transpose())
        .transpose()?;
    let violation = failing.map(|FailingDraw { row, draw, fault, .. }| {
        let place = row.line.map_or(String::new(), |line| format!(" on line {line}"));
        let mut facts = vec![
            ("learnt", Fact::Text(fault.to_string())),
            (
                "demand",
                row.pair.wanted().single().map_or_else(
                    || Fact::Text(row.pair.wanted().to_string()),
                    |message| Fact::Number(message.into()),
                ),
            ),
            ("side", Fact::Numbers(row.pair.side().to_vec())),
            ("queries", Fact::Texts(row.queries.iter().map(ToString::to_string).collect())),
            (
                "draw",
                Fact::Texts(draw.iter().map(|(name, value)| format!("{name}={value}")).collect()),
            ),
        ];
        facts.extend(row.line.map(|line| ("line", Fact::Number(line as u64))));
        let summary = format!(
            "the user learns {fault} for {} from {}{place}",
            row.pair,
            row.queries.iter().format(" / ")
        );
        Violation { summary, facts }
    });
    Ok(Some(Verdict { property: PROPERTY, violation }))
}
