use clap::{Args, ValueEnum};
use itertools::Itertools;
use pircheck_scheme::internal::{Cost, count};
use pircheck_scheme::table::{claiming_csv, settings_text};
use pircheck_scheme::{Pair, Parameters, Query, Row, Scheme, Shuffles};

use crate::arguments::values::List;
use crate::arguments::{LimitFlags, ReadingFlags, SchemeFlags};
use crate::render::prose::shortened;
use crate::render::sheet::{self, Cell, Format};
use crate::source::Source;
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
    /// How to print it; every format can be read back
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
        let (scheme, shown) = self.load()?;
        terminal::table_notes(&self.scheme.name(), scheme.notes());
        let (shuffles, rows) = self.rows(&scheme, shown)?;
        terminal::print(&match self.format {
            Format::Csv => {
                claiming_csv(scheme.parameters(), shuffles, scheme.claimed_rate(), &rows)
            }
            _ => self.sheet(&scheme, shuffles, &rows)?,
        })?;
        Ok(Status::Holds)
    }

    /// The scheme, and the one (W, S) to show. A published rate is no claim of the user's, so an
    /// exported built-in scheme can be edited freely.
    fn load(&self) -> Result<(Scheme, Option<Pair>), Failure> {
        let ReadingFlags { demand, side, .. } = &self.scheme.parameters.reading;
        let scheme = match Source::open(&self.scheme.scheme)? {
            Source::BuiltIn(family) => {
                let scheme = self.scheme.built_in(family, &self.limits.limits(), true)?;
                scheme.claiming(self.scheme.claimed_rate.clone())
            }
            Source::File(bytes) => match self.scheme.table(&bytes, true)? {
                table if table.states_its_demand() => table.into_scheme()?,
                table => return Ok((table.into_scheme()?, None)),
            },
        };
        let held = scheme.parameters().side_information;
        require(demand.is_none() || side.is_some() || held == 0, || {
            format!("--demand needs --side too, with the M = {held} messages that the user holds")
        })?;
        let side_is_every_rows = |List(side): &List| {
            let named = Pair::new(0, side.iter().copied());
            scheme.rows().iter().all(|row| row.pair.side() == named.side())
        };
        require(demand.is_some() || side.as_ref().is_none_or(side_is_every_rows), || {
            "--side needs --demand too".into()
        })?;
        let side = side.iter().flat_map(|List(side)| side.iter().copied());
        Ok((scheme, demand.map(|demand| Pair::new(demand, side))))
    }

    /// The rows to show, and the shuffles with which they are still the same scheme.
    fn rows(&self, scheme: &Scheme, shown: Option<Pair>) -> Result<(Shuffles, Vec<Row>), Failure> {
        let (limits, shuffles) = (self.limits.limits(), scheme.shuffles());
        Ok(match (shown, self.expand) {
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

    fn sheet(&self, scheme: &Scheme, shuffles: Shuffles, rows: &[Row]) -> Result<String, Failure> {
        let parameters = scheme.parameters();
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
            cells.push(Cell::Probability(row.probability.clone()));
            sheet.push(cells);
        }
        Ok(self.with_settings(&sheet::render(sheet, self.format), scheme, shuffles, only_pair))
    }

    /// The printed table, with a caption for people and a settings line for reading it back.
    fn with_settings(
        &self,
        table: &str,
        scheme: &Scheme,
        shuffles: Shuffles,
        only_pair: Option<&Pair>,
    ) -> String {
        let (parameters, claim) = (scheme.parameters(), scheme.claimed_rate());
        let mut caption = format!("{} at {parameters}", self.scheme.name());
        let mut settings = settings_text(parameters, shuffles, claim);
        if let Some(pair) = only_pair {
            caption += &format!("; {pair}");
            settings +=
                &format!(" demand={} side={{{}}}", pair.demand(), pair.side().iter().format(","));
        }
        caption += &format!("; shuffles: {shuffles}");
        caption.extend(claim.map(|rate| format!("; claimed rate: {rate}")));
        let caption = sheet::caption(&caption, self.format);
        match self.format {
            // Inside the `tabular`, it is not left behind when the table is pasted.
            Format::Latex => table.replacen('\n', &format!("\n  % {settings}\n"), 1) + &caption,
            Format::Markdown => format!("{table}<!-- {settings} -->\n{caption}"),
            Format::Text | Format::Csv => format!("{table}{caption}"),
        }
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
