//! Writes out the randomness that an engine cannot leave to symmetry: the draws of random names, and
//! some or all of the shuffles. What comes out is a stream of views with constant coefficients.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use getset::Getters;
use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_internal::{Count, count};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::symmetry::{
    SymbolShuffles, bytes_to_store, bytes_to_store_case, fewest_images, steps_to_rename,
};
use pircheck_scheme::{
    CaseFamily, Error, Pair, Query, Question, RandomName, Row, Setting, ShuffleSet, StripeBlocks,
    StripeShuffle, SumOrder, case_weights, renamed_rows, require, shared_symbols,
};

use super::costs::{self, Estimator};
use super::gate::{Depth, listed_and_symmetric, renaming_acts_on_views};
use crate::engines::spelling::is_word;
use crate::rows::draws::Draws;
use crate::secrets::observers::Observers;
use crate::secrets::prior::{Prior, representative};
use crate::secrets::suitability::validate_question;
use crate::secrets::value::SecretValue;

/// A view's probability is that of its row, times `weight / divisor`, over the whole weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Share {
    pub weight: u64,
    pub divisor: u128,
}

/// One way in which an observer comes to see a view.
pub struct WeightedView<'a> {
    pub row: usize,
    pub share: Share,
    pub view: Vec<Query>,
    pub secrets: &'a [SecretValue],
}

/// An observer, and one family of its cases.
#[derive(Clone, Getters)]
pub struct Viewpoint {
    /// The observer.
    #[getset(get = "pub")]
    servers: Vec<u32>,
    /// The cases that it must not tell apart.
    #[getset(get = "pub")]
    family: CaseFamily,
    /// Given the family.
    pub(crate) prior: Arc<Prior>,
    /// That of the family's cases.
    weight: u64,
}

struct UnfoldedRow<'a> {
    origin: usize,
    case: Pair,
    share: Share,
    queries: Cow<'a, [Query]>,
    secrets: Arc<[SecretValue]>,
}

/// Some rows and a question, ready to be sorted into classes.
#[derive(Getters)]
pub struct Unfolding<'a> {
    pub(crate) setting: &'a Setting,
    question: &'a Question,
    pub(crate) depth: Depth,
    /// The shuffles that are left to the canonical forms.
    pub(crate) symmetric: ShuffleSet,
    /// Whether a view's sums are a set, or stand in fixed places.
    pub(crate) order: SumOrder,
    pub(crate) blocks: StripeBlocks,
    /// The shared symbols that are left to the canonical forms.
    pub(crate) shared: Vec<RandomName>,
    /// That of all cases.
    pub(crate) prior: Arc<Prior>,
    /// Each case with its weight, if some observer has other families than one of them all.
    cases: Option<Vec<(Pair, u64)>>,
    /// What the renamings that were written out take.
    pub(crate) bytes: Count,
    /// The observers that the question names.
    #[getset(get = "pub")]
    observers: Observers,
    listed: SymbolShuffles,
    rows: Vec<UnfoldedRow<'a>>,
    whole_weight: u64,
    has_graphs: OnceLock<bool>,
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
        question: &'a Question,
        meter: &Meter,
    ) -> Result<Self, Error> {
        Self::new(setting, shuffles, rows, question, Depth::Orbits, meter)
    }

    pub(crate) fn new(
        setting: &'a Setting,
        shuffles: ShuffleSet,
        rows: &'a [Row],
        question: &'a Question,
        depth: Depth,
        meter: &Meter,
    ) -> Result<Self, Error> {
        validate_question(setting, shuffles, rows, question)?;
        require(!rows.is_empty(), || "there are no rows".into())?;
        let (privacy, order) = (question.privacy(), setting.sum_order(shuffles));
        let keeps_messages = depth == Depth::Orbits
            && representative(&rows[0].pair, setting, shuffles, privacy).is_some()
            && renaming_acts_on_views(rows, order);
        let [listed, symmetric] = listed_and_symmetric(setting, shuffles, question, depth);
        let mut unfolding = Self {
            setting,
            question,
            depth,
            symmetric: symmetric.with_messages(keeps_messages),
            order: if order == SumOrder::Set { order } else { SumOrder::Fixed },
            blocks: StripeBlocks::of(setting),
            shared: if symmetric.shared() { shared_symbols(rows) } else { Vec::new() },
            prior: Prior::listed([], setting, privacy).into(),
            cases: None,
            bytes: count(0),
            observers: Observers::new(question, setting.parameters().servers, shuffles.servers()),
            listed: SymbolShuffles::new(setting, listed, rows, order),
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
        SecretValue::all_of(pair, self.question.privacy(), self.setting.parameters().field).into()
    }

    fn take_as_given(&mut self, rows: &'a [Row]) -> Result<(), Error> {
        let weights = case_weights(rows.iter().map(|row| &row.pair).dedup(), self.setting)?;
        let secrets: IndexMap<_, _> =
            weights.keys().map(|&pair| (pair, self.secrets_of(pair))).collect();
        for (origin, Row { pair, queries, .. }) in rows.iter().enumerate() {
            let share = Share { weight: weights[pair], divisor: 1 };
            let secrets = secrets[pair].clone();
            self.rows.push(UnfoldedRow {
                origin,
                case: pair.clone(),
                share,
                queries: queries.into(),
                secrets,
            });
        }
        match self.symmetric.messages() {
            true => {
                self.prior =
                    Prior::uniform(&rows[0].pair, self.setting, self.question.privacy()).into()
            }
            false => self.take_cases(weights.iter().map(|(&case, &weight)| (case, weight))),
        }
        Ok(())
    }

    fn take_cases<'c>(&mut self, cases: impl Iterator<Item = (&'c Pair, u64)> + Clone) {
        self.whole_weight = cases.clone().map(|(_, weight)| weight).sum();
        self.prior = Prior::listed(cases.clone(), self.setting, self.question.privacy()).into();
        let has_families =
            CaseFamily::are_several(self.question, cases.clone().map(|(case, _)| case));
        self.cases =
            has_families.then(|| cases.map(|(case, weight)| (case.clone(), weight)).collect());
    }

    /// A row's images are equally likely, and so are the cases among them.
    fn take_renamed(
        &mut self,
        rows: &[Row],
        shuffles: ShuffleSet,
        meter: &Meter,
    ) -> Result<(), Error> {
        let (mut cases, messages) = (IndexMap::new(), self.setting.parameters().messages);
        let case_bytes = count(costs::COPIES_OF_A_CASE) * bytes_to_store_case(&rows[0].pair);
        let fewest_cases = fewest_images(&rows[0].pair, &[], messages);
        for (origin, row) in rows.iter().enumerate() {
            let least = costs::fewest_renamings(row, messages);
            let row_bytes = count(2) * bytes_to_store(&row.queries);
            let memory = self.bytes + least * row_bytes + fewest_cases * case_bytes;
            Cost { work: least * steps_to_rename(&row.queries), memory }
                .within(meter.budget(), "listing the renamings")?;

            let images = renamed_rows(row, self.setting, shuffles, meter)?;
            let share = Share { weight: 1, divisor: images.len() as u128 };
            self.bytes += count(images.len()) * row_bytes;
            for (pair, queries) in images {
                meter.hold(self.bytes + count(cases.len()) * case_bytes)?;
                let entry = cases.entry(pair);
                let case = entry.key().clone();
                let secrets = entry.or_insert_with_key(|pair| self.secrets_of(pair)).clone();
                self.rows.push(UnfoldedRow {
                    origin,
                    case,
                    share,
                    queries: queries.into(),
                    secrets,
                });
            }
        }
        self.bytes += count(cases.len()) * case_bytes;
        // So each case has the weight 1.
        self.rows.iter_mut().for_each(|row| row.share.weight = cases.len() as u64);
        self.take_cases(cases.keys().map(|pair| (pair, 1)));
        Ok(())
    }

    /// `observer`, with each of its families.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn viewpoints(&self, observer: &[u32], meter: &Meter) -> Result<Vec<Viewpoint>, Error> {
        let Some(cases) = &self.cases else { return Ok(vec![self.in_all_cases(observer)]) };
        let families = CaseFamily::all_of(
            observer,
            self.setting,
            self.question,
            cases.iter().map(|(case, _)| case),
        );
        meter.spend(
            count(families.len() + 1)
                * count(self.rows.len())
                * count(costs::STEPS_TO_PLACE_A_CASE),
        )?;
        let viewpoint = |family: CaseFamily| {
            let own = cases
                .iter()
                .filter(|(case, _)| family.has(case))
                .map(|(case, weight)| (case, *weight));
            let (prior, weight) = (
                Prior::listed(own.clone(), self.setting, self.question.privacy()).into(),
                own.map(|(_, weight)| weight).sum(),
            );
            Viewpoint { servers: observer.to_vec(), family, prior, weight }
        };
        Ok(families.into_iter().map(viewpoint).collect())
    }

    /// `observer`, with one family of all cases.
    pub(crate) fn in_all_cases(&self, observer: &[u32]) -> Viewpoint {
        Viewpoint {
            servers: observer.to_vec(),
            family: CaseFamily::default(),
            prior: self.prior.clone(),
            weight: self.whole_weight,
        }
    }

    /// The shares of all its views, weighted by their rows' probabilities, add up to this.
    pub(crate) fn whole_share(&self, viewpoint: &Viewpoint) -> BigUint {
        BigUint::from(self.observers.views_per_row(viewpoint.servers.len() as u32).0)
            * viewpoint.weight
    }

    /// The number of rows, once any renamings are written out.
    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Gives `each` every view that there is from `viewpoint` in these `rows`.
    pub(crate) fn for_each_view<'s>(
        &'s self,
        viewpoint: &Viewpoint,
        rows: Range<usize>,
        mut each: impl FnMut(WeightedView<'s>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let rows = self.rows[rows].iter().filter(|row| viewpoint.family.has(&row.case));
        for UnfoldedRow { origin, case: _, share, queries, secrets } in rows {
            let mut give = |view, among: Count| {
                let share = Share { divisor: (count(share.divisor) * among).0, ..*share };
                each(WeightedView { row: *origin, share, view, secrets })
            };
            for view in self.observers.views(queries, &viewpoint.servers) {
                if self.listed.is_trivial() && view.iter().all(Query::is_plain) {
                    give(view.into_owned(), count(1))?;
                    continue;
                }
                let draws = Draws::in_queries(&view, self.setting);
                for draw in draws.all() {
                    for (image, among) in self.listed.images(draws.queries(&view, &draw)) {
                        give(image, draws.count() * among)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether the canonical forms have a shuffle that treats all messages in one way.
    pub(crate) fn ties_messages(&self) -> bool {
        self.symmetric.stripes() == StripeShuffle::Positions || self.symmetric.signs()
    }

    /// Whether some view's canonical form is that of a graph.
    pub(crate) fn has_graphs(&self) -> bool {
        let are_words =
            || self.order != SumOrder::Set || self.rows.iter().all(|row| is_word(&row.queries));
        *self.has_graphs.get_or_init(|| {
            self.depth == Depth::Orbits
                && (self.ties_messages() || self.symmetric.shared() || !are_words())
        })
    }

    pub(crate) fn estimator(&self) -> Estimator<'_> {
        Estimator {
            setting: self.setting,
            observers: &self.observers,
            listed: &self.listed,
            rows: self.rows.iter().map(|row| &row.queries[..]).collect(),
            steps_per_term: match self.depth {
                Depth::Everything => costs::STEPS_PER_LISTED_TERM,
                Depth::Orbits if self.has_graphs() => costs::STEPS_PER_TERM_OF_A_GRAPH,
                Depth::Orbits => costs::STEPS_PER_TERM_OF_A_WORD,
            },
        }
    }
}
