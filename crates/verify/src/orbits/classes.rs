//! One observer's views, sorted into classes and marked by the secret.
//!
//! A **class** is an orbit of views under the shuffles. A **marking** is an orbit of (view, secret).
//! P(view | secret) is the same throughout a marking, and linear in the rows' probabilities.

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_internal::{count, fraction};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::symmetry::Renaming;
use pircheck_scheme::{Error, Query, Rational, Row};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::canonical::{Canonical, Form, Stabiliser};
use super::factorials::Factorials;
use crate::progress::Progress;
use crate::scenario::Scenario;
use crate::{Privacy, Secret};

/// Views are put in canonical form this many at a time, in parallel.
const BATCH: usize = 256;

/// The classes in which some row has a view.
pub struct Classes<'a> {
    scenario: Scenario,
    meter: &'a Meter<'a>,
    classes: IndexMap<Form, Class, FxBuildHasher>,
    secrets: Factorials,
    secret_count: BigUint,
}

/// An orbit of views.
pub struct Class {
    orbit: Factorials,
    markings: Vec<Marking>,
    index: FxHashMap<Mark, usize>,
}

/// An orbit of (view, secret) in which some row has a view.
pub struct Marking {
    view: Vec<Query>,
    secret: Secret,
    secrets: BigUint,
    rows: Vec<usize>,
}

#[derive(PartialEq, Eq, Hash)]
enum Mark {
    Form(Form),
    /// Without the `messages` shuffle, no secret is carried to another.
    Secret(Secret),
}

impl Class {
    /// The member of the class that stands for it.
    pub fn view(&self) -> &[Query] {
        &self.markings[0].view
    }

    /// There is at least one.
    pub fn markings(&self) -> &[Marking] {
        &self.markings
    }
}

impl Marking {
    /// How many secrets mark any one view of the class in this way.
    pub fn secrets(&self) -> &BigUint {
        &self.secrets
    }

    /// The index of a row for each of its views that lies in this marking.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }
}

impl<'a> Classes<'a> {
    /// Sorts the views that `observer` has of `rows`. Their probabilities are not read.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn of(
        rows: &[Row],
        scenario: &Scenario,
        observer: &[u32],
        meter: &'a Meter<'a>,
    ) -> Result<Self, Error> {
        super::cost(rows, scenario).within(meter.budget(), "sorting the queries into classes")?;
        Self::reporting(
            rows,
            scenario,
            observer,
            meter,
            &Progress::new(&meter.budget().unwatched(), count(0)),
        )
    }

    pub(super) fn reporting(
        rows: &[Row],
        scenario: &Scenario,
        observer: &[u32],
        meter: &'a Meter<'a>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let parameters = &scenario.parameters;
        let held =
            if scenario.privacy == Privacy::Demand { 0 } else { parameters.side_information };
        let mut secrets = Factorials::default();
        secrets.times_picks(parameters.messages, held + 1, 1);
        secrets.times_factorial(held, -1);
        let secret_count = secrets.value(meter)?;
        let mut sorted = Self {
            scenario: *scenario,
            meter,
            classes: IndexMap::default(),
            secrets,
            secret_count,
        };

        let views = rows.iter().enumerate().flat_map(|(index, row)| {
            scenario
                .views(row, observer)
                .map(move |view| (index, view, scenario.secret_of(&row.pair)))
        });
        let mut bytes = 0;
        for batch in &views.chunks(BATCH) {
            let batch = batch.collect_vec();
            let forms = batch.par_iter().map(|(_, view, secret)| {
                let forms = (sorted.group(None).canonical(view)?, sorted.mark(view, secret)?);
                progress.advance()?;
                Ok(forms)
            });
            let forms = forms.collect::<Result<Vec<_>, Error>>()?;
            for ((row, view, secret), (plain, marked)) in batch.into_iter().zip(forms) {
                bytes += sorted.insert(row, view, secret, plain, marked)?;
            }
            meter.hold(bytes)?;
        }
        Ok(sorted)
    }

    fn group<'g>(&'g self, secret: Option<&'g Secret>) -> Stabiliser<'g> {
        Stabiliser { scenario: &self.scenario, secret, meter: self.meter }
    }

    /// The marking's key, and the number of its views under this secret if that is not all of them.
    fn mark(&self, view: &[Query], secret: &Secret) -> Result<(Mark, Option<Factorials>), Error> {
        if !self.scenario.shuffles.messages {
            return Ok((Mark::Secret(secret.clone()), None));
        }
        let Canonical { form, orbit } = self.group(Some(secret)).canonical(view)?;
        Ok((Mark::Form(form), Some(orbit)))
    }

    /// Gives the bytes that were added.
    fn insert(
        &mut self,
        row: usize,
        view: Vec<Query>,
        secret: Secret,
        Canonical { form, orbit }: Canonical,
        (mark, marked_orbit): (Mark, Option<Factorials>),
    ) -> Result<usize, Error> {
        let bytes = 1000 + 2 * form.bytes();
        let empty = Class { orbit, markings: Vec::new(), index: FxHashMap::default() };
        let class = self.classes.entry(form).or_insert(empty);
        if let Some(&at) = class.index.get(&mark) {
            class.markings[at].rows.push(row);
            return Ok(size_of::<usize>());
        }
        // The marking's members, counted by secret and counted by view, give the secrets per view.
        let mut secrets = Factorials::default();
        if let Some(marked_orbit) = marked_orbit {
            secrets.times(&self.secrets, 1);
            secrets.times(&marked_orbit, 1);
            secrets.times(&class.orbit, -1);
        }
        let secrets = secrets.value(self.meter)?;
        class.index.insert(mark, class.markings.len());
        class.markings.push(Marking { view, secret, secrets, rows: vec![row] });
        Ok(bytes)
    }

    /// The classes, in the order of the rows.
    pub fn iter(&self) -> impl Iterator<Item = &Class> {
        self.classes.values()
    }

    /// The number of secrets.
    pub fn secret_count(&self) -> &BigUint {
        &self.secret_count
    }

    /// The class of `view`, unless it never occurs.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn class_of(&self, view: &[Query]) -> Result<Option<&Class>, Error> {
        Ok(self.classes.get(&self.group(None).canonical(view)?.form))
    }

    /// The index of the marking of a `view` of `class`, unless it never occurs under `secret`.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn marking_of(
        &self,
        class: &Class,
        view: &[Query],
        secret: &Secret,
    ) -> Result<Option<usize>, Error> {
        Ok(class.index.get(&self.mark(view, secret)?.0).copied())
    }

    /// The number of views in `class`.
    pub(super) fn size_of(&self, class: &Class) -> Result<BigUint, Error> {
        class.orbit.value(self.meter)
    }

    /// The views of all rows, weighted by their probabilities, add up to this.
    pub(super) fn draws(&self) -> BigUint {
        let listed = !self.scenario.shuffles.messages;
        let pairs = if listed { self.scenario.parameters.pair_count().0 } else { 1 };
        BigUint::from(self.scenario.views_per_row().0) * pairs
    }

    /// P(view | secret) in `marking` is this times the probabilities of [`Marking::rows`].
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn likelihood_per_draw(&self, class: &Class, marking: &Marking) -> Result<Rational, Error> {
        let members = class.orbit.value(self.meter)? * &marking.secrets;
        Ok(fraction(self.secret_count.clone(), members * self.draws()))
    }

    /// The secrets under which a view of `class` never occurs, counted.
    ///
    /// # Errors
    ///
    /// [`Error::Inconsistent`] if a self-check fails.
    pub fn unmarked(&self, class: &Class) -> Result<BigUint, Error> {
        let marked: BigUint = class.markings.iter().map(Marking::secrets).sum();
        if marked > self.secret_count {
            return Err(Error::Inconsistent(
                "a view has more markings than there are secrets".into(),
            ));
        }
        Ok(&self.secret_count - marked)
    }

    /// A secret that gives [`Class::view`] this marking.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn secret_in(&self, class: &Class, marking: &Marking) -> Result<Secret, Error> {
        if !self.scenario.shuffles.messages {
            return Ok(marking.secret.clone());
        }
        let order = |view| self.group(None).message_order(view);
        let moves = order(&marking.view)?.into_iter().zip(order(class.view())?);
        let renaming = Renaming::new(self.scenario.parameters.messages, moves);
        Ok(marking.secret.renamed(|message| renaming.image(message)))
    }

    /// A secret under which [`Class::view`] never occurs, if there is one.
    ///
    /// Exchanges of two messages lead from any secret to any other. So one such secret is a single
    /// exchange away from a secret that occurs, and by symmetry from one of each marking's.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn impossible_secret(&self, class: &Class) -> Result<Option<Secret>, Error> {
        if self.unmarked(class)? == BigUint::ZERO {
            return Ok(None);
        }
        for marking in &class.markings {
            let known = self.secret_in(class, marking)?;
            let distinct = self.distinct_messages(class.view(), &known);
            let named =
                distinct.iter().copied().filter(|&message| known.names(message)).collect_vec();
            for (a, b) in named.into_iter().cartesian_product(distinct) {
                self.meter.spend(20 * known.side().map_or(0, <[u32]>::len))?;
                let exchange = |message| {
                    if message == a {
                        b
                    } else if message == b {
                        a
                    } else {
                        message
                    }
                };
                let near = known.renamed(exchange);
                if self.marking_of(class, class.view(), &near)?.is_none() {
                    return Ok(Some(near));
                }
            }
        }
        Err(Error::Inconsistent("a secret is missing from the count, but none was found".into()))
    }

    /// One of each set of messages that have the same role and the same part in `view`.
    fn distinct_messages(&self, view: &[Query], secret: &Secret) -> Vec<u32> {
        let mut parts = FxHashMap::<u32, Vec<_>>::default();
        for (index, sum) in view.iter().flat_map(Query::sums).enumerate() {
            for term in sum.terms() {
                parts.entry(term.message).or_default().push((
                    index,
                    term.subpacket,
                    term.coefficient,
                ));
            }
        }
        let kind = |&message: &u32| {
            let stands_alone = message == secret.demand() || !self.scenario.shuffles.messages;
            (stands_alone.then_some(message), secret.names(message), parts.get(&message))
        };
        (1..=self.scenario.parameters.messages).unique_by(kind).collect()
    }
}
