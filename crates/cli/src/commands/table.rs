use clap::{Args, ValueEnum};
use itertools::Itertools;
use pircheck_scheme::internal::{Cost, count};
use pircheck_scheme::table::rows_to_csv;
use pircheck_scheme::{Pair, Parameters, Query, Row, Scheme, Shuffles};

use crate::arguments::values::{self, List};
use crate::arguments::{LimitFlags, SchemeFlags};
use crate::render::prose::shortened;
use crate::render::sheet::{self, Cell, Format};
use crate::status::{Failure, Status, require};
use crate::terminal;

/// Print a scheme's rows, to read, to paste into a paper, or to edit
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck table wang -N 3 -K 3 -M 1 --expand --demand 1 --side 2 --format latex
  pircheck table tian -N 3 -K 3 --format csv > mine.csv")]
pub struct Table {
    /// Write out the `messages` and `subpackets` shuffles as rows
    #[arg(long)]
    expand: bool,
    /// Show the rows for this demand alone
    #[arg(long, value_name = "W")]
    demand: Option<u32>,
    /// The side set that goes with --demand, such as 2,3
    #[arg(long, value_name = "S", requires = "demand", value_parser = values::list)]
    side: Option<List>,
    /// How to print it; `check` reads the CSV
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// How to write a query; CSV always has sums
    #[arg(long, value_enum, default_value = "sums")]
    notation: Notation,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Notation {
    /// X2.2+X3.1
    Sums,
    /// The sub-packet taken from each message, or 0
    Vectors,
}

impl Table {
    pub fn run(self) -> Result<Status, Failure> {
        let scheme = self.scheme.load(&self.limits.limits())?;
        let (shuffles, rows) = self.rows(&scheme)?;
        terminal::print(&match self.format {
            Format::Csv => rows_to_csv(scheme.parameters(), shuffles, &rows),
            _ => self.sheet(scheme.parameters(), shuffles, &rows)?,
        })?;
        Ok(Status::Holds)
    }

    /// The rows to show, and the shuffles with which they are still the same scheme.
    fn rows(&self, scheme: &Scheme) -> Result<(Shuffles, Vec<Row>), Failure> {
        let (limits, shuffles) = (self.limits.limits(), scheme.shuffles());
        let held = scheme.parameters().side_information;
        require(self.demand.is_none() || self.side.is_some() || held == 0, || {
            format!("--demand needs --side too, with the M = {held} messages that the user holds")
        })?;
        let side = self.side.iter().flat_map(|side| side.0.iter().copied());
        Ok(match (self.demand.map(|demand| Pair::new(demand, side)), self.expand) {
            (None, false) => (shuffles, scheme.rows().to_vec()),
            (Some(pair), false) => (shuffles, scheme.rows_under(&pair)?),
            (Some(pair), true) => {
                (Shuffles { subpackets: false, ..shuffles }, scheme.outcomes(&pair, &limits)?)
            }
            (None, true) => {
                let expanded = scheme.expanded(&limits)?;
                (expanded.shuffles(), expanded.rows().to_vec())
            }
        })
    }

    fn sheet(
        &self,
        parameters: &Parameters,
        shuffles: Shuffles,
        rows: &[Row],
    ) -> Result<String, Failure> {
        let mut header = Vec::new();
        let only_pair = rows.iter().map(|row| &row.pair).all_equal_value().ok();
        if only_pair.is_none() {
            header.extend([Cell::math("W"), Cell::math("S")]);
        }
        let letter = if self.notation == Notation::Sums { 'Y' } else { 'v' };
        let heading =
            |server| Cell::Math(format!("server {server}"), format!("{letter}_{{{server}}}"));
        header.extend((1..=parameters.servers).map(heading));
        header.push(Cell::Math("probability".into(), "P".into()));
        if self.notation == Notation::Vectors {
            let entries =
                count(rows.len()) * count(parameters.servers) * count(parameters.messages);
            let cost = Cost { work: entries * count(50), memory: entries * count(12) };
            cost.within(&self.limits.limits(), "writing the vectors")?;
        }

        let mut sheet = vec![header];
        for row in rows {
            let mut cells = Vec::new();
            if only_pair.is_none() {
                let side = format!("{{{}}}", row.pair.side().iter().format(","));
                cells.extend([Cell::math(row.pair.demand()), Cell::math(side)]);
            }
            for query in &row.queries {
                cells.push(self.query_cell(query, parameters)?);
            }
            cells.push(Cell::Measure(row.probability.clone()));
            sheet.push(cells);
        }
        let pair = only_pair.map_or(String::new(), |pair| format!("; {}", shortened(pair)));
        let caption = format!("{} at {parameters}{pair}; shuffles: {shuffles}", self.scheme.name());
        Ok(sheet::render(sheet, self.format) + &sheet::caption(&caption, self.format))
    }

    fn query_cell(&self, query: &Query, parameters: &Parameters) -> Result<Cell, Failure> {
        if self.notation == Notation::Sums {
            return Ok(Cell::Queries(vec![query.clone()]));
        }
        let vector = query.as_vector(parameters.messages).ok_or_else(|| {
            Failure::input(format!(
                "the query {} has no vector, which takes one plain sum with at most one sub-packet \
                 of each message; use --notation sums",
                shortened(query)
            ))
        })?;
        Ok(Cell::math(format!("[{}]", vector.iter().format(","))))
    }
}
