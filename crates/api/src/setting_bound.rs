//! The capacity of any small setting, with a scheme and a proof.

use derive_setters::Setters;
use pircheck_optimize::{
    Argument, CapacitySetting, Certificate, Effort, SearchClass, SettingBounds,
};
use pircheck_scheme::table::{Settings, to_csv};
use pircheck_scheme::{Budget, Error, Note, Phrase, Scheme};
use pircheck_verify::{Engine, Report, check};
use serde_json::Value;

use crate::render::{proof, setting_bounds, setting_proof};
use crate::setting_source::{ReadSetting, SettingSource};
use crate::status::{bad_option, unless_past_a_limit};
use crate::{Format, Response, SchemeInput, StatedSetting, Status, Voice};

/// A request for bounds on the capacity of a setting.
///
/// ```
/// # use {pircheck_api::*, pircheck_scheme::*};
/// let triangle = StatedSetting::default().with_graph(Some("cycle:3".into()));
/// let request = SettingBoundRequest::of_options(triangle, Default::default());
/// assert_eq!(request.run(&Budget::default())?.json()["capacity"], "1/2");
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug, Setters)]
#[setters(prefix = "with_")]
pub struct SettingBoundRequest {
    #[setters(skip)]
    source: SettingSource,
    /// How many cases the program may draw together: 2 for pairs.
    cases_at_once: u32,
    /// Whether to search for a scheme. By default that is done for a placement or for listed cases.
    search: Option<bool>,
    /// The most sums in an answer of the search, if there is any limit.
    sums: Option<u32>,
    /// Whether the response must have a certificate, even where a theorem would do.
    #[setters(rename = "with_certificate")]
    needs_certificate: bool,
    /// Whether the text has the proof, for a paper's appendix.
    #[setters(rename = "with_proof")]
    shows_proof: bool,
    /// Sets the format of the response's text.
    format: Format,
}

/// The scheme whose setting was asked about.
#[derive(Clone, Debug)]
pub(crate) struct OwnScheme {
    pub name: String,
    pub notes: Vec<Note>,
    /// The verifier's report or its limit, unless the table has open probabilities.
    pub report: Option<Result<Report, Error>>,
}

impl SettingBoundRequest {
    /// The sizes and the question are in `settings`. Its L and q are those of the search.
    pub fn of_options(stated: StatedSetting, settings: Settings) -> Self {
        Self::new(SettingSource::Options(stated, settings))
    }

    /// The setting and the question of a scheme, whose own rate counts too if it passes.
    pub fn of_scheme(input: SchemeInput) -> Self {
        Self::new(SettingSource::Scheme(input))
    }

    fn new(source: SettingSource) -> Self {
        let (search, sums, format) = (None, None, Format::Text);
        Self {
            source,
            cases_at_once: 1,
            search,
            sums,
            needs_certificate: false,
            shows_proof: false,
            format,
        }
    }

    /// Finds the bounds.
    ///
    /// # Errors
    ///
    /// Any bad input, a setting that has no bound, and [`Error::Cancelled`].
    pub fn run(&self, budget: &Budget) -> Result<SettingBoundResponse, Error> {
        if self.shows_proof && !matches!(self.format, Format::Text | Format::Latex) {
            return Err(bad_option("proof", " is written as text or as LaTeX"));
        }
        let ReadSetting { setting, class, notes, scheme } = self.source.read(budget)?;
        let checked = |scheme: &Scheme| {
            unless_past_a_limit(check(scheme, scheme.question(), Engine::Auto, budget))
        };
        let report = scheme.as_ref().map(checked).transpose()?;
        let passed = scheme.filter(|_| report.iter().flatten().any(Report::holds));
        // A table's L and q are its own, and often too large to search.
        let (own, class) = match &self.source {
            SettingSource::Scheme(input) => (
                Some(OwnScheme { name: input.name().into(), notes, report }),
                SearchClass::default(),
            ),
            SettingSource::Options(..) => (None, class),
        };
        let mut effort = Effort::default();
        effort.cases_at_once = self.cases_at_once;
        effort.needs_certificate = self.needs_certificate || self.shows_proof;
        effort.search = self.search_class(&setting, class)?;
        let result = unless_past_a_limit(setting.bounds(passed.as_ref(), &effort, budget))?;

        let proof = match result.as_ref().map(|bounds| &bounds.argument) {
            _ if !self.shows_proof => None,
            Ok(Argument::Symmetric(question, program)) => {
                Some(proof::write(question, program, self.format)?)
            }
            Ok(Argument::General(general, _)) => {
                Some(setting_proof::write(&setting, general, self.format))
            }
            _ => None,
        };
        Ok(SettingBoundResponse { setting, own, effort, result, proof, format: self.format })
    }

    fn search_class(
        &self,
        setting: &CapacitySetting,
        mut class: SearchClass,
    ) -> Result<Option<SearchClass>, Error> {
        class.sums = self.sums;
        let is_described = class != SearchClass::default();
        if is_described && self.search == Some(false) {
            let options = Phrase::about("L").then(", ").option("q").then(" and ").option("sums");
            return Err(Error::BadOption(
                options.then(" are for the search; the upper bound holds for every scheme"),
            ));
        }
        let lists_demands =
            matches!(&self.source, SettingSource::Options(stated, _) if stated.lists_demands());
        let by_default =
            (lists_demands || setting.has_placement() || setting.demand_count().is_none())
                && setting.bars_search().is_none();
        Ok(self.search.unwrap_or(is_described || by_default).then_some(class))
    }
}

/// Bounds on the capacity of a setting.
#[derive(Clone, Debug)]
pub struct SettingBoundResponse {
    pub(crate) setting: CapacitySetting,
    pub(crate) own: Option<OwnScheme>,
    pub(crate) effort: Effort,
    pub(crate) result: Result<SettingBounds, Error>,
    proof: Option<String>,
    format: Format,
}

impl SettingBoundResponse {
    /// The bounds, or the limit that stands in their way.
    ///
    /// # Errors
    ///
    /// That limit.
    pub fn bounds(&self) -> Result<&SettingBounds, &Error> {
        self.result.as_ref()
    }

    /// The proof of the upper bound, unless that is a theorem.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.bounds().ok()?.certificate()
    }

    /// The scheme of the lower bound, as a table file.
    pub fn best_table(&self) -> Option<String> {
        Some(to_csv(&self.bounds().ok()?.lower.as_ref()?.scheme))
    }
}

impl Response for SettingBoundResponse {
    fn status(&self) -> Status {
        let of_own = self.own.iter().flat_map(|own| &own.report).map(|report| match report {
            Ok(report) => Status::of(report.holds()),
            Err(_) => Status::Undecided,
        });
        of_own
            .chain(self.result.is_err().then_some(Status::Undecided))
            .max()
            .unwrap_or(Status::Holds)
    }

    fn json(&self) -> Value {
        setting_bounds::json(self)
    }

    fn text(&self, voice: &dyn Voice) -> String {
        match (&self.result, &self.proof, self.format) {
            (_, Some(proof), Format::Latex) => proof.clone(),
            (Ok(bounds), Some(proof), _) => {
                format!("{}\n{proof}", setting_bounds::text(self, bounds, voice))
            }
            (Ok(bounds), None, Format::Text) => setting_bounds::text(self, bounds, voice),
            _ => setting_bounds::table(self, self.format),
        }
    }

    fn remarks(&self, voice: &dyn Voice) -> Vec<String> {
        match (&self.result, self.format) {
            (Ok(bounds), Format::Csv | Format::Markdown | Format::Latex) => {
                setting_bounds::remarks(self, bounds, voice)
            }
            _ => Vec::new(),
        }
    }
}
