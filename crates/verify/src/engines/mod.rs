//! Which engine decides privacy.

pub mod algebraic;
pub mod exhaustive;
pub mod letters;
pub mod orbits;
pub mod reference;

use pircheck_internal::Count;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Budget, Error, Phrase, Question, Scheme, StripeShuffle};

use crate::engines::exhaustive::Exhaustive;
use crate::engines::orbits::unfolding::{Depth, Unfolding};
use crate::leakage::Finding;
use crate::{Engine, Scenario};

/// Below this many steps either engine is instant, and the simpler one is used.
const NEGLIGIBLE_WORK: u64 = 1_000_000;
/// A leak that the algebraic engine found is measured by listing, if that takes no more than this.
const WORK_TO_MEASURE: u64 = 1_000_000_000;

/// The engine that ran, and the worst leak that it found.
pub type Decision = (Engine, Option<Finding>);

struct Chooser<'a> {
    scheme: &'a Scheme,
    question: &'a Question,
    budget: Budget<'a>,
}

pub fn decide(
    scheme: &Scheme,
    question: &Question,
    engine: Engine,
    budget: &Budget,
) -> Result<Decision, Error> {
    let chooser = Chooser { scheme, question, budget: *budget };
    match engine {
        Engine::Reference => {
            Ok((engine, reference::decide(&reference::list(scheme, question, budget)?, scheme)))
        }
        Engine::Algebraic => chooser.algebraic(),
        Engine::Auto if algebraic::is_preferred(scheme) => {
            or_else(chooser.algebraic(), || chooser.by_listing())
        }
        Engine::Auto => chooser.by_listing(),
        Engine::Orbits if chooser.has_symmetry() => chooser.orbits(),
        Engine::Orbits => {
            let rule = "the orbit engine needs the `messages` or the `subpackets` shuffle, or `positions` or `bases`, and this scheme has none; use ";
            Err(Error::BadOption(Phrase::new(rule).option_set_to("engine", Engine::Exhaustive)))
        }
        Engine::Exhaustive => {
            chooser.exhaustive().map_err(|error| error.remarking(chooser.way_out()))
        }
    }
}

/// The second try, if the first was past a limit. If both are, the error tells of both.
fn or_else(
    first: Result<Decision, Error>,
    second: impl FnOnce() -> Result<Decision, Error>,
) -> Result<Decision, Error> {
    match first {
        Err(limit) if limit.is_past_a_limit() => second().map_err(|error| match error {
            Error::Invalid(_) => limit,
            error => error.remarking(limit.phrase()),
        }),
        other => other,
    }
}

impl Chooser<'_> {
    /// With no such shuffle, every class would be a single view.
    fn has_symmetry(&self) -> bool {
        self.scheme.shuffle_set().messages()
            || self.scheme.shuffle_set().stripes() != StripeShuffle::None
    }

    fn way_out(&self) -> Phrase {
        let suggest =
            |engine| Phrase::default().option_set_to("engine", engine).then(" may reach it");
        if algebraic::is_preferred(self.scheme) {
            suggest(Engine::Algebraic)
        } else if self.has_symmetry() {
            suggest(Engine::Orbits)
        } else {
            Phrase::new(
                "rows for one (W, S) with the `messages` shuffle would let the orbit engine try",
            )
        }
    }

    fn unfold(&self, depth: Depth, meter: &Meter) -> Result<Unfolding<'_>, Error> {
        Unfolding::new(
            self.scheme.setting(),
            self.scheme.shuffle_set(),
            self.scheme.rows(),
            self.question,
            depth,
            meter,
        )
    }

    fn by_classes(&self, depth: Depth, job: &'static str) -> Result<Option<Finding>, Error> {
        let meter = Meter::new(&self.budget, job);
        orbits::decide(self.scheme, &self.unfold(depth, &meter)?, job, &meter)
    }

    fn orbits(&self) -> Result<Decision, Error> {
        Ok((Engine::Orbits, self.by_classes(Depth::Orbits, "the orbit engine")?))
    }

    /// The first model has tuned layouts. In any other, each view is a class of its own.
    fn exhaustive(&self) -> Result<Decision, Error> {
        let finding = match Scenario::about(self.scheme, self.question) {
            Some(scenario) => {
                Exhaustive::plan(self.scheme, &scenario, &self.budget)?.run(&self.budget)?
            }
            None => self.by_classes(Depth::Everything, "the exhaustive engine")?,
        };
        Ok((Engine::Exhaustive, finding))
    }

    fn by_listing(&self) -> Result<Decision, Error> {
        if !self.has_symmetry() {
            return self.exhaustive().map_err(|error| error.remarking(self.way_out()));
        }
        match self.cheaper_plan() {
            Some(plan) => {
                or_else(plan.run(&self.budget).map(|finding| (Engine::Exhaustive, finding)), || {
                    self.orbits()
                })
            }
            None if Scenario::about(self.scheme, self.question).is_none() => self.orbits(),
            None => or_else(self.orbits(), || self.exhaustive()),
        }
    }

    fn work_by_classes(&self, depth: Depth) -> Option<Count> {
        let quick = self.budget.with_work_at_most(WORK_TO_MEASURE);
        let unfolding = self.unfold(depth, &Meter::new(&quick, "")).ok()?;
        Some(unfolding.estimate(unfolding.observers().sizes()).1.work)
    }

    /// The tuned exhaustive plan, if it costs no more than the orbit engine would.
    fn cheaper_plan(&self) -> Option<Exhaustive<'_>> {
        let scenario = Scenario::about(self.scheme, self.question)?;
        let rival = self.work_by_classes(Depth::Orbits)?.0.try_into().unwrap_or(u64::MAX);
        let budget = self.budget.with_work_at_most(rival.max(NEGLIGIBLE_WORK));
        Exhaustive::least_cost(self.scheme, &scenario).within(&budget, "").ok()?;
        Exhaustive::plan(self.scheme, &scenario, &budget).ok()
    }

    fn algebraic(&self) -> Result<Decision, Error> {
        let Some(witnessed) = algebraic::decide(self.scheme, self.question, &self.budget)? else {
            return Ok((Engine::Algebraic, None));
        };
        match (Chooser { budget: self.budget.with_work_at_most(WORK_TO_MEASURE), ..*self })
            .by_listing()
        {
            Ok((_, Some(measured))) => Ok((Engine::Algebraic, Some(measured))),
            Ok((_, None)) => Err(Error::Inconsistent("two engines disagree on privacy".into())),
            Err(error) if error.is_past_a_limit() => Ok((Engine::Algebraic, Some(witnessed))),
            Err(error) => Err(error),
        }
    }
}

/// The steps that [`decide`] is expected to take, unless it would refuse the job.
pub fn estimated_work(
    scheme: &Scheme,
    question: &Question,
    engine: Engine,
    budget: &Budget,
) -> Option<Count> {
    question.validate(scheme.parameters()).ok()?;
    let chooser = Chooser { scheme, question, budget: *budget };
    let work = if engine == Engine::Reference {
        reference::cost(scheme, question).work
    } else if engine == Engine::Algebraic
        || engine == Engine::Auto && algebraic::is_preferred(scheme)
    {
        algebraic::cost(scheme, question).work
    } else if engine != Engine::Exhaustive && chooser.has_symmetry() {
        chooser.work_by_classes(Depth::Orbits)?
    } else if let Some(scenario) = Scenario::about(scheme, question) {
        Exhaustive::plan(scheme, &scenario, budget).ok()?.work()
    } else {
        chooser.work_by_classes(Depth::Everything)?
    };
    (work.0 <= budget.limits().work.into()).then_some(work)
}
