//! Every outcome of a scheme, with its exact probability.

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigUint;
use pircheck_internal::{Count, count, fraction, product};

use crate::budget::{Cost, Meter};
use crate::symmetry::{
    Renaming, STEPS_FOR_ESTIMATES, SymbolShuffles, Symmetry, bytes_to_store, bytes_to_store_case,
};
use crate::{
    Budget, Error, Pair, Query, Row, Scheme, Setting, ShuffleSet, StripeShuffle, renamed_rows,
    require,
};

impl Scheme {
    /// Every outcome (v1, ..., vN) under `pair`, each once, with its probability.
    ///
    /// The `messages` and `subpackets` shuffles are written out. Under the `servers` shuffle an
    /// outcome stands for all orders of its queries, and they are listed sorted.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the scheme has no such pair, and whatever stops `budget`.
    pub fn outcomes_within(&self, pair: &Pair, budget: &Budget) -> Result<Vec<Row>, Error> {
        self.require_plain(pair)?;
        let rows = self.rows_for(pair).iter().map(|&index| &self.rows()[index]);
        self.listing_cost(rows, count(1)).within(budget, "listing the outcomes")?;
        self.list_outcomes(pair, &self.outcome_symmetry(), budget)
    }

    /// The same scheme with the outcomes of every (W, S) as its rows.
    ///
    /// # Errors
    ///
    /// Whatever stops `budget`.
    pub fn expanded_within(&self, budget: &Budget) -> Result<Self, Error> {
        if self.wider_feature().is_some() {
            return self.expanded_wide(budget);
        }
        let (parameters, shuffles) = (self.parameters(), self.shuffle_set());
        let copies = if shuffles.messages() { parameters.pair_count() } else { count(1) };
        self.listing_cost(self.rows().iter(), copies).within(budget, "listing the outcomes")?;
        let symmetry = self.outcome_symmetry();
        let rows = parameters
            .pairs()
            .map(|pair| self.list_outcomes(&pair, &symmetry, budget))
            .flatten_ok();
        let left = ShuffleSet::default().with_servers(shuffles.servers());
        let expanded = Self::in_setting(Setting::new(*parameters), left, rows.try_collect()?)?;
        Ok(self.with_claims(expanded))
    }

    fn with_claims(&self, other: Self) -> Self {
        other
            .claiming(self.claimed_rate().cloned())
            .asking(self.question().clone())
            .read_from(self.origin().clone())
    }

    /// Random names and `bases` stay as they are, since without them a list would be read as a set.
    /// So does a shuffle that moves side information, which would make more cases.
    fn expanded_wide(&self, budget: &Budget) -> Result<Self, Error> {
        let (setting, shuffles, meter) =
            (self.setting(), self.shuffle_set(), Meter::new(budget, "listing the outcomes"));
        let moves_side = self.rows_by_pair().keys().any(|pair| pair.held_sums().is_some());
        let (mut left, mut listed) = (shuffles.with_messages(false), ShuffleSet::default());
        if !moves_side && shuffles.stripes() != StripeShuffle::Bases {
            (left, listed) = (ShuffleSet::default().with_servers(shuffles.servers()), shuffles);
        }
        let group = SymbolShuffles::new(setting, listed, self.rows(), setting.sum_order(shuffles));

        let mut rows = Vec::new();
        for row in self.rows() {
            let renamed = match shuffles.messages() {
                true => renamed_rows(row, setting, shuffles, &meter)?,
                false => vec![(row.pair.clone(), row.queries.clone())],
            };
            let case_bytes = bytes_to_store_case(&row.pair);
            let cases = renamed.iter().map(|(pair, _)| pair).unique().count();
            for (pair, queries) in &renamed {
                // The row, and then its text.
                let each = count(3) * (bytes_to_store(queries) + case_bytes);
                let size = group.image_bound(queries) * each;
                Cost { work: size, memory: size * count(renamed.len()) }
                    .within(budget, "listing the outcomes")?;
                for (queries, among) in group.images(queries.clone()) {
                    let share = fraction(cases, (count(renamed.len()) * among).0);
                    rows.push(Row::new(pair.clone(), product(&row.probability, &share), queries));
                }
                meter.spend(size)?;
                meter.hold(count(rows.len()) * each)?;
            }
        }
        rows.sort_by(|a, b| a.pair.cmp(&b.pair));
        Ok(self.with_claims(Self::in_setting(setting.clone(), left, rows)?))
    }

    fn require_plain(&self, pair: &Pair) -> Result<(), Error> {
        if let Some(feature) = self.wider_feature() {
            return Err(Error::invalid(format!(
                "the rows of one (W, S) cannot be picked out of a scheme with {feature}"
            )));
        }
        require(pair.is_plain(), || format!("the scheme has no case {pair}"))?;
        pair.validate(self.parameters())
    }

    /// The rows for `pair`, with every shuffle still to be applied.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the scheme has no such pair.
    pub fn rows_under(&self, pair: &Pair) -> Result<Vec<Row>, Error> {
        self.require_plain(pair)?;
        let rows = self.rows_for(pair).iter().map(|&index| &self.rows()[index]);
        let renaming = self.renaming_to(pair);
        let carry = |row: &Row| Row {
            pair: pair.clone(),
            queries: renaming.apply(&row.queries),
            ..row.clone()
        };
        Ok(rows.map(carry).collect())
    }

    fn renaming_to(&self, pair: &Pair) -> Renaming {
        let given = &self.rows()[self.rows_for(pair)[0]].pair;
        Renaming::between(given, pair, self.parameters().messages)
    }

    fn outcome_symmetry(&self) -> Symmetry {
        Symmetry::keeping_pair(self).unordered(self.shuffle_set().servers())
    }

    fn listing_cost<'a>(&self, rows: impl Iterator<Item = &'a Row>, copies: Count) -> Cost {
        let symmetry = self.outcome_symmetry();
        let mut spare_steps = STEPS_FOR_ESTIMATES;
        let mut cost = Cost::default();
        for row in rows {
            let outcomes = copies * symmetry.orbit_size(&row.queries, &mut spare_steps);
            cost.work += outcomes * symmetry.steps_per_image(&row.queries);
            // The rows, and then their text.
            cost.memory += outcomes * count(3) * bytes_to_store(&row.queries);
        }
        cost
    }

    fn list_outcomes(
        &self,
        pair: &Pair,
        symmetry: &Symmetry,
        budget: &Budget,
    ) -> Result<Vec<Row>, Error> {
        let renaming = self.renaming_to(pair);
        let mut orbit_of = IndexMap::<Vec<Query>, usize>::new();
        let mut orbits = Vec::<(BigUint, usize)>::new();
        for &index in self.rows_for(pair) {
            let start = symmetry.normalized(self.rows()[index].queries.clone());
            if !orbit_of.contains_key(&start) {
                let before = orbit_of.len();
                for image in symmetry.orbit(start.clone()) {
                    budget.proceed()?;
                    orbit_of.insert(image, orbits.len());
                }
                orbits.push((BigUint::ZERO, orbit_of.len() - before));
            }
            orbits[orbit_of[&start]].0 += &self.weights()[index];
        }
        let shares =
            orbits.into_iter().map(|(mass, size)| fraction(mass, self.denominator() * size));
        let shares = shares.collect_vec();
        let carried = orbit_of
            .into_iter()
            .map(|(queries, orbit)| (orbit, symmetry.normalized(renaming.apply(&queries))));
        // The first message varies fastest, as in the paper's tables.
        let listed = carried.sorted_by(|(a_orbit, a), (b_orbit, b)| {
            a_orbit.cmp(b_orbit).then_with(|| backwards(a).cmp(backwards(b))).then(a.cmp(b))
        });
        let rows =
            listed.map(|(orbit, queries)| Row::new(pair.clone(), shares[orbit].clone(), queries));
        Ok(rows.collect())
    }
}

fn backwards(queries: &[Query]) -> impl Iterator<Item = &crate::Term> {
    queries.iter().flat_map(Query::sums).flat_map(|sum| sum.terms().iter().rev())
}
