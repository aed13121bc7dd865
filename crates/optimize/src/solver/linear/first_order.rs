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

const STEPS_PER_ENTRY: usize = 1;
/// Large programs take about this many.
const USUAL_ITERATIONS: usize = 20_000;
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
    /// The sum of the weighted rows.
    combined: Vec<f64>,
}

struct ScaledRow {
    length: u32,
    is_equation: bool,
    constant: f64,
}

/// The program, scaled after Pock and Chambolle so that its matrix has norm at most 1.
pub struct FirstOrder {
    /// In order of length, which the processor predicts.
    rows: Vec<ScaledRow>,
    entries: Vec<(u32, f64)>,
    cost: Vec<f64>,
    /// For each row, its number in the program and its scale.
    origins: Vec<(usize, f64)>,
    column_scales: Vec<f64>,
    current: Iterate,
    /// About the length of the weights over that of the point. Adapting it measured slower.
    balance: f64,
    iterations: usize,
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

fn slack(row: &ScaledRow, entries: &[(u32, f64)], point: &[f64]) -> f64 {
    entries.iter().fold(-row.constant, |sum, &(at, factor)| sum + factor * point[at as usize])
}

impl FirstOrder {
    /// The steps of work that a solve is likely to take.
    pub fn estimate(program: &LargeProgram) -> Count {
        let entries: usize = program.rows.iter().map(|row| row.entries.len()).sum();
        count(entries) * count(STEPS_PER_ENTRY * USUAL_ITERATIONS)
    }

    pub fn new(program: &LargeProgram, balance: f64) -> Self {
        let (mut rows, mut entries, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        let mut column_sums = vec![0.0; program.variables];
        for (number, row) in
            program.rows.iter().enumerate().sorted_by_key(|(_, row)| row.entries.len())
        {
            let own = row
                .entries
                .iter()
                .map(|(at, factor)| (*at as u32, f64::from_exact(factor)))
                .collect_vec();
            own.iter().for_each(|&(at, factor)| column_sums[at as usize] += factor.abs());
            let scale =
                own.iter().map(|(_, factor)| factor.abs()).sum::<f64>().max(1e-9).sqrt().recip();
            entries.extend(own.iter().map(|&(at, factor)| (at, factor * scale)));
            let constant = f64::from_exact(&row.constant) * scale;
            rows.push(ScaledRow {
                length: own.len() as u32,
                is_equation: number < program.equations,
                constant,
            });
            origins.push((number, scale));
        }
        let column_scales =
            column_sums.iter().map(|sum: &f64| sum.max(1.0).sqrt().recip()).collect_vec();
        entries.iter_mut().for_each(|(at, factor)| *factor *= column_scales[*at as usize]);
        let cost = dense(&program.cost, program.variables);
        let cost = cost
            .iter()
            .zip(&column_scales)
            .map(|(cost, scale)| f64::from_exact(cost) * scale)
            .collect_vec();

        let zeros = vec![0.0; cost.len()];
        let current =
            Iterate { point: zeros.clone(), weights: vec![0.0; rows.len()], combined: zeros };
        Self { rows, entries, cost, origins, column_scales, current, balance, iterations: 0 }
    }

    fn with_entries(&self) -> impl Iterator<Item = (&ScaledRow, &[(u32, f64)])> {
        self.rows.iter().scan(&self.entries[..], |rest, row| {
            Some((row, rest.split_off(..row.length as usize)?))
        })
    }

    /// One step of the plain method, from `from`. `ahead` is scratch space.
    fn step(&self, from: &Iterate, to: &mut Iterate, ahead: &mut [f64]) {
        let (primal, dual) = (0.99 / self.balance, 0.99 * self.balance);
        for (to, from, ahead, cost, combined) in
            izip!(&mut to.point, &from.point, &mut *ahead, &self.cost, &from.combined)
        {
            *to = from - primal * (cost - combined);
            *ahead = 2.0 * *to - from;
        }
        let combined = &mut to.combined[..];
        combined.fill(0.0);
        for (to, from, (row, entries)) in izip!(&mut to.weights, &from.weights, self.with_entries())
        {
            let moved = from - dual * slack(row, entries, ahead);
            let weight = if row.is_equation { moved } else { moved.max(0.0) };
            entries.iter().for_each(|&(at, factor)| combined[at as usize] += factor * weight);
            *to = weight;
        }
    }

    /// The largest of the rows' violation, the cost's remainder and the gap, each relative to its data.
    fn error(&self, at: &Iterate) -> f64 {
        let primal: f64 = self.cost.iter().zip(&at.point).map(|(cost, value)| cost * value).sum();
        let dual: f64 =
            self.rows.iter().zip(&at.weights).map(|(row, weight)| row.constant * weight).sum();
        let size = 1.0 + dual.abs();
        let remainder = izip!(&self.cost, &at.combined, &self.column_scales)
            .map(|(cost, combined, scale)| ((cost - combined) / scale).abs());
        let violations =
            self.with_entries().zip(&self.origins).map(|((row, entries), (_, scale))| {
                let slack = slack(row, entries, &at.point) / scale / size;
                if row.is_equation { slack.abs() } else { -slack }
            });
        remainder.chain(violations).fold((primal - dual).abs() / size, f64::max)
    }

    /// Goes on until the error is under `tolerance`.
    pub fn approach(&mut self, tolerance: f64, meter: &Meter) -> Result<Approximation, Error> {
        while !self.run_to_restart(tolerance, meter)? {}
        let Iterate { point, weights, .. } = &self.current;
        let mut found = Approximation {
            point: point
                .iter()
                .zip(&self.column_scales)
                .map(|(value, scale)| value * scale)
                .collect(),
            weights: vec![0.0; weights.len()],
            slacks: vec![0.0; weights.len()],
        };
        for ((row, entries), weight, &(number, scale)) in
            izip!(self.with_entries(), weights, &self.origins)
        {
            found.weights[number] = weight * scale;
            found.slacks[number] = (slack(row, entries, point) / scale).max(0.0);
        }
        Ok(found)
    }

    /// Whether it stopped because the error is under `tolerance`.
    fn run_to_restart(&mut self, tolerance: f64, meter: &Meter) -> Result<bool, Error> {
        let (mut moving, mut next) = (self.current.clone(), self.current.clone());
        let (mut first_length, mut last_length, mut scratch) =
            (None, f64::INFINITY, vec![0.0; self.cost.len()]);
        let mut run = 0;
        loop {
            self.step(&moving, &mut next, &mut scratch);
            self.iterations += 1;
            if run % ITERATIONS_PER_LOOK == 0 {
                meter.spend(ITERATIONS_PER_LOOK * STEPS_PER_ENTRY * self.entries.len())?;
                let root = self.balance.sqrt();
                let length = (root * distance(&moving.point, &next.point))
                    .hypot(distance(&moving.weights, &next.weights) / root);
                let decay = length / *first_length.get_or_insert(length);
                let has_stalled = decay < NECESSARY_DECAY && length > last_length;
                let is_done = self.error(&next) < tolerance;
                if is_done
                    || decay < SUFFICIENT_DECAY
                    || has_stalled
                    || run as f64 > LONGEST_RUN * self.iterations as f64
                {
                    self.current = next;
                    return Ok(is_done);
                }
                last_length = length;
            }
            // Reflect in the step, and pull towards the point of the last restart.
            run += 1;
            let (pull, anchor) = (1.0 / (run + 1) as f64, &self.current);
            for (moving, next, anchor) in [
                (&mut moving.point, &next.point, &anchor.point),
                (&mut moving.weights, &next.weights, &anchor.weights),
                (&mut moving.combined, &next.combined, &anchor.combined),
            ] {
                izip!(moving, next, anchor).for_each(|(moving, next, anchor)| {
                    *moving = (1.0 - pull) * (2.0 * next - *moving) + pull * anchor
                });
            }
        }
    }
}
