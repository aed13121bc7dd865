//! A scheme: a setting, weighted rows, and shuffles.

use std::collections::BTreeMap;

use derive_setters::Setters;
use getset::Getters;
use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::Zero;
use pircheck_internal::{abbreviated, fraction, over_common_denominator};
use rayon::prelude::*;

use crate::model::cases::{check_cases, complete_demand_count, demands_of, group_by_pair};
use crate::model::spelling::{Spelling, Vectors};
use crate::parts::{SettingParts, ShuffleParts, StorageParts, StripePart};
use crate::{
    Demand, Error, Note, Pair, Parameters, Query, Question, Rational, Row, Setting, ShuffleSet,
    Sum, SumOrder, require,
};

/// Fewer rows than this are not worth another thread.
const ROWS_PER_TASK: usize = 4096;

/// How much the queries of some rows have in all.
#[derive(Clone, Copy, Debug, Default)]
struct Size {
    sums: usize,
    terms: usize,
}

/// One pass does it all, since a large table does not fit in any cache. The error is that of the first bad row.
fn arrange_and_validate(
    rows: &mut [Row],
    setting: &Setting,
    order: SumOrder,
) -> Result<Size, Error> {
    let of_some = |rows: &mut [Row]| {
        let mut size = Size::default();
        for row in rows {
            for query in &mut row.queries {
                if !query.is_arranged(order) {
                    *query = Query::arranged(query.sums().iter().cloned(), order);
                }
                size.sums += query.sums().len();
                size.terms += query.size();
            }
            row.validate(setting)?;
        }
        Ok(size)
    };
    if rows.len() <= ROWS_PER_TASK {
        return of_some(rows);
    }
    let parts: Vec<_> = rows.par_chunks_mut(ROWS_PER_TASK).map(of_some).collect();
    parts
        .into_iter()
        .fold_ok(Size::default(), |a, b| Size { sums: a.sums + b.sums, terms: a.terms + b.terms })
}

/// What a scheme keeps of the table that it was read from.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub notes: Vec<Note>,
    pub spelling: Option<Spelling>,
    pub is_respelled: bool,
    pub has_bare_lines: bool,
    pub counts_from_zero: bool,
    pub vectors: Vectors,
    pub generator: Option<char>,
}

/// A linear scheme. Every value is well formed: for each (W, S) the probabilities add up to 1.
///
/// ```
/// use pircheck_scheme::{Field, Parameters, Query, Rational, Row, Scheme, Setting, ShuffleSet, Sum, Term};
///
/// // One server, from which the user downloads both messages.
/// let field = Field::BINARY;
/// let size = Parameters { servers: 1, messages: 2, side_information: 0, subpackets: 1, field };
/// let both = Query::new([1, 2].map(|message| Sum::new([Term::new(message, 1)], field)));
/// let row = |pair| Row::new(pair, Rational::from_integer(1.into()), vec![both.clone()]);
/// let scheme = Scheme::in_setting(Setting::new(size), ShuffleSet::default(), size.pairs().map(row).collect())?;
/// assert_eq!(scheme.rows().len(), 2);
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug, Getters, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct Scheme {
    /// The sizes, the storage and the randomness.
    #[getset(get = "pub")]
    setting: Setting,
    shuffles: ShuffleSet,
    /// What its author asks of it.
    #[getset(get = "pub")]
    /// Sets the question that the scheme is meant to answer, and that a check asks by default.
    #[setters(generate, rename = "asking")]
    question: Question,
    rows: Vec<Row>,
    /// The indices of the rows of each (W, S) that has any.
    #[getset(get = "pub")]
    rows_by_pair: BTreeMap<Pair, Vec<usize>>,
    size: Size,
    weights: Vec<BigUint>,
    /// The least common denominator of the probabilities.
    #[getset(get = "pub")]
    denominator: BigUint,
    /// Sets the rate that the measured rate will be compared with.
    #[setters(generate, rename = "claiming")]
    claimed_rate: Option<Rational>,
    #[getset(get = "pub(crate)")]
    origin: Origin,
}

impl Scheme {
    /// Checks the rows, drops those of probability 0, and arranges each query as the setting has it.
    ///
    /// With the `messages` shuffle all rows are for one (W, S). Without it every (W, S) has rows.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the first rule that the setting or the rows break.
    pub fn in_setting(
        setting: Setting,
        shuffles: ShuffleSet,
        mut rows: Vec<Row>,
    ) -> Result<Self, Error> {
        let setting = setting.completed(shuffles);
        setting.validate(shuffles).map_err(|broken| broken.error)?;
        rows.retain(|row| !row.probability.is_zero());
        let rows_by_pair = group_by_pair(&rows);
        rows_by_pair.keys().try_for_each(|pair| setting.validate_case(pair, shuffles))?;
        let size = arrange_and_validate(&mut rows, &setting, setting.sum_order(shuffles))?;
        check_cases(&setting, shuffles, &rows_by_pair)?;

        let (weights, denominator) = over_common_denominator(rows.iter().map(|r| &r.probability))?;
        for (pair, indices) in &rows_by_pair {
            let total: BigUint = indices.iter().map(|&index| &weights[index]).sum();
            require(total == denominator, || {
                let total = abbreviated(&fraction(total.clone(), denominator.clone()));
                format!("the probabilities for {pair} add up to {total}, not 1")
            })?;
        }
        let (claimed_rate, origin) = (None, Origin::default());
        Ok(Self {
            setting,
            shuffles,
            question: Question::default(),
            rows,
            rows_by_pair,
            size,
            weights,
            denominator,
            claimed_rate,
            origin,
        })
    }

    /// Whether it was read from a table in another layout or spelling than pircheck's own.
    pub fn is_respelled(&self) -> bool {
        self.origin.is_respelled
    }

    /// Whether it was read from a table whose lines have no probabilities or weights other than 1.
    pub fn has_bare_lines(&self) -> bool {
        self.origin.has_bare_lines
    }

    pub(crate) fn read_from(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    /// Where this scheme is not quite the table that it was read from.
    pub fn notes(&self) -> &[Note] {
        &self.origin.notes
    }

    /// Whether its table counts from 0. The scheme itself counts from 1 all the same.
    pub fn table_counts_from_zero(&self) -> bool {
        self.origin.counts_from_zero
    }

    /// What the entries of its table's vectors are.
    pub fn table_vectors(&self) -> Vectors {
        self.origin.vectors
    }

    /// The letter that its table has for the root of the modulus.
    pub fn table_generator(&self) -> Option<char> {
        self.origin.generator
    }

    /// `query` as its table would write it, if it came from a table that has a way to.
    pub fn spelled(&self, query: &Query) -> Option<String> {
        let has_a_way = query.is_plain()
            && self.setting.storage().code().is_empty()
            && !self.parameters().field.is_extended()
            && !query.sums().iter().any(Sum::is_zero);
        self.origin.spelling.as_ref().filter(|_| has_a_way)?.write(query, self.parameters())
    }

    /// N, K, M, L and the field.
    pub fn parameters(&self) -> &Parameters {
        self.setting.parameters()
    }

    /// Every shuffle in force.
    pub fn shuffle_set(&self) -> ShuffleSet {
        self.shuffles
    }

    /// D, if the cases are every choice of D messages to want and of M others to hold.
    pub fn demand_count(&self) -> Option<u32> {
        complete_demand_count(&self.setting, self.shuffles, self.rows_by_pair.keys())
    }

    /// Each demand with its probability, if the setting gives a prior that is not even.
    pub fn uneven_prior(&self) -> Option<BTreeMap<Demand, &Rational>> {
        let prior = self.setting.uneven_prior()?;
        Some(demands_of(self.rows_by_pair.keys(), &self.setting).into_iter().zip(prior).collect())
    }

    /// What first takes the scheme out of the model of replicated servers, one demand, a plain side
    /// set and constant coefficients, if anything does.
    pub fn wider_feature(&self) -> Option<&'static str> {
        // A gate. A stripe comes only with a code, a part of a message with a placement, and listed
        // cases count only if some are left out.
        let SettingParts {
            parameters,
            storage,
            letters,
            lists_its_cases: _,
            keeps_order,
            lengths,
            prior: _,
            blocks,
            classes,
        } = self.setting.parts();
        let StorageParts { placement, subpackets: _, code, stripe: _ } = storage;
        let ShuffleParts { servers: _, messages: _, stripes, signs, shared } =
            self.shuffles.parts();
        let cases = || self.rows_by_pair.keys();
        let features = [
            (!code.is_empty()).then_some("coded storage"),
            placement.is_some().then_some("a `stores` row"),
            letters.has_coefficients().then_some("random coefficients"),
            (!letters.is_empty()).then_some("shared symbols"),
            keeps_order.then_some("sums sent in the order written"),
            lengths.map(|_| "messages of different lengths"),
            blocks.map(|_| "blocks"),
            classes.map(|_| "classes of messages"),
            cases().any(|pair| !pair.knows().is_empty()).then_some("a `knows` column"),
            self.setting.uneven_prior().map(|_| "a prior on the demands"),
            match stripes {
                StripePart::None | StripePart::Subpackets => None,
                StripePart::Positions => Some("the `positions` shuffle"),
                StripePart::Bases => Some("the `bases` shuffle"),
            },
            signs.then_some("the `signs` shuffle"),
            shared.then_some("the `shared` shuffle"),
            cases()
                .any(|pair| pair.held_sums().is_some())
                .then_some("coded or partial side information"),
            (!cases().all(Pair::is_plain)).then_some("a demand other than one message"),
            self.demand_count().is_none().then_some("listed cases"),
            parameters.field.is_extended().then_some("elements outside the prime field"),
        ];
        features.into_iter().flatten().next()
    }

    /// The rows, in the order given. There is at least one.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The sums in all queries of all rows.
    pub fn sum_count(&self) -> usize {
        self.size.sums
    }

    /// The terms in those sums.
    pub fn term_count(&self) -> usize {
        self.size.terms
    }

    /// The rate that the scheme's author claims.
    pub fn claimed_rate(&self) -> Option<&Rational> {
        self.claimed_rate.as_ref()
    }

    /// The indices of the rows that are drawn from under `pair`, before any renaming.
    pub(crate) fn rows_for(&self, pair: &Pair) -> &[usize] {
        &self.rows_by_pair[if self.shuffles.messages() { &self.rows[0].pair } else { pair }]
    }

    /// Each row's probability times [`Self::denominator`].
    pub fn weights(&self) -> &[BigUint] {
        &self.weights
    }
}
