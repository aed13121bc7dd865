//! What a command needs of whatever runs it.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use pircheck_api::{CheckResponse, Response, Voice};
use pircheck_scheme::{Budget, Error, Limits};

use crate::Program;
use crate::progress::{Measure, ProgressDisplay};
use crate::status::{Failure, Status};

/// The terminal, or a program that takes its place.
pub trait Host: Sync {
    /// How options are spelled.
    fn voice(&self) -> &dyn Voice;

    /// The program that carries the command.
    fn program(&self) -> &Program;

    /// Takes a remark for the user.
    fn note(&self, remark: &str);

    /// Takes the result. `as_json` is whether `--json` was given.
    ///
    /// # Errors
    ///
    /// If it cannot be delivered.
    fn deliver(&self, response: &dyn Response, as_json: bool) -> Result<(), Failure>;

    /// Takes what a result has besides its text and JSON, just before it is delivered.
    fn offer(&self, _product: Product<'_>) {}

    /// The name and bytes that stand in for the file `argument`, if the host holds them itself.
    fn supplied(&self, _argument: &Path) -> Option<(String, Vec<u8>)> {
        None
    }

    /// The command stops soon after this is set.
    fn cancelled(&self) -> Option<&AtomicBool> {
        None
    }
}

/// A part of a result that the terminal does not print.
#[non_exhaustive]
pub enum Product<'a> {
    /// A verdict, with the budget that it was reached in.
    Verdict(&'a CheckResponse, &'a Budget<'a>),
    /// A proof, as its file would have it.
    Certificate(&'a dyn Fn() -> String),
    /// The best scheme, as a table file.
    Table(&'a dyn Fn() -> Option<String>),
}

impl dyn Host + '_ {
    pub(crate) fn budget(&self, limits: Limits) -> Budget<'_> {
        let budget = Budget::new(limits);
        self.cancelled().map_or(budget, |flag| budget.cancelled_by(flag))
    }

    /// Runs `work` within `limits`, with a bar for the progress that it reports.
    pub(crate) fn watch<T>(&self, limits: Limits, work: impl FnOnce(&Budget) -> T) -> T {
        let progress = ProgressDisplay::new();
        let show = |done, total| progress.show(Measure::Share, done, total);
        let show_spending = |spent, limit| progress.show(Measure::Spending, spent, limit);
        work(&self.budget(limits).watched_by(&show).metered_by(&show_spending))
    }

    /// Hands over a response's remarks, and then the response.
    pub(crate) fn show(&self, response: &dyn Response, as_json: bool) -> Result<Status, Failure> {
        response.remarks(self.voice()).iter().for_each(|remark| self.note(remark));
        self.deliver(response, as_json).map(|()| response.status())
    }

    /// An undecided response has no text, but a script that asked for JSON gets it all the same.
    pub(crate) fn show_unless_undecided(
        &self,
        response: &dyn Response,
        as_json: bool,
        undecided: Option<&Error>,
    ) -> Result<Status, Failure> {
        if as_json || undecided.is_none() {
            self.show(response, as_json)?;
        }
        undecided.map_or(Ok(response.status()), |error| Err(error.clone().into()))
    }
}
