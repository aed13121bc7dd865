//! The best probabilities for some rows, or the best scheme of a size, with a proof.

use num_traits::{One, Zero};
use pircheck_optimize::{Certificate, Optimization, Optimum, upper_bound};
use pircheck_scheme::table::{self, Settings, Table};
use pircheck_scheme::{Budget, Error, Field, Parameters, Phrase, Question, Rational};
use pircheck_verify::UpperBound;
use serde_json::Value;

use crate::input::refuse_reading_options;
use crate::render::optimum::Found;
use crate::response::{serialize_as_json, unless_past_a_limit};
use crate::{Response, SchemeInput, Status, Voice};

/// A request for the best of some schemes.
#[derive(Clone, Debug)]
pub struct OptimizeRequest {
    search: SearchSpace,
    question: Question,
    max_ratio: Rational,
}

#[derive(Clone, Debug)]
enum SearchSpace {
    Rows(SchemeInput),
    Class(Settings, u32),
}

impl OptimizeRequest {
    /// The probabilities that a table leaves open with `?`.
    pub fn of_rows(input: SchemeInput) -> Self {
        Self::new(SearchSpace::Rows(input))
    }

    /// Every GF(2)-linear scheme of the size in `settings`, with at most `sums` sums in an answer.
    pub fn of_class(settings: Settings, sums: u32) -> Self {
        Self::new(SearchSpace::Class(settings, sums))
    }

    fn new(search: SearchSpace) -> Self {
        Self { search, question: Question::default(), max_ratio: Rational::one() }
    }

    /// Sets what is asked.
    #[must_use]
    pub fn asking(self, question: Question) -> Self {
        Self { question, ..self }
    }

    /// Allows a likelihood ratio up to this, which is e^epsilon.
    #[must_use]
    pub fn with_max_ratio(self, max_ratio: Rational) -> Self {
        Self { max_ratio, ..self }
    }

    /// Finds the optimum.
    ///
    /// # Errors
    ///
    /// Any bad input, and whatever stops `budget`.
    pub fn run(&self, budget: &Budget) -> Result<OptimizeResponse, Error> {
        let (name, problem) = match &self.search {
            SearchSpace::Rows(input) => (
                input.name(),
                Optimization::of_rows(
                    input.clone().asking(&self.question).table(budget)?,
                    &self.question,
                )?,
            ),
            SearchSpace::Class(settings, sums) => {
                ("best", Optimization::of_class(class_size(settings)?, *sums, &self.question)?)
            }
        };
        let problem = problem.with_max_ratio(&self.max_ratio)?;
        let optimum = problem.solve(budget)?;

        let achieved = optimum
            .best
            .as_ref()
            .and_then(|(_, report)| Some((report.capacity_question?, report.achieved_rate()?)));
        let bound = achieved
            .map(|(question, rate)| unless_past_a_limit(upper_bound(&question, Some(rate), budget)))
            .transpose()?
            .and_then(Result::ok);
        Ok(OptimizeResponse { name: name.into(), problem, optimum, bound })
    }
}

fn class_size(settings: &Settings) -> Result<Parameters, Error> {
    if settings.shuffle_set().is_some() {
        return Err(Error::BadOption(
            Phrase::about("shuffle").then(" is for tables; the search covers every shuffle"),
        ));
    }
    refuse_reading_options(settings)?;
    if let Some((option, _)) = [("D", settings.demands), ("stripe", settings.stripe)]
        .into_iter()
        .find(|(_, value)| value.is_some_and(|value| value != 1))
    {
        return Err(Error::BadOption(
            Phrase::about(option)
                .then(" must be 1 for the search over all schemes; otherwise give a table of rows"),
        ));
    }
    let asked = settings.parameters;
    let (Some(servers), Some(messages)) = (asked.servers, asked.messages) else {
        let sizes = Phrase::new("give a table of rows, or ").option("N").then(" and ").option("K");
        return Err(Error::BadOption(sizes.then(" to search all schemes")));
    };
    let subpackets = asked.subpackets.unwrap_or(servers.max(2) - 1);
    Ok(Parameters {
        servers,
        messages,
        side_information: asked.side_information.unwrap_or(0),
        subpackets,
        field: asked.field.unwrap_or(Field::BINARY),
    })
}

/// A proven optimum, or a proof that no candidate is private.
#[derive(Clone, Debug)]
pub struct OptimizeResponse {
    name: String,
    problem: Optimization,
    optimum: Optimum,
    bound: Option<UpperBound>,
}

impl OptimizeResponse {
    /// The proof.
    pub fn certificate(&self) -> &Certificate {
        &self.optimum.certificate
    }

    /// The best scheme as a table file. It keeps the question and the table's claim, so that a check
    /// holds it to those.
    pub fn best_table(&self) -> Option<String> {
        let (scheme, _) = self.optimum.best.as_ref()?;
        let claim = self.problem.table().and_then(Table::claimed_rate).cloned();
        Some(table::to_csv(&scheme.clone().claiming(claim)))
    }

    fn found(&self) -> Found<'_> {
        Found { problem: &self.problem, optimum: &self.optimum, upper_bound: self.bound.as_ref() }
    }
}

impl Response for OptimizeResponse {
    fn status(&self) -> Status {
        Status::of(self.optimum.best.is_some() && self.found().missed_claim().is_none())
    }

    fn json(&self) -> Value {
        self.found().json(&self.name)
    }

    fn text(&self, voice: &dyn Voice) -> String {
        self.found().text(voice)
    }

    fn remarks(&self, _: &dyn Voice) -> Vec<String> {
        let is_closed = |table: &&Table| !table.rows().iter().any(|row| row.probability.is_zero());
        let remark = |_| {
            format!("{} has no probability written `?`, so there is nothing to choose", self.name)
        };
        self.problem.table().filter(is_closed).map(remark).into_iter().collect()
    }
}

serialize_as_json!(OptimizeResponse);
