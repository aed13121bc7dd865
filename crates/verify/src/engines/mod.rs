//! The driver: it chooses the engine that decides privacy, and checks that engine's estimate against
//! the limits before it runs.

mod algebraic;
pub mod exhaustive;
pub mod orbits;
pub mod reference;
mod spelling;

use indexmap::IndexMap;
use pircheck_internal::Count;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::parts::{ShuffleParts, StripePart};
use pircheck_scheme::{Budget, Error, Phrase, Query, Question, Rational, Scheme};

use crate::leakage::Finding;
use crate::options::Engine;
use crate::secrets::list::SecretList;
use crate::secrets::observers::Observers;
use crate::secrets::value::SecretValue;
use exhaustive::Exhaustive;
use exhaustive::scenario::Scenario;
use orbits::classes::Classes;
use orbits::gate::Depth;
use orbits::unfolding::Unfolding;

/// Below this many steps either engine is instant, and the simpler one is used.
const NEGLIGIBLE_WORK: u64 = 1_000_000;
/// A leak that the algebraic engine found is measured by listing, if that takes no more than this.
pub const WORK_TO_MEASURE: u64 = 1_000_000_000;
const LISTING: &str = "listing the distribution";

/// The engine that ran, and the worst leak that it found.
pub type Decision = (Engine, Option<Finding>);
/// Some secrets, and each view with its probability under each of them.
type Distribution = (Vec<SecretValue>, Vec<(Vec<Query>, Vec<Rational>)>);

pub struct Driver<'a> {
    scheme: &'a Scheme,
    question: &'a Question,
    budget: Budget<'a>,
}

impl<'a> Driver<'a> {
    pub fn new(scheme: &'a Scheme, question: &'a Question, budget: &Budget<'a>) -> Self {
        Self { scheme, question, budget: *budget }
    }

    pub fn decide(&self, engine: Engine) -> Result<Decision, Error> {
        match engine {
            Engine::Reference => {
                let listing = reference::list(self.scheme, self.question, &self.budget)?;
                Ok((engine, reference::decide(&listing, self.scheme)))
            }
            Engine::Algebraic => self.algebraic(),
            Engine::Auto if self.prefers_algebra() => {
                or_else(self.algebraic(), || self.by_listing())
            }
            Engine::Auto => self.by_listing(),
            Engine::Orbits if self.has_symmetry() => self.orbits(),
            Engine::Orbits => {
                let rule = "the orbit engine needs the `messages` or the `subpackets` shuffle, or another than `servers`, and this scheme has none; use ";
                Err(Error::BadOption(Phrase::new(rule).option_set_to("engine", Engine::Exhaustive)))
            }
            Engine::Exhaustive => self.exhaustive().map_err(|error| error.remarking(self.advice())),
        }
    }

    /// The steps that [`Self::decide`] is expected to take, unless it would refuse the job.
    pub fn estimated_work(&self, engine: Engine) -> Option<Count> {
        self.question.validate(self.scheme.parameters()).ok()?;
        let work = if engine == Engine::Reference {
            reference::cost(self.scheme, self.question).work
        } else if engine == Engine::Algebraic || engine == Engine::Auto && self.prefers_algebra() {
            algebraic::costs::estimate(self.scheme, self.question).work
        } else if engine != Engine::Exhaustive && self.has_symmetry() {
            self.work_by_classes(Depth::Orbits)?
        } else if let Some(scenario) = self.scenario() {
            self.plan(&scenario, &self.budget).ok()?.cost().work
        } else {
            self.work_by_classes(Depth::Everything)?
        };
        (work.0 <= self.budget.limits().work.into()).then_some(work)
    }

    /// Every view that `observer` can have, under the `given` secrets, or else under all.
    pub fn all_views(
        &self,
        observer: &[u32],
        given: Option<&[SecretValue]>,
    ) -> Result<Distribution, Error> {
        if let Some(scenario) = self.scenario() {
            exhaustive::costs::planning(self.scheme, &scenario).within(&self.budget, LISTING)?;
            let plan = Exhaustive::plan(self.scheme, &scenario, vec![observer.to_vec()], None);
            plan.cost_of_listing().within(&self.budget, LISTING)?;
            let secrets = given.map_or_else(|| scenario.values().collect(), <[_]>::to_vec);
            return plan.list_views(&secrets, &self.budget).map(|rows| (secrets, rows));
        }
        let secrets = match given {
            Some(given) => given.to_vec(),
            None => SecretList::of(self.scheme, self.question).all(observer, &self.budget)?,
        };
        let meter = Meter::new(&self.budget, LISTING);
        let unfolding = self.unfold(Depth::Everything, &meter)?;
        let mut rows = IndexMap::new();
        for viewpoint in unfolding.viewpoints(observer, &meter)? {
            let classes = Classes::of(&unfolding, viewpoint, &meter)?;
            orbits::costs::listing(rows.len() + classes.iter().count(), secrets.len())
                .within(&self.budget, LISTING)?;
            for class in classes.iter() {
                let row = rows
                    .entry(class.view().to_vec())
                    .or_insert_with(|| vec![Rational::default(); secrets.len()]);
                classes.fill_in(row, self.scheme, class, class.view(), &secrets)?;
            }
        }
        Ok((secrets, rows.into_iter().collect()))
    }

    /// P(view | secret) for each of `secrets`.
    pub fn one_view(
        &self,
        observer: &[u32],
        view: &[Query],
        secrets: &[SecretValue],
    ) -> Result<Vec<Rational>, Error> {
        let Self { scheme, question, budget } = self;
        let by_classes = || {
            let meter = Meter::new(budget, "finding the probabilities");
            let unfolding = self.unfold(Depth::Orbits, &meter)?;
            let mut row = vec![Rational::default(); secrets.len()];
            for viewpoint in unfolding.viewpoints(observer, &meter)? {
                let classes = Classes::of(&unfolding, viewpoint, &meter)?;
                if let Some(class) = classes.class_of(view)? {
                    classes.fill_in(&mut row, scheme, class, view, secrets)?;
                }
            }
            Ok(row)
        };
        if !self.prefers_algebra() {
            return by_classes();
        }
        or_else(
            algebraic::likelihoods(scheme, question, observer, view, secrets, budget),
            by_classes,
        )
    }

    /// The entropy of the query of `server`, in bits.
    pub fn entropy(&self, server: u32, meter: &Meter) -> Result<f64, Error> {
        if self.prefers_algebra()
            && let Some(bits) = algebraic::entropy(self.scheme, self.question, server, meter)?
        {
            return Ok(bits);
        }
        let unfolding = self.unfold(Depth::Orbits, meter)?;
        Classes::of(&unfolding, unfolding.in_all_cases(&[server]), meter)?.entropy(self.scheme)
    }

    fn scenario(&self) -> Option<Scenario> {
        Scenario::about(self.scheme, self.question)
    }

    fn prefers_algebra(&self) -> bool {
        algebraic::gate::is_preferred(self.scheme, self.question)
    }

    /// With no such shuffle, every class would be a single view.
    fn has_symmetry(&self) -> bool {
        // Every engine lists the dealings of the servers.
        let ShuffleParts { servers: _, messages, stripes, signs, shared } =
            self.scheme.shuffle_set().parts();
        match stripes {
            StripePart::None => messages || signs || shared,
            StripePart::Positions | StripePart::Subpackets | StripePart::Bases => true,
        }
    }

    /// What to try when the exhaustive engine is past a limit.
    fn advice(&self) -> Phrase {
        let suggest =
            |engine| Phrase::default().option_set_to("engine", engine).then(" may reach it");
        if self.prefers_algebra() {
            suggest(Engine::Algebraic)
        } else if self.has_symmetry() {
            suggest(Engine::Orbits)
        } else {
            Phrase::new(
                "rows for one (W, S) with the `messages` shuffle would let the orbit engine try",
            )
        }
    }

    fn unfold(&self, depth: Depth, meter: &Meter) -> Result<Unfolding<'a>, Error> {
        let (setting, shuffles) = (self.scheme.setting(), self.scheme.shuffle_set());
        Unfolding::new(setting, shuffles, self.scheme.rows(), self.question, depth, meter)
    }

    fn by_classes(&self, depth: Depth, job: &'static str) -> Result<Option<Finding>, Error> {
        let meter = Meter::new(&self.budget, job);
        let unfolding = self.unfold(depth, &meter)?;
        let (views, cost) = unfolding.estimator().for_all();
        cost.within(&self.budget, job)?;
        orbits::decide(self.scheme, &unfolding, views, job, &meter)
    }

    fn work_by_classes(&self, depth: Depth) -> Option<Count> {
        let quick = self.budget.with_work_at_most(WORK_TO_MEASURE);
        let unfolding = self.unfold(depth, &Meter::new(&quick, "")).ok()?;
        Some(unfolding.estimator().for_all().1.work)
    }

    fn orbits(&self) -> Result<Decision, Error> {
        Ok((Engine::Orbits, self.by_classes(Depth::Orbits, "the orbit engine")?))
    }

    /// The exhaustive engine's plan for every observer, if that is within `budget`.
    fn plan(&self, scenario: &Scenario, budget: &Budget) -> Result<Exhaustive<'a>, Error> {
        exhaustive::costs::planning(self.scheme, scenario).within(budget, exhaustive::JOB)?;
        let observers = Observers::of(self.scheme, self.question).iter().collect();
        let plan = Exhaustive::plan(self.scheme, scenario, observers, Some(budget.limits().work));
        plan.cost().within(budget, exhaustive::JOB)?;
        Ok(plan)
    }

    /// The first model has tuned layouts. For any other scheme this is the orbit engine with the
    /// trivial group, so each view is its own class.
    fn exhaustive(&self) -> Result<Decision, Error> {
        let finding = match self.scenario() {
            Some(scenario) => self.plan(&scenario, &self.budget)?.run(&self.budget)?,
            None => self.by_classes(Depth::Everything, exhaustive::JOB)?,
        };
        Ok((Engine::Exhaustive, finding))
    }

    fn by_listing(&self) -> Result<Decision, Error> {
        if !self.has_symmetry() {
            return self.decide(Engine::Exhaustive);
        }
        let Some(scenario) = self.scenario() else { return self.orbits() };
        let Some(plan) = self.cheaper_plan(&scenario) else {
            return or_else(self.orbits(), || self.exhaustive());
        };
        let decision = plan.run(&self.budget).map(|finding| (Engine::Exhaustive, finding));
        or_else(decision, || self.orbits())
    }

    /// The exhaustive plan, if it costs no more than the orbit engine would.
    fn cheaper_plan(&self, scenario: &Scenario) -> Option<Exhaustive<'a>> {
        let rival = self.work_by_classes(Depth::Orbits)?.0.try_into().unwrap_or(u64::MAX);
        let budget = self.budget.with_work_at_most(rival.max(NEGLIGIBLE_WORK));
        exhaustive::costs::least(self.scheme, scenario).within(&budget, "").ok()?;
        self.plan(scenario, &budget).ok()
    }

    fn algebraic(&self) -> Result<Decision, Error> {
        let Self { scheme, question, budget } = self;
        if let Some(obstacle) = algebraic::gate::obstacle(scheme, question) {
            let rule = format!(
                "the algebraic engine needs coefficients that are affine in `random` names, but this scheme has {obstacle}; use "
            );
            return Err(Error::BadOption(Phrase::new(rule).option_set_to("engine", Engine::Auto)));
        }
        algebraic::costs::estimate(scheme, question).within(budget, algebraic::JOB)?;
        let Some(witnessed) = algebraic::decide(scheme, question, budget)? else {
            return Ok((Engine::Algebraic, None));
        };
        // Under a budget of leakage, the verdict rests on the measures.
        let most_work =
            if question.budget().replaces_privacy() { u64::MAX } else { WORK_TO_MEASURE };
        match Self::new(scheme, question, &budget.with_work_at_most(most_work)).by_listing() {
            Ok((_, Some(measured))) => Ok((Engine::Algebraic, Some(measured))),
            Ok((_, None)) => Err(Error::Inconsistent("two engines disagree on privacy".into())),
            Err(error) if error.is_past_a_limit() => Ok((Engine::Algebraic, Some(witnessed))),
            Err(error) => Err(error),
        }
    }
}

/// The second try, if the first was past a limit. If both are, the error tells of both.
fn or_else<T>(
    first: Result<T, Error>,
    second: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    match first {
        Err(limit) if limit.is_past_a_limit() => second().map_err(|error| match error {
            Error::Invalid(_) => limit,
            error => error.remarking(limit.phrase()),
        }),
        other => other,
    }
}
