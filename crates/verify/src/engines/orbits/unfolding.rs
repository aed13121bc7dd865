//! Writes out the randomness that an engine cannot leave to symmetry: the draws of random names, and
//! some or all of the shuffles. What comes out is a stream of views with constant coefficients.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_internal::{Count, count, fraction, placements};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::symmetry::{
    StripeGroup, bytes_to_store, bytes_to_store_case, fewest_images, orbit, steps_to_rename,
};
use pircheck_scheme::{
    Demand, Error, Pair, Phrase, Query, Question, Rational, Row, Secrecy, Setting, ShuffleSet,
    StripeShuffle, Sum, SumOrder, case_weights, renamed_rows, require,
};

use crate::engines::letters::is_word;
use crate::rows::draws::Draws;
use crate::secrets::roles::Roles;
use crate::{Observers, SecretValue};

const STEPS_PER_VIEW: u32 = 1500;
const STEPS_PER_TERM_OF_A_WORD: u32 = 40;
const STEPS_PER_TERM_OF_A_GRAPH: u32 = 500;
const STEPS_PER_LISTED_TERM: u32 = 400;
/// As itself, as its secret, and among the priors.
const COPIES_OF_A_CASE: u32 = 3;

/// How much of the shuffles is written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// All of them, as the exhaustive engine has it.
    Everything,
    /// Only a `messages` shuffle that the orbit engine's argument does not cover.
    Orbits,
}

/// The secrets, and how likely each is.
pub enum Secrets {
    /// Every renaming of this one, and all equally likely.
    Renamed(SecretValue),
    /// Each with its weight.
    Listed(IndexMap<SecretValue, BigUint>),
}

/// A view's probability is that of its row, times `weight / divisor`, over the whole weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Share {
    pub weight: u64,
    pub divisor: u128,
}

/// One way in which an observer comes to see a view.
pub struct Sighting<'a> {
    pub row: usize,
    pub share: Share,
    pub view: Vec<Query>,
    pub secrets: &'a [SecretValue],
}

struct UnfoldedRow<'a> {
    origin: usize,
    share: Share,
    queries: Cow<'a, [Query]>,
    secrets: Arc<[SecretValue]>,
}

/// Some rows and a question, ready to be sorted into [classes](crate::classes).
pub struct Unfolding<'a> {
    pub(crate) setting: &'a Setting,
    pub(crate) privacy: Secrecy,
    pub(crate) depth: Depth,
    /// The shuffles that are left to the canonical forms.
    pub(crate) symmetric: ShuffleSet,
    /// Whether a view's sums are a set, or stand in fixed places.
    pub(crate) order: SumOrder,
    pub(crate) secrets: Secrets,
    /// The weight of secrets that has probability 1. Under individual privacy they overlap.
    pub(crate) certainty: Rational,
    /// What the renamings that were written out take.
    pub(crate) bytes: Count,
    observers: Observers,
    listed_stripes: StripeGroup,
    rows: Vec<UnfoldedRow<'a>>,
    whole_weight: u64,
    has_graphs: OnceLock<bool>,
}

/// Checks that `question` can be asked of these rows.
pub fn validate(setting: &Setting, rows: &[Row], question: &Question) -> Result<(), Error> {
    question.validate(setting.parameters())?;
    let is_of_functions = |row: &Row| {
        !row.pair.is_plain()
            && matches!(row.pair.wanted().span(setting.parameters().field), Demand::Functions(_))
    };
    if question.privacy() == Secrecy::Individual && rows.iter().any(is_of_functions) {
        let rule = " asks whether each message is demanded, so every demand must be of messages, and not of sums";
        return Err(Error::BadOption(
            Phrase::default().option_set_to("privacy", Secrecy::Individual).then(rule),
        ));
    }
    Ok(())
}

/// Whether renaming acts on the views as they are sent, and on the secrets through roles. It reorders
/// a list by what its sums named, which a drawn view no longer shows, unless all name the same.
fn renaming_is_a_symmetry(rows: &[Row], order: SumOrder) -> bool {
    let names_alike = |query: &Query| {
        query.sums().len() <= 1 || query.sums().iter().map(Sum::messages).all_equal()
    };
    matches!(rows[0].pair.wanted(), Demand::Messages(_))
        && (order != SumOrder::List || rows.iter().flat_map(|row| &row.queries).all(names_alike))
}

impl<'a> Unfolding<'a> {
    /// For the orbit engine's classes. The rows' probabilities are not read.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if the question does not suit the rows, and whatever stops the meter.
    pub fn for_orbits(
        setting: &'a Setting,
        shuffles: ShuffleSet,
        rows: &'a [Row],
        question: &Question,
        meter: &Meter,
    ) -> Result<Self, Error> {
        Self::new(setting, shuffles, rows, question, Depth::Orbits, meter)
    }

    pub(crate) fn new(
        setting: &'a Setting,
        shuffles: ShuffleSet,
        rows: &'a [Row],
        question: &Question,
        depth: Depth,
        meter: &Meter,
    ) -> Result<Self, Error> {
        validate(setting, rows, question)?;
        require(!rows.is_empty(), || "there are no rows".into())?;
        let (parameters, order) = (setting.parameters(), setting.sum_order(shuffles));
        let is_exhaustive = depth == Depth::Everything;
        require(
            !is_exhaustive
                || parameters.field.is_prime()
                || shuffles.stripes() != StripeShuffle::Bases,
            || {
                format!(
                    "the matrices over GF({}) cannot be listed, as its elements have no spelling here; use a prime q, or the orbit engine",
                    parameters.field.order()
                )
            },
        )?;
        let keeps_messages =
            shuffles.messages() && !is_exhaustive && renaming_is_a_symmetry(rows, order);
        let none = ShuffleSet::default();
        let mut unfolding = Self {
            setting,
            privacy: question.privacy(),
            depth,
            symmetric: if is_exhaustive {
                none
            } else {
                none.with_stripes(shuffles.stripes()).with_messages(keeps_messages)
            },
            order: if order == SumOrder::Set { order } else { SumOrder::Fixed },
            secrets: Secrets::Listed(IndexMap::new()),
            certainty: Rational::default(),
            bytes: count(0),
            observers: Observers::new(question, parameters.servers, shuffles.servers()),
            listed_stripes: StripeGroup::new(setting, if is_exhaustive { shuffles } else { none }),
            rows: Vec::new(),
            whole_weight: 1,
            has_graphs: OnceLock::new(),
        };
        match shuffles.messages() && !keeps_messages {
            true => unfolding.take_renamed(rows, shuffles, meter),
            false => unfolding.take_as_given(rows),
        }?;
        Ok(unfolding)
    }

    fn secrets_of(&self, pair: &Pair) -> Arc<[SecretValue]> {
        SecretValue::all_of(pair, self.privacy, self.setting.parameters().field).into()
    }

    fn take_as_given(&mut self, rows: &'a [Row]) -> Result<(), Error> {
        let weights = case_weights(rows.iter().map(|row| &row.pair).dedup(), self.setting)?;
        let cases: IndexMap<_, _> = weights
            .into_iter()
            .map(|(pair, weight)| (pair, (weight, self.secrets_of(pair))))
            .collect();
        for (origin, row) in rows.iter().enumerate() {
            let (weight, secrets) = cases[&row.pair].clone();
            self.rows.push(UnfoldedRow {
                origin,
                share: Share { weight, divisor: 1 },
                queries: Cow::Borrowed(&row.queries),
                secrets,
            });
        }
        self.whole_weight = cases.values().map(|(weight, _)| weight).sum();
        if self.symmetric.messages() {
            let secrets = &self.rows[0].secrets;
            self.certainty = fraction(
                Roles::of(&secrets[0]).secret_count(self.setting.parameters().messages),
                secrets.len(),
            );
            self.secrets = Secrets::Renamed(secrets[0].clone());
        } else {
            self.list_secrets(cases.into_values());
        }
        Ok(())
    }

    /// A row's images are equally likely, and so are the cases among them.
    fn take_renamed(
        &mut self,
        rows: &[Row],
        shuffles: ShuffleSet,
        meter: &Meter,
    ) -> Result<(), Error> {
        let (mut cases, messages) = (IndexMap::new(), self.setting.parameters().messages);
        let case_bytes = count(COPIES_OF_A_CASE) * bytes_to_store_case(&rows[0].pair);
        let fewest_cases = fewest_images(&rows[0].pair, &[], messages);
        for (origin, row) in rows.iter().enumerate() {
            // Messages with names of their own can all be told apart.
            let symbols = row
                .queries
                .iter()
                .flat_map(Query::sums)
                .flat_map(Sum::products)
                .filter(|product| !product.names.is_empty());
            let distinct = symbols
                .filter_map(|product| product.symbol.message().zip(product.names.first()))
                .unique_by(|named| named.1)
                .unique_by(|named| named.0);
            let least = placements(messages, distinct.map(|_| 1));
            let least = least.max(fewest_images(&row.pair, &row.queries, messages));
            let row_bytes = count(2) * bytes_to_store(&row.queries);
            let memory = self.bytes + least * row_bytes + fewest_cases * case_bytes;
            Cost { work: least * steps_to_rename(&row.queries), memory }
                .within(meter.budget(), "listing the renamings")?;

            let images = renamed_rows(row, self.setting, shuffles, meter)?;
            let share = Share { weight: 1, divisor: images.len() as u128 };
            self.bytes += count(images.len()) * row_bytes;
            for (pair, queries) in images {
                meter.hold(self.bytes + count(cases.len()) * case_bytes)?;
                let secrets =
                    cases.entry(pair).or_insert_with_key(|pair| self.secrets_of(pair)).clone();
                self.rows.push(UnfoldedRow { origin, share, queries: queries.into(), secrets });
            }
        }
        self.bytes += count(cases.len()) * case_bytes;
        self.list_secrets(cases.into_values().map(|secrets| (1, secrets)));
        Ok(())
    }

    fn list_secrets(&mut self, cases: impl Iterator<Item = (u64, Arc<[SecretValue]>)>) {
        let (mut priors, mut whole) = (IndexMap::<_, BigUint>::new(), BigUint::ZERO);
        for (weight, secrets) in cases {
            whole += weight;
            secrets.iter().for_each(|secret| *priors.entry(secret.clone()).or_default() += weight);
        }
        priors.sort_unstable_keys();
        self.certainty = fraction(whole, 1u32);
        self.secrets = Secrets::Listed(priors);
    }

    /// The observers that the question names.
    pub fn observers(&self) -> &Observers {
        &self.observers
    }

    /// The shares of all sightings by an observer of this size, weighted by their rows'
    /// probabilities, add up to this.
    pub(crate) fn whole_share(&self, size: usize) -> BigUint {
        BigUint::from(self.observers.views_per_row(size as u32).0) * self.whole_weight
    }

    /// The number of rows, once any renamings are written out.
    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Gives `each` every sighting by `observer` in these `rows`.
    pub(crate) fn for_each_sighting<'s>(
        &'s self,
        observer: &[u32],
        rows: Range<usize>,
        mut each: impl FnMut(Sighting<'s>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for UnfoldedRow { origin, share, queries, secrets } in &self.rows[rows] {
            let mut give = |view, among: Count| {
                let share = Share { divisor: (count(share.divisor) * among).0, ..*share };
                each(Sighting { row: *origin, share, view, secrets })
            };
            for view in self.observers.views(queries, observer) {
                if self.listed_stripes.is_trivial() && view.iter().all(Query::is_plain) {
                    give(view, count(1))?;
                    continue;
                }
                let draws = Draws::in_queries(&view, self.setting);
                for draw in draws.all() {
                    let images = orbit(draws.queries(&view, &draw), |view| {
                        self.listed_stripes.neighbours(view)
                    })
                    .collect_vec();
                    let among = draws.count() * count(images.len());
                    images.into_iter().try_for_each(|image| give(image, among))?;
                }
            }
        }
        Ok(())
    }

    /// Whether some view's canonical form is that of a graph.
    pub(crate) fn has_graphs(&self) -> bool {
        let are_words =
            || self.order != SumOrder::Set || self.rows.iter().all(|row| is_word(&row.queries));
        *self.has_graphs.get_or_init(|| {
            self.depth == Depth::Orbits
                && (self.symmetric.stripes() == StripeShuffle::Positions || !are_words())
        })
    }

    /// The sightings by observers of these sizes and numbers, and their cost. Labelling a graph may
    /// take far longer than this, so a run is metered too.
    pub(crate) fn estimate(&self, observers: impl Iterator<Item = (u32, Count)>) -> (Count, Cost) {
        let of_rows = |(size, number)| {
            self.rows.iter().map(move |row| self.estimate_row(&row.queries, size, number))
        };
        total(observers.flat_map(of_rows))
    }

    /// The same for one observer. It reads only the queries that the observer may get.
    pub(crate) fn estimate_for(&self, observer: &[u32]) -> (Count, Cost) {
        let size = observer.len() as u32;
        if self.observers.views_per_row(size) > count(1) {
            return self.estimate([(size, count(1))].into_iter());
        }
        let views = self.rows.iter().flat_map(|row| self.observers.views(&row.queries, observer));
        total(views.map(|view| self.estimate_row(&view, size, count(1))))
    }

    /// The sightings and steps of `number` observers that each get `size` of these `queries`.
    fn estimate_row(&self, queries: &[Query], size: u32, number: Count) -> (Count, Count) {
        let steps_per_term = match self.depth {
            Depth::Everything => STEPS_PER_LISTED_TERM,
            Depth::Orbits if self.has_graphs() => STEPS_PER_TERM_OF_A_GRAPH,
            Depth::Orbits => STEPS_PER_TERM_OF_A_WORD,
        };
        let views =
            number * self.observers.views_per_row(size) * self.images_per_view(queries, size);
        let terms = count(
            queries.iter().map(Query::size).sum::<usize>().div_ceil(queries.len().max(1)) + 1,
        ) * count(size);
        (views, views * (count(STEPS_PER_VIEW) + terms * count(steps_per_term)))
    }

    /// A view has no more images than its row, nor than its queries have one by one.
    fn images_per_view(&self, queries: &[Query], size: u32) -> Count {
        if self.listed_stripes.is_trivial() && queries.iter().all(Query::is_plain) {
            return count(1);
        }
        let images = |queries: &[Query]| {
            Draws::in_queries(queries, self.setting).count()
                * self.listed_stripes.orbit_bound(queries)
        };
        let one_by_one: Count =
            queries.chunks(1).map(images).sorted_unstable().rev().take(size as usize).product();
        one_by_one.min(images(queries))
    }
}

fn total(parts: impl Iterator<Item = (Count, Count)>) -> (Count, Cost) {
    let (sightings, work) = parts.fold((count(0), count(0)), |a, b| (a.0 + b.0, a.1 + b.1));
    (sightings, Cost { work, memory: count(0) })
}
