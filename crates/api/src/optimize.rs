//! The best probabilities for some rows, or the best scheme of a size, with a proof.

use derive_setters::Setters;
use pircheck_optimize::{Optimization, upper_bound};
use pircheck_scheme::table::Settings;
use pircheck_scheme::{Budget, Error, Field, Parameters, Phrase, Question, Rational};

use crate::input::refuse_reading_options;
use crate::status::{bad_option, unless_past_a_limit};
use crate::{OptimizeResponse, SchemeInput};

/// A request for the best of some schemes.
///
/// ```
/// # use {pircheck_api::*, pircheck_scheme::*};
/// let table = "# pircheck: K=2 L=1 shuffle=servers+messages\nW,p,DB1,DB2\n1,?,a,0\n1,?,b,a+b";
/// let request = OptimizeRequest::of_rows(SchemeInput::table_text("open", table.into()));
/// assert_eq!(request.run(&Budget::default())?.json()["rate"], "2/3");
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct OptimizeRequest {
    search: SearchSpace,
    /// Sets what is asked.
    #[setters(generate, rename = "asking")]
    question: Question,
    max_ratio: Option<Rational>,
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
        Self { search, question: Question::default(), max_ratio: None }
    }

    /// Allows a likelihood ratio up to this, which is e^epsilon.
    #[must_use]
    pub fn with_max_ratio(self, max_ratio: Rational) -> Self {
        Self { max_ratio: Some(max_ratio), ..self }
    }

    /// Finds the optimum.
    ///
    /// # Errors
    ///
    /// Any bad input, and whatever stops `budget`.
    pub fn run(&self, budget: &Budget) -> Result<OptimizeResponse, Error> {
        let max_ratio = self.max_ratio.as_ref().or(self.question.budget().max_ratio);
        let question = &self.question.clone().with_max_ratio(None);
        let (name, problem) = match &self.search {
            SearchSpace::Rows(input) => {
                let table = input.clone().asking(question).table(budget)?;
                (input.name(), Optimization::of_rows(table, question)?)
            }
            SearchSpace::Class(settings, sums) => {
                ("best", Optimization::of_class(class_size(settings)?, *sums, question)?)
            }
        };
        let problem = max_ratio.into_iter().try_fold(problem, Optimization::with_max_ratio)?;
        let optimum = problem.solve(budget)?;

        let mut bound = None;
        if let Some((_, report)) = &optimum.best
            && let (Some(question), Some(rate)) = (report.capacity_question, report.achieved_rate())
        {
            bound = unless_past_a_limit(upper_bound(&question, Some(rate), budget))?.ok();
        }
        Ok(OptimizeResponse { name: name.into(), problem, optimum, bound })
    }
}

fn class_size(settings: &Settings) -> Result<Parameters, Error> {
    if settings.shuffle_set().is_some() {
        return Err(bad_option("shuffle", " is for tables; the search covers every shuffle"));
    }
    refuse_reading_options(settings)?;
    for (option, value) in [("D", settings.demands), ("stripe", settings.stripe)] {
        if value.is_some_and(|value| value != 1) {
            let rule = " must be 1 for the search over all schemes; otherwise give a table of rows, or ask for the general `search`";
            return Err(bad_option(option, rule));
        }
    }
    let asked = settings.parameters;
    let (Some(servers), Some(messages)) = (asked.servers, asked.messages) else {
        let sizes = Phrase::new("give a table of rows, or ").option("N").then(" and ").option("K");
        return Err(Error::BadOption(sizes.then(" to search all schemes")));
    };
    let subpackets = asked.subpackets.unwrap_or(servers.max(2) - 1);
    let side_information = asked.side_information.unwrap_or(0);
    let field = asked.field.unwrap_or(Field::BINARY);
    Ok(Parameters { servers, messages, side_information, subpackets, field })
}
