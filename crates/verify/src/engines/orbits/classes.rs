//! Sorts the sightings of one observer into classes and markings.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::One;
use pircheck_internal::{Count, count, fraction, lcm, product};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Error, Query, Rational, Secrecy};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::canonical::{Canonical, Form, Stabiliser};
use super::factorials::Factorials;
use crate::SecretValue;
use crate::engines::orbits::unfolding::{Secrets, Share, Sighting, Unfolding};
use crate::limits::progress::Progress;
use crate::secrets::roles::Roles;

/// Views are put in canonical form this many at a time, in parallel.
const BATCH: usize = 256;
const BYTES_PER_MARKING: usize = 1000;
/// With the constraints that an optimizer makes of its classes.
const BYTES_PER_OBSERVER: usize = 3000;
const SORTING: &str = "sorting the queries into classes";

/// A row, and the number of the share of it that falls somewhere.
type Portion = (usize, usize);

/// The classes in which some row has a view.
pub struct Classes<'a> {
    pub(super) unfolding: &'a Unfolding<'a>,
    pub(super) meter: &'a Meter<'a>,
    classes: IndexMap<Form, Class, FxBuildHasher>,
    /// The weight of all secrets, added up.
    pub(super) all_secrets: BigUint,
    /// Under the `messages` shuffle, the same as a product of factorials.
    renamed_secrets: Factorials,
    shares: IndexSet<Share, FxBuildHasher>,
    /// Each of `shares`, over [`Self::whole_share`].
    scaled_shares: Vec<BigUint>,
    whole_share: BigUint,
    bytes: Count,
}

/// An orbit of views.
pub struct Class {
    orbit: Factorials,
    ranks: Vec<u32>,
    markings: Vec<Marking>,
    index: FxHashMap<Mark, usize>,
    /// Under individual privacy, where a sighting has several marks, each sighting once.
    pub(super) portions: Vec<Portion>,
}

/// An orbit of (view, secret) in which some row has a view.
pub struct Marking {
    pub(super) view: Vec<Query>,
    pub(super) secret: SecretValue,
    secrets: BigUint,
    pub(super) portions: Vec<Portion>,
}

#[derive(PartialEq, Eq, Hash)]
enum Mark {
    Form(Form),
    /// Where the secrets are listed, none is carried to another.
    Secret(SecretValue),
}

/// A mark, and the number of its views under its secret if that is not all of them.
type CountedMark = (Mark, Option<Factorials>);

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
    /// The weight of the secrets that mark any one view of the class in this way.
    pub fn secrets(&self) -> &BigUint {
        &self.secrets
    }
}

impl<'a> Classes<'a> {
    /// Sorts the views that `observer` has.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn of(
        unfolding: &'a Unfolding<'a>,
        observer: &[u32],
        meter: &'a Meter<'a>,
    ) -> Result<Self, Error> {
        let (sightings, cost) = unfolding.estimate_for(observer);
        cost.within(meter.budget(), SORTING)?;
        Self::reporting(unfolding, observer, meter, &Progress::new(meter.budget(), sightings))
    }

    /// Each observer that the question names, with its classes. They are all held at once.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn of_every_observer(
        unfolding: &'a Unfolding<'a>,
        meter: &'a Meter<'a>,
    ) -> Result<Vec<(Vec<u32>, Self)>, Error> {
        let (observers, own) = (unfolding.observers(), count(BYTES_PER_OBSERVER));
        let memory = unfolding.bytes + observers.count() * (own + least_bytes(unfolding));
        Cost { memory, ..unfolding.estimate(observers.sizes()).1 }
            .within(meter.budget(), SORTING)?;
        let mut bytes = unfolding.bytes;
        let sort = |observer: Vec<u32>| {
            let classes = Self::of(unfolding, &observer, meter)?;
            bytes += own + classes.bytes;
            meter.hold(bytes).map(|()| (observer, classes))
        };
        observers.iter().map(sort).collect()
    }

    pub(super) fn reporting(
        unfolding: &'a Unfolding<'a>,
        observer: &[u32],
        meter: &'a Meter<'a>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        Cost { work: count(0), memory: unfolding.bytes + least_bytes(unfolding) }
            .within(meter.budget(), SORTING)?;
        let (mut sorted, mut batch) = (Self::empty(unfolding, meter)?, Vec::new());
        unfolding.for_each_sighting(observer, 0..unfolding.row_count(), |sighting| {
            batch.push(sighting);
            if batch.len() == BATCH {
                sorted.insert_all(std::mem::take(&mut batch), progress)?;
            }
            Ok(())
        })?;
        sorted.insert_all(batch, progress)?;

        let common = sorted
            .shares
            .iter()
            .fold(BigUint::one(), |common, share| lcm(&common, &share.divisor.into()));
        sorted.scaled_shares =
            sorted.shares.iter().map(|share| &common / share.divisor * share.weight).collect();
        sorted.whole_share = unfolding.whole_share(observer.len()) * common;
        Ok(sorted)
    }

    fn empty(unfolding: &'a Unfolding<'a>, meter: &'a Meter<'a>) -> Result<Self, Error> {
        let mut renamed_secrets = Factorials::default();
        let all_secrets = match &unfolding.secrets {
            Secrets::Listed(priors) => priors.values().sum(),
            Secrets::Renamed(secret) => {
                let messages = unfolding.setting.parameters().messages;
                renamed_secrets.times_factorial(messages, 1);
                Roles::of(secret)
                    .sizes(messages)
                    .into_iter()
                    .for_each(|(_, size)| renamed_secrets.times_factorial(size, -1));
                renamed_secrets.value(meter)?
            }
        };
        let (classes, shares) = (IndexMap::default(), IndexSet::default());
        Ok(Self {
            unfolding,
            meter,
            classes,
            all_secrets,
            renamed_secrets,
            shares,
            scaled_shares: Vec::new(),
            whole_share: BigUint::ZERO,
            bytes: count(0),
        })
    }

    pub(super) fn stabiliser(&self, secret: Option<&SecretValue>) -> Stabiliser<'a> {
        stabiliser(self.unfolding, secret, self.meter)
    }

    fn insert_all(&mut self, batch: Vec<Sighting>, progress: &Progress) -> Result<(), Error> {
        let labelled = batch.par_iter().map(|sighting| {
            let forms = forms(self.unfolding, sighting, self.meter)?;
            progress.advance().map(|()| forms)
        });
        let labelled = labelled.collect::<Result<Vec<_>, Error>>()?;
        for (sighting, (canonical, marks)) in batch.into_iter().zip(labelled) {
            let added = self.insert(sighting, canonical, marks)?;
            self.bytes += count(added);
        }
        self.meter.hold(self.unfolding.bytes + self.bytes)
    }

    fn insert(
        &mut self,
        sighting: Sighting,
        Canonical { form, orbit, ranks }: Canonical,
        marks: Vec<CountedMark>,
    ) -> Result<usize, Error> {
        let portion = (sighting.row, self.shares.insert_full(sighting.share).0);
        let (bytes_if_new, mut bytes) = (BYTES_PER_MARKING + 2 * form.bytes(), 0);
        let empty = Class {
            orbit,
            ranks,
            markings: Vec::new(),
            index: FxHashMap::default(),
            portions: Vec::new(),
        };
        let class = self.classes.entry(form).or_insert(empty);
        if self.unfolding.privacy == Secrecy::Individual {
            class.portions.push(portion);
        }
        for ((mark, marked_orbit), secret) in marks.into_iter().zip(sighting.secrets) {
            if let Some(&at) = class.index.get(&mark) {
                class.markings[at].portions.push(portion);
                bytes += 2 * size_of::<Portion>();
                continue;
            }
            let secrets = match &self.unfolding.secrets {
                Secrets::Listed(priors) => priors[secret].clone(),
                // The marking's members, counted by secret and counted by view, give the secrets per view.
                Secrets::Renamed(_) => {
                    let mut secrets = self.renamed_secrets.clone();
                    secrets.times(&marked_orbit.unwrap_or_default(), 1);
                    secrets.times(&class.orbit, -1);
                    secrets.value(self.meter)?
                }
            };
            class.index.insert(mark, class.markings.len());
            class.markings.push(Marking {
                view: sighting.view.clone(),
                secret: secret.clone(),
                secrets,
                portions: vec![portion],
            });
            bytes += bytes_if_new + 2 * secret.bytes();
        }
        Ok(bytes)
    }

    /// The classes, in the order of the rows.
    pub fn iter(&self) -> impl Iterator<Item = &Class> {
        self.classes.values()
    }

    /// The class of `view`, unless it never occurs.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn class_of(&self, view: &[Query]) -> Result<Option<&Class>, Error> {
        Ok(self.classes.get(&self.stabiliser(None).canonical(view)?.form))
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
        secret: &SecretValue,
    ) -> Result<Option<usize>, Error> {
        let (mark, _) = mark(self.unfolding, view, secret, self.meter)?;
        Ok(class.index.get(&mark).copied())
    }

    /// The number of views in `class`. Under `bases`, a message of rank r has r independent vectors.
    pub(crate) fn size_of(&self, class: &Class) -> Result<BigUint, Error> {
        let setting = self.unfolding.setting;
        let (order, stripes) =
            (BigUint::from(setting.parameters().field.order()), setting.stripes());
        let words = count(class.ranks.iter().map(|&rank| u64::from(rank)).sum::<u64>())
            * count(stripes)
            * count(order.bits())
            / count(64);
        self.meter.spend(words.pow(2))?;
        let choices = class
            .ranks
            .iter()
            .flat_map(|&rank| 0..rank)
            .map(|chosen| order.pow(stripes) - order.pow(chosen));
        Ok(class.orbit.value(self.meter)? * choices.product::<BigUint>())
    }

    /// Each row that has views in `marking`, with the share of it that they are. A row may repeat.
    pub fn shares(&self, marking: &Marking) -> impl Iterator<Item = (usize, &BigUint)> {
        marking.portions.iter().map(|&(row, share)| (row, &self.scaled_shares[share]))
    }

    /// The rows' `weights`, times their shares.
    pub(super) fn mass(&self, portions: &[Portion], weights: &[BigUint]) -> BigUint {
        let of_portion = |&(row, share): &Portion| &weights[row] * &self.scaled_shares[share];
        portions.iter().map(of_portion).sum()
    }

    /// The shares of all sightings, weighted by their rows' probabilities, add up to this.
    pub(super) fn whole_share(&self) -> &BigUint {
        &self.whole_share
    }

    /// P(view | secret) in `marking` is this times the rows' probabilities, times their [`Self::shares`].
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn likelihood_per_share(
        &self,
        class: &Class,
        marking: &Marking,
    ) -> Result<Rational, Error> {
        let members = self.size_of(class)? * &marking.secrets;
        Ok(product(&self.unfolding.certainty, &fraction(1u32, members * &self.whole_share)))
    }
}

/// Each secret that is listed marks some class.
fn least_bytes(unfolding: &Unfolding) -> Count {
    let markings = match &unfolding.secrets {
        Secrets::Listed(priors) => priors.len(),
        Secrets::Renamed(_) => 1,
    };
    count(markings) * count(BYTES_PER_MARKING)
}

fn stabiliser<'a>(
    unfolding: &'a Unfolding<'a>,
    secret: Option<&SecretValue>,
    meter: &'a Meter<'a>,
) -> Stabiliser<'a> {
    Stabiliser { unfolding, roles: secret.map(Roles::of).unwrap_or_default(), meter }
}

fn mark(
    unfolding: &Unfolding,
    view: &[Query],
    secret: &SecretValue,
    meter: &Meter,
) -> Result<CountedMark, Error> {
    if let Secrets::Listed(_) = unfolding.secrets {
        return Ok((Mark::Secret(secret.clone()), None));
    }
    let Canonical { form, orbit, .. } =
        stabiliser(unfolding, Some(secret), meter).canonical(view)?;
    Ok((Mark::Form(form), Some(orbit)))
}

/// The form of a view's class, and its mark under each of its secrets.
fn forms(
    unfolding: &Unfolding,
    Sighting { view, secrets, .. }: &Sighting,
    meter: &Meter,
) -> Result<(Canonical, Vec<CountedMark>), Error> {
    let marks = secrets.iter().map(|secret| mark(unfolding, view, secret, meter)).try_collect()?;
    Ok((stabiliser(unfolding, None, meter).canonical(view)?, marks))
}

/// Does the work of sorting one row's views, and keeps nothing.
pub(super) fn try_row(
    unfolding: &Unfolding,
    observer: &[u32],
    row: usize,
    meter: &Meter,
) -> Result<(), Error> {
    let label = |sighting| forms(unfolding, &sighting, meter).map(drop);
    unfolding.for_each_sighting(observer, row..row + 1, label)
}
