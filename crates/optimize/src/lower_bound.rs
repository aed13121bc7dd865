//! The best built-in scheme that the verifier passes, at one size and for one question.

use itertools::Itertools;
use pircheck_internal::compare;
use pircheck_scheme::catalogue::{self, Order};
use pircheck_scheme::{Budget, Error, Question, Rational, Request};
use pircheck_verify::{CapacityQuestion, Engine, Extended, check};

/// Each scheme may take this share of the work limit, which is a few seconds by default.
const SHARE_OF_WORK: u64 = 30;

/// A rate that was measured on a scheme found private and recoverable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LowerBound {
    /// The rate.
    pub rate: Rational,
    /// The scheme's name.
    pub scheme: &'static str,
    /// Its L.
    pub subpackets: u32,
}

/// Published rates only set the order of the tries, and spare those that `ceiling` rules out.
pub fn best_verified(
    question: &CapacityQuestion,
    ceiling: &Rational,
    budget: &Budget,
) -> Result<Option<LowerBound>, Error> {
    let asked =
        Question::default().with_privacy(question.privacy()).with_colluding(question.colluding());
    let budget = &budget.unwatched().with_work_divided_by(SHARE_OF_WORK);

    let request =
        Request::new(question.servers(), question.messages(), question.side_information());
    let order = Order::new(request).with_demands(Some(question.demands())).asking(&asked);
    let candidates = catalogue::all().iter().filter_map(|family| {
        let instance = family.instance(&order).ok()?;
        instance.cost().within(budget, "").ok()?;
        let rate = instance.published_rate()?;
        compare(&rate, ceiling).is_le().then_some((rate, family.name, instance))
    });
    for (_, scheme, instance) in candidates.sorted_by(|a, b| compare(&b.0, &a.0)) {
        let built = instance.build_within(budget);
        let report = match built.and_then(|built| check(&built, &asked, Engine::Auto, budget)) {
            Err(error) if error.is_past_a_limit() => continue,
            decided => decided?,
        };
        // A scheme outside the model of the bounds, such as one with shared symbols, does not count.
        let counts = report.holds() && report.capacity_question.is_some();
        if counts && let Extended::Finite(rate) = report.rate {
            let subpackets = instance.parameters().subpackets;
            return Ok(Some(LowerBound { rate, scheme, subpackets }));
        }
    }
    Ok(None)
}
