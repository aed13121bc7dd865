use std::path::PathBuf;

use clap::Args;
use pircheck_api::{BoundRequest, Format, SettingBoundRequest, StatedSetting};
use pircheck_scheme::table::Settings;
use pircheck_scheme::{Question, Secrecy};

use crate::arguments::values::{self, Numbers};
use crate::arguments::{self, BoundFlags, LimitFlags, SettingFlags, Sums};
use crate::files::Staged;
use crate::status::{Failure, Status};
use crate::{Host, Product, source};

/// Bound the rate of every scheme for a setting, linear or not, and find one that reaches it
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck bound my-table.tex
  pircheck bound --graph bipartite:2,3 --out scheme.csv --certificate proof.json
  pircheck bound -N 3 -K 4 -M 1 --colluding 2 --proof --format latex
  pircheck bound -N 2..5 -K 2..9 -M 1..8 --format csv")]
pub struct Bound {
    /// A table whose setting and question to take, and whose rate to compare
    file: Option<PathBuf>,
    /// Use the stronger program, which draws two cases together
    #[arg(long)]
    pairs: bool,
    /// Draw up to this many cases together, which is slower still
    #[arg(long, value_name = "CASES", conflicts_with = "pairs", value_parser = clap::value_parser!(u32).range(1..=8))]
    at_once: Option<u32>,
    /// Search for a scheme at -L and -q [default: true with --graph, --stores and --wanted]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    search: Option<bool>,
    /// The most sums in an answer of that search [default: all]
    #[arg(long, value_name = "D", value_parser = arguments::sums)]
    sums: Option<Sums>,
    /// Write the scheme of the lower bound as a table
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the linear program's proof, for `recheck`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Print that proof for a paper's appendix, as text or with --format latex
    #[arg(long, conflicts_with = "json")]
    proof: bool,
    /// Print the result as JSON
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How to print the table, or the proof
    #[arg(long, value_parser = arguments::format(), default_value = "text")]
    format: Format,
    #[command(flatten)]
    setting: SettingFlags,
    #[command(flatten)]
    sizes: SizeFlags,
    #[command(flatten)]
    others: BoundFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Args)]
#[command(
    next_help_heading = "Sizes (each a number; with no other setting, also a range 2..5 or a list 2,3,7)"
)]
struct SizeFlags {
    /// The number of servers
    #[arg(short = 'N', short_alias = 'n', long, value_name = "N", allow_negative_numbers = true, value_parser = values::numbers,
          required_unless_present_any = ["file", "graph", "stores"])]
    servers: Option<Numbers>,
    /// The number of messages
    #[arg(short = 'K', short_alias = 'k', long, value_name = "K", allow_negative_numbers = true, value_parser = values::numbers,
          required_unless_present_any = ["file", "graph", "stores"])]
    messages: Option<Numbers>,
    /// The number of messages that the user already holds [default: 0]
    #[arg(short = 'M', short_alias = 'm', long, value_name = "M", allow_negative_numbers = true, value_parser = values::numbers)]
    side_information: Option<Numbers>,
    /// The number of messages that the user wants [default: 1]
    #[arg(short = 'D', short_alias = 'd', long, value_name = "D", allow_negative_numbers = true, value_parser = values::numbers)]
    demands: Option<Numbers>,
    /// How many servers may compare their queries [default: 1]
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = values::numbers)]
    colluding: Option<Numbers>,
}

impl SizeFlags {
    fn all(&self) -> [&Option<Numbers>; 5] {
        [&self.servers, &self.messages, &self.side_information, &self.demands, &self.colluding]
    }

    fn add_to(&self, mut settings: Settings) -> Result<Settings, Failure> {
        if self.all().into_iter().flatten().any(|range| range.0.len() != 1) {
            return Err(Failure::input(
                "ranges take no table, and no other flag of a setting than --privacy demand-and-side; give single numbers",
            ));
        }
        let [servers, messages, held, demands, colluding] =
            self.all().map(|range| Some(range.as_ref()?.0[0]));
        let size = &mut settings.parameters;
        (size.servers, size.messages, size.side_information) = (servers, messages, held);
        settings.demands = demands;
        settings.question = settings.question.with_colluding(colluding);
        Ok(settings)
    }
}

impl Bound {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let settings = self.others.settings()?;
        let asks_more = self.pairs
            || self.at_once.is_some()
            || self.search.is_some()
            || self.sums.is_some()
            || self.out.is_some();
        let states_more = self.file.is_some()
            || self.setting.stated() != StatedSetting::default()
            || settings.strict
            || !settings.options().is_empty()
            || settings.question.clone().with_privacy(None) != Question::default();
        match settings.question.privacy() {
            privacy @ (Secrecy::Demand | Secrecy::DemandAndSide) if !asks_more && !states_more => {
                self.over_sizes(privacy, host)
            }
            _ => self.of_setting(self.sizes.add_to(settings)?, host),
        }
    }

    /// By the theorems and the symmetric program.
    fn over_sizes(&self, privacy: Secrecy, host: &dyn Host) -> Result<Status, Failure> {
        let mut ranges = [0, 0, 0, 1, 1].map(|default| vec![default]);
        for (range, given) in ranges.iter_mut().zip(self.sizes.all()) {
            given.iter().for_each(|given| range.clone_from(&given.0));
        }
        let is_one_size = ranges.iter().all(|range| range.len() == 1);
        let file = self.certificate.as_deref().map(Staged::new).transpose()?;
        let request = BoundRequest::new(ranges)
            .with_privacy(privacy)
            .with_certificate(file.is_some())
            .with_proof(self.proof)
            .with_format(self.format);

        let response = host.watch(self.limits.limits(), |budget| request.run(budget))?;
        if let (Some(file), Some(certificate)) = (file, response.certificate()) {
            file.holding(&certificate.to_json())?.commit()?;
        }
        if let Some(certificate) = response.certificate().filter(|_| is_one_size) {
            host.offer(Product::Certificate(&|| certificate.to_json()));
        }
        host.show_unless_undecided(&response, self.json, response.undecided())
    }

    fn of_setting(&self, settings: Settings, host: &dyn Host) -> Result<Status, Failure> {
        let request = match &self.file {
            Some(path) => SettingBoundRequest::of_scheme(
                source::open(path, self.limits.limits(), host)?.with_settings(settings),
            ),
            None => SettingBoundRequest::of_options(self.setting.stated(), settings),
        };
        let request = request
            .with_cases_at_once(self.at_once.unwrap_or(if self.pairs { 2 } else { 1 }))
            .with_search(self.search.or(self.sums.map(|_| true)))
            .with_sums(self.sums.and_then(|sums| sums.0))
            .with_certificate(self.certificate.is_some())
            .with_proof(self.proof)
            .with_format(self.format);
        source::check_outputs(&self.out, &self.certificate, &self.file)?;

        let response = host.watch(self.limits.limits(), |budget| request.run(budget))?;
        match self
            .out
            .as_ref()
            .filter(|_| response.bounds().is_ok())
            .map(|path| (path, response.best_table()))
        {
            Some((path, Some(table))) => Staged::new(path)?.holding(&table)?.commit()?,
            Some((path, None)) => {
                host.note(&format!("no scheme was verified, so {} was not written", path.display()))
            }
            None => {}
        }
        if let Some(certificate) = response.certificate() {
            if let Some(path) = &self.certificate {
                Staged::new(path)?.holding(&certificate.to_json())?.commit()?;
            }
            host.offer(Product::Certificate(&|| certificate.to_json()));
        }
        host.offer(Product::Table(&|| response.best_table()));
        host.show_unless_undecided(&response, self.json, response.bounds().err())
    }
}
