//! The points that `sweep` and `compare` visit: each scheme, at each size that it admits.

use std::borrow::Cow;

use derive_setters::Setters;
use itertools::{Itertools, iproduct};
use pircheck_internal::{Count, count};
use pircheck_scheme::catalogue::{Family, Instance, Probabilities};
use pircheck_scheme::table::{self, Settings};
use pircheck_scheme::{
    Budget, CaseFamily, Error, Note, Parameters, Phrase, Question, Request, Scheme,
};
use pircheck_verify::{Engine, Report, check, confirm, estimated_work};

use crate::SchemeInput;
use crate::input::{order, refuse_reading_options};
use crate::render::figures;
use crate::status::bad_option;

/// The most sizes that a grid may have, admitted or not.
const MAX_SIZES: u128 = 1_000_000;
/// A scheme that takes more steps to build is not built just to estimate its check.
const QUICK_TO_BUILD: u128 = 2_000_000;
/// Checking such a scheme is taken to cost this many times as much as building it.
const CHECKS_PER_BUILD: u32 = 4;

/// Values of N, K, M and L. One that has none is left to each scheme.
#[derive(Clone, Debug, Default, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct Grid {
    servers: Option<Vec<u32>>,
    messages: Option<Vec<u32>>,
    side_information: Option<Vec<u32>>,
    subpackets: Option<Vec<u32>>,
    /// The values of D.
    #[setters(generate)]
    demands: Option<Vec<u32>>,
    /// The field, the stripe, the question, and how tables are read.
    #[setters(generate)]
    settings: Settings,
    /// Replaces P_0..P_(g-1) of `wang`. A list fits only the points of its g.
    #[setters(generate)]
    probabilities: Option<Probabilities>,
}

/// A scheme to visit.
#[derive(Clone, Debug)]
pub enum GridScheme {
    /// At every size of the grid that it admits.
    BuiltIn(&'static Family),
    /// With its name, and at its own size.
    Table(String, Box<Scheme>),
}

impl Grid {
    /// Every combination of these values of N, K, M and L.
    pub fn new([servers, messages, side_information, subpackets]: [Option<Vec<u32>>; 4]) -> Self {
        Self { servers, messages, side_information, subpackets, ..Self::default() }
    }

    /// What is asked at each point. This overrides what a table asks.
    #[must_use]
    pub fn asking(mut self, question: &Question) -> Self {
        self.settings.question = question.clone();
        self
    }

    /// Every size, by N, then K, M and L. With `every_side`, a missing M stands for 1..K-1.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if there are over a million.
    pub fn requests(&self, every_side: bool) -> Result<Vec<Request>, Error> {
        let (servers, messages) = (values(&self.servers), values(&self.messages));
        let (sides, subpackets) = (values(&self.side_information), values(&self.subpackets));
        let open_side =
            |k: Option<u32>| k.filter(|_| every_side && self.side_information.is_none());

        let side_count =
            |&k| count(open_side(k).map_or(sides.len(), |k| k.saturating_sub(1) as usize));
        let size = messages.iter().map(side_count).sum::<Count>()
            * count(servers.len())
            * count(subpackets.len());
        if size.0 > MAX_SIZES {
            return Err(Error::TooLarge(format!(
                "the grid has {size} sizes, past the fixed limit of {MAX_SIZES}; split it"
            )));
        }
        let field = self.settings.parameters.field;
        let requests = iproduct!(servers, messages).flat_map(|(servers, messages)| {
            let sides =
                open_side(messages).map_or_else(|| sides.clone(), |k| (1..k).map(Some).collect());
            iproduct!(sides, subpackets.clone()).map(move |(side_information, subpackets)| {
                Request { servers, messages, side_information, subpackets, field }
            })
        });
        Ok(requests.collect())
    }

    /// What a table of this size is read with.
    #[doc(hidden)]
    pub fn settings_at(&self, request: Request) -> Settings {
        let mut settings = self.settings.clone();
        settings.parameters =
            Request { field: request.field.or(settings.parameters.field), ..request };
        settings
    }

    /// `input` with the grid's settings. A single K or L serves a table that does not state it.
    pub fn sized(&self, input: SchemeInput) -> SchemeInput {
        let only = |range: &Option<Vec<u32>>| range.iter().flatten().copied().exactly_one().ok();
        let given = Request {
            messages: only(&self.messages),
            subpackets: only(&self.subpackets),
            ..Request::default()
        };
        input.with_settings(self.settings_at(given))
    }

    /// Reads a table as it stands, or else as [`Self::sized`].
    ///
    /// # Errors
    ///
    /// Those of the second reading.
    pub fn load(&self, input: &SchemeInput, budget: &Budget) -> Result<GridScheme, Error> {
        if let Some(family) = input.family() {
            return Ok(GridScheme::BuiltIn(family));
        }
        let alone = input.clone().with_settings(self.settings_at(Request::default())).table(budget);
        let table = alone.or_else(|_| self.sized(input.clone()).table(budget))?;
        Ok(GridScheme::Table(input.name().into(), table.into_scheme()?.into()))
    }

    /// Fails if a setting was given that only a table has any use for.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] names it.
    #[doc(hidden)]
    pub fn refuse_reading_options(&self) -> Result<(), Error> {
        refuse_reading_options(&self.settings)
    }

    /// The points of each scheme in turn, and remarks on any that are left out or stand apart.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if there are schemes, but no point is left.
    pub fn points(
        &self,
        schemes: Vec<GridScheme>,
        every_side: bool,
    ) -> Result<(Vec<GridPoint>, Vec<Phrase>), Error> {
        let is_wang = |scheme: &GridScheme| matches!(scheme, GridScheme::BuiltIn(family) if family.name == "wang");
        if self.probabilities.is_some() && (schemes.is_empty() || !schemes.iter().all(is_wang)) {
            return Err(bad_option("probabilities", " is for `wang`; name it alone"));
        }
        let (mut points, mut remarks, mut refusals) = (Vec::new(), Vec::new(), Vec::new());
        for scheme in schemes {
            let (name, subjects) = match scheme {
                GridScheme::Table(name, scheme) => {
                    remarks.extend(self.remark_if_outside(&name, scheme.parameters()));
                    (name, vec![Ok(Subject::Table(scheme))])
                }
                GridScheme::BuiltIn(family) => {
                    (family.name.into(), self.instances(family, every_side)?)
                }
            };
            let admit = |subject: Result<Subject, Error>| {
                let point = GridPoint { name: name.clone(), subject: subject? };
                self.settings.question.validate(point.parameters()).map(|()| point)
            };
            let (admitted, mut rules): (Vec<_>, Vec<_>) =
                subjects.into_iter().map(admit).partition_result();
            if admitted.is_empty() {
                let rule =
                    rules.pop().unwrap_or(Error::invalid("M = 1..K-1 needs K >= 2")).phrase();
                refusals.push(Phrase::new(format!("no point is left for {name}: ")).and(rule));
            }
            points.extend(admitted);
        }
        if points.is_empty() && !refusals.is_empty() {
            let lines = refusals.into_iter().reduce(|all, next| all.then("\n").and(next));
            return Err(Error::BadOption(lines.unwrap_or_default()));
        }
        remarks.extend(refusals);
        Ok((points, remarks))
    }

    fn instances(
        &self,
        family: &'static Family,
        every_side: bool,
    ) -> Result<Vec<Result<Subject, Error>>, Error> {
        let demands = values(&self.demands);
        // A scheme without side information has only M = 0 to offer, which is not among 1..K-1.
        let every_side = every_side && !family.needs_no_side_information();
        let requests = self.requests(every_side)?;
        if count(requests.len()) * count(demands.len()) > count(MAX_SIZES) {
            return Err(Error::TooLarge(format!(
                "the grid is past the fixed limit of {MAX_SIZES} sizes; split it"
            )));
        }
        let at = |(request, demands)| {
            let mut settings = self.settings_at(request);
            settings.demands = demands;
            let instance = family.instance(&order(&settings, self.probabilities.clone())?)?;
            Ok(Subject::BuiltIn(instance.into(), self.probabilities.clone()))
        };
        Ok(iproduct!(requests, demands).map(at).collect())
    }

    fn remark_if_outside(&self, name: &str, size: &Parameters) -> Option<Phrase> {
        let ranges = [
            (&self.servers, size.servers),
            (&self.messages, size.messages),
            (&self.side_information, size.side_information),
        ];
        let is_outside = ranges
            .iter()
            .any(|(range, value)| range.as_ref().is_some_and(|values| !values.contains(value)));
        is_outside.then(|| {
            Phrase::new(format!("{name} is checked at its own {size}, which is outside the grid"))
        })
    }
}

/// The values of a range; or one that is left open, if there is no range.
fn values(range: &Option<Vec<u32>>) -> Vec<Option<u32>> {
    range.as_ref().map_or(vec![None], |values| values.iter().copied().map(Some).collect())
}

/// A scheme at one size.
#[derive(Clone, Debug)]
pub struct GridPoint {
    name: String,
    subject: Subject,
}

#[derive(Clone, Debug)]
enum Subject {
    /// With any probabilities that replaced its own.
    BuiltIn(Box<Instance>, Option<Probabilities>),
    Table(Box<Scheme>),
}

impl GridPoint {
    /// A table, at its own size.
    pub fn of_table(name: impl Into<String>, scheme: Scheme) -> Self {
        Self { name: name.into(), subject: Subject::Table(scheme.into()) }
    }

    /// What reports call the scheme.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its size.
    pub fn parameters(&self) -> &Parameters {
        match &self.subject {
            Subject::BuiltIn(instance, _) => instance.parameters(),
            Subject::Table(scheme) => scheme.parameters(),
        }
    }

    /// The built-in scheme, unless it is a table.
    pub fn instance(&self) -> Option<&Instance> {
        match &self.subject {
            Subject::BuiltIn(instance, _) => Some(instance),
            Subject::Table(_) => None,
        }
    }

    /// L, which can be far too large to build.
    pub(crate) fn subpackets(&self) -> String {
        self.instance()
            .map_or_else(|| self.parameters().subpackets.to_string(), Instance::subpackets)
    }

    pub(crate) fn notes(&self) -> &[Note] {
        match &self.subject {
            Subject::BuiltIn(..) => &[],
            Subject::Table(scheme) => scheme.notes(),
        }
    }

    /// D, if every demand is of that many messages, and every choice of them is a case.
    pub(crate) fn demands(&self) -> Option<u32> {
        match &self.subject {
            Subject::BuiltIn(instance, _) => Some(instance.demands()),
            Subject::Table(scheme) => scheme.demand_count(),
        }
    }

    /// What is asked of it, with what it asks of itself.
    pub(crate) fn question(&self, asked: &Question) -> Question {
        match &self.subject {
            Subject::BuiltIn(instance, _) => asked.or(&instance.question()),
            Subject::Table(scheme) => asked.or(scheme.question()),
        }
    }

    /// The secret in words, if a table narrows it in a way that the question does not show.
    pub(crate) fn narrowed_secret(&self, asked: &Question) -> Option<String> {
        let Subject::Table(scheme) = &self.subject else { return None };
        let question = self.question(asked);
        let has_classes = scheme.setting().parts().classes.is_some();
        (has_classes || CaseFamily::are_several(&question, scheme.rows_by_pair().keys()))
            .then(|| figures::secret(scheme, &question))
    }

    fn scheme(&self, budget: &Budget) -> Result<Cow<'_, Scheme>, Error> {
        match &self.subject {
            Subject::BuiltIn(instance, _) => instance.build_within(budget).map(Cow::Owned),
            Subject::Table(scheme) => Ok(Cow::Borrowed(scheme)),
        }
    }

    pub(crate) fn check(
        &self,
        question: &Question,
        engine: Engine,
        confirms: bool,
        budget: &Budget,
    ) -> Result<Report, Error> {
        let scheme = self.scheme(budget)?;
        let report = check(&scheme, question, engine, &budget.unwatched())?;
        if confirms { confirm(&scheme, report, budget) } else { Ok(report) }
    }

    /// Text that is equal only for the same scheme at the same size, with the same lines and notes.
    #[doc(hidden)]
    pub fn identity(&self) -> String {
        match &self.subject {
            Subject::BuiltIn(instance, replaced) => format!(
                "{:?} {:?} {} {} {} {} {replaced:?}",
                self.name,
                instance.parameters().field,
                instance.parameters(),
                instance.subpackets(),
                instance.demands(),
                instance.stripe()
            ),
            Subject::Table(scheme) => {
                let lines = scheme.rows().iter().map(|row| row.line).collect_vec();
                format!("{:?} {} {:?} {lines:?}", self.name, table::to_csv(scheme), scheme.notes())
            }
        }
    }

    /// The steps that its check is expected to take. It is the same on every machine.
    #[doc(hidden)]
    pub fn estimated_work(&self, question: &Question, engine: Engine, budget: &Budget) -> Count {
        match self.instance().map(Instance::cost) {
            Some(cost) if cost.work.0 > QUICK_TO_BUILD => {
                cost.within(budget, "").map_or(count(0), |()| cost.work * count(CHECKS_PER_BUILD))
            }
            _ => self
                .scheme(budget)
                .map_or(count(0), |scheme| estimated_work(&scheme, question, engine, budget)),
        }
    }
}
