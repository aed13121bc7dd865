use std::path::PathBuf;

use clap::Args;
use num_traits::Zero;
use pircheck_optimize::{best_probabilities, best_scheme, upper_bound};
use pircheck_scheme::table::{self, Table, parse_number};
use pircheck_scheme::{Field, Parameters, Rational};

use crate::arguments::{ParameterFlags, PrivacyFlags};
use crate::files::{self, Staged};
use crate::render::optimum::Found;
use crate::source::{self, Source};
use crate::status::{Failure, Status, require};
use crate::terminal::{self, Progress};

/// Find the best probabilities for your rows, or the best scheme of a size, with a proof
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck optimize rows.csv --out solved.csv
  pircheck optimize -N 2 -K 5 -M 1 -L 1 --sums 5 --certificate proof.json")]
pub struct Optimize {
    /// A table with `?` for the probabilities to find; without one, all schemes are searched
    file: Option<PathBuf>,
    /// Search the GF(2)-linear schemes with at most this many sums in an answer [default: 1]
    #[arg(long, value_name = "D", conflicts_with = "file")]
    sums: Option<u32>,
    /// Allow a likelihood ratio up to r, which is e^epsilon
    #[arg(long, value_name = "r", default_value = "1", allow_hyphen_values = true, value_parser = parse_number)]
    max_ratio: Rational,
    /// Write the best scheme as a table
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the proof, for `recheck`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    parameters: ParameterFlags,
    #[command(flatten)]
    privacy: PrivacyFlags,
}

impl Optimize {
    pub fn run(self) -> Result<Status, Failure> {
        let options = self.privacy.options();
        let table = self.table()?;
        let parameters =
            table.as_ref().map_or_else(|| self.class(), |table| Ok(*table.parameters()))?;
        if let (Some(out), Some(certificate)) = (&self.out, &self.certificate) {
            files::keep_apart(certificate, [out])?;
        }
        for output in [&self.out, &self.certificate].into_iter().flatten() {
            source::keep_apart(output, &self.file)?;
            // An output that cannot be written is refused before the work, not after it.
            Staged::new(output)?;
        }

        let sums = self.sums.unwrap_or(1);
        let optimum = Progress::while_running(|| match &table {
            Some(table) => best_probabilities(table, &self.max_ratio, &options),
            None => best_scheme(&parameters, sums, &self.max_ratio, &options),
        })?;
        if let (Some(path), Some((scheme, _))) = (&self.out, &optimum.best) {
            // The claim goes with the table, so that `check` holds it to the same.
            let claim = table.as_ref().and_then(Table::claimed_rate).cloned();
            Staged::new(path)?
                .holding(&table::to_csv(&scheme.clone().claiming(claim)))?
                .commit()?;
        }
        if let Some(path) = &self.certificate {
            Staged::new(path)?.holding(&optimum.certificate.to_json())?.commit()?;
        }
        let achieved = optimum
            .best
            .as_ref()
            .and_then(|(_, report)| Some((report.capacity_question, report.achieved_rate()?)));
        let bound =
            achieved.map(|(question, rate)| upper_bound(&question, Some(rate), &options.limits));
        let found = Found {
            upper_bound: bound.transpose()?,
            optimum: &optimum,
            table: table.as_ref(),
            parameters,
            max_ratio: &self.max_ratio,
        };
        match self.json {
            true => {
                let name = self.file.as_deref().map_or("best".into(), source::name_of);
                terminal::print_json(&found.json(&name, sums, &options))
            }
            false => terminal::print(&found.text()),
        }?;
        Ok(Status::of(optimum.best.is_some() && found.missed_claim().is_none()))
    }

    fn table(&self) -> Result<Option<Table>, Failure> {
        let Some(path) = &self.file else { return Ok(None) };
        let name = source::name_of(path);
        let Source::File(bytes) = Source::open(path)? else {
            return Err(Failure::input(format!(
                "`optimize` takes a table; export `{name}` with `pircheck table {name} --format csv`, \
                 and write `?` for the probabilities"
            )));
        };
        let table =
            source::read_table(&name, &bytes, &self.parameters.settings()?, source::own_command())?;
        if !table.rows().iter().any(|row| row.probability.is_zero()) {
            terminal::note(&format!(
                "{name} has no probability written `?`, so there is nothing to choose"
            ));
        }
        Ok(Some(table))
    }

    fn class(&self) -> Result<Parameters, Failure> {
        let flags = &self.parameters;
        require(flags.shuffle.is_none(), || {
            "--shuffle is for tables; the search covers every shuffle".into()
        })?;
        flags.reading.refuse_without_a_table(false)?;
        let (Some(servers), Some(messages), Some(side_information)) =
            (flags.servers, flags.messages, flags.side_information)
        else {
            return Err(Failure::input(
                "give a table of rows, or -N, -K and -M to search all schemes",
            ));
        };
        let subpackets = flags.subpackets.unwrap_or(servers.max(2) - 1);
        Ok(Parameters {
            servers,
            messages,
            side_information,
            subpackets,
            field: flags.field.unwrap_or(Field::BINARY),
        })
    }
}
