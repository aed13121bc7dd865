//! Sorts the views of one observer, in one family of cases, into classes and markings.

use getset::Getters;
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::One;
use pircheck_internal::{Count, count, lcm};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Error, Query, Sum};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::canonical::{Canonical, Form, Stabiliser};
use super::costs::{BYTES_PER_MARKING, BYTES_PER_OBSERVER};
use super::factorials::Factorials;
use super::unfolding::{Share, Unfolding, Viewpoint, WeightedView};
use crate::limits::progress::Progress;
use crate::secrets::prior::Secrets;
use crate::secrets::roles::Roles;
use crate::secrets::value::SecretValue;

/// Views are put in canonical form this many at a time, in parallel.
const BATCH: usize = 256;
const SORTING: &str = "sorting the queries into classes";

/// A row, and the number of the share of it that falls somewhere.
type Portion = (usize, usize);

/// The classes in which some row has a view.
#[derive(Getters)]
pub struct Classes<'a> {
    /// The observer, and the family.
    #[getset(get = "pub")]
    pub(super) viewpoint: Viewpoint,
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
    /// The shares of all views, weighted by their rows' probabilities, add up to this.
    pub(super) whole_share: BigUint,
    bytes: Count,
}

/// An orbit of views.
pub struct Class {
    pub(super) orbit: Factorials,
    pub(super) ranks: Vec<(u32, u32)>,
    markings: Vec<Marking>,
    index: FxHashMap<Mark, usize>,
    /// Under individual privacy, where a view has several marks, each view once.
    pub(super) portions: Vec<Portion>,
}

/// An orbit of (view, secret) in which some row has a view.
#[derive(Getters)]
pub struct Marking {
    pub(super) view: Vec<Query>,
    pub(super) secret: SecretValue,
    /// The weight of the secrets that mark any one view of the class in this way.
    #[getset(get = "pub")]
    secrets: BigUint,
    pub(super) portions: Vec<Portion>,
}

#[derive(PartialEq, Eq, Hash)]
enum Mark {
    Form(Form),
    /// Where the secrets are listed, none is carried to another.
    Secret(SecretValue),
}

/// A mark, and the number of its views under its secret. Listed secrets need no such number.
type CountedMark = (Mark, Factorials);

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

impl<'a> Classes<'a> {
    /// Sorts the views that there are from `viewpoint`.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn of(
        unfolding: &'a Unfolding<'a>,
        viewpoint: Viewpoint,
        meter: &'a Meter<'a>,
    ) -> Result<Self, Error> {
        let (views, cost) = unfolding.estimator().for_one(viewpoint.servers());
        cost.within(meter.budget(), SORTING)?;
        Self::reporting(unfolding, viewpoint, meter, &Progress::new(meter.budget(), views))
    }

    /// Those of each observer that the question names, in each family. They are all held at once.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn of_every_observer(
        unfolding: &'a Unfolding<'a>,
        meter: &'a Meter<'a>,
    ) -> Result<Vec<Self>, Error> {
        let (observers, own) = (unfolding.observers(), count(BYTES_PER_OBSERVER));
        let memory = unfolding.bytes + observers.count() * (own + least_bytes(unfolding));
        Cost { memory, ..unfolding.estimator().for_all().1 }.within(meter.budget(), SORTING)?;
        let mut bytes = unfolding.bytes;
        let sort = |viewpoint: Result<Viewpoint, Error>| {
            let classes = Self::of(unfolding, viewpoint?, meter)?;
            bytes += own + classes.bytes;
            meter.hold(bytes).map(|()| classes)
        };
        observers
            .iter()
            .map(|observer| unfolding.viewpoints(&observer, meter))
            .flatten_ok()
            .map(sort)
            .collect()
    }

    pub(super) fn reporting(
        unfolding: &'a Unfolding<'a>,
        viewpoint: Viewpoint,
        meter: &'a Meter<'a>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        Cost { work: count(0), memory: unfolding.bytes + least_bytes(unfolding) }
            .within(meter.budget(), SORTING)?;
        let (mut sorted, mut batch) =
            (Self::empty(unfolding, viewpoint.clone(), meter)?, Vec::new());
        unfolding.for_each_view(&viewpoint, 0..unfolding.row_count(), |seen| {
            batch.push(seen);
            if batch.len() == BATCH {
                sorted.insert_all(std::mem::take(&mut batch), progress)?;
            }
            Ok(())
        })?;
        sorted.insert_all(batch, progress)?;

        let divisors = sorted.shares.iter().map(|share| BigUint::from(share.divisor));
        let common = divisors.fold(BigUint::one(), |common, divisor| lcm(&common, &divisor));
        sorted.scaled_shares =
            sorted.shares.iter().map(|share| &common / share.divisor * share.weight).collect();
        sorted.whole_share = unfolding.whole_share(&viewpoint) * common;
        Ok(sorted)
    }

    fn empty(
        unfolding: &'a Unfolding<'a>,
        viewpoint: Viewpoint,
        meter: &'a Meter<'a>,
    ) -> Result<Self, Error> {
        let mut renamed_secrets = Factorials::default();
        let all_secrets = match &viewpoint.prior.secrets {
            Secrets::Listed(weights) => weights.values().sum(),
            Secrets::Renamed(secret) => {
                let messages = unfolding.setting.parameters().messages;
                renamed_secrets.times_factorial(messages, 1);
                for (_, size) in Roles::of(secret).sizes(messages) {
                    renamed_secrets.times_factorial(size, -1);
                }
                renamed_secrets.value(meter)?
            }
        };
        Ok(Self {
            viewpoint,
            unfolding,
            meter,
            classes: IndexMap::default(),
            all_secrets,
            renamed_secrets,
            shares: IndexSet::default(),
            scaled_shares: Vec::new(),
            whole_share: BigUint::ZERO,
            bytes: count(0),
        })
    }

    fn insert_all(&mut self, batch: Vec<WeightedView>, progress: &Progress) -> Result<(), Error> {
        let labelled = batch.par_iter().map(|seen| {
            let forms = forms(self.unfolding, seen, self.meter)?;
            progress.advance().map(|()| forms)
        });
        let labelled = labelled.collect::<Result<Vec<_>, Error>>()?;
        for (seen, (canonical, marks)) in batch.into_iter().zip(labelled) {
            self.insert(seen, canonical, marks)?;
        }
        self.meter.hold(self.unfolding.bytes + self.bytes)
    }

    fn insert(
        &mut self,
        seen: WeightedView,
        Canonical { form, orbit, ranks }: Canonical,
        marks: Vec<CountedMark>,
    ) -> Result<(), Error> {
        let portion = (seen.row, self.shares.insert_full(seen.share).0);
        let bytes_if_new = BYTES_PER_MARKING + 2 * form.bytes();
        let (markings, index, portions) = Default::default();
        let empty = Class { orbit, ranks, markings, index, portions };
        let class = self.classes.entry(form).or_insert(empty);
        if self.viewpoint.prior.is_individual {
            class.portions.push(portion);
        }
        for ((mark, marked_orbit), secret) in marks.into_iter().zip(seen.secrets) {
            if let Some(&at) = class.index.get(&mark) {
                class.markings[at].portions.push(portion);
                self.bytes += count(2 * size_of::<Portion>());
                continue;
            }
            let secrets = match &self.viewpoint.prior.secrets {
                Secrets::Listed(weights) => weights[secret].clone(),
                // The marking's members, counted by secret and counted by view, give the secrets per view.
                Secrets::Renamed(_) => {
                    let mut secrets = self.renamed_secrets.clone();
                    secrets.times(&marked_orbit, 1);
                    secrets.times(&class.orbit, -1);
                    secrets.value(self.meter)?
                }
            };
            class.index.insert(mark, class.markings.len());
            self.bytes += count(bytes_if_new + 2 * secret.bytes());
            let (view, secret) = (seen.view.clone(), secret.clone());
            class.markings.push(Marking { view, secret, secrets, portions: vec![portion] });
        }
        Ok(())
    }

    /// Whether `secret` is of this family, as far as what the server knows goes.
    pub fn are_about(&self, secret: &SecretValue) -> bool {
        secret.known() == self.viewpoint.family().known()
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
        // A form may have lost the names of the shared symbols, and no shuffle gives one that no row has.
        let products = view.iter().flat_map(Query::sums).flat_map(Sum::products);
        let mut shared = products.filter_map(|product| product.symbol.shared());
        if self.unfolding.symmetric.shared()
            && shared.any(|name| self.unfolding.shared.binary_search(&name).is_err())
        {
            return Ok(None);
        }
        let canonical = Stabiliser::new(self.unfolding, None, self.meter).canonical(view)?;
        Ok(self.classes.get(&canonical.form))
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
        let (mark, _) = mark(self.unfolding, view, secret.bare(), self.meter)?;
        Ok(class.index.get(&mark).copied())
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
}

/// Each secret that is listed marks some class.
fn least_bytes(unfolding: &Unfolding) -> Count {
    let markings = match &unfolding.prior.secrets {
        Secrets::Listed(weights) => weights.len(),
        Secrets::Renamed(_) => 1,
    };
    count(markings) * count(BYTES_PER_MARKING)
}

fn mark(
    unfolding: &Unfolding,
    view: &[Query],
    secret: &SecretValue,
    meter: &Meter,
) -> Result<CountedMark, Error> {
    if let Secrets::Listed(_) = unfolding.prior.secrets {
        return Ok((Mark::Secret(secret.clone()), Factorials::default()));
    }
    let Canonical { form, orbit, .. } =
        Stabiliser::new(unfolding, Some(secret), meter).canonical(view)?;
    Ok((Mark::Form(form), orbit))
}

/// The form of a view's class, and its mark under each of its secrets.
fn forms(
    unfolding: &Unfolding,
    WeightedView { view, secrets, .. }: &WeightedView,
    meter: &Meter,
) -> Result<(Canonical, Vec<CountedMark>), Error> {
    let marks = secrets.iter().map(|secret| mark(unfolding, view, secret, meter)).try_collect()?;
    Ok((Stabiliser::new(unfolding, None, meter).canonical(view)?, marks))
}

/// Does the work of sorting one row's views, and keeps nothing.
pub(super) fn try_row(
    unfolding: &Unfolding,
    observer: &[u32],
    row: usize,
    meter: &Meter,
) -> Result<(), Error> {
    let label = |seen| forms(unfolding, &seen, meter).map(drop);
    unfolding.for_each_view(&unfolding.in_all_cases(observer), row..row + 1, label)
}
