//! Whether a scheme is private and recoverable, and at what rate.

use derive_setters::Setters;
use pircheck_scheme::{Budget, Error, Question, Scheme};
use pircheck_verify::{Engine, Report, Unfinished, check_in_part, confirm, row_behind};
use serde_json::Value;

use crate::render::json;
use crate::render::verdict::{self, Hints};
use crate::{Explanation, Response, SchemeInput, Status, Voice};

/// A request to verify one scheme.
///
/// ```
/// # use {pircheck_api::*, pircheck_scheme::*};
/// let table = "# pircheck: K=2 L=1\nW,p,DB1\n1,1,a\n2,1,b\n";
/// let request = CheckRequest::new(SchemeInput::table_text("naive", table.into()));
/// assert_eq!(request.run(&Budget::default())?.json()["private"], false);
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct CheckRequest {
    input: SchemeInput,
    question: Question,
    /// Chooses how privacy is decided. The verdicts are the same.
    #[setters(generate)]
    engine: Engine,
    wants_hints: bool,
}

impl CheckRequest {
    /// The default question, by the cheapest engine.
    pub fn new(input: SchemeInput) -> Self {
        Self { input, question: Question::default(), engine: Engine::Auto, wants_hints: true }
    }

    /// Sets what is asked.
    #[must_use]
    pub fn asking(self, question: Question) -> Self {
        Self { input: self.input.asking(&question), question, ..self }
    }

    /// Spares the search for a slip behind a failure, which only the text shows.
    #[must_use]
    pub fn without_hints(self) -> Self {
        Self { wants_hints: false, ..self }
    }

    /// Verifies the scheme. If that is past a limit, the response is undecided.
    ///
    /// # Errors
    ///
    /// Any bad input, and [`Error::Cancelled`].
    pub fn run(mut self, budget: &Budget) -> Result<CheckResponse, Error> {
        let loaded = self.input.load(budget);
        self.input.forget_text();
        let result = loaded.as_ref().map_err(|error| error.clone().into()).and_then(|scheme| {
            let report = check_in_part(scheme, &self.question, self.engine, budget)?;
            Ok::<_, Box<Unfinished>>(confirm(scheme, report, budget)?)
        });
        let scheme = loaded.ok();
        let hints = match (&scheme, result.as_ref().map_err(|unfinished| &unfinished.error)) {
            (_, Err(error)) if !error.is_undecided() || matches!(error, Error::Cancelled) => {
                return Err(error.clone());
            }
            (Some(scheme), Ok(report)) if self.wants_hints => Hints::find(scheme, report, budget),
            _ => Hints::default(),
        };
        Ok(CheckResponse { request: self, scheme, result, hints, explanation: None })
    }
}

/// The verdict on one scheme.
#[derive(Clone, Debug, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct CheckResponse {
    request: CheckRequest,
    scheme: Option<Scheme>,
    result: Result<Report, Box<Unfinished>>,
    hints: Hints,
    /// Puts the marked source before its text, and adds `reading` to its JSON.
    #[setters(generate)]
    explanation: Option<Explanation>,
}

impl CheckResponse {
    /// The verifier's report.
    ///
    /// # Errors
    ///
    /// Why the response is undecided.
    pub fn report(&self) -> Result<&Report, &Error> {
        self.result.as_ref().map_err(|unfinished| &unfinished.error)
    }

    /// If it is undecided, what is known all the same of decoding and the rate, for a person.
    pub fn known_in_part(&self) -> Option<String> {
        verdict::in_part(
            self.request.input.name(),
            self.scheme.as_ref()?,
            self.result.as_ref().err()?,
        )
    }

    /// The first line of the table from which the witness of a leak can come, if there is a leak.
    ///
    /// # Errors
    ///
    /// Whatever stops `budget`.
    pub fn line_behind_leak(&self, budget: &Budget) -> Result<Option<usize>, Error> {
        let (Some(scheme), Ok(report)) = (&self.scheme, &self.result) else { return Ok(None) };
        let Some(leak) = &report.leak else { return Ok(None) };
        Ok(row_behind(scheme, &report.question, leak, budget)?.line)
    }
}

impl Response for CheckResponse {
    fn status(&self) -> Status {
        self.result.as_ref().map_or(Status::Undecided, |report| Status::of(report.holds()))
    }

    fn json(&self) -> Value {
        let scheme = self.scheme.as_ref();
        let mut fields = json::report(scheme, self.report(), &self.request.question);
        if let (Some(scheme), Err(unfinished)) = (scheme, &self.result) {
            json::add_what_is_known(&mut fields, scheme, unfinished);
        }
        if let Some(explanation) = &self.explanation {
            fields["reading"] = explanation.json()["reading"].take();
        }
        json::document(self.request.input.name(), scheme.map(Scheme::parameters), fields)
    }

    fn text(&self, voice: &dyn Voice) -> String {
        let source = self.explanation.as_ref().map(|explanation| explanation.text(voice) + "\n");
        let verdict = match (&self.scheme, self.report()) {
            (_, Err(error)) => format!(
                "undecided: {}\n{}",
                error.worded(voice),
                self.known_in_part().unwrap_or_default()
            ),
            (Some(scheme), Ok(report)) => {
                verdict::text(&self.request.input, scheme, report, &self.hints, voice)
            }
            (None, Ok(_)) => String::new(),
        };
        source.unwrap_or_default() + &verdict
    }
}
