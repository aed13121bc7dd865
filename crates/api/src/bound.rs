//! A rate that no scheme beats, beside the best that a built-in one is verified to reach.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use derive_setters::Setters;
use itertools::{Itertools, iproduct};
use pircheck_internal::counted;
use pircheck_optimize::{Certificate, capacity_bounds};
use pircheck_scheme::{Budget, Error, Phrase, Secrecy};
use pircheck_verify::CapacityQuestion;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::render::{capacity, proof};
use crate::status::{bad_option, unless_past_a_limit};
use crate::{BoundPoint, Format, Response, Status, Voice};

/// The most sizes that the ranges may have, possible or not.
const MAX_SIZES: u128 = 1_000_000;

/// A request for bounds on the capacity, at one size or over ranges.
///
/// ```
/// # use {pircheck_api::*, pircheck_scheme::*};
/// let request = BoundRequest::new([vec![2], vec![3], vec![0], vec![1], vec![1]]);
/// assert_eq!(request.run(&Budget::default())?.json()["capacity"], "4/7");
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct BoundRequest {
    /// The values of N, K, M, D and T.
    ranges: [Vec<u32>; 5],
    /// Sets the secret.
    #[setters(generate)]
    privacy: Secrecy,
    /// Whether the response must have a certificate, even where a theorem would do.
    #[setters(generate, rename = "with_certificate")]
    needs_certificate: bool,
    /// Whether the text has the proof, for a paper's appendix.
    #[setters(generate, rename = "with_proof")]
    shows_proof: bool,
    /// Sets the format of the response's text.
    #[setters(generate)]
    format: Format,
}

impl BoundRequest {
    /// Every combination of these values of N, K, M, D and T, with W as the secret.
    pub fn new(ranges: [Vec<u32>; 5]) -> Self {
        let (privacy, format) = (Secrecy::Demand, Format::Text);
        Self { ranges, privacy, needs_certificate: false, shows_proof: false, format }
    }

    /// Finds the bounds. Over ranges, impossible sizes are left out.
    ///
    /// # Errors
    ///
    /// If no size is possible, or a proof is asked of several; and [`Error::Cancelled`].
    pub fn run(&self, budget: &Budget) -> Result<BoundResponse, Error> {
        let all = self.questions()?;
        let (is_range, needs_program) =
            (all.len() != 1, self.needs_certificate || self.shows_proof);
        if is_range && needs_program {
            let options = Phrase::about("certificate").then(" and ").option("proof");
            let rule = options.then(" are for one size, so give single numbers");
            return Err(Error::BadOption(rule));
        }
        if self.shows_proof && !matches!(self.format, Format::Text | Format::Latex) {
            return Err(bad_option("proof", " is written as text or as LaTeX"));
        }
        let validated = all.into_iter().map(|question| question.validate().map(|()| question));
        let (possible, mut rules): (Vec<_>, Vec<_>) = validated.partition_result();
        if possible.is_empty() {
            let rule = rules.pop().map(|rule| rule.phrase()).unwrap_or_default();
            let start = if is_range { "none of these sizes is possible: " } else { "" };
            return Err(Error::BadOption(Phrase::new(start).and(rule)));
        }

        let done = AtomicU64::new(0);
        let solve = |question: &CapacityQuestion| {
            let result =
                unless_past_a_limit(capacity_bounds(question, needs_program, &budget.unwatched()))?;
            budget.report(done.fetch_add(1, Relaxed) + 1, possible.len() as u64);
            let result = result.map_err(|error| error.remarking(alternative(question)));
            Ok(BoundPoint { question: *question, result })
        };
        let points = possible.par_iter().map(solve).collect::<Result<Vec<_>, Error>>()?;
        let write = |program| proof::write(&points[0].question, program, self.format);
        let proof = points[0].program().filter(|_| self.shows_proof).map(write).transpose()?;
        Ok(BoundResponse { points, is_range, proof, format: self.format })
    }

    fn questions(&self) -> Result<Vec<CapacityQuestion>, Error> {
        let size =
            self.ranges.iter().map(|range| range.len() as u128).fold(1, u128::saturating_mul);
        if size > MAX_SIZES {
            return Err(Error::TooLarge(format!(
                "the ranges have {size} sizes, past the fixed limit of {MAX_SIZES}; split them"
            )));
        }
        let [servers, messages, held, demands, colluding] = &self.ranges;
        let sizes = iproduct!(servers, messages, held, demands, colluding);
        let questions = sizes.map(|(&servers, &messages, &held, &demands, &colluding)| {
            let sized = CapacityQuestion::new(servers, messages, held).with_demands(demands);
            sized.with_colluding(colluding).with_privacy(self.privacy)
        });
        Ok(questions.collect())
    }
}

/// What else may be tried where the linear program is past a limit.
fn alternative(question: &CapacityQuestion) -> Phrase {
    if question.demands() != 1 {
        return Phrase::new("the theorems are for one demand");
    }
    let options = Phrase::new("without ").option("certificate").then(" and ").option("proof");
    options.then(", the theorems answer")
}

/// Bounds on the capacity.
#[derive(Clone, Debug)]
pub struct BoundResponse {
    points: Vec<BoundPoint>,
    is_range: bool,
    proof: Option<String>,
    format: Format,
}

impl BoundResponse {
    /// One for each possible size. There is at least one.
    pub fn points(&self) -> &[BoundPoint] {
        &self.points
    }

    /// Why there is no bound, if one size was asked for.
    pub fn undecided(&self) -> Option<&Error> {
        self.points[0].result.as_ref().err().filter(|_| !self.is_range)
    }

    /// The linear program's proof at the first size, if it was solved.
    pub fn certificate(&self) -> Option<&Certificate> {
        Some(&self.points[0].program()?.certificate)
    }
}

impl Response for BoundResponse {
    fn status(&self) -> Status {
        let is_decided = self.points.iter().all(|point| point.result.is_ok());
        if is_decided { Status::Holds } else { Status::Undecided }
    }

    fn json(&self) -> Value {
        let mut points = self.points.iter().map(capacity::json).collect_vec();
        if self.is_range { json!({"format": 1, "points": points}) } else { points.remove(0) }
    }

    fn text(&self, voice: &dyn Voice) -> String {
        match (&self.points[0].result, &self.proof, self.format) {
            (_, Some(proof), Format::Latex) => proof.clone(),
            (Ok(bounds), proof, Format::Text) if !self.is_range => {
                [capacity::text(bounds, voice)].iter().chain(proof).join("\n")
            }
            _ => capacity::table(&self.points, self.format),
        }
    }

    fn remarks(&self, voice: &dyn Voice) -> Vec<String> {
        let mut undecided = self.points.iter().filter(|point| point.result.is_err());
        let points = counted(undecided.clone().count(), "point");
        match undecided.next() {
            Some(BoundPoint { question, result: Err(error) }) if self.is_range => {
                vec![format!("{points} undecided; at {question}, {}", error.worded(voice))]
            }
            _ => Vec::new(),
        }
    }
}
