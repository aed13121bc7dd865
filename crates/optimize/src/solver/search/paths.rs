//! The outcomes that decode one case, as paths through a layer for each server.
//!
//! A state is the span so far, less its part in what is not wanted and no later server holds. With
//! coalitions it also keeps the choices that a later server's coalition will see.

use indexmap::IndexSet;
use itertools::Itertools;
use pircheck_internal::{Count, count};
use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;
use rustc_hash::FxBuildHasher;

use super::candidates::{Candidates, Coordinates};
use super::vectors::Vector;
use super::views::Views;
use crate::solver::setting::model::{Model, Set};

/// Every order of this many servers is considered.
const MAX_ORDERED: usize = 7;

struct Layer {
    server: usize,
    /// For each state and then each choice, the state that follows.
    next: Vec<u32>,
    /// For each state, a choice for every server, of which those that it keeps are true.
    kept: Vec<Vec<usize>>,
    /// The observers whose last server this is.
    observers: Vec<usize>,
}

pub struct Paths {
    layers: Vec<Layer>,
    /// For each final state.
    decodes: Vec<bool>,
}

/// The messages that still count once the first `done` servers of `order` have answered.
fn live(model: &Model, case: usize, order: &[usize], done: usize) -> Set {
    let stored = order[done..].iter().fold(0, |set, &server| set | model.holdings[server]);
    (stored | model.cases[case].wanted) & !model.cases[case].held
}

/// Those of them whose choices a later server's coalition will see.
fn kept_servers(model: &Model, order: &[usize], done: usize) -> Vec<usize> {
    let is_open = |servers: &[usize]| order[done..].iter().any(|later| servers.contains(later));
    let is_kept = |server: &usize| {
        model.observers.iter().any(|all| all.servers.contains(server) && is_open(&all.servers))
    };
    order[..done].iter().copied().filter(is_kept).collect()
}

/// The order of the servers with the fewest edges at most, and that number.
pub fn best_order(model: &Model, case: usize, coordinates: &Coordinates) -> (Count, Vec<usize>) {
    let choices = model.holdings.iter().map(|&held| coordinates.query_count(held)).collect_vec();
    let edges = |order: &[usize]| {
        let (mut states, mut edges, mut seen) = (count(1), count(0), 0);
        for (done, &server) in (1..).zip(order) {
            edges += states * choices[server];
            seen |= model.holdings[server];
            let open = coordinates.of(seen & live(model, case, order, done)).len();
            let kept: Count =
                kept_servers(model, order, done).iter().map(|&kept| choices[kept]).product();
            states = (states * choices[server])
                .min(coordinates.packing.subspace_count(open, open) * kept);
        }
        edges
    };
    let orders = (0..model.servers).permutations(model.servers);
    let orders = orders.take(if model.servers <= MAX_ORDERED { usize::MAX } else { 1 });
    orders.map(|order| (edges(&order), order)).min().unwrap_or_default()
}

impl Paths {
    pub fn new(
        model: &Model,
        case: usize,
        order: &[usize],
        coordinates: &Coordinates,
        candidates: &Candidates,
        meter: &Meter,
    ) -> Result<Self, Error> {
        // What counts longest comes first, so that a basis vector that has the rest can just be dropped.
        let (packing, wanted) = (coordinates.packing, model.cases[case].wanted);
        let by_life =
            (0..=order.len()).rev().flat_map(|done| coordinates.of(live(model, case, order, done)));
        let mut places = vec![None; coordinates.len()];
        by_life
            .unique()
            .enumerate()
            .for_each(|(place, coordinate)| places[coordinate] = Some(place));

        // A state is its kept choices and then its basis.
        let mut states = IndexSet::<Box<[Vector]>, FxBuildHasher>::from_iter([Box::default()]);
        let (mut layers, mut basis, mut key) = (Vec::new(), Vec::new(), Vec::new());
        for (done, &server) in order.iter().enumerate() {
            let (before, after) =
                (kept_servers(model, order, done), kept_servers(model, order, done + 1));
            let still_live = coordinates.of(live(model, case, order, done + 1)).len();
            let moved = |basis: &Vec<Vector>| {
                basis.iter().map(|&vector| packing.moved(vector, &places)).collect_vec()
            };
            let subspaces = candidates.subspaces[server].iter().map(moved).collect_vec();
            let is_last = |servers: &[usize]| {
                servers.contains(&server)
                    && order[done + 1..].iter().all(|later| !servers.contains(later))
            };
            let observers =
                model.observers.iter().positions(|observer| is_last(&observer.servers)).collect();

            let mut layer = Layer { server, next: Vec::new(), kept: Vec::new(), observers };
            let mut reached = IndexSet::<Box<[Vector]>, FxBuildHasher>::default();
            for state in &states {
                meter.spend(super::STEPS_PER_EDGE * subspaces.len())?;
                let mut choices = vec![0; model.servers];
                before
                    .iter()
                    .zip(state)
                    .for_each(|(&kept, &choice)| choices[kept] = choice as usize);
                layer.kept.extend((!before.is_empty()).then(|| choices.clone()));
                for (choice, subspace) in subspaces.iter().enumerate() {
                    choices[server] = choice;
                    basis.clear();
                    basis.extend_from_slice(&state[before.len()..]);
                    subspace.iter().for_each(|&vector| packing.insert(&mut basis, vector));
                    key.clear();
                    key.extend(after.iter().map(|&kept| choices[kept] as Vector));
                    key.extend(
                        basis.iter().take_while(|&&vector| packing.pivot(vector) < still_live),
                    );
                    let known = reached.get_index_of(&key[..]);
                    layer.next.push(known.unwrap_or_else(|| reached.insert_full(key[..].into()).0) as u32);
                }
                meter.hold(200 * reached.len())?;
            }
            layers.push(layer);
            states = reached;
        }
        let decodes = states.iter().map(|basis| basis.len() == coordinates.of(wanted).len());
        Ok(Self { layers, decodes: decodes.collect() })
    }

    /// Where a layer keeps choices, each of its states has costs of its own.
    pub fn steps_to_price(&self) -> usize {
        let per_edge =
            |layer: &Layer| if layer.kept.is_empty() { 5 } else { 10 + 10 * layer.observers.len() };
        self.layers.iter().map(|layer| layer.next.len() * per_edge(layer)).sum()
    }

    /// For each server and choice, the cheapest outcome that has it and decodes, if that costs under `limit`.
    pub fn cheapest(&self, prices: &Prices, limit: f64) -> Vec<Vec<usize>> {
        // For each layer and state, the least cost on to the end, and the choice that starts it.
        let ends =
            self.decodes.iter().map(|&decodes| (if decodes { 0.0 } else { f64::INFINITY }, 0));
        let mut onward = vec![ends.collect_vec()];
        for layer in self.layers.iter().rev() {
            let (later, mut best) = (&onward[onward.len() - 1], Vec::new());
            layer.for_each_state(prices, |_, costs, next| {
                let totals =
                    costs.iter().zip(next).map(|(cost, &next)| cost + later[next as usize].0);
                let lesser = |least: (f64, usize), total: (f64, usize)| {
                    if total.0 < least.0 { total } else { least }
                };
                best.push(totals.zip(0..).fold((f64::INFINITY, 0), lesser));
            });
            onward.push(best);
        }
        onward.reverse();

        // For each layer and state, the least cost from the start, and the state and choice before it.
        let (mut so_far, mut found) = (vec![vec![(0.0, 0, 0)]], Vec::new());
        for (at, layer) in self.layers.iter().enumerate() {
            let mut reached = vec![(f64::INFINITY, 0, 0); onward[at + 1].len()];
            let mut through = vec![(limit, None); prices.candidates.subspaces[layer.server].len()];
            layer.for_each_state(prices, |state, costs, next| {
                let before = so_far[at][state].0;
                if before + onward[at][state].0 >= limit {
                    return;
                }
                for (choice, (cost, &next)) in costs.iter().zip(next).enumerate() {
                    let (cost, next) = (before + cost, next as usize);
                    if cost < reached[next].0 {
                        reached[next] = (cost, state, choice);
                    }
                    if cost + onward[at + 1][next].0 < through[choice].0 {
                        through[choice] = (cost + onward[at + 1][next].0, Some(state));
                    }
                }
            });
            for (choice, state) in
                through.iter().enumerate().filter_map(|(choice, best)| Some((choice, best.1?)))
            {
                let mut choices = vec![0; self.layers.len()];
                let mut earlier = state;
                for back in (0..at).rev() {
                    (_, earlier, choices[self.layers[back].server]) = so_far[back + 1][earlier];
                }
                let mut later = state;
                for (on, layer) in self.layers.iter().enumerate().skip(at) {
                    choices[layer.server] = if on == at { choice } else { onward[on][later].1 };
                    let width = prices.candidates.subspaces[layer.server].len();
                    later = layer.next[later * width + choices[layer.server]] as usize;
                }
                found.push(choices);
            }
            so_far.push(reached);
        }
        found
    }
}

/// An outcome costs its download at one price, and a price for each observer's view.
pub struct Prices<'a> {
    pub candidates: &'a Candidates,
    pub views: &'a Views,
    pub of_download: f64,
    pub of_views: Vec<f64>,
}

impl Layer {
    /// Gives `each` a state, with the cost of each choice and the state that follows it.
    fn for_each_state(&self, prices: &Prices, mut each: impl FnMut(usize, &[f64], &[u32])) {
        let subspaces = &prices.candidates.subspaces[self.server];
        let costs_after = |mut choices: Vec<usize>| {
            let cost = |(choice, basis): (usize, &Vec<Vector>)| {
                choices[self.server] = choice;
                let seen = self
                    .observers
                    .iter()
                    .map(|&observer| prices.of_views[prices.views.of(observer, &choices)]);
                prices.of_download * basis.len() as f64 + seen.sum::<f64>()
            };
            subspaces.iter().enumerate().map(cost).collect_vec()
        };
        let mut costs = costs_after(vec![0; prices.candidates.subspaces.len()]);
        for (state, next) in self.next.chunks(subspaces.len()).enumerate() {
            if let Some(kept) = self.kept.get(state) {
                costs = costs_after(kept.clone());
            }
            each(state, &costs, next);
        }
    }
}
