//! Clarabel's interior-point method, in floats.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT,
};
use itertools::Itertools;
use pircheck_internal::count;
use pircheck_scheme::budget::{Cost, Meter};
use pircheck_scheme::{Error, Rational};

use super::large::{Approximation, LargeProgram};
use super::number::{Number, dense};

/// Few solves take fewer.
const USUAL_ITERATIONS: usize = 15;
const STEPS_PER_ENTRY: usize = 60;
const BYTES_PER_ENTRY: usize = 40;

impl LargeProgram {
    /// The middle of all optima, unless there is none or floats are too coarse to find it.
    pub fn interior(&self, meter: &Meter) -> Result<Option<Approximation>, Error> {
        let mut solver = self.solver()?;
        // Factoring takes about the square of each column's length.
        let fill = solver.info.linsolver.nnzL;
        let dense_part = fill.saturating_sub(solver.info.linsolver.nnzA);
        let each = count(fill) * count(STEPS_PER_ENTRY)
            + count(dense_part).pow(2) / count(self.variables.max(1));
        let memory = count(fill) * count(BYTES_PER_ENTRY);
        Cost { work: each * count(USUAL_ITERATIONS), memory }
            .within(meter.budget(), &self.to_string())?;

        let (iterations, stop) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
        let (done, stopped) = (iterations.clone(), stop.clone());
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| {
            done.fetch_add(1, Relaxed);
            stopped.load(Relaxed)
        });
        let watch = || meter.spend(each * count(iterations.swap(0, Relaxed)));
        let solution = watched(solver, watch).inspect_err(|_| stop.store(true, Relaxed))?.solution;
        match solution.status {
            SolverStatus::Solved
            | SolverStatus::AlmostSolved
            | SolverStatus::InsufficientProgress => Ok(Some(Approximation {
                point: solution.x,
                weights: solution.z,
                slacks: solution.s,
            })),
            _ => Ok(None),
        }
    }

    /// Clarabel's rows are of the form A·x + s = b, with s in a cone.
    fn solver(&self) -> Result<DefaultSolver<f64>, Error> {
        let negated = |value: &Rational| -f64::from_exact(value);
        let entries = self.rows.iter().enumerate().flat_map(|(row, constraint)| {
            constraint.entries.iter().map(move |(column, factor)| (row, *column, negated(factor)))
        });
        let (rows, columns, factors) = entries.multiunzip();
        let matrix =
            CscMatrix::new_from_triplets(self.rows.len(), self.variables, rows, columns, factors);
        let constants = self.rows.iter().map(|row| negated(&row.constant)).collect_vec();
        let cost = dense(&self.cost, self.variables).iter().map(f64::from_exact).collect_vec();
        let cones = [
            SupportedConeT::ZeroConeT(self.equations),
            SupportedConeT::NonnegativeConeT(self.rows.len() - self.equations),
        ];
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let no_squares = CscMatrix::zeros((self.variables, self.variables));
        DefaultSolver::new(&no_squares, &cost, &matrix, &constants, &cones, settings)
            .map_err(|error| Error::Inconsistent(error.to_string()))
    }
}

/// Solves on a thread of its own, so that `watch` can end the wait even within an iteration.
#[cfg(not(target_family = "wasm"))]
fn watched(
    mut solver: DefaultSolver<f64>,
    watch: impl Fn() -> Result<(), Error>,
) -> Result<DefaultSolver<f64>, Error> {
    use std::sync::mpsc::{RecvTimeoutError, channel};

    let (sender, receiver) = channel();
    let solve = move || {
        solver.solve();
        sender.send(solver).is_ok()
    };
    let failed = |cause: String| Error::Inconsistent(format!("the solver's thread {cause}"));
    std::thread::Builder::new()
        .spawn(solve)
        .map_err(|error| failed(format!("did not start: {error}")))?;
    loop {
        let received = receiver.recv_timeout(std::time::Duration::from_millis(50));
        watch()?;
        match received {
            Ok(solver) => return Ok(solver),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(failed("ended early".into())),
        }
    }
}

#[cfg(target_family = "wasm")]
fn watched(
    mut solver: DefaultSolver<f64>,
    watch: impl Fn() -> Result<(), Error>,
) -> Result<DefaultSolver<f64>, Error> {
    solver.solve();
    watch().map(|()| solver)
}
