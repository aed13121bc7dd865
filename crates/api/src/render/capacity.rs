//! Bounds on the capacity: for a person, as a table and as JSON.

use itertools::Itertools;
use pircheck_internal::{abbreviated, compare, difference, fraction, product};
use pircheck_optimize::{CapacityBounds, LowerBound};
use pircheck_scheme::{Rational, Secrecy, bounds};
use pircheck_verify::{CapacityQuestion, UpperBound};
use serde_json::{Value, json};

use super::number::{decimal, fixed, rounded_up, with_decimal};
use super::prose::fields;
use super::sheet::{self, Format, Shown};
use crate::{BoundPoint, Plain, Status, Voice};

const ONE_SERVER_SOURCE: &str = "Kadhe et al. (arXiv 1709.00112)";
/// A fraction with a longer denominator is given in a sentence by its decimal alone.
const MAX_SENTENCE_BITS: u64 = 64;

/// 1/g, the capacity that has been published for one server.
fn published_capacity(question: &CapacityQuestion) -> Option<Rational> {
    let blocks = question.messages().div_ceil(question.side_information() + 1);
    let applies = question.servers() == 1 && question.is_about_r_star();
    applies.then(|| fraction(1u32, blocks))
}

fn r_star(question: &CapacityQuestion) -> Option<Rational> {
    let size =
        || bounds::r_star(question.servers(), question.messages(), question.side_information());
    question.is_about_r_star().then(size)
}

fn gap(bounds: &CapacityBounds) -> Option<Rational> {
    Some(difference(&bounds.upper.rate, &bounds.lower.as_ref()?.rate))
}

/// `4/5 (0.8), by Theorem 2`.
pub fn proven(bound: &UpperBound) -> String {
    let proof = bound.proof.in_words();
    match bound.is_rounded {
        true => format!("{}, by {proof}, rounded up", rounded_up(&bound.rate)),
        false => format!("{}, by {proof}", with_decimal(&bound.rate)),
    }
}

/// An upper bound in a sentence. A decimal that stands alone is rounded up, so that it is true.
pub fn at_most(rate: &Rational) -> String {
    match rate.denom().bits() {
        ..=MAX_SENTENCE_BITS => with_decimal(rate),
        _ => rounded_up(rate),
    }
}

fn about(rate: &Rational) -> String {
    match rate.denom().bits() {
        ..=MAX_SENTENCE_BITS => rate.to_string(),
        _ => format!("about {}", decimal(rate)),
    }
}

fn sentence(bounds: &CapacityBounds, voice: &dyn Voice) -> String {
    let upper = &bounds.upper;
    let limit = if upper.is_rounded { rounded_up(&upper.rate) } else { at_most(&upper.rate) };
    let Some(LowerBound { rate, scheme, .. }) = &bounds.lower else {
        return format!(
            "The capacity is at most {limit}; no built-in scheme was verified for this question."
        );
    };
    if bounds.capacity().is_some() {
        let result = voice.paint(Status::Holds, &format!("The capacity is {}", about(rate)));
        return format!("{result}: no scheme does better, and {scheme} reaches it.");
    }
    let gap = difference(&upper.rate, rate);
    let percent = product(&product(&gap, &rate.recip()), &fraction(100u32, 1u32));
    let reached =
        if rate.denom().bits() <= MAX_SENTENCE_BITS { with_decimal(rate) } else { about(rate) };
    format!(
        "The capacity is between {reached}, which {scheme} reaches, and {limit}: a gap of {} ({}%).",
        decimal(&gap),
        decimal(&percent)
    )
}

pub fn text(bounds: &CapacityBounds, voice: &dyn Voice) -> String {
    let CapacityBounds { question, upper, lower, .. } = bounds;
    let mut figures = vec![("question", question.to_string()), ("upper bound", proven(upper))];
    if bounds.program_is_past_limits {
        figures.push((
            "",
            format!(
                "the linear program might lower it, but needs a higher {}",
                voice.option("max-work", None)
            ),
        ));
    }
    if let Some(LowerBound { rate, scheme, subpackets, .. }) = lower {
        figures.push((
            "lower bound",
            format!("{}, by {scheme}, verified at L={subpackets}", with_decimal(rate)),
        ));
    }
    if let Some(gap) = gap(bounds).filter(|_| bounds.capacity().is_none()) {
        figures.push(("gap", with_decimal(&gap)));
    }
    if let Some(capacity) = published_capacity(question) {
        let remark = format!("the capacity of {ONE_SERVER_SOURCE}; published, and not proved here");
        figures.push(("published", format!("1/g = {}, {remark}", abbreviated(&capacity))));
    } else if let Some(r_star) = r_star(question) {
        let is_refuted = lower.as_ref().is_some_and(|lower| compare(&lower.rate, &r_star).is_gt());
        let remark = if is_refuted { ", which is false here" } else { "" };
        figures.push(("R*", format!("{}, the claimed bound{remark}", with_decimal(&r_star))));
    }
    format!("{}\n\n{}", sentence(bounds, voice), fields(&figures))
}

pub fn json(BoundPoint { question, result }: &BoundPoint) -> Value {
    let bounds = result.as_ref().ok();
    let (upper, lower) = (bounds.map(|b| &b.upper), bounds.and_then(|b| b.lower.as_ref()));
    let published = published_capacity(question)
        .map(|capacity| json!({"capacity": capacity.to_string(), "source": ONE_SERVER_SOURCE, "proved_here": false}));
    json!({
        "format": 1,
        "parameters": {"N": question.servers(), "K": question.messages(), "M": question.side_information(), "D": question.demands()},
        "privacy": question.privacy().to_string(),
        "colluding": question.colluding(),
        "reason": result.as_ref().err().map(|error| error.worded(&Plain)),
        "upper_bound": upper.map(|upper| upper.rate.to_string()),
        "upper_bound_rounded": upper.map(|upper| upper.is_rounded),
        "proof": upper.map(|upper| upper.proof.to_string()),
        "program_past_limits": bounds.is_none_or(|bounds| bounds.program_is_past_limits),
        "lower_bound": lower.map(|lower| lower.rate.to_string()),
        "scheme": lower.map(|lower| lower.scheme),
        "capacity": bounds.and_then(CapacityBounds::capacity).map(ToString::to_string),
        "gap": bounds.and_then(gap).map(|gap| gap.to_string()),
        "r_star": r_star(question).map(|rate| rate.to_string()),
        "published": published,
    })
}

pub fn json_of_many(points: &[BoundPoint]) -> Value {
    json!({"format": 1, "points": points.iter().map(json).collect_vec()})
}

pub fn table(points: &[BoundPoint], format: Format) -> String {
    if format == Format::Csv {
        let header = "N,K,M,D,T,privacy,upper_bound,upper_bound_decimal,upper_bound_rounded,proof,\
                      lower_bound,scheme,capacity,gap,r_star,published";
        let header = header.split(',').map(String::from).collect();
        return sheet::csv([header].into_iter().chain(points.iter().map(csv_row)));
    }
    let has_published = points.iter().any(|point| published_capacity(&point.question).is_some());
    let mut header = ["N", "K", "M", "D", "T"].map(Shown::math).to_vec();
    header.extend(["upper bound", "proof", "lower bound", "scheme", "gap"].map(Shown::text));
    header.extend(has_published.then(|| Shown::text("published")));
    let rows = points.iter().map(|point| row(point, has_published));

    let settled = points.iter().flat_map(|point| point.result.as_ref().ok()?.capacity()).count();
    let secret = if points[0].question.privacy() == Secrecy::Demand { "W" } else { "(W, S)" };
    let mut caption = format!(
        "The secret is {secret}. The bounds meet, and so give the capacity, at {settled} of {}.",
        points.len()
    );
    if has_published {
        caption += &format!(
            " The published capacity is that of {ONE_SERVER_SOURCE}, and is not proved here."
        );
    }
    sheet::render([header].into_iter().chain(rows), format) + &sheet::caption(&caption, format)
}

fn sizes(question: &CapacityQuestion) -> [u32; 5] {
    [
        question.servers(),
        question.messages(),
        question.side_information(),
        question.demands(),
        question.colluding(),
    ]
}

fn row(BoundPoint { question, result }: &BoundPoint, has_published: bool) -> Vec<Shown> {
    let blank = || Shown::text("");
    let mut cells = sizes(question).map(Shown::text).to_vec();
    cells.extend(match result {
        Err(_) => [Shown::text("undecided"), blank(), blank(), blank(), blank()],
        Ok(bounds @ CapacityBounds { upper, lower, .. }) => [
            Shown::upper_bound(upper),
            Shown::text(upper.proof),
            lower.as_ref().map_or_else(blank, |lower| Shown::Measure(lower.rate.clone())),
            lower.as_ref().map_or_else(blank, |lower| Shown::text(lower.scheme)),
            gap(bounds).map_or_else(blank, |gap| Shown::text(decimal(&gap))),
        ],
    });
    cells.extend(
        has_published.then(|| published_capacity(question).map_or_else(blank, Shown::Fraction)),
    );
    cells
}

fn csv_row(BoundPoint { question, result }: &BoundPoint) -> Vec<String> {
    fn cell(value: Option<impl ToString>) -> String {
        value.map_or(String::new(), |value| value.to_string())
    }
    let bounds = result.as_ref().ok();
    let (upper, lower) = (bounds.map(|b| &b.upper), bounds.and_then(|b| b.lower.as_ref()));
    let mut cells = sizes(question).map(|size| size.to_string()).to_vec();
    cells.extend([
        question.privacy().to_string(),
        cell(upper.map(|upper| &upper.rate)),
        cell(upper.map(|upper| fixed(&upper.rate, 12))),
        cell(upper.map(|upper| upper.is_rounded)),
        cell(upper.map(|upper| upper.proof)),
        cell(lower.map(|lower| &lower.rate)),
        cell(lower.map(|lower| lower.scheme)),
        cell(bounds.and_then(CapacityBounds::capacity)),
        cell(bounds.and_then(gap)),
        cell(r_star(question)),
        cell(published_capacity(question)),
    ]);
    cells
}
