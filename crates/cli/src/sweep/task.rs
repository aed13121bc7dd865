//! The work at one point of a sweep.

use pircheck_api::{GridPoint, SweepRecord};
use pircheck_internal::{Count, count};
use pircheck_scheme::Error;
use pircheck_scheme::table::{Settings, Table};

use super::external::{self, Generator};
use super::journal::Journal;
use super::{Method, digest};
use crate::status::Failure;

/// The steps that even the smallest point takes.
const LEAST_WORK: u32 = 100_000;

pub enum Task<'a> {
    Known(Box<GridPoint>),
    /// The table that a command prints, which must agree with the settings.
    Printed(&'a Generator, Box<Settings>),
}

impl Task<'_> {
    /// Equal only for the same scheme at the same size.
    pub fn identity(&self) -> String {
        match self {
            Self::Known(point) => digest(point.identity()),
            Self::Printed(generator, settings) => format!("{:?} {settings:?}", generator.template),
        }
    }

    /// The same on every machine, so that shards agree on their shares.
    pub fn estimated_work(&self, Method { question, engine, budget, .. }: &Method) -> Count {
        let work = match self {
            Self::Known(point) => point.estimated_work(question, *engine, budget),
            // Nothing is known of the table before it is printed, except that it grows.
            Self::Printed(_, settings) => {
                let parameters = settings.parameters;
                let size = |value: Option<u32>| count(value.unwrap_or(1));
                count(LEAST_WORK) * size(parameters.servers) * size(parameters.messages).pow(2)
            }
        };
        work + count(LEAST_WORK)
    }

    pub fn run(&self, method: &Method, journal: &mut Journal) -> Result<SweepRecord, Failure> {
        let identity = self.identity();
        let Method { question, engine, confirms, budget } = method;
        let check = |point| SweepRecord::checking(point, question, *engine, *confirms, budget);
        let (generator, settings) = match self {
            Self::Printed(generator, settings) => (generator, settings),
            Self::Known(point) => {
                let saved = journal.reuse(&identity, |_| true);
                return saved.map_or_else(|| journal.save(&identity, None, check(point)?), Ok);
            }
        };
        if let Some(saved) = journal.reuse(&identity, |_| generator.trust_saved) {
            return Ok(saved);
        }

        let name = generator.template.replace(char::is_control, " ");
        let size = &settings.parameters;
        let printed = external::table(generator, size, budget);
        budget.proceed()?;
        let bytes = match printed {
            Ok(Some(bytes)) => bytes,
            Ok(None) => return Ok(SweepRecord::declined(&name, size)),
            Err(reason) => return Ok(SweepRecord::failed(&name, size, &reason)),
        };
        let printed = digest(&bytes);
        if let Some(saved) = journal.reuse(&identity, |table| table == Some(&printed)) {
            return Ok(saved);
        }
        match Table::read_within("its table", &bytes, settings, budget).and_then(Table::into_scheme)
        {
            Ok(scheme) => {
                journal.save(&identity, Some(printed), check(&GridPoint::of_table(name, scheme))?)
            }
            Err(Error::Cancelled) => Err(Error::Cancelled.into()),
            Err(error) => Ok(SweepRecord::failed(&name, size, &error.to_string())),
        }
    }
}
