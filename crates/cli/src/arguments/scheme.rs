//! The flags that say which scheme is meant.

use std::path::PathBuf;

use clap::Args;
use pircheck_api::SchemeInput;
use pircheck_scheme::Limits;
use pircheck_scheme::catalogue::Probabilities;

use super::options::{ClaimFlags, ParameterFlags};
use crate::status::Failure;
use crate::{Host, source};

#[derive(Args, Clone)]
pub struct SchemeFlags {
    /// A built-in name (see `pircheck schemes`), a table file, or - for standard input
    pub scheme: PathBuf,
    #[command(flatten)]
    pub parameters: ParameterFlags,
    /// Replace P_0..P_(g-1) of `wang`: a list such as 1/3,2/3, or `uniform`
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, help_heading = "Parameters")]
    probabilities: Option<Probabilities>,
    #[command(flatten)]
    claim: ClaimFlags,
}

impl SchemeFlags {
    pub fn open(&self, limits: Limits, host: &dyn Host) -> Result<SchemeInput, Failure> {
        let mut settings = self.parameters.settings()?;
        settings.claimed_rate = self.claim.given.claimed_rate.clone();
        Ok(source::open(&self.scheme, limits, host)?
            .with_settings(settings)
            .with_probabilities(self.probabilities.clone()))
    }
}
