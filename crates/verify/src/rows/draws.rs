//! The values that the random names of a row can take.

use itertools::Itertools;
use pircheck_internal::{Count, count, fraction};
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{
    Error, Field, LetterKind, Pair, Phrase, Query, RandomName, Rational, Row, Setting, Sum,
};

use super::expectation::WeightedSum;
use crate::limits::scatter::scatter;

// A gate: `Draws::new` knows how each kind of name is drawn.
const _: () = assert!(LetterKind::ALL.len() == 3);

/// A listing of this many steps is done at once. A longer one waits until samples have found nothing.
const CHEAP_LISTING: u128 = 2_000_000_000;
const SAMPLES: u64 = 16;
const STEPS_PER_TERM: usize = 300;

/// Some names, each uniform in the field or in its units.
pub struct Draws {
    /// In order, each with its least value.
    names: Vec<(RandomName, u64)>,
    field: Field,
}

/// A value for each name, in order.
pub type Draw = Vec<(RandomName, u64)>;

impl Draws {
    pub fn new(names: impl IntoIterator<Item = RandomName>, setting: &Setting) -> Self {
        let least = |name: RandomName| {
            u64::from(setting.letters().kind_of(name.letter()) == Some(LetterKind::Nonzero))
        };
        let names =
            names.into_iter().sorted_unstable().dedup().map(|name| (name, least(name))).collect();
        Self { names, field: setting.parameters().field }
    }

    pub fn in_queries(queries: &[Query], setting: &Setting) -> Self {
        Self::new(queries.iter().flat_map(Query::sums).flat_map(Sum::names), setting)
    }

    pub fn count(&self) -> Count {
        self.names.iter().map(|(_, least)| count(self.field.order() - least)).product()
    }

    /// Every draw. They are equally likely.
    pub fn all(&self) -> impl Iterator<Item = Draw> + use<> {
        let (least, largest) = (self.names.clone(), self.field.order() - 1);
        std::iter::successors(Some(least.clone()), move |draw| {
            let raised = draw.iter().position(|&(_, value)| value < largest)?;
            let mut next = draw.clone();
            next[..raised].copy_from_slice(&least[..raised]);
            next[raised].1 += 1;
            Some(next)
        })
    }

    /// A few draws, the same on every machine: the extremes, and some that look random.
    pub fn samples(&self) -> impl Iterator<Item = Draw> {
        let draw = |value: &dyn Fn(u64, u64) -> u64| {
            self.names
                .iter()
                .zip(0..)
                .map(|(&(name, least), at)| (name, value(at, least)))
                .collect()
        };
        let order = self.field.order();
        let extremes = [draw(&|_, least| least), draw(&|_, _| 1), draw(&|_, _| order - 1)];
        let scattered = (0..SAMPLES)
            .map(move |sample| draw(&|at, least| least + scatter(sample, at) % (order - least)));
        extremes.into_iter().chain(scattered)
    }

    pub fn queries(&self, queries: &[Query], draw: &Draw) -> Vec<Query> {
        queries.iter().map(|query| query.drawn(|name| value_of(draw, name), self.field)).collect()
    }

    /// The row, with a number for each name in its queries and its side information.
    pub fn row(&self, row: &Row, draw: &Draw) -> Row {
        let mut drawn = row.clone();
        drawn.queries = self.queries(&row.queries, draw);
        if let Some(held) = row.pair.held_sums() {
            let held = held.iter().map(|sum| sum.drawn(|name| value_of(draw, name), self.field));
            drawn.pair = Pair::holding(row.pair.wanted(), held).known(row.pair.knows().to_vec());
        }
        drawn
    }

    /// The mean of `value` over all draws, each of which takes a look at `queries`.
    pub fn mean(
        &self,
        queries: &[Query],
        job: &str,
        meter: &Meter,
        mut value: impl FnMut(&Draw) -> Result<Rational, Error>,
    ) -> Result<Rational, Error> {
        let cost = self.listing_cost(queries);
        cost.within(meter.budget(), job)?;
        meter.spend(cost.work)?;
        let mut sum = WeightedSum::default();
        for draw in self.all() {
            meter.budget().proceed()?;
            sum = sum.plus(1u32.into(), &value(&draw)?);
        }
        sum.over(self.count().0.into())
    }

    /// The steps that it takes to look at each draw of `queries` once.
    pub fn listing_cost(&self, queries: &[Query]) -> Cost {
        let size: usize = queries.iter().map(|query| 1 + query.size()).sum();
        Cost { work: self.count() * count(size) * count(STEPS_PER_TERM), memory: count(0) }
    }
}

/// Whether each coefficient has degree at most 1, in names that may be any element.
pub fn is_affine(sum: &Sum, setting: &Setting) -> bool {
    sum.products().iter().all(|product| match product.names[..] {
        [] => true,
        [name] => setting.letters().kind_of(name.letter()) == Some(LetterKind::Random),
        _ => false,
    })
}

fn value_of(draw: &Draw, name: RandomName) -> u64 {
    draw[draw.partition_point(|(known, _)| *known < name)].1
}

/// A draw in which a row fails a test.
pub struct FailingDraw<T> {
    /// The row, as drawn.
    pub row: Row,
    pub draw: Draw,
    pub fault: T,
    /// The share of all draws that fail, if they were listed.
    pub probability: Option<Rational>,
}

/// A draw of `row` that has a `fault`, or nothing if none has. Sampling can find one, but only a
/// full listing shows that there is none: past the limits, that stays undecided.
pub fn find_failing<T>(
    row: &Row,
    setting: &Setting,
    meter: &Meter,
    fault: impl Fn(&Row) -> Result<Option<T>, Error>,
) -> Result<Option<FailingDraw<T>>, Error> {
    let draws = Draws::new(row.names(), setting);
    let test = |draw: Draw| {
        meter.budget().proceed()?;
        let row = draws.row(row, &draw);
        let fault = fault(&row)?;
        Ok::<_, Error>(fault.map(|fault| FailingDraw { row, draw, fault, probability: None }))
    };
    let cost = draws.listing_cost(&row.queries);
    if cost.work.0 > CHEAP_LISTING.min(meter.budget().limits().work.into()) {
        if let Some(failing) = draws.samples().map(test).find_map(Result::transpose) {
            return failing.map(Some);
        }
        let remark = Phrase::new("no one linear map serves every draw, and no sampled draw fails");
        cost.within(meter.budget(), "listing the draws of a row")
            .map_err(|error| error.remarking(remark))?;
    }
    meter.spend(cost.work)?;
    let (mut first, mut failures) = (None, 0u128);
    for draw in draws.all() {
        if let Some(failing) = test(draw)? {
            failures += 1;
            first.get_or_insert(failing);
        }
    }
    let probability = Some(fraction(failures, draws.count().0));
    Ok(first.map(|failing| FailingDraw { probability, ..failing }))
}
