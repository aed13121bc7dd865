//! The points that `sweep` and `compare` visit: each scheme, at each size that it admits.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use clap::Args;
use itertools::{Itertools, iproduct};
use pircheck_scheme::catalogue::{Family, Instance, Probabilities};
use pircheck_scheme::table::{Settings, Table};
use pircheck_scheme::{Error, Field, Limits, Note, Parameters, Request, Scheme, Shuffles};

use crate::arguments::ReadingFlags;
use crate::arguments::values::{self, Numbers};
use crate::source::{self, Source};
use crate::status::{Failure, Status, require};
use crate::terminal;

/// The most sizes that a grid may have, admitted or not.
const MAX_SIZES: u128 = 1_000_000;

#[derive(Args)]
#[command(next_help_heading = "Parameters (each a number, a range 2..5 or a list 2,3,7)")]
pub struct GridFlags {
    /// The numbers of servers
    #[arg(short = 'N', short_alias = 'n', long, value_name = "N", value_parser = values::numbers)]
    pub servers: Option<Numbers>,
    /// The numbers of messages
    #[arg(short = 'K', short_alias = 'k', long, value_name = "K", value_parser = values::numbers)]
    pub messages: Option<Numbers>,
    /// The numbers of messages held [default in a sweep: 1..K-1]
    #[arg(short = 'M', short_alias = 'm', long, value_name = "M", value_parser = values::numbers)]
    pub side_information: Option<Numbers>,
    /// The numbers of sub-packets [default: the scheme's own]
    #[arg(short = 'L', short_alias = 'l', long, value_name = "L", value_parser = values::numbers)]
    pub subpackets: Option<Numbers>,
    /// One size of field, a prime power [default: 2]
    #[arg(short = 'q', long, value_name = "q", value_parser = values::field)]
    pub field: Option<Field>,
    /// The shuffles of tables that do not state them
    #[arg(long, value_name = "LIST")]
    pub shuffle: Option<Shuffles>,
    /// Replace P_0..P_(g-1) of `wang`: `uniform`, or a list, which fits only points of its g
    #[arg(long, value_name = "LIST")]
    probabilities: Option<Probabilities>,
    #[command(flatten)]
    pub reading: ReadingFlags,
}

/// A scheme at one size.
pub struct Point {
    pub name: String,
    pub subject: Subject,
}

pub enum Subject {
    /// With any probabilities that replaced its own.
    BuiltIn(Instance, Option<Probabilities>),
    Table(Box<Scheme>),
}

impl Point {
    pub fn parameters(&self) -> &Parameters {
        match &self.subject {
            Subject::BuiltIn(instance, _) => instance.parameters(),
            Subject::Table(scheme) => scheme.parameters(),
        }
    }

    /// L, which can be far too large to build.
    pub fn subpackets(&self) -> String {
        match &self.subject {
            Subject::BuiltIn(instance, _) => instance.subpackets(),
            Subject::Table(scheme) => scheme.parameters().subpackets.to_string(),
        }
    }

    pub fn notes(&self) -> &[Note] {
        match &self.subject {
            Subject::BuiltIn(..) => &[],
            Subject::Table(scheme) => scheme.notes(),
        }
    }

    pub fn is_built_in(&self) -> bool {
        matches!(self.subject, Subject::BuiltIn(..))
    }

    pub fn scheme(&self, limits: &Limits) -> Result<Cow<'_, Scheme>, Error> {
        match &self.subject {
            Subject::BuiltIn(instance, _) => instance.build(limits).map(Cow::Owned),
            Subject::Table(scheme) => Ok(Cow::Borrowed(scheme)),
        }
    }
}

impl GridFlags {
    /// Every size, by N, then K, M and L. With `every_side`, a missing -M stands for 1..K-1.
    pub fn requests(&self, every_side: bool) -> Result<Vec<Request>, Failure> {
        let values = |flag: &Option<Numbers>| match flag {
            Some(Numbers(values)) => values.iter().copied().map(Some).collect(),
            None => vec![None],
        };
        let (servers, messages) = (values(&self.servers), values(&self.messages));
        let (sides, subpackets) = (values(&self.side_information), values(&self.subpackets));
        let open_side =
            |k: Option<u32>| k.filter(|_| every_side && self.side_information.is_none());
        let side_count =
            |&k| open_side(k).map_or(sides.len(), |k| k.saturating_sub(1) as usize) as u128;
        let size = messages.iter().map(side_count).sum::<u128>()
            * servers.len() as u128
            * subpackets.len() as u128;
        if size > MAX_SIZES {
            let message =
                format!("the grid has {size} sizes, past the fixed limit of {MAX_SIZES}; split it");
            return Err(Failure::new(Status::Undecided, message));
        }
        let requests = iproduct!(servers, messages).flat_map(|(servers, messages)| {
            let sides =
                open_side(messages).map_or_else(|| sides.clone(), |k| (1..k).map(Some).collect());
            iproduct!(sides, subpackets.clone()).map(move |(side_information, subpackets)| {
                Request { servers, messages, side_information, subpackets, field: self.field }
            })
        });
        Ok(requests.collect())
    }

    /// What a table is read with.
    pub fn settings(&self, request: Request) -> Result<Settings, Failure> {
        let mut settings = self.reading.settings()?;
        settings.parameters = Request { field: request.field.or(self.field), ..request };
        settings.shuffles = self.shuffle;
        Ok(settings)
    }

    fn built_in(&self, family: &'static Family, request: &Request) -> Result<Subject, Error> {
        let mut instance = family.at(request)?;
        if let Some(probabilities) = &self.probabilities {
            instance = instance.with_probabilities(probabilities)?;
        }
        Ok(Subject::BuiltIn(instance, self.probabilities.clone()))
    }

    /// A table stands at its own size. A single -K or -L serves one that does not state it.
    fn table(&self, argument: &Path, bytes: &[u8]) -> Result<Scheme, Failure> {
        let name = source::name_of(argument);
        let only = |flag: &Option<Numbers>| {
            flag.as_ref().and_then(|Numbers(values)| values.iter().copied().exactly_one().ok())
        };
        let given = Request {
            messages: only(&self.messages),
            subpackets: only(&self.subpackets),
            ..Request::default()
        };
        let read_with_flags = || {
            let settings = self.settings(given)?;
            let check = ["pircheck".into(), "check".into(), source::word_for(argument)];
            source::read_table(
                &name,
                bytes,
                &settings,
                check.into_iter().chain(settings.flags()).collect(),
            )
        };
        let alone = Table::read(&name, bytes, &self.settings(Request::default())?);
        let scheme = alone.or_else(|_| read_with_flags())?.into_scheme()?;
        let size = scheme.parameters();
        let flags = [&self.servers, &self.messages, &self.side_information];
        let excludes = |(flag, value): (&Option<Numbers>, u32)| {
            flag.as_ref().is_some_and(|Numbers(values)| !values.contains(&value))
        };
        if flags.into_iter().zip([size.servers, size.messages, size.side_information]).any(excludes)
        {
            terminal::note(&format!(
                "{name} is checked at its own {size}, which is outside the grid"
            ));
        }
        Ok(scheme)
    }

    /// The points of each scheme in turn. A table has one, at its own parameters.
    pub fn points(
        &self,
        schemes: &[PathBuf],
        every_side: bool,
        colluding: u32,
    ) -> Result<Vec<Point>, Failure> {
        let only_wang =
            schemes.iter().map(|argument| source::name_of(argument)).dedup().eq(["wang"]);
        require(self.probabilities.is_none() || only_wang, || {
            "--probabilities is for `wang`; name it alone".into()
        })?;
        let (mut points, mut refusals) = (Vec::new(), Vec::new());
        for argument in schemes.iter().unique() {
            let name = source::name_of(argument);
            let subjects = match Source::open(argument)? {
                Source::File(bytes) => {
                    vec![Ok(Subject::Table(self.table(argument, &bytes)?.into()))]
                }
                Source::BuiltIn(family) => {
                    let requests = self.requests(every_side)?;
                    requests.iter().map(|request| self.built_in(family, request)).collect()
                }
            };
            let admit = |subject: Result<Subject, Error>| {
                let point = Point {
                    name: name.clone(),
                    subject: subject.map_err(|rule| rule.to_string())?,
                };
                match point.parameters().servers {
                    servers if servers < colluding => {
                        Err(format!("--colluding {colluding} is more than N = {servers}"))
                    }
                    _ => Ok(point),
                }
            };
            let (admitted, rules): (Vec<_>, Vec<_>) =
                subjects.into_iter().map(admit).partition_result();
            if admitted.is_empty() {
                let rule = rules.last().map_or("M = 1..K-1 needs K >= 2", String::as_str);
                refusals.push(format!("no point is left for {name}: {rule}"));
            }
            points.extend(admitted);
        }
        require(refusals.is_empty() || !points.is_empty(), || refusals.join("\n"))?;
        terminal::note(&refusals.join("\n"));
        Ok(points)
    }
}
