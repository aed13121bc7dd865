//! A rate that no scheme beats, beside the best that a built-in one is verified to reach.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use itertools::{Itertools, iproduct};
use pircheck_internal::counted;
use pircheck_optimize::{CapacityBounds, Certificate, capacity_bounds};
use pircheck_scheme::{Budget, Error, Phrase, Secrecy};
use pircheck_verify::CapacityQuestion;
use rayon::prelude::*;
use serde_json::Value;

use crate::render::{capacity, proof};
use crate::response::{serialize_as_json, unless_past_a_limit};
use crate::{Format, Response, Status, Voice};

/// The most sizes that the ranges may have, possible or not.
const MAX_SIZES: u128 = 1_000_000;

/// A request for bounds on the capacity, at one size or over ranges.
#[derive(Clone, Debug)]
pub struct BoundRequest {
    /// The values of N, K, M, D and T.
    ranges: [Vec<u32>; 5],
    privacy: Secrecy,
    needs_certificate: bool,
    shows_proof: bool,
    format: Format,
}

impl BoundRequest {
    /// Every combination of these values of N, K, M, D and T, with W as the secret.
    pub fn new(ranges: [Vec<u32>; 5]) -> Self {
        Self {
            ranges,
            privacy: Secrecy::Demand,
            needs_certificate: false,
            shows_proof: false,
            format: Format::Text,
        }
    }

    /// Sets the secret.
    #[must_use]
    pub fn with_privacy(self, privacy: Secrecy) -> Self {
        Self { privacy, ..self }
    }

    /// Whether the response must have a certificate, even where a theorem would do.
    #[must_use]
    pub fn with_certificate(self, needs_certificate: bool) -> Self {
        Self { needs_certificate, ..self }
    }

    /// Whether the text has the proof, for a paper's appendix.
    #[must_use]
    pub fn with_proof(self, shows_proof: bool) -> Self {
        Self { shows_proof, ..self }
    }

    /// Sets the format of the response's text.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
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
            return Err(Error::BadOption(
                options.then(" are for one size, so give single numbers"),
            ));
        }
        if self.shows_proof && !matches!(self.format, Format::Text | Format::Latex) {
            return Err(Error::BadOption(
                Phrase::about("proof").then(" is written as text or as LaTeX"),
            ));
        }
        let (possible, mut rules): (Vec<_>, Vec<_>) = all
            .into_iter()
            .map(|question| question.validate().map(|()| question))
            .partition_result();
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
            Ok(BoundPoint {
                question: *question,
                result: result.map_err(|error| with_way_out(error, question)),
            })
        };
        let points = possible.par_iter().map(solve).collect::<Result<Vec<_>, Error>>()?;
        let proof = self.proof_text(&points[0])?;
        Ok(BoundResponse { points, is_range, proof, format: self.format })
    }

    fn questions(&self) -> Result<Vec<CapacityQuestion>, Error> {
        let size: u128 =
            self.ranges.iter().map(|range| range.len() as u128).fold(1, u128::saturating_mul);
        if size > MAX_SIZES {
            return Err(Error::TooLarge(format!(
                "the ranges have {size} sizes, past the fixed limit of {MAX_SIZES}; split them"
            )));
        }
        let [servers, messages, held, demands, colluding] = &self.ranges;
        let sizes = iproduct!(servers, messages, held, demands, colluding);
        let questions = sizes.map(|(&servers, &messages, &held, &demands, &colluding)| {
            CapacityQuestion::new(servers, messages, held)
                .with_demands(demands)
                .with_colluding(colluding)
                .with_privacy(self.privacy)
        });
        Ok(questions.collect())
    }

    fn proof_text(&self, point: &BoundPoint) -> Result<Option<String>, Error> {
        let program = point.result.iter().flat_map(|bounds| &bounds.program).next();
        let write = if self.format == Format::Latex { proof::latex } else { proof::text };
        program
            .filter(|_| self.shows_proof)
            .map(|program| write(&point.question, program))
            .transpose()
    }
}

fn with_way_out(error: Error, question: &CapacityQuestion) -> Error {
    error.remarking(match question.demands() {
        1 => Phrase::new("without ")
            .option("certificate")
            .then(" and ")
            .option("proof")
            .then(", the theorems answer"),
        _ => Phrase::new("the theorems are for one demand"),
    })
}

/// The bounds at one size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BoundPoint {
    /// What was asked.
    pub question: CapacityQuestion,
    /// The bounds, or the limit that stands in their way.
    pub result: Result<CapacityBounds, Error>,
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
        Some(&self.points[0].result.as_ref().ok()?.program.as_ref()?.certificate)
    }
}

impl Response for BoundResponse {
    fn status(&self) -> Status {
        if self.points.iter().all(|point| point.result.is_ok()) {
            Status::Holds
        } else {
            Status::Undecided
        }
    }

    fn json(&self) -> Value {
        if self.is_range {
            capacity::json_of_many(&self.points)
        } else {
            capacity::json(&self.points[0])
        }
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
        let undecided = self
            .points
            .iter()
            .filter_map(|point| Some((point.question, point.result.as_ref().err()?)));
        match undecided.collect_vec()[..] {
            ref all @ [(question, error), ..] if self.is_range => {
                vec![format!(
                    "{} undecided; at {question}, {}",
                    counted(all.len(), "point"),
                    error.worded(voice)
                )]
            }
            _ => Vec::new(),
        }
    }
}

serialize_as_json!(BoundResponse);
