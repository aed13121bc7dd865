use clap::Args;
use itertools::Itertools;
use pircheck_scheme::internal::{Cost, Meter, choose, count};
use pircheck_scheme::table::read_query;
use pircheck_scheme::{Query, Scheme};
use pircheck_verify::internal::Question;
use pircheck_verify::{Likelihoods, Options, Secret, distribution, likelihoods};

use crate::arguments::values::{self, List};
use crate::arguments::{PrivacyFlags, SchemeFlags};
use crate::render::sheet::{self, Cell, Format};
use crate::status::{Failure, Status, require};
use crate::terminal;

/// Print the exact probability of each query under each demand
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck distribution wang -N 3 -K 3 -M 1 --server 1 --query '[0,2,1]'
  pircheck distribution my-table.csv --server 1,2 --format csv")]
pub struct Distribution {
    /// One server, or a coalition such as 1,2 [default: each in turn]
    #[arg(long, value_name = "n", value_parser = values::list)]
    server: Option<List>,
    /// Only this query, at any size of scheme; give one for each server of a coalition
    #[arg(long, allow_hyphen_values = true)]
    query: Vec<String>,
    /// With --query, only this column: a demand such as 1, or 1:2,3 for W=1 and S={2,3}
    #[arg(long, value_name = "SECRET", requires = "query", value_parser = values::secret)]
    given: Vec<Secret>,
    /// How to print it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    privacy: PrivacyFlags,
}

impl Distribution {
    pub fn run(self) -> Result<Status, Failure> {
        let options = self.privacy.options();
        let scheme = self.scheme.load(&options.limits)?;
        terminal::table_notes(&self.scheme.name(), scheme.notes());
        let queries = self.queries(&scheme)?;
        let observers = self.observers(&scheme, &options)?;
        let (meter, mut entries) = (Meter::new(&options.limits, "listing the distribution"), 0);
        let mut sheet = Vec::new();
        for (label, servers) in observers {
            let given = (!self.given.is_empty()).then_some(&self.given[..]);
            let Likelihoods { secrets, rows, .. } = match queries.is_empty() {
                true => distribution(&scheme, &servers, &options)?,
                false => likelihoods(&scheme, &servers, &queries, given, &options)?,
            };
            entries += rows.len() * (secrets.len() + 2);
            meter.hold(200 * entries)?;
            let flagged = self.format == Format::Text;
            if sheet.is_empty() {
                let names = ["server", "query"].map(Cell::text).into_iter();
                let flag = flagged.then(|| Cell::text(""));
                sheet.push(names.chain(secrets.iter().map(Cell::math)).chain(flag).collect());
            }
            for (queries, probabilities) in rows {
                let even = probabilities.iter().map(|p| (p.numer(), p.denom())).all_equal();
                let flag = flagged.then(|| Cell::text(if even { "" } else { "<- differs" }));
                let cells = [Cell::text(&label), Cell::Queries(queries)].into_iter();
                sheet.push(
                    cells
                        .chain(probabilities.into_iter().map(Cell::Fraction))
                        .chain(flag)
                        .collect(),
                );
            }
        }
        terminal::print(&sheet::render(sheet, self.format))?;
        Ok(Status::Holds)
    }

    fn queries(&self, scheme: &Scheme) -> Result<Vec<Query>, Failure> {
        let mut settings = self.scheme.parameters.settings()?;
        settings.vectors = Some(scheme.table_vectors());
        let read = |text: &String| {
            let (query, notes) = read_query(text, scheme.parameters(), &settings)
                .map_err(|error| Failure::input(error.to_string()))?;
            notes.iter().for_each(|note| terminal::note(&note.message));
            Ok(query)
        };
        self.query.iter().map(read).collect()
    }

    /// Each list of servers to show, with its label.
    fn observers(
        &self,
        scheme: &Scheme,
        options: &Options,
    ) -> Result<Vec<(String, Vec<u32>)>, Failure> {
        let labelled = |servers: Vec<u32>| (servers.iter().join(" "), servers);
        let question = Question::about(scheme, options)?;
        let (servers, colluding) = (scheme.parameters().servers, question.colluding);
        if let Some(List(named)) = &self.server {
            require(colluding == 1 || named.len() == colluding as usize, || {
                format!("--colluding {colluding} needs that many servers in --server, such as 1,2")
            })?;
            return Ok(vec![labelled(named.clone())]);
        }
        // Under the `servers` shuffle all see the same, and a person needs to read it only once.
        if scheme.shuffles().servers && self.format != Format::Csv {
            return Ok(vec![("any".into(), (1..=colluding).collect())]);
        }
        let size = choose(servers, colluding) * count(1000 + 20 * colluding);
        Cost { work: size, memory: size }.within(&options.limits, "listing the coalitions")?;
        Ok((1..=servers).combinations(colluding as usize).map(labelled).collect())
    }
}
