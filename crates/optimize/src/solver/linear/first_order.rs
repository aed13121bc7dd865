//! The restarted Halpern primal-dual hybrid gradient method, after Lu and Yang (arXiv 2407.16144).
//!
//! It only multiplies by the matrix. On Shannon's inequalities, whose factors are nearly dense, it
//! finds the rows that matter long before an interior-point method would.

use itertools::{Itertools, izip};
use pircheck_internal::{Count, count};
use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;

use super::large::{Approximation, LargeProgram};
use super::number::{Number, dense};

const STEPS_PER_ENTRY: usize = 2;
/// Large programs take at least this many.
const USUAL_ITERATIONS: usize = 10_000;
const ITERATIONS_PER_LOOK: usize = 40;
/// It restarts once a step is this share of the first since the last restart,
const SUFFICIENT_DECAY: f64 = 0.2;
/// or this share and growing again,
const NECESSARY_DECAY: f64 = 0.6;
/// or this share of all iterations have passed since.
const LONGEST_RUN: f64 = 0.36;

/// A point and a weight for each row, both scaled.
#[derive(Clone)]
struct Iterate {
    point: Vec<f64>,
    weights: Vec<f64>,
}

/// The program, scaled after Pock and Chambolle so that its matrix has norm at most 1.
pub struct FirstOrder {
    /// Where each row's entries end.
    ends: Vec<usize>,
    entries: Vec<(u32, f64)>,
    constants: Vec<f64>,
    cost: Vec<f64>,
    equations: usize,
    row_scales: Vec<f64>,
    column_scales: Vec<f64>,
    current: Iterate,
    /// About the length of the weights over that of the point. Adapting it measured slower.
    balance: f64,
    iterations: usize,
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

impl FirstOrder {
    /// The steps of work that a solve is likely to take.
    pub fn estimate(program: &LargeProgram) -> Count {
        let entries: usize = program.rows.iter().map(|row| row.entries.len()).sum();
        count(entries) * count(STEPS_PER_ENTRY * USUAL_ITERATIONS)
    }

    pub fn new(program: &LargeProgram, balance: f64) -> Self {
        let (mut ends, mut entries) = (Vec::new(), Vec::new());
        let (mut row_scales, mut column_sums) = (Vec::new(), vec![0.0; program.variables]);
        for row in &program.rows {
            let own = row
                .entries
                .iter()
                .map(|(at, factor)| (*at as u32, f64::from_exact(factor)))
                .collect_vec();
            own.iter().for_each(|&(at, factor)| column_sums[at as usize] += factor.abs());
            row_scales.push(
                own.iter().map(|(_, factor)| factor.abs()).sum::<f64>().max(1e-9).sqrt().recip(),
            );
            entries.extend(own.iter().map(|&(at, factor)| (at, factor * row_scales[ends.len()])));
            ends.push(entries.len());
        }
        let column_scales =
            column_sums.iter().map(|sum: &f64| sum.max(1.0).sqrt().recip()).collect_vec();
        entries.iter_mut().for_each(|(at, factor)| *factor *= column_scales[*at as usize]);
        let constants = program
            .rows
            .iter()
            .zip(&row_scales)
            .map(|(row, scale)| f64::from_exact(&row.constant) * scale)
            .collect_vec();
        let cost = dense(&program.cost, program.variables);
        let cost = cost
            .iter()
            .zip(&column_scales)
            .map(|(cost, scale)| f64::from_exact(cost) * scale)
            .collect_vec();

        let current = Iterate { point: vec![0.0; cost.len()], weights: vec![0.0; ends.len()] };
        let equations = program.equations;
        Self {
            ends,
            entries,
            constants,
            cost,
            equations,
            row_scales,
            column_scales,
            current,
            balance,
            iterations: 0,
        }
    }

    fn rows(&self) -> impl Iterator<Item = &[(u32, f64)]> {
        self.ends
            .iter()
            .scan(0, |start, &end| Some(&self.entries[std::mem::replace(start, end)..end]))
    }

    /// The cost, less the weighted rows.
    fn remainder(&self, weights: &[f64], remainder: &mut [f64]) {
        remainder.copy_from_slice(&self.cost);
        for (row, weight) in self.rows().zip(weights).filter(|(_, weight)| **weight != 0.0) {
            row.iter().for_each(|&(at, factor)| remainder[at as usize] -= factor * weight);
        }
    }

    fn slacks<'a>(&'a self, point: &'a [f64]) -> impl Iterator<Item = f64> {
        let value = |row: &[(u32, f64)]| {
            row.iter().map(|&(at, factor)| factor * point[at as usize]).sum::<f64>()
        };
        self.rows().zip(&self.constants).map(move |(row, constant)| value(row) - constant)
    }

    /// One step of the plain method, from `from`. `ahead` is scratch space.
    fn step(&self, from: &Iterate, to: &mut Iterate, ahead: &mut [f64]) {
        let (primal, dual) = (0.99 / self.balance, 0.99 * self.balance);
        self.remainder(&from.weights, ahead);
        for (to, from, ahead) in izip!(&mut to.point, &from.point, &mut *ahead) {
            *to = from - primal * *ahead;
            *ahead = 2.0 * *to - from;
        }
        for (row, (to, from, slack)) in
            izip!(&mut to.weights, &from.weights, self.slacks(ahead)).enumerate()
        {
            let moved = from - dual * slack;
            *to = if row < self.equations { moved } else { moved.max(0.0) };
        }
    }

    /// The largest of the rows' violation, the cost's remainder and the gap, each relative to its data.
    fn error(&self, at: &Iterate) -> f64 {
        let mut remainder = vec![0.0; self.cost.len()];
        self.remainder(&at.weights, &mut remainder);
        let remainder =
            remainder.iter().zip(&self.column_scales).map(|(rest, scale)| (rest / scale).abs());
        let slacks = self
            .slacks(&at.point)
            .zip(&self.row_scales)
            .map(|(slack, scale)| slack / scale)
            .enumerate();
        let violations =
            slacks.map(|(row, slack)| if row < self.equations { slack.abs() } else { -slack });
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (primal, dual) = (dot(&self.cost, &at.point), dot(&self.constants, &at.weights));
        let size = 1.0 + dual.abs();
        remainder
            .chain(violations.map(|violation| violation / size))
            .fold((primal - dual).abs() / size, f64::max)
    }

    /// Goes on until the error is under `tolerance`.
    pub fn approach(&mut self, tolerance: f64, meter: &Meter) -> Result<Approximation, Error> {
        let (mut next, mut scratch) = (self.current.clone(), vec![0.0; self.cost.len()]);
        'restart: loop {
            let (anchor, mut moving) = (self.current.clone(), self.current.clone());
            let (mut first_length, mut last_length) = (None, f64::INFINITY);
            for run in 0.. {
                self.step(&moving, &mut next, &mut scratch);
                self.iterations += 1;
                if run % ITERATIONS_PER_LOOK == 0 {
                    meter.spend(ITERATIONS_PER_LOOK * STEPS_PER_ENTRY * self.entries.len())?;
                    if self.error(&next) < tolerance {
                        self.current.clone_from(&next);
                        break 'restart;
                    }
                    let root = self.balance.sqrt();
                    let length = (root * distance(&moving.point, &next.point))
                        .hypot(distance(&moving.weights, &next.weights) / root);
                    let decay = length / *first_length.get_or_insert(length);
                    let has_stalled = decay < NECESSARY_DECAY && length > last_length;
                    if decay < SUFFICIENT_DECAY
                        || has_stalled
                        || run as f64 > LONGEST_RUN * self.iterations as f64
                    {
                        break;
                    }
                    last_length = length;
                }
                // Reflect in the step, and pull towards the anchor.
                let pull = 1.0 / (run + 2) as f64;
                for (moving, next, anchor) in [
                    (&mut moving.point, &next.point, &anchor.point),
                    (&mut moving.weights, &next.weights, &anchor.weights),
                ] {
                    izip!(moving, next, anchor).for_each(|(moving, next, anchor)| {
                        *moving = (1.0 - pull) * (2.0 * next - *moving) + pull * anchor
                    });
                }
            }
            self.current.clone_from(&next);
        }
        let Iterate { point, weights } = &self.current;
        Ok(Approximation {
            slacks: self
                .slacks(point)
                .zip(&self.row_scales)
                .map(|(slack, scale)| (slack / scale).max(0.0))
                .collect(),
            point: point
                .iter()
                .zip(&self.column_scales)
                .map(|(value, scale)| value * scale)
                .collect(),
            weights: weights
                .iter()
                .zip(&self.row_scales)
                .map(|(weight, scale)| weight * scale)
                .collect(),
        })
    }
}
