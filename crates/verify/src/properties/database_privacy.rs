//! Database privacy: in every outcome, each combination of answers and side information that has no
//! noise lies in the span of the demand and the side information.

use itertools::Itertools;
use pircheck_internal::fraction;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::linear::Span;
use pircheck_scheme::{Budget, Error, Rational, Row, Scheme, Setting, Sum, Unknown};

use super::verdict::{Examination, Fact, Property, Verdict, Violation, on_line};
use crate::rows::draws::{Draws, FailingDraw, find_failing};
use crate::rows::expectation::expectation;
use crate::rows::extent::Extent;
use crate::rows::meaning::{
    Meaning, as_sum, by_monomial, demanded, leads_with_data, unknown_part, wanted_functions,
};

pub const PROPERTY: Property = Property {
    name: "database_private",
    adjective: "database-private",
    witness_name: "database_leak",
    violation_kind: "database-leak",
};

const JOB: &str = "deciding database privacy";

/// The definition, for a row with no random name: a combination that the user should not learn, and
/// the dimension of all such.
///
/// For a row with names, nothing means that no draw has one. The combinations that cancel the noise
/// must then be the same in every draw, and each monomial's part of them must be allowed.
fn learnt(row: &Row, setting: &Setting, meter: &Meter) -> Result<Option<(Sum, usize)>, Error> {
    let (meaning, pair) = (Meaning::new(setting), &row.pair);
    let (field, functions) = (meaning.field(), wanted_functions(pair, setting));
    let extent = Extent::of(row, setting).with_whole(functions.iter());
    extent.cost().within(meter.budget(), JOB)?;
    meter.spend(extent.cost().work)?;

    let held = || meaning.held(pair, &extent.positions);
    let answers = meaning.answers(row).concat();
    let mut coordinates = answers.iter().flatten().map(|&(coordinate, _)| coordinate);
    let noise_is_drawn = coordinates
        .any(|(unknown, monomial)| monomial > 0 && !matches!(unknown, Unknown::Data(..)));
    if noise_is_drawn || held().flatten().any(|((_, monomial), _)| monomial > 0) {
        return Ok(Some((Sum::default(), 0)));
    }
    let wanted =
        demanded(&functions, &extent.positions, setting).map(|form| unknown_part(form, pair));
    let mut allowed = Span::of(wanted.chain(held()), field, meter)?;
    let seen = Span::of(answers.into_iter().chain(held()), field, meter)?.into_reduced()?;
    let mut beyond = Vec::new();
    for form in seen.iter().filter(|form| leads_with_data(form)) {
        for part in by_monomial(form).into_values() {
            beyond.extend(allowed.insert(part)?.then_some(form));
        }
    }
    Ok(beyond.first().map(|form| (as_sum(form, field), beyond.len())))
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
        Some(_) => find_failing(row, setting, meter, |drawn| {
            Ok(learnt(drawn, setting, meter)?.map(|(first, _)| first))
        }),
    }
}

/// The expected dimension of what `row` tells the user beyond the demand and the side information, over L.
///
/// # Errors
///
/// Whatever stops the meter, as when that depends on more draws than can be listed.
#[doc(hidden)]
pub fn dimension_learnt(row: &Row, setting: &Setting, meter: &Meter) -> Result<Rational, Error> {
    if learnt(row, setting, meter)?.is_none() {
        return Ok(Rational::default());
    }
    let draws = Draws::new(row.names(), setting);
    let mean = draws.mean(&row.queries, "what the user learns in every draw", meter, |draw| {
        Ok(fraction(
            learnt(&draws.row(row, draw), setting, meter)?.map_or(0, |(_, dimension)| dimension),
            1u32,
        ))
    })?;
    Ok(mean * fraction(1u32, setting.parameters().subpackets))
}

/// The same, of all rows.
pub fn leakage(scheme: &Scheme, budget: &Budget) -> Result<Rational, Error> {
    let meter = Meter::new(budget, JOB);
    expectation(scheme, |row| dimension_learnt(&scheme.rows()[row], scheme.setting(), &meter))
}

pub fn verdict(examination: &Examination) -> Result<Option<Verdict>, Error> {
    if !examination.question.database_privacy() {
        return Ok(None);
    }
    let (scheme, meter) = (examination.scheme, Meter::new(examination.budget, JOB));
    let mut rows = scheme.rows().iter();
    let failing = rows.find_map(|row| failing_draw(row, scheme.setting(), &meter).transpose());
    let is_waived = examination.question.budget().max_database_leak.is_some();
    Ok(Some(Verdict {
        property: PROPERTY,
        violation: failing.transpose()?.map(violation),
        is_waived,
    }))
}

fn violation(FailingDraw { row, draw, fault, .. }: FailingDraw<Sum>) -> Violation {
    let Row { pair, queries, line, .. } = &row;
    let demand = match pair.wanted().single() {
        Some(message) => Fact::Number(message.into()),
        None => Fact::Text(pair.wanted().to_string()),
    };
    let draw = draw.iter().map(|(name, value)| format!("{name}={value}"));
    let mut facts = vec![
        ("learnt", Fact::Text(fault.to_string())),
        ("demand", demand),
        ("side", Fact::Numbers(pair.side().to_vec())),
        ("queries", Fact::Texts(queries.iter().map(ToString::to_string).collect())),
        ("draw", Fact::Texts(draw.collect())),
    ];
    facts.extend(line.map(|line| ("line", Fact::Number(line as u64))));
    let (queries, place) = (queries.iter().format(" / "), on_line(*line));
    let summary = format!("the user learns {fault} for {pair} from {queries}{place}");
    Violation { summary, facts }
}
