//! Which engine decides privacy.

use pircheck_internal::Count;
use pircheck_scheme::{Budget, Error, Phrase, Scheme};

use crate::exhaustive::Exhaustive;
use crate::leakage::Finding;
use crate::{Engine, Scenario, orbits};

/// Below this many steps either engine is instant, and the simpler one is used.
const NEGLIGIBLE_WORK: u64 = 1_000_000;

/// The engine that ran, and the worst leak that it found.
pub type Decision = (Engine, Option<Finding>);

pub fn decide(
    scheme: &Scheme,
    scenario: &Scenario,
    engine: Engine,
    budget: &Budget,
) -> Result<Decision, Error> {
    let enumerate = |plan: Exhaustive| Ok((Engine::Exhaustive, plan.run(budget)?));
    let exhaustive = |remark: Phrase| {
        Exhaustive::plan(scheme, scenario, budget)
            .and_then(enumerate)
            .map_err(|error| error.remarking(remark))
    };
    let by_orbits = || Ok((Engine::Orbits, orbits::run(scheme, scenario, budget)?));

    match (engine, orbits::applies(scenario)) {
        (Engine::Orbits, true) => by_orbits(),
        (Engine::Orbits, false) => {
            let rule = "the orbit engine needs the `messages` or the `subpackets` shuffle, and this scheme has neither; use ";
            Err(Error::BadOption(Phrase::new(rule).option_set_to("engine", Engine::Exhaustive)))
        }
        (Engine::Exhaustive, true) => exhaustive(
            Phrase::default().option_set_to("engine", Engine::Orbits).then(" may reach it"),
        ),
        (_, false) => exhaustive(Phrase::new(
            "rows for one (W, S) with the `messages` shuffle would let the orbit engine try",
        )),
        (Engine::Auto, true) => match cheaper_plan(scheme, scenario, budget).map(enumerate) {
            Some(Err(error)) if error.is_past_a_limit() => by_orbits(),
            Some(result) => result,
            None => match by_orbits() {
                Err(error) if error.is_past_a_limit() => exhaustive(error.phrase()),
                result => result,
            },
        },
    }
}

/// The exhaustive engine's plan, if it costs no more than the orbit engine would.
fn cheaper_plan<'a>(
    scheme: &'a Scheme,
    scenario: &Scenario,
    budget: &Budget,
) -> Option<Exhaustive<'a>> {
    let rival = orbits::cost(scheme.rows(), scenario).work.0.try_into().unwrap_or(u64::MAX);
    let budget = budget.with_work_at_most(rival.max(NEGLIGIBLE_WORK));
    Exhaustive::least_cost(scheme, scenario).within(&budget, "").ok()?;
    Exhaustive::plan(scheme, scenario, &budget).ok()
}

/// The steps that [`decide`] is expected to take, unless it would refuse the job.
pub fn estimated_work(
    scheme: &Scheme,
    scenario: &Scenario,
    engine: Engine,
    budget: &Budget,
) -> Option<Count> {
    if engine != Engine::Exhaustive && orbits::applies(scenario) {
        let cost = orbits::cost(scheme.rows(), scenario);
        return cost.within(budget, "").ok().map(|()| cost.work);
    }
    Exhaustive::plan(scheme, scenario, budget).ok().map(|plan| plan.work())
}
