//! The work at one point of a sweep.

use std::time::Duration;

use pircheck_scheme::internal::{Count, count};
use pircheck_scheme::table::{self, Settings, Table};
use pircheck_scheme::{Error, Request};
use pircheck_verify::internal::estimated_work;
use pircheck_verify::{Options, verify};

use super::journal::Journal;
use super::record::{Outcome, Place, Record};
use super::{digest, external};
use crate::grid::{Point, Subject};
use crate::status::Failure;

/// The steps that even the smallest point takes.
const LEAST_WORK: u32 = 100_000;
/// A scheme that takes longer to build is not built just to estimate its check.
const QUICK_TO_BUILD: u128 = 2_000_000;

pub enum Task<'a> {
    Known(Point),
    /// The table that a command prints, which must agree with the settings.
    Printed(&'a Generator, Box<Settings>),
}

pub struct Generator {
    pub template: String,
    pub timeout: Duration,
    /// Whether a saved point is reused without seeing that the command still prints its table.
    pub trust_saved: bool,
}

impl Task<'_> {
    /// Equal only for the same scheme at the same size.
    pub fn identity(&self) -> String {
        match self {
            Self::Known(point) => match &point.subject {
                Subject::BuiltIn(_, replaced) => format!("{:?} {replaced:?}", place_of(point)),
                Subject::Table(scheme) => {
                    let lines: Vec<_> = scheme.rows().iter().map(|row| row.line).collect();
                    let content =
                        format!("{} {:?} {lines:?}", table::to_csv(scheme), scheme.notes());
                    format!("{:?} {}", point.name, digest(content))
                }
            },
            Self::Printed(generator, settings) => format!("{:?} {settings:?}", generator.template),
        }
    }

    /// The same on every machine, so that shards agree on their shares.
    pub fn estimated_work(&self, options: &Options) -> Count {
        let work = match self {
            Self::Known(Point { subject: Subject::BuiltIn(instance, _), .. })
                if instance.cost().work.0 > QUICK_TO_BUILD =>
            {
                instance
                    .cost()
                    .within(&options.limits, "")
                    .map_or(count(0), |()| instance.cost().work * count(4))
            }
            Self::Known(point) => point
                .scheme(&options.limits)
                .map_or(count(0), |scheme| estimated_work(&scheme, options)),
            // Nothing is known of the table before it is printed, except that it grows.
            Self::Printed(_, settings) => {
                let parameters = settings.parameters;
                let size = |value: Option<u32>| count(value.unwrap_or(1));
                count(LEAST_WORK) * size(parameters.servers) * size(parameters.messages).pow(2)
            }
        };
        work + count(LEAST_WORK)
    }

    pub fn run(&self, options: &Options, journal: &mut Journal) -> Result<Record, Failure> {
        let identity = self.identity();
        let (generator, settings) = match self {
            Self::Printed(generator, settings) => (generator, settings),
            Self::Known(point) => {
                let saved = journal.reuse(&identity, |_| true);
                return saved
                    .map_or_else(|| journal.save(&identity, None, check(point, options)), Ok);
            }
        };
        if let Some(saved) = journal.reuse(&identity, |_| generator.trust_saved) {
            return Ok(saved);
        }
        let unchecked = |outcome| Record {
            place: place_asked(&generator.template, &settings.parameters),
            outcome,
            notes: Vec::new(),
        };
        let bytes =
            match external::table(&generator.template, &settings.parameters, generator.timeout) {
                Ok(Some(bytes)) => bytes,
                Ok(None) => return Ok(unchecked(Outcome::Declined)),
                Err(reason) => return Ok(unchecked(Outcome::Failed(reason))),
            };
        let printed = digest(&bytes);
        if let Some(saved) = journal.reuse(&identity, |table| table == Some(&printed)) {
            return Ok(saved);
        }
        match Table::read("its table", &bytes, settings).and_then(Table::into_scheme) {
            Ok(scheme) => {
                let point = Point {
                    name: label(&generator.template),
                    subject: Subject::Table(scheme.into()),
                };
                journal.save(&identity, Some(printed), check(&point, options))
            }
            Err(error) => Ok(unchecked(Outcome::Failed(error.to_string().replace('\n', " / ")))),
        }
    }
}

fn check(point: &Point, options: &Options) -> Record {
    let outcome = match point.scheme(&options.limits).and_then(|scheme| verify(&scheme, options)) {
        Ok(report) => (&report).into(),
        Err(Error::TooLarge(reason)) => Outcome::Undecided(reason),
        Err(error) => Outcome::Failed(error.to_string()),
    };
    let notes =
        point.notes().iter().map(|note| (note.line, note.kind.to_string(), note.message.clone()));
    Record { place: place_of(point), outcome, notes: notes.collect() }
}

fn label(template: &str) -> String {
    template.replace(char::is_control, " ")
}

fn place_of(point: &Point) -> Place {
    let parameters = point.parameters();
    [
        point.name.clone(),
        parameters.servers.to_string(),
        parameters.messages.to_string(),
        parameters.side_information.to_string(),
        point.subpackets(),
        parameters.field.order().to_string(),
    ]
}

fn place_asked(template: &str, request: &Request) -> Place {
    let [servers, messages, held, subpackets, field] = external::placeholders(request)
        .map(|(_, value)| value.map_or(String::new(), |n| n.to_string()));
    [label(template), servers, messages, held, subpackets, field]
}
