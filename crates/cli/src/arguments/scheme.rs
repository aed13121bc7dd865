//! The flags that say which scheme is meant.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use pircheck_scheme::catalogue::{Family, Probabilities};
use pircheck_scheme::table::{Settings, Table, parse_number};
use pircheck_scheme::{Field, Limits, Rational, Request, Scheme, Shuffles};

use super::{ReadingFlags, values};
use crate::source::{self, Source};
use crate::status::{Failure, require};

#[derive(Args, Clone)]
#[command(next_help_heading = "Parameters")]
pub struct ParameterFlags {
    /// The number of servers
    #[arg(short = 'N', short_alias = 'n', long, value_name = "N", allow_negative_numbers = true, value_parser = values::whole)]
    pub servers: Option<u32>,
    /// The number of messages
    #[arg(short = 'K', short_alias = 'k', long, value_name = "K", allow_negative_numbers = true, value_parser = values::whole)]
    pub messages: Option<u32>,
    /// The number of messages that the user already holds
    #[arg(short = 'M', short_alias = 'm', long, value_name = "M", allow_negative_numbers = true, value_parser = values::whole)]
    pub side_information: Option<u32>,
    /// The number of sub-packets in a message
    #[arg(short = 'L', short_alias = 'l', long, value_name = "L", allow_negative_numbers = true, value_parser = values::whole)]
    pub subpackets: Option<u32>,
    /// The size of the field, a prime power [default: 2]
    #[arg(short = 'q', long, value_name = "q", value_parser = values::field)]
    pub field: Option<Field>,
    /// The shuffles of a table that does not state them, such as servers+messages+subpackets
    #[arg(long, value_name = "LIST")]
    pub shuffle: Option<Shuffles>,
    #[command(flatten)]
    pub reading: ReadingFlags,
}

impl ParameterFlags {
    pub fn request(&self) -> Request {
        let Self { servers, messages, side_information, subpackets, field, .. } = *self;
        Request { servers, messages, side_information, subpackets, field }
    }

    pub fn settings(&self) -> Result<Settings, Failure> {
        let mut settings = self.reading.settings()?;
        settings.parameters = self.request();
        settings.shuffles = self.shuffle;
        Ok(settings)
    }
}

#[derive(Args, Clone)]
pub struct SchemeFlags {
    /// A built-in name (see `pircheck schemes`), a table file, or - for standard input
    pub scheme: PathBuf,
    #[command(flatten)]
    pub parameters: ParameterFlags,
    /// Replace P_0..P_(g-1) of `wang`: a list such as 1/3,2/3, or `uniform`
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, help_heading = "Parameters")]
    probabilities: Option<Probabilities>,
    /// A rate that the measured one must equal
    #[arg(long, value_name = "RATE", value_parser = parse_number, help_heading = "Parameters")]
    pub claimed_rate: Option<Rational>,
}

impl SchemeFlags {
    pub fn name(&self) -> String {
        source::name_of(&self.scheme)
    }

    pub fn load(&self, limits: &Limits) -> Result<Scheme, Failure> {
        match Source::open(&self.scheme)? {
            Source::File(bytes) => Ok(self.table(&bytes, false)?.into_scheme()?),
            Source::BuiltIn(family) => self.built_in(family, limits, false),
        }
    }

    /// With `shows_pair`, --demand and --side also choose what is shown, and contradict nothing.
    pub fn table(&self, bytes: &[u8], shows_pair: bool) -> Result<Table, Failure> {
        require(self.probabilities.is_none(), || {
            "--probabilities is for `wang`; for a table, edit its column".into()
        })?;
        let mut settings = self.parameters.settings()?;
        settings.claimed_rate = self.claimed_rate.clone();
        settings.pair_gives_way = shows_pair;
        source::read_table(&self.name(), bytes, &settings, source::own_command())
    }

    pub fn built_in(
        &self,
        family: &'static Family,
        limits: &Limits,
        shows_pair: bool,
    ) -> Result<Scheme, Failure> {
        require(self.parameters.shuffle.is_none(), || {
            format!(
                "--shuffle is for tables; to change those of `{0}`, export it with \
                 `pircheck table {0} --format csv` and edit the first line",
                family.name
            )
        })?;
        self.parameters.reading.refuse_without_a_table(shows_pair)?;
        let mut instance = family.at(&self.parameters.request())?;
        if let Some(probabilities) = &self.probabilities {
            instance = instance.with_probabilities(probabilities)?;
        }
        let scheme = instance.build(limits)?;
        let claimed = self.claimed_rate.as_ref().or(scheme.claimed_rate()).cloned();
        Ok(scheme.claiming(claimed))
    }

    /// The words that name the same scheme to another command.
    pub fn words(&self) -> Result<Vec<String>, Failure> {
        let mut words = vec![source::word_for(&self.scheme)];
        words.extend(self.parameters.settings()?.flags());
        if let Some(given) = &self.probabilities {
            let values = match given {
                Probabilities::Given(values) => values.iter().join(","),
                _ => "uniform".into(),
            };
            words.extend(["--probabilities".into(), values]);
        }
        Ok(words)
    }
}
