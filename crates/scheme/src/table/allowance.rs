//! What reading a table may take: it counts the memory, tells the progress, and notices a cancellation.

use std::cell::{Cell, OnceCell};

use crate::budget::Meter;
use crate::{Budget, Error};

pub struct Allowance<'a> {
    meter: Meter<'a>,
    text_bytes: usize,
    held: Cell<usize>,
    stop: OnceCell<Error>,
}

impl<'a> Allowance<'a> {
    pub fn new(budget: &Budget<'a>, text_bytes: usize) -> Self {
        let meter = Meter::new(budget, "reading the table");
        let allowance = Self { meter, text_bytes, held: Cell::new(0), stop: OnceCell::new() };
        allowance.hold(text_bytes);
        allowance
    }

    /// For reading the same text again, once what was read is dropped.
    pub fn again(&self) -> Self {
        Self::new(&self.meter.budget().unwatched(), self.text_bytes)
    }

    pub fn text_bytes(&self) -> usize {
        self.text_bytes
    }

    /// Counts `bytes` more.
    pub fn hold(&self, bytes: usize) {
        self.held.set(self.held.get().saturating_add(bytes));
        if let Err(error) = self.meter.hold(self.held.get()) {
            self.stop.get_or_init(|| error);
        }
    }

    /// Counts `bytes` more, and says whether reading may go on.
    pub fn can_hold(&self, bytes: usize) -> bool {
        self.hold(bytes);
        self.proceed().is_ok()
    }

    /// Reading has come to this byte of the text.
    pub fn reached(&self, offset: usize) {
        self.meter.budget().report(offset as u64, self.text_bytes as u64);
    }

    pub fn finish(&self) {
        self.reached(self.text_bytes);
    }

    /// Why reading must stop. What was read until then is not the table, and must be dropped.
    pub fn proceed(&self) -> Result<(), Error> {
        self.meter.budget().proceed()?;
        self.stop.get().cloned().map_or(Ok(()), Err)
    }
}
