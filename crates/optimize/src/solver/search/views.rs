//! What the observers see, up to symmetry, and the equations that privacy puts on it.
//!
//! An **event** is an orbit of (case, observer, view). In a symmetric scheme its members are equally likely.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_traits::{Signed, Zero};
use pircheck_internal::{UnionFind, fraction};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Error, Rational};
use rustc_hash::FxHashSet;

use super::candidates::Candidates;
use crate::solver::linear::Entries;
use crate::solver::setting::model::{Group, Model};
use crate::solver::setting::symmetry::Symmetry;

/// Numbers the views of all observers.
pub struct Views {
    /// For each observer, its first view, and what each of its servers' choices counts for.
    pub observers: Vec<(usize, Vec<(usize, usize)>)>,
    pub count: usize,
}

impl Views {
    pub fn new(model: &Model, candidates: &Candidates) -> Self {
        let mut views = Self { observers: Vec::new(), count: 0 };
        for observer in &model.observers {
            let (mut strides, mut own) = (Vec::new(), 1);
            for &server in &observer.servers {
                strides.push((server, own));
                own *= candidates.subspaces[server].len();
            }
            views.observers.push((views.count, strides));
            views.count += own;
        }
        views
    }

    /// What `observer` sees of a choice for every server.
    pub fn of(&self, observer: usize, choices: &[usize]) -> usize {
        let (first, strides) = &self.observers[observer];
        first + strides.iter().map(|&(server, stride)| choices[server] * stride).sum::<usize>()
    }

    /// Each view of `observer`, with choices that give it.
    pub fn all_of(
        &self,
        observer: usize,
        candidates: &Candidates,
    ) -> impl Iterator<Item = (usize, Vec<usize>)> {
        let is_seen = |server: usize| self.observers[observer].1.iter().any(|own| own.0 == server);
        let ranges = candidates
            .subspaces
            .iter()
            .enumerate()
            .map(|(server, all)| 0..if is_seen(server) { all.len() } else { 1 });
        ranges.multi_cartesian_product().map(move |choices| (self.of(observer, &choices), choices))
    }
}

/// The view of `observer` that these choices give is as likely in one group of cases as in the other.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Equation {
    pub observer: usize,
    pub choices: Vec<usize>,
    pub groups: [Group; 2],
}

pub struct Privacy {
    /// For each case and then each view.
    events: Vec<usize>,
    views: usize,
    /// For each event, its factor in each equation, on the mean number of its members in an outcome.
    pub factors: Vec<Entries<Rational>>,
    /// Each with the number by which its factors were divided.
    pub equations: Vec<(Equation, Rational)>,
}

impl Privacy {
    pub fn new(
        model: &Model,
        symmetries: &[Symmetry],
        candidates: &Candidates,
        views: &Views,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let (cases, mut orbits) =
            (model.cases.len(), UnionFind::new(model.cases.len() * views.count));
        let mut view_orbits = UnionFind::new(views.count);
        for ((number, by), observer) in
            symmetries.iter().enumerate().cartesian_product(0..model.observers.len())
        {
            for (view, choices) in views.all_of(observer, candidates) {
                meter.spend(200 + 10 * cases)?;
                let image =
                    views.of(by.observers[observer], &candidates.moved(&choices, number, by));
                view_orbits.unite(view, image);
                (0..cases).for_each(|case| {
                    orbits.unite(case * views.count + view, by.cases[case] * views.count + image)
                });
            }
        }
        let (mut events, mut sizes) = (Vec::new(), Vec::new());
        for member in 0..cases * views.count {
            let first = orbits.first(member);
            sizes.extend((first == member).then_some(0usize));
            events.push(if first == member { sizes.len() - 1 } else { events[first] });
            sizes[events[member]] += 1;
        }

        let mut privacy = Self {
            events,
            views: views.count,
            factors: vec![Vec::new(); sizes.len()],
            equations: Vec::new(),
        };
        let mut known = FxHashSet::default();
        for (at, observer) in model.observers.iter().enumerate() {
            for (view, choices) in
                views.all_of(at, candidates).filter(|(view, _)| view_orbits.first(*view) == *view)
            {
                for (first, second) in
                    observer.families.iter().flat_map(|groups| groups.iter().tuple_windows())
                {
                    meter.spend(2000 * (first.len() + second.len()))?;
                    let taken = model.shares(second).map(|(case, share)| (case, -share));
                    let mut sum = BTreeMap::<usize, Rational>::new();
                    for (case, share) in model.shares(first).chain(taken) {
                        let event = privacy.event(case, view);
                        *sum.entry(event).or_default() += share * fraction(1u32, sizes[event]);
                    }
                    sum.retain(|_, factor| !factor.is_zero());
                    let Some(scale) = sum.values().max_by_key(|factor| factor.abs()).cloned()
                    else {
                        continue;
                    };
                    let equation = sum
                        .into_iter()
                        .map(|(event, factor)| (event, factor / &scale))
                        .collect_vec();
                    if known.insert(equation.clone()) {
                        equation.into_iter().for_each(|(event, factor)| {
                            privacy.factors[event].push((privacy.equations.len(), factor))
                        });
                        let groups = [first.clone(), second.clone()];
                        privacy.equations.push((
                            Equation { observer: at, choices: choices.clone(), groups },
                            scale,
                        ));
                    }
                }
            }
        }
        Ok(privacy)
    }

    pub fn event(&self, case: usize, view: usize) -> usize {
        self.events[case * self.views + view]
    }
}
