//! The capacity of a setting, from above and from below.

use std::cmp::Ordering;

use num_traits::Zero;
use pircheck_internal::{compare, equal};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Budget, Error, Phrase, Rational, Scheme};
use pircheck_verify::{CapacityQuestion, Engine, Extended, Proof, UpperBound, check};

use crate::capacity::from_above;
use crate::certificate::{Certificate, Claim, SettingCertificate};
use crate::lower_bound::best_built_in;
use crate::solver::setting::{Block, JOB, SettingSolver, check_setting_size};
use crate::{CapacitySetting, ProgramProof, SearchClass, SettingProof};

/// A program that seldom lowers a bound in hand may take this share of the work limit.
const SHARE_OF_WORK: u64 = 10;

/// How hard to try.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Effort {
    /// How many cases may be drawn together: 2 for pairs. Under 2, each is on its own.
    pub cases_at_once: u32,
    /// The schemes to search among, if any.
    pub search: Option<SearchClass>,
    /// Whether the bound must have a certificate, even where a theorem would do.
    pub needs_certificate: bool,
}

/// Where a scheme is from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The caller.
    Given,
    /// The catalogue, under this name.
    BuiltIn(&'static str),
    /// The search.
    Search,
}

/// A scheme that the verifier has passed for the setting's question.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reached {
    /// Its measured rate.
    pub rate: Rational,
    /// Where it is from.
    pub origin: Origin,
    /// The scheme, which asks that question.
    pub scheme: Scheme,
}

/// What an upper bound rests on. [`Certificate::judge`] has confirmed each certificate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Argument {
    /// A theorem.
    Theorem,
    /// The symmetric program, for this question.
    Symmetric(CapacityQuestion, ProgramProof),
    /// The general program.
    General(SettingProof, Certificate),
}

/// What is known of the best rate over all schemes for a setting.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SettingBounds {
    /// No scheme does better.
    pub upper: UpperBound,
    /// Why not.
    pub argument: Argument,
    /// The best scheme that was verified.
    pub lower: Option<Reached>,
    /// Why the program, or some pairs, could not be tried. They might lower the bound.
    pub program_limit: Option<Error>,
    /// Why the search did not finish.
    pub search_limit: Option<Error>,
}

impl SettingBounds {
    /// The capacity, where the bounds meet.
    pub fn capacity(&self) -> Option<&Rational> {
        let lower = &self.lower.as_ref()?.rate;
        equal(lower, &self.upper.rate).then_some(lower)
    }

    /// The proof of the upper bound, unless that is a theorem.
    pub fn certificate(&self) -> Option<&Certificate> {
        match &self.argument {
            Argument::Theorem => None,
            Argument::Symmetric(_, proof) => Some(&proof.certificate),
            Argument::General(_, certificate) => Some(certificate),
        }
    }

    fn of(upper: UpperBound, argument: Argument) -> Self {
        Self { upper, argument, lower: None, program_limit: None, search_limit: None }
    }

    /// In a tie the earlier scheme stays.
    fn offer(&mut self, reached: Option<Reached>) {
        let is_better = |new: &Reached| {
            self.lower.as_ref().is_none_or(|old| compare(&new.rate, &old.rate).is_gt())
        };
        self.lower = reached.filter(is_better).or(self.lower.take());
    }

    /// Solves the program with these `joint` blocks, and takes its bound if that is lower.
    fn tighten(
        &mut self,
        solver: &SettingSolver,
        joint: &[Block],
        meter: &Meter,
    ) -> Result<(), Error> {
        if self.capacity().is_some() {
            return Ok(());
        }
        let solved = solver.bound(joint, Some(&self.upper.rate), meter);
        let proof = within_limits(solved, &mut self.program_limit)?.flatten();
        if let Some(proof) = proof.filter(|proof| compare(&proof.rate, &self.upper.rate).is_lt()) {
            (self.upper, self.argument) = certified(solver.setting, proof, meter.budget())?;
        }
        Ok(())
    }

    /// Each block alone, since one often does and makes a short proof; and then all together.
    fn try_joint_cases(
        &mut self,
        solver: &SettingSolver,
        size: usize,
        budget: &Budget,
    ) -> Result<(), Error> {
        let blocks = within_limits(solver.joint_blocks(size, budget), &mut self.program_limit)?;
        let (blocks, meter) =
            (blocks.unwrap_or_default(), Meter::new(budget, "trying the pairs in turn"));
        for block in blocks.chunks(1) {
            if within_limits(meter.spend(0), &mut self.program_limit)?.is_none() {
                return Ok(());
            }
            self.tighten(solver, block, &meter)?;
        }
        if blocks.len() > 1 && self.program_limit.is_none() {
            let share = budget.with_work_divided_by(SHARE_OF_WORK);
            self.tighten(solver, &blocks, &Meter::new(&share, JOB))?;
            let remark = Phrase::new(
                "that is all pairs at once, in a tenth of the limit; each was tried alone",
            );
            self.program_limit = self.program_limit.take().map(|limit| limit.remarking(remark));
        }
        Ok(())
    }

    fn try_search(
        &mut self,
        solver: &SettingSolver,
        class: &SearchClass,
        budget: &Budget,
    ) -> Result<(), Error> {
        let found = solver.search(class, &self.upper.rate, budget);
        let found = found.and_then(|found| {
            found.map(|scheme| Reached::found(scheme, solver.setting, budget)).transpose()
        });
        let found = within_limits(found, &mut self.search_limit)?.flatten();
        self.offer(found);
        Ok(())
    }
}

impl Reached {
    /// A scheme from the search, which must pass.
    pub(crate) fn found(
        scheme: Scheme,
        setting: &CapacitySetting,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let failed = || Error::Inconsistent("the scheme that was found does not pass".into());
        Self::verified(scheme, Origin::Search, setting, budget)?.ok_or_else(failed)
    }

    /// Verifies `scheme` for `setting`'s question. It is `None` if some property fails.
    pub(crate) fn verified(
        scheme: Scheme,
        origin: Origin,
        setting: &CapacitySetting,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let download =
            (origin == Origin::Given).then(|| scheme.question().download(scheme.setting()));
        let scheme =
            scheme.asking(setting.question().clone().with_download(download)).claiming(None);
        let report = check(&scheme, scheme.question(), Engine::Auto, budget)?;
        Ok(match report.rate {
            Extended::Finite(ref rate) if report.holds() => {
                Some(Self { rate: rate.clone(), origin, scheme })
            }
            _ => None,
        })
    }
}

fn certified(
    setting: &CapacitySetting,
    proof: SettingProof,
    budget: &Budget,
) -> Result<(UpperBound, Argument), Error> {
    let certificate = Certificate(Claim::Setting(SettingCertificate::new(setting, &proof)));
    certificate.judge(budget)?.map_err(|flaw| Error::Inconsistent(flaw.to_string()))?;
    let kind = if proof.joint_cases.is_empty() { Proof::Program } else { Proof::Pairs };
    Ok((UpperBound::exact(proof.rate.clone(), kind), Argument::General(proof, certificate)))
}

/// A job past a limit has no result, and leaves its error in `limit`.
fn within_limits<T>(
    result: Result<T, Error>,
    limit: &mut Option<Error>,
) -> Result<Option<T>, Error> {
    match result {
        Err(error) if error.is_past_a_limit() => {
            *limit = Some(error);
            Ok(None)
        }
        result => result.map(Some),
    }
}

impl CapacitySetting {
    /// Bounds the capacity. `own` is a scheme of the caller's, which counts if it is for this setting and passes.
    ///
    /// ```
    /// # use {pircheck_optimize::*, pircheck_scheme::*};
    /// let size = Parameters { servers: 3, messages: 2, side_information: 0, subpackets: 1, field: Field::BINARY };
    /// let path = Setting::new(size).with_storage(Storage::default().with_placement(vec![vec![1], vec![1, 2], vec![2]]));
    /// let setting = CapacitySetting::new(&path, ShuffleSet::default(), size.pairs(), &Question::default())?;
    /// let mut effort = Effort::default();
    /// effort.search = Some(SearchClass::default());
    /// assert_eq!(setting.bounds(None, &effort, &Budget::default())?.capacity().expect("they meet").to_string(), "2/3");
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::PastLimit`] or [`Error::TooLarge`] if no upper bound is within the limits, and any error of the input.
    pub fn bounds(
        &self,
        own: Option<&Scheme>,
        effort: &Effort,
        budget: &Budget,
    ) -> Result<SettingBounds, Error> {
        effort.search.iter().try_for_each(|class| self.for_search(class).map(drop))?;
        let own = own.filter(|scheme| self.is_that_of(scheme));
        let own = own
            .map(|scheme| Reached::verified(scheme.clone(), Origin::Given, self, budget))
            .transpose()?
            .flatten();

        let known = self
            .symmetric()
            .map(|question| self.by_symmetry(question, own.clone(), effort, budget));
        let mut bounds = match known.transpose()? {
            Some(known) if known.capacity().is_some() => known,
            Some(mut known) => {
                let general = self.in_general(Some(known.clone()), None, effort, budget);
                within_limits(general, &mut known.program_limit)?.unwrap_or(known)
            }
            None => self.in_general(None, own, effort, budget)?,
        };
        match bounds.lower.as_ref().map(|lower| compare(&lower.rate, &bounds.upper.rate)) {
            Some(Ordering::Greater) => {
                return Err(Error::Inconsistent(format!(
                    "a verified rate is above the bound at {self}"
                )));
            }
            Some(Ordering::Equal) => (bounds.program_limit, bounds.search_limit) = (None, None),
            Some(Ordering::Less) | None => {}
        }
        Ok(bounds)
    }

    /// By the theorems and the symmetric program, which take any size.
    fn by_symmetry(
        &self,
        question: CapacityQuestion,
        own: Option<Reached>,
        effort: &Effort,
        budget: &Budget,
    ) -> Result<SettingBounds, Error> {
        let found = from_above(
            &question,
            own.as_ref().map(|own| &own.rate),
            effort.needs_certificate,
            budget,
        )?;
        // A certificate is for the program's own bound, so that is the one to show beside it.
        let bounds = match found
            .program
            .filter(|proof| effort.needs_certificate || equal(&proof.rate, &found.upper.rate))
        {
            Some(proof) => SettingBounds::of(
                UpperBound::exact(proof.rate.clone(), Proof::Program),
                Argument::Symmetric(question, proof),
            ),
            None => SettingBounds::of(found.upper, Argument::Theorem),
        };
        self.with_known_schemes(bounds, own, budget)
    }

    fn with_known_schemes(
        &self,
        mut bounds: SettingBounds,
        own: Option<Reached>,
        budget: &Budget,
    ) -> Result<SettingBounds, Error> {
        bounds.offer(own);
        if bounds.capacity().is_none() {
            bounds.offer(best_built_in(self, &bounds.upper.rate, budget)?);
        }
        Ok(bounds)
    }

    /// The general program and the search, going on from any bounds that are `known`.
    fn in_general(
        &self,
        known: Option<SettingBounds>,
        own: Option<Reached>,
        effort: &Effort,
        budget: &Budget,
    ) -> Result<SettingBounds, Error> {
        check_setting_size(self, budget)?;
        let listed = self.listed(budget)?;
        let solver = SettingSolver::new(&listed, budget)?;
        let mut bounds = match known {
            Some(mut bounds) => {
                let share = budget.with_work_divided_by(if effort.cases_at_once > 1 {
                    1
                } else {
                    SHARE_OF_WORK
                });
                bounds.tighten(&solver, &[], &Meter::new(&share, JOB))?;
                bounds
            }
            None => {
                let proof = solver
                    .bound(&[], None, &Meter::new(budget, JOB))?
                    .expect("there is no bound to beat");
                let (upper, argument) = certified(&listed, proof, budget)?;
                self.with_known_schemes(SettingBounds::of(upper, argument), own, budget)?
            }
        };
        if let Some(class) =
            effort.search.filter(|_| bounds.capacity().is_none() && !bounds.upper.rate.is_zero())
        {
            bounds.try_search(&solver, &class, budget)?;
        }
        for size in 2..=effort.cases_at_once as usize {
            if bounds.capacity().is_none() && !bounds.upper.rate.is_zero() {
                bounds.try_joint_cases(&solver, size, budget)?;
            }
        }
        Ok(bounds)
    }
}
