//! Schemes side by side: measured rate, sub-packets and verdict, beside the known bounds.

use derive_setters::Setters;
use itertools::Itertools;
use pircheck_internal::{and_list, compare, counted};
use pircheck_optimize::upper_bound;
use pircheck_scheme::parts::{BudgetParts, DownloadPart, QuestionParts, SecrecyPart};
use pircheck_scheme::{Budget, Error, Phrase, Question};
use pircheck_verify::{CapacityQuestion, Engine};
use serde_json::{Value, json};

use crate::render::comparison::{self, Compared, size};
use crate::render::{notes, sheet};
use crate::status::{bad_option, unless_past_a_limit};
use crate::{Format, Grid, GridPoint, GridScheme, Response, Status, Voice};

/// A comparison has many sizes, so each leaves the slower programs to `bound`.
const SHARE_OF_WORK_FOR_BOUNDS: u64 = 20;
const KEY: &str =
    "C(N,K) is the capacity without side information, and C(N,K-M) with S private too.";

/// A request to verify some schemes over a grid, and set them side by side.
///
/// ```
/// # use {pircheck_api::*, pircheck_scheme::*};
/// let grid = Grid::new([Some(vec![3]), Some(vec![3, 4]), Some(vec![1]), None]);
/// let request = CompareRequest::new(grid, vec![GridScheme::BuiltIn(catalogue::find("wang")?)]);
/// assert_eq!(request.run(&Budget::default())?.json()["points"][0]["rate"], "4/5");
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct CompareRequest {
    grid: Grid,
    schemes: Vec<GridScheme>,
    question: Question,
    /// Chooses how privacy is decided. The verdicts are the same.
    #[setters(generate)]
    engine: Engine,
    /// Sets the format of the response's text.
    #[setters(generate)]
    format: Format,
    /// Whether to draw the rate against the one parameter that has a range.
    #[setters(generate, rename = "with_plot")]
    wants_plot: bool,
}

impl CompareRequest {
    /// The default question, as text.
    pub fn new(grid: Grid, schemes: Vec<GridScheme>) -> Self {
        let (question, format) = (Question::default(), Format::Text);
        Self { grid, schemes, question, engine: Engine::Auto, format, wants_plot: false }
    }

    /// Sets what is asked.
    #[must_use]
    pub fn asking(self, question: Question) -> Self {
        Self { grid: self.grid.asking(&question), question, ..self }
    }

    /// Verifies each point. One that is past a limit shows its published rate, marked as such.
    ///
    /// # Errors
    ///
    /// Any bad input, and [`Error::Cancelled`].
    pub fn run(mut self, budget: &Budget) -> Result<CompareResponse, Error> {
        if self.question.costs() {
            return Err(bad_option("costs", " has no columns here; `check` and `sweep` show them"));
        }
        let (mut points, remarks) = self.grid.points(std::mem::take(&mut self.schemes), false)?;
        if points.iter().all(|point| point.instance().is_some()) {
            self.grid.refuse_reading_options()?;
        }
        let axis = self.wants_plot.then(|| comparison::varying_axis(&points)).transpose()?;
        let names = points.iter().map(|point| point.name().to_owned()).dedup().collect_vec();
        points.sort_by_key(|point| size(point.parameters()));

        let mut entries = Vec::new();
        for of_one_size in points.chunk_by(|a, b| size(a.parameters()) == size(b.parameters())) {
            budget.report(entries.len() as u64, points.len() as u64);
            entries.extend(self.measure(of_one_size, &budget.unwatched())?);
        }
        let plot = axis.map(|axis| comparison::plot(&entries, &names, axis).to_svg());
        Ok(CompareResponse { entries, remarks, plot, format: self.format })
    }

    fn measure(&self, of_one_size: &[GridPoint], budget: &Budget) -> Result<Vec<Compared>, Error> {
        let mut entries = Vec::new();
        for point in of_one_size {
            let result =
                unless_past_a_limit(point.check(&self.question, self.engine, false, budget))?;
            let question = match &result {
                Ok(report) => report.capacity_question,
                Err(_) => self.question_by_design(point),
            };
            entries.push(Compared { point: point.clone(), result, question, bound: None });
        }
        let budget = budget.with_work_divided_by(SHARE_OF_WORK_FOR_BOUNDS);
        for question in entries.iter().filter_map(|entry| entry.question).unique().collect_vec() {
            let alike = entries.iter_mut().filter(|it| it.question == Some(question)).collect_vec();
            let rates =
                alike.iter().filter_map(|entry| entry.result.as_ref().ok()?.achieved_rate());
            let best = rates.max_by(|a, b| compare(a, b));
            let bound = unless_past_a_limit(upper_bound(&question, best, &budget))?.ok();
            alike.into_iter().for_each(|entry| entry.bound = bound.clone());
        }
        Ok(entries)
    }

    /// The question whose bound holds for a built-in scheme that is too large to verify, if any does.
    fn question_by_design(&self, point: &GridPoint) -> Option<CapacityQuestion> {
        let asked = point.question(&self.question);
        let QuestionParts {
            privacy: SecrecyPart::Demand | SecrecyPart::DemandAndSide,
            colluding,
            coalitions: [],
            hides: None,
            observer: None,
            budget:
                BudgetParts { max_ratio: None, max_guessing: None, trust: _, max_database_leak: _ },
            silent: 0,
            lying: 0,
            // None of these can raise a rate.
            download: None | Some(DownloadPart::Rank | DownloadPart::Sums),
            database_privacy: _,
            secure: _,
            costs: _,
        } = asked.parts()
        else {
            return None;
        };
        let instance = point.instance().filter(|instance| instance.is_replicated())?;
        let [servers, messages, held] = size(point.parameters());
        let sized = CapacityQuestion::new(servers, messages, held).with_demands(instance.demands());
        let question = sized.with_colluding(colluding).with_privacy(asked.privacy());
        question.validate().ok().map(|()| question)
    }
}

/// Schemes side by side.
#[derive(Clone, Debug)]
pub struct CompareResponse {
    entries: Vec<Compared>,
    remarks: Vec<Phrase>,
    plot: Option<String>,
    format: Format,
}

impl CompareResponse {
    /// The figure as SVG, if it was asked for.
    pub fn plot(&self) -> Option<&str> {
        self.plot.as_deref()
    }

    /// Each proviso once, after the schemes that have it at some size.
    fn provisos(&self) -> impl Iterator<Item = String> {
        let provisos = self.entries.iter().flat_map(Compared::provisos).unique();
        provisos.map(|proviso| {
            let having = self.entries.iter().filter(|entry| entry.provisos().contains(proviso));
            format!("{}: {proviso}", and_list(having.map(|entry| entry.point.name()).unique()))
        })
    }
}

impl Response for CompareResponse {
    fn status(&self) -> Status {
        self.entries.iter().map(Compared::status).max().unwrap_or(Status::Holds)
    }

    /// Each point has the columns of the CSV.
    fn json(&self) -> Value {
        let names = comparison::header(Format::Csv);
        let point = |entry: &Compared| -> Value {
            let cells = names.iter().zip(entry.cells(Format::Csv));
            cells.map(|(name, cell)| (name.render(Format::Csv), cell.render(Format::Csv))).collect()
        };
        json!({"format": 1, "points": self.entries.iter().map(point).collect_vec()})
    }

    fn text(&self, _: &dyn Voice) -> String {
        let rows = self.entries.iter().map(|entry| entry.cells(self.format));
        let mut text =
            sheet::render([comparison::header(self.format)].into_iter().chain(rows), self.format);
        text += &sheet::caption(KEY, self.format);
        text.extend(self.provisos().map(|proviso| sheet::caption(&proviso, self.format)));
        for Compared { point, .. } in self.entries.iter().filter(|_| self.format == Format::Text) {
            let notes = notes::paragraph(point.notes());
            text.extend(notes.map(|notes| format!("\n{}: {notes}", point.name())));
        }
        text
    }

    fn remarks(&self, voice: &dyn Voice) -> Vec<String> {
        let mut remarks = self.remarks.iter().map(|remark| remark.worded(voice)).collect_vec();
        for Compared { point, .. } in self.entries.iter().filter(|_| self.format != Format::Text) {
            remarks.extend(notes::remarks(point.name(), point.notes()));
        }
        remarks.extend(self.provisos().filter(|_| self.format == Format::Csv));
        let reasons = self.entries.iter().filter_map(|it| it.result.as_ref().err()).collect_vec();
        if let Some(first) = reasons.first() {
            let points = counted(reasons.len(), "point");
            remarks.push(format!("{points} not verified; at the first, {}", first.worded(voice)));
        }
        remarks
    }
}
