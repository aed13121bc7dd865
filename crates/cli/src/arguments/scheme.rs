//! The flags that say which scheme is meant.

use pircheck_scheme::Limits;
use std::path::PathBuf;

use clap::Args;
use pircheck_api::SchemeInput;
use pircheck_scheme::catalogue::Probabilities;
use pircheck_scheme::table::{Settings, parse_number};
use pircheck_scheme::{Field, Rational, Request, ShuffleSet};

use super::{ReadingFlags, values};
use crate::status::Failure;
use crate::{Host, source};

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
    /// The number of messages that the user wants
    #[arg(short = 'D', short_alias = 'd', long, value_name = "D", allow_negative_numbers = true, value_parser = values::whole)]
    pub demands: Option<u32>,
    /// The size of the field, a prime power [default: 2]
    #[arg(short = 'q', long, value_name = "q", value_parser = values::field)]
    pub field: Option<Field>,
    /// The shuffles of a table that does not state them, such as servers+messages+subpackets
    #[arg(long, value_name = "LIST")]
    pub shuffle: Option<ShuffleSet>,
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
        settings.set_shuffles(self.shuffle);
        settings.demands = self.demands;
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
    pub fn open(&self, limits: Limits, host: &dyn Host) -> Result<SchemeInput, Failure> {
        let mut settings = self.parameters.settings()?;
        settings.claimed_rate = self.claimed_rate.clone();
        Ok(source::open(&self.scheme, limits, host)?
            .with_settings(settings)
            .with_probabilities(self.probabilities.clone()))
    }
}
