//! The flags that give the sizes which `sweep` and `compare` visit.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use pircheck_api::{Grid, GridScheme};
use pircheck_scheme::catalogue::Probabilities;
use pircheck_scheme::{Budget, Field, Question, ShuffleSet};

use super::options::ReadingFlags;
use super::values::{self, Numbers};
use crate::status::Failure;
use crate::{Host, source};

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
    /// The numbers of messages wanted, for a built-in scheme [default: the scheme's own]
    #[arg(short = 'D', short_alias = 'd', long, value_name = "D", value_parser = values::numbers)]
    demands: Option<Numbers>,
    /// One size of field, a prime power [default: 2]
    #[arg(short = 'q', long, value_name = "q", value_parser = values::field)]
    pub field: Option<Field>,
    /// The shuffles of tables that do not state them
    #[arg(long, value_name = "LIST")]
    pub shuffle: Option<ShuffleSet>,
    /// Replace P_0..P_(g-1) of `wang`: `uniform`, or a list, which fits only points of its g
    #[arg(long, value_name = "LIST")]
    probabilities: Option<Probabilities>,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl GridFlags {
    /// The grid, and the schemes that `arguments` name, each once.
    pub fn load(
        &self,
        arguments: &[PathBuf],
        question: &Question,
        budget: &Budget,
        host: &dyn Host,
    ) -> Result<(Grid, Vec<GridScheme>), Failure> {
        let mut settings = self.reading.settings()?;
        settings.parameters.field = self.field;
        settings.set_shuffles(self.shuffle);
        let ranges = [&self.servers, &self.messages, &self.side_information, &self.subpackets];
        let grid = Grid::new(ranges.map(|range| range.clone().map(|Numbers(values)| values)))
            .with_settings(settings)
            .asking(question)
            .with_demands(self.demands.clone().map(|Numbers(values)| values))
            .with_probabilities(self.probabilities.clone());

        let load = |argument: &PathBuf| {
            let input = source::open(argument, budget.limits(), host)?;
            grid.load(&input, budget).map_err(|error| {
                Failure::Library(error, Some(grid.sized(input).invocation("check")))
            })
        };
        let schemes = arguments.iter().unique().map(load).collect::<Result<_, Failure>>()?;
        Ok((grid, schemes))
    }
}
