use std::path::PathBuf;

use clap::Args;
use itertools::{Itertools, iproduct};
use pircheck_optimize::{CapacityBounds, capacity_bounds};
use pircheck_scheme::{Error, Limits};
use pircheck_verify::CapacityQuestion;
use rayon::prelude::*;

use crate::arguments::values::{self, Numbers};
use crate::arguments::{LimitFlags, SecretFlag};
use crate::files::Staged;
use crate::render::capacity::{self, Point};
use crate::render::proof;
use crate::render::prose::counted;
use crate::render::sheet::Format;
use crate::status::{Failure, Status, require};
use crate::terminal::{self, Progress};

/// The most sizes that the ranges may have, possible or not.
const MAX_SIZES: u128 = 1_000_000;

/// Bound the rate of every scheme, linear or not, and say whether a built-in one reaches it
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck bound -N 2 -K 7 -M 2 --certificate proof.json
  pircheck bound -N 3 -K 4 -M 1 --colluding 2 --proof --format latex
  pircheck bound -N 2..5 -K 2..9 -M 1..8 --format csv")]
pub struct Bound {
    /// Write the linear program's proof, for `recheck`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Print that proof for a paper's appendix, as text or with --format latex
    #[arg(long, conflicts_with = "json")]
    proof: bool,
    /// Print the result as JSON
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How to print the table, or the proof
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    sizes: SizeFlags,
    #[command(flatten)]
    secret: SecretFlag,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Parameters (each a number, a range 2..5 or a list 2,3,7)")]
struct SizeFlags {
    /// The number of servers
    #[arg(short = 'N', short_alias = 'n', long, value_name = "N", allow_negative_numbers = true, value_parser = values::numbers)]
    servers: Numbers,
    /// The number of messages
    #[arg(short = 'K', short_alias = 'k', long, value_name = "K", allow_negative_numbers = true, value_parser = values::numbers)]
    messages: Numbers,
    /// The number of messages that the user already holds
    #[arg(short = 'M', short_alias = 'm', long, value_name = "M", default_value = "0", allow_negative_numbers = true, value_parser = values::numbers)]
    side_information: Numbers,
    /// The number of messages that the user wants
    #[arg(short = 'D', short_alias = 'd', long, value_name = "D", default_value = "1", allow_negative_numbers = true, value_parser = values::numbers)]
    demands: Numbers,
    /// How many servers may compare their queries
    #[arg(long, value_name = "T", default_value = "1", allow_negative_numbers = true, value_parser = values::numbers)]
    colluding: Numbers,
}

impl Bound {
    pub fn run(self) -> Result<Status, Failure> {
        let (questions, limits) = (self.questions()?, self.limits.limits());
        if let [question] = questions[..] {
            return self.one_point(&question, &limits);
        }
        require(self.certificate.is_none() && !self.proof, || {
            "--certificate and --proof are for one size, so give single numbers".into()
        })?;
        let (possible, rules): (Vec<_>, Vec<_>) = questions
            .into_iter()
            .map(|question| question.validate().map(|()| question))
            .partition_result();
        if let ([], Some(rule)) = (&possible[..], rules.last()) {
            return Err(Failure::input(format!("none of these sizes is possible: {rule}")));
        }
        self.table(&possible, &limits)
    }

    fn questions(&self) -> Result<Vec<CapacityQuestion>, Failure> {
        let SizeFlags { servers, messages, side_information, demands, colluding } = &self.sizes;
        let ranges =
            [servers, messages, side_information, demands, colluding].map(|range| &range.0);
        let size: u128 = ranges.iter().map(|range| range.len() as u128).product();
        if size > MAX_SIZES {
            let message = format!(
                "the ranges have {size} sizes, past the fixed limit of {MAX_SIZES}; split them"
            );
            return Err(Failure::new(Status::Undecided, message));
        }
        let [servers, messages, held, demands, colluding] = ranges;
        let sizes = iproduct!(servers, messages, held, demands, colluding);
        let questions = sizes.map(|(&servers, &messages, &held, &demands, &colluding)| {
            CapacityQuestion::new(servers, messages, held)
                .with_demands(demands)
                .with_colluding(colluding)
                .with_privacy(self.secret.privacy)
        });
        Ok(questions.collect())
    }

    fn one_point(&self, question: &CapacityQuestion, limits: &Limits) -> Result<Status, Failure> {
        require(!self.proof || matches!(self.format, Format::Text | Format::Latex), || {
            "--proof is written as text or as LaTeX".into()
        })?;
        question.validate()?;
        let file = self.certificate.as_deref().map(Staged::new).transpose()?;
        let needs_program = self.proof || file.is_some();
        let point = Progress::while_running(|| solve(question, needs_program, limits))?;
        let bounds = match &point.result {
            Ok(bounds) => bounds,
            Err(reason) => {
                if self.json {
                    terminal::print_json(&capacity::json(&point))?;
                }
                return Err(Failure::new(Status::Undecided, undecided(question, reason)));
            }
        };
        if let (Some(file), Some(program)) = (file, &bounds.program) {
            file.holding(&program.certificate.to_json())?.commit()?;
        }
        match self.json {
            true => terminal::print_json(&capacity::json(&point)),
            false => terminal::print(&self.text(&point, bounds)?),
        }?;
        Ok(Status::Holds)
    }

    fn text(&self, point: &Point, bounds: &CapacityBounds) -> Result<String, Error> {
        let program = bounds.program.as_ref().filter(|_| self.proof);
        Ok(match (program, self.format) {
            (Some(program), Format::Latex) => proof::latex(&point.question, program)?,
            (Some(program), _) => {
                format!("{}\n{}", capacity::text(bounds), proof::text(&point.question, program)?)
            }
            (None, Format::Text) => capacity::text(bounds),
            (None, format) => capacity::table(std::slice::from_ref(point), format),
        })
    }

    fn table(&self, questions: &[CapacityQuestion], limits: &Limits) -> Result<Status, Failure> {
        let progress = Progress::new();
        let solved = questions.par_iter().map(|question| {
            let point = solve(question, false, limits);
            progress.advance(questions.len() as u64);
            point
        });
        let points: Vec<Point> = solved.collect::<Result<_, _>>()?;
        drop(progress);
        match self.json {
            true => terminal::print_json(&capacity::json_of_many(&points)),
            false => terminal::print(&capacity::table(&points, self.format)),
        }?;

        let reasons =
            points.iter().filter_map(|point| Some((point.question, point.result.as_ref().err()?)));
        let reasons = reasons.collect_vec();
        let Some((question, reason)) = reasons.first() else { return Ok(Status::Holds) };
        terminal::note(&format!(
            "{} undecided; at {question}, {reason}",
            counted(reasons.len(), "point")
        ));
        Ok(Status::Undecided)
    }
}

fn solve(
    question: &CapacityQuestion,
    needs_program: bool,
    limits: &Limits,
) -> Result<Point, Error> {
    let result = match capacity_bounds(question, needs_program, limits) {
        Err(Error::TooLarge(reason)) => Err(reason),
        other => Ok(other?),
    };
    Ok(Point { question: *question, result })
}

fn undecided(question: &CapacityQuestion, reason: &str) -> String {
    match question.demands() {
        1 => format!("{reason}; without --certificate and --proof, the theorems answer"),
        _ => format!("{reason}, and the theorems are for one demand"),
    }
}
