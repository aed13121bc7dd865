//! Finds out early that a job of many parts, whose costs cannot be worked out, is past the limit of work.

use pircheck_internal::{Count, count};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Budget, Error, PastLimit, Phrase, Resource};

const SAMPLES: usize = 8;
/// With fewer parts, the samples would be a good share of the job.
const LEAST_PARTS: usize = 64;
/// A sample is too dear if it takes this many times its even share of the limit.
const TOO_DEAR: u64 = 4;

/// Tries some of the `parts`, spread evenly, and refuses the job if most of those are too dear.
/// A few dear parts among cheap ones do not mislead it. The job does each part `times` over.
pub fn foresee(
    budget: &Budget,
    job: &'static str,
    (parts, times): (usize, Count),
    attempt: impl Fn(usize, &Meter) -> Result<(), Error>,
) -> Result<(), Error> {
    if parts == 0 || count(parts) * times < count(LEAST_PARTS) {
        return Ok(());
    }
    let limit = count(budget.limits().work);
    let share = (limit * count(TOO_DEAR) / (count(parts) * times)).0 as u64;
    let (samples, mut cheap) = (SAMPLES.min(parts), 0);
    for sample in 0..samples {
        let meter = Meter::new(&budget.unwatched().with_work_at_most(share), job);
        match attempt((2 * sample + 1) * parts / (2 * samples), &meter) {
            Err(Error::PastLimit(limit)) if is_of_work(&limit) => {}
            // The job itself will meet any other error.
            _ => cheap += 1,
        }
        if 2 * cheap >= samples {
            return budget.proceed();
        }
    }
    let least = Cost { work: limit * count(TOO_DEAR / 2), memory: count(0) };
    least
        .within(budget, job)
        .map_err(|error| error.remarking(Phrase::new("that is the least, to judge by a sample")))
}

fn is_of_work(limit: &PastLimit) -> bool {
    limit.excesses.iter().any(|excess| excess.resource == Resource::Work)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_job_whose_parts_are_mostly_too_dear_is_refused() {
        let budget = Budget::default().with_work_at_most(1_000_000);
        let is_refused = |cost_of: fn(usize) -> usize| {
            foresee(&budget, "", (1000, count(1)), |part, meter| meter.spend(cost_of(part)))
                .is_err()
        };
        assert!(is_refused(|_| 5000));
        assert!(!is_refused(|_| 1000));
        assert!(!is_refused(|part| if part < 100 { 9000 } else { 1 }));
        assert!(is_refused(|part| if part < 100 { 1 } else { 9000 }));
    }
}
