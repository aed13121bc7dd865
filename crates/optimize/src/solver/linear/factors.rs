//! The LU factors of a sparse square matrix, with Markowitz pivoting and product-form updates.

use itertools::{EitherOrBoth, Itertools};
use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;

use super::number::{Entries, Number, dot, subtract};

/// A pivot may be this many binary places smaller than the largest entry of its column.
const PIVOT_THRESHOLD: i64 = 3;

/// One step of Gaussian elimination.
struct Step<T> {
    row: usize,
    column: usize,
    pivot: T,
    /// The other entries of the pivot's row, by column.
    upper: Entries<T>,
    /// How many times the pivot's row was taken from each other row.
    lower: Entries<T>,
}

/// A row was replaced by `own` times itself plus `others` times the other rows.
struct Update<T> {
    row: usize,
    own: T,
    others: Entries<T>,
}

pub struct Factors<T> {
    steps: Vec<Step<T>>,
    updates: Vec<Update<T>>,
}

impl<T: Number> Factors<T> {
    /// There are none if the matrix is singular, as far as `T` can tell.
    pub fn new(rows: Vec<Entries<T>>, meter: &Meter) -> Result<Option<Self>, Error> {
        let size = rows.len();
        let mut remaining = Remaining::new(rows);
        let mut steps = Vec::with_capacity(size);
        let mut entries = 0;
        while steps.len() < size {
            let Some((row, column)) = remaining.choose_pivot() else { return Ok(None) };
            let step = remaining.eliminate(row, column);
            let operations = (step.lower.len() + 1) * (step.upper.len() + 1);
            entries += step.lower.len() + step.upper.len();
            meter.spend(size + operations * (10 + step.pivot.steps()))?;
            meter.hold(entries * step.pivot.steps())?;
            steps.push(step);
        }
        Ok(Some(Self { steps, updates: Vec::new() }))
    }

    /// The operations that one solution takes.
    pub fn operations(&self) -> usize {
        let factored = self.steps.iter().map(|step| 1 + step.lower.len() + step.upper.len());
        factored.chain(self.updates.iter().map(|update| update.others.len())).sum()
    }

    pub fn update_count(&self) -> usize {
        self.updates.len()
    }

    /// Replaces `row` by the combination of all rows that has these `weights`.
    pub fn replace(&mut self, row: usize, weights: Vec<T>) {
        let own = weights[row].clone();
        let others =
            weights.into_iter().enumerate().filter(|(at, w)| *at != row && !w.is_negligible());
        self.updates.push(Update { row, own, others: others.collect() });
    }

    /// The x at which each row takes its value in `values`.
    pub fn solve(&self, mut values: Vec<T>) -> Vec<T> {
        for Update { row, own, others } in self.updates.iter().rev() {
            values[*row] = (values[*row].clone() - dot(others, &values)).divided_by(own);
        }
        for Step { row, lower, .. } in &self.steps {
            let value = values[*row].clone();
            subtract(&mut values, &value, lower);
        }
        let mut solution = vec![T::default(); values.len()];
        for Step { row, column, pivot, upper, .. } in self.steps.iter().rev() {
            solution[*column] = (values[*row].clone() - dot(upper, &solution)).divided_by(pivot);
        }
        solution
    }

    /// The weights with which the rows add up to `target`.
    pub fn combine(&self, mut target: Vec<T>) -> Vec<T> {
        let mut weights = vec![T::default(); target.len()];
        for Step { row, column, pivot, upper, .. } in &self.steps {
            weights[*row] = target[*column].divided_by(pivot);
            subtract(&mut target, &weights[*row], upper);
        }
        for Step { row, lower, .. } in self.steps.iter().rev() {
            weights[*row] = weights[*row].clone() - dot(lower, &weights);
        }
        for Update { row, own, others } in &self.updates {
            let weight = weights[*row].divided_by(own);
            subtract(&mut weights, &weight, others);
            weights[*row] = weight;
        }
        weights
    }
}

/// The part of the matrix that is not yet eliminated.
struct Remaining<T> {
    rows: Vec<Entries<T>>,
    /// The rows that have an entry in each column.
    columns: Vec<Vec<usize>>,
    open_rows: Vec<usize>,
    open_columns: Vec<usize>,
}

impl<T: Number> Remaining<T> {
    fn new(rows: Vec<Entries<T>>) -> Self {
        let mut columns = vec![Vec::new(); rows.len()];
        for (row, entries) in rows.iter().enumerate() {
            entries.iter().for_each(|&(column, _)| columns[column].push(row));
        }
        let all = (0..rows.len()).collect_vec();
        Self { rows, columns, open_rows: all.clone(), open_columns: all }
    }

    fn entry(&self, row: usize, column: usize) -> &T {
        let entries = &self.rows[row];
        &entries[entries.partition_point(|entry| entry.0 < column)].1
    }

    /// Among the entries of the shortest row and the shortest column that are large enough, the one
    /// that can fill in the fewest zeros.
    fn choose_pivot(&self) -> Option<(usize, usize)> {
        let short_row = *self.open_rows.iter().min_by_key(|&&row| self.rows[row].len())?;
        let short_column =
            *self.open_columns.iter().min_by_key(|&&column| self.columns[column].len())?;
        let in_row = self.rows[short_row].iter().map(|&(column, _)| (short_row, column));
        let in_column = self.columns[short_column].iter().map(|&row| (row, short_column));

        let is_large = |&(row, column): &(usize, usize)| {
            let least = self.entry(row, column).magnitude() + PIVOT_THRESHOLD;
            self.columns[column].iter().all(|&other| self.entry(other, column).magnitude() <= least)
        };
        let fill = |&(row, column): &(usize, usize)| {
            (self.rows[row].len() - 1) * (self.columns[column].len() - 1)
        };
        in_column.chain(in_row).sorted_by_key(fill).find(is_large)
    }

    fn eliminate(&mut self, row: usize, column: usize) -> Step<T> {
        self.open_rows.retain(|&open| open != row);
        self.open_columns.retain(|&open| open != column);
        let mut upper = std::mem::take(&mut self.rows[row]);
        for (used, _) in &upper {
            self.columns[*used].retain(|&other| other != row);
        }
        let (_, pivot) = upper.remove(upper.partition_point(|entry| entry.0 < column));

        let mut lower = Vec::new();
        for other in std::mem::take(&mut self.columns[column]) {
            let entries = &mut self.rows[other];
            let (_, entry) = entries.remove(entries.partition_point(|entry| entry.0 < column));
            let times = entry.divided_by(&pivot);
            self.add_to_row(other, &-times.clone(), &upper);
            lower.push((other, times));
        }
        Step { row, column, pivot, upper, lower }
    }

    fn add_to_row(&mut self, row: usize, times: &T, added: &Entries<T>) {
        let own = std::mem::take(&mut self.rows[row]);
        for pair in own.into_iter().merge_join_by(added, |a, b| a.0.cmp(&b.0)) {
            let (column, mut value, addend) = match pair {
                EitherOrBoth::Left(entry) => {
                    self.rows[row].push(entry);
                    continue;
                }
                EitherOrBoth::Right((column, addend)) => {
                    self.columns[*column].push(row);
                    (*column, T::default(), addend)
                }
                EitherOrBoth::Both((column, value), (_, addend)) => (column, value, addend),
            };
            value.add_product(times, addend);
            if value.is_negligible() {
                self.columns[column].retain(|&other| other != row);
            } else {
                self.rows[row].push((column, value));
            }
        }
    }
}
