use std::path::PathBuf;

use clap::Args;
use pircheck_api::{CompareRequest, Format};

use crate::arguments::{self, GridFlags, VerifyFlags};
use crate::files::Staged;
use crate::status::{Failure, Status, require};
use crate::{Host, source};

/// Set schemes side by side: measured rate, sub-packets and verdict, beside the known bounds
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck compare wang kadhe tian my-table.csv -N 3 -K 5 -M 1
  pircheck compare -N 2 -K 3..15 -M 2 --plot rates.svg --format latex")]
pub struct Compare {
    /// Built-in names, and table files, which stand at their own parameters
    #[arg(value_name = "SCHEME", default_values = ["wang", "kadhe"])]
    schemes: Vec<PathBuf>,
    /// Draw the rate against the one parameter that has a range
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// How to print the table
    #[arg(long, value_parser = arguments::format(), default_value = "text")]
    format: Format,
    #[command(flatten)]
    grid: GridFlags,
    #[command(flatten)]
    verify: VerifyFlags,
}

impl Compare {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let VerifyFlags { engine, ref privacy } = self.verify;
        let (question, budget) = (privacy.question(), host.budget(privacy.limits()));
        let (grid, schemes) = self.grid.load(&self.schemes, &question, &budget, host)?;
        let figure = self.figure()?;
        let request = CompareRequest::new(grid, schemes)
            .asking(question)
            .with_engine(engine)
            .with_format(self.format)
            .with_plot(figure.is_some());

        let response = host.watch(privacy.limits(), |budget| request.run(budget))?;
        if let (Some(file), Some(svg)) = (figure, response.plot()) {
            file.holding(svg)?.commit()?;
        }
        host.show(&response, false)
    }

    fn figure(&self) -> Result<Option<Staged>, Failure> {
        let Some(path) = &self.plot else { return Ok(None) };
        require(path.extension().is_none_or(|ending| ending.eq_ignore_ascii_case("svg")), || {
            "--plot writes SVG, so name the file .svg; `rsvg-convert -f pdf` makes a PDF of it"
                .into()
        })?;
        source::keep_apart(path, &self.schemes)?;
        Staged::new(path).map(Some)
    }
}
