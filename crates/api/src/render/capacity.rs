//! Bounds on the capacity: for a person, as a table and as JSON.

use pircheck_internal::{abbreviated, compare, difference, equal, fraction, product};
use pircheck_optimize::{CapacityBounds, LowerBound, ProgramProof};
use pircheck_scheme::{Error, Rational, Secrecy, bounds};
use pircheck_verify::{CapacityQuestion, UpperBound};
use serde_json::{Value, json};

use super::number::{decimal, fixed, is_short, rounded_up, with_decimal};
use super::prose::fields;
use super::sheet::{self, Format, Shown};
use crate::{Plain, Status, Voice};

const CSV_COLUMNS: &str = "N,K,M,D,T,privacy,upper_bound,upper_bound_decimal,upper_bound_rounded,\
                           proof,lower_bound,scheme,capacity,gap,r_star,published";
const ONE_SERVER_SOURCE: &str = "Kadhe et al. (arXiv 1709.00112)";

/// The bounds at one size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BoundPoint {
    /// What was asked.
    pub question: CapacityQuestion,
    /// The bounds, or the limit that stands in their way.
    pub result: Result<CapacityBounds, Error>,
}

impl BoundPoint {
    pub(crate) fn program(&self) -> Option<&ProgramProof> {
        self.result.as_ref().ok()?.program.as_ref()
    }
}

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
    if is_short(rate) { with_decimal(rate) } else { rounded_up(rate) }
}

fn about(rate: &Rational) -> String {
    if is_short(rate) { rate.to_string() } else { format!("about {}", decimal(rate)) }
}

pub fn percent_of(part: &Rational, whole: &Rational) -> String {
    decimal(&product(&product(part, &whole.recip()), &fraction(100u32, 1u32)))
}

/// `reached` is a verified rate with its scheme. Without one, `nothing` was verified.
pub fn range_sentence(
    upper: &UpperBound,
    reached: Option<(&Rational, String)>,
    nothing: &str,
    voice: &dyn Voice,
) -> String {
    let limit = if upper.is_rounded { rounded_up(&upper.rate) } else { at_most(&upper.rate) };
    let Some((rate, scheme)) = reached else {
        return format!(
            "The capacity is at most {limit}; {nothing} was verified for this question."
        );
    };
    if equal(rate, &upper.rate) {
        let result = voice.paint(Status::Holds, &format!("The capacity is {}", about(rate)));
        return format!("{result}: no scheme does better, and {scheme} reaches it.");
    }
    let gap = difference(&upper.rate, rate);
    let reached = if is_short(rate) { with_decimal(rate) } else { about(rate) };
    let gap = format!("a gap of {} ({}%)", decimal(&gap), percent_of(&gap, rate));
    format!("The capacity is between {reached}, which {scheme} reaches, and {limit}: {gap}.")
}

pub fn text(bounds: &CapacityBounds, voice: &dyn Voice) -> String {
    let CapacityBounds { question, upper, lower, .. } = bounds;
    let mut figures = vec![("question", question.to_string()), ("upper bound", proven(upper))];
    if bounds.program_is_past_limits {
        let remark = "the linear program might lower it, but needs a higher";
        figures.push(("", format!("{remark} {}", voice.option("max-work", None))));
    }
    if let Some(LowerBound { rate, scheme, subpackets, .. }) = lower {
        let rate = with_decimal(rate);
        figures.push(("lower bound", format!("{rate}, by {scheme}, verified at L={subpackets}")));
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
    let reached = lower.as_ref().map(|lower| (&lower.rate, lower.scheme.into()));
    format!(
        "{}\n\n{}",
        range_sentence(upper, reached, "no built-in scheme", voice),
        fields(&figures)
    )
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

pub fn table(points: &[BoundPoint], format: Format) -> String {
    if format == Format::Csv {
        let header = CSV_COLUMNS.split(',').map(String::from).collect();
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

fn row(BoundPoint { question, result }: &BoundPoint, has_published: bool) -> Vec<Shown> {
    let blank = || Shown::text("");
    let sizes = [question.servers(), question.messages(), question.side_information()];
    let sizes = sizes.into_iter().chain([question.demands(), question.colluding()]);
    let mut cells: Vec<_> = sizes.map(Shown::text).collect();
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
    let published = || published_capacity(question).map_or_else(blank, Shown::Fraction);
    cells.extend(has_published.then(published));
    cells
}

/// The fields of the JSON, flattened.
fn csv_row(point: &BoundPoint) -> Vec<String> {
    let mut fields = json(point);
    fields["T"] = fields["colluding"].take();
    fields["published"] = fields["published"]["capacity"].clone();
    fields["upper_bound_decimal"] =
        json!(point.result.as_ref().ok().map(|bounds| fixed(&bounds.upper.rate, 12)));
    let cell = |name| match fields.get(name).unwrap_or(&fields["parameters"][name]) {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    CSV_COLUMNS.split(',').map(cell).collect()
}
