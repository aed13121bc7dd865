//! Finds out early that a job of many parts, whose costs cannot be worked out, is past the limit of work.

use pircheck_internal::{Count, count};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Budget, Error, PastLimit, Phrase, Resource};

use super::scatter::scatter;

/// A sampled part is over budget if it costs more than `SLACK` × limit / parts.
const SLACK: u64 = 4;
/// At most a quarter of the parts of a job that fits are over budget (Markov's inequality).
/// So it is refused with a chance below 1 in 25,000.
const SAMPLES_TO_REFUSE: u32 = 10;
const SAMPLES: u32 = 12;
/// With fewer parts, the samples would be a good share of the job.
const LEAST_PARTS: usize = 128;
const BRIEF_SEARCH_DIVISOR: u64 = 50;

/// Tries a few of the `parts`, and refuses the job if nearly all of those are over budget.
pub fn foresee(
    budget: &Budget,
    job: &'static str,
    parts: Count,
    attempt: impl Fn(usize, &Meter) -> Result<(), Error>,
) -> Result<(), Error> {
    if parts < count(LEAST_PARTS) {
        return Ok(());
    }
    let limit = count(budget.limits().work);
    let share = (limit * count(SLACK) / parts).0 as u64;
    let mut cheap = 0;
    for sample in 0..SAMPLES {
        // Even spacing would hit the same row of each demand. A hash is irregular, and the same in every run.
        let part = u128::from(scatter(sample.into(), 0)) % parts.0;
        let meter = Meter::new(&budget.unwatched().with_work_at_most(share), job);
        match attempt(part as usize, &meter) {
            Err(Error::PastLimit(limit)) if is_of_work(&limit) => {}
            // The job itself will meet any other error.
            _ => cheap += 1,
        }
        if SAMPLES - cheap < SAMPLES_TO_REFUSE {
            return budget.proceed();
        }
    }
    let least = Cost { work: limit * count(SLACK / 2), memory: count(0) };
    least
        .within(budget, job)
        .map_err(|error| error.remarking(Phrase::new("that is the least, to judge by a sample")))
}

/// One part may still refute a scheme whose whole job met a `refusal`, so a little work goes to the
/// first parts. They go in order, so that what is found does not depend on the threads.
pub fn search_briefly<Part, Found>(
    refusal: Error,
    budget: &Budget,
    job: &'static str,
    parts: impl Iterator<Item = Part>,
    attempt: impl Fn(Part, &Meter) -> Result<Option<Found>, Error>,
) -> Result<Found, Error> {
    let meter = Meter::new(&budget.with_work_divided_by(BRIEF_SEARCH_DIVISOR), job);
    for part in parts {
        match attempt(part, &meter) {
            Ok(Some(found)) => return Ok(found),
            Err(error) if !error.is_past_a_limit() => return Err(error),
            Err(_) if meter.spend(0).is_err() => break,
            Ok(None) | Err(_) => {}
        }
    }
    Err(refusal)
}

fn is_of_work(limit: &PastLimit) -> bool {
    limit.excesses.iter().any(|excess| excess.resource == Resource::Work)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_refused(parts: usize, cost_of: impl Fn(usize) -> usize) -> bool {
        let budget = Budget::default().with_work_at_most(1000 * parts as u64);
        foresee(&budget, "", count(parts), |part, meter| meter.spend(cost_of(part))).is_err()
    }

    #[test]
    fn only_a_job_whose_parts_are_mostly_over_budget_is_refused() {
        assert!(is_refused(1000, |_| 5000));
        assert!(!is_refused(1000, |_| 1000));
        assert!(!is_refused(1000, |part| if part < 100 { 9000 } else { 1 }));
        assert!(is_refused(1000, |part| if part < 50 { 1 } else { 9000 }));
    }

    #[test]
    fn a_costly_row_at_one_place_in_every_block_does_not_mislead() {
        for (blocks, size) in itertools::iproduct!(1..=50, [5, 8, 12, 64, 100]) {
            for place in 0..size {
                let cost_of = |part| if part % size == place { 4001 } else { 1 };
                assert!(!is_refused(blocks * size, cost_of), "{blocks} {size} {place}");
            }
        }
    }

    #[test]
    fn a_brief_search_finds_the_first_part_that_is_within_its_reach() {
        let budget = Budget::default().with_work_at_most(1000 * BRIEF_SEARCH_DIVISOR);
        let first_from = |least: usize| {
            search_briefly(Error::Cancelled, &budget, "", 0.., |part, meter| {
                meter.spend(100).map(|()| Some(part).filter(|&part| part >= least))
            })
        };
        assert!(matches!(first_from(9), Ok(9)));
        assert!(matches!(first_from(10), Err(Error::Cancelled)));
    }
}
