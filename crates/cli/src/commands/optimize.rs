use std::path::PathBuf;

use clap::Args;
use pircheck_api::{OptimizeRequest, SearchRequest, StatedSetting};
use pircheck_optimize::Certificate;

use crate::arguments::{self, ParameterFlags, PrivacyFlags, SettingFlags, Sums};
use crate::files::Staged;
use crate::status::{Failure, Status};
use crate::{Host, Product, source};

/// Find the best probabilities for your rows, or the best scheme of a size, with a proof
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck optimize rows.csv --out solved.csv
  pircheck optimize -N 2 -K 5 -M 1 -L 1 --sums 5 --certificate proof.json
  pircheck optimize --graph cycle:4 --privacy local -L 2 --sums all")]
pub struct Optimize {
    /// A table with `?` for the probabilities to find; without one, all schemes are searched
    file: Option<PathBuf>,
    /// Search the linear schemes with at most this many sums in an answer, or `all` [default: 1]
    #[arg(long, value_name = "D", value_parser = arguments::sums)]
    sums: Option<Sums>,
    /// Use the search for any placement, demands, coalitions and prime q; with a table, in its setting
    #[arg(long)]
    search: bool,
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
    setting: SettingFlags,
    #[command(flatten)]
    parameters: ParameterFlags,
    #[command(flatten)]
    privacy: PrivacyFlags,
}

impl Optimize {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let (mut settings, question) = (self.parameters.settings()?, self.privacy.question());
        let (Sums(sums), limits) = (self.sums.unwrap_or(Sums(Some(1))), self.privacy.limits());
        if self.file.is_some() && self.sums.is_some() && !self.search {
            return Err(Failure::input("--sums cannot be used with a table, unless with --search"));
        }
        let open = |path| {
            Ok::<_, Failure>(source::open(path, limits, host)?.with_settings(settings.clone()))
        };
        let input = self.file.as_deref().map(open).transpose()?;
        source::check_outputs(&self.out, &self.certificate, &self.file)?;

        let request = match (input, sums) {
            (Some(input), _) if self.search => {
                return self.search(SearchRequest::of_scheme(input.asking(&question), sums), host);
            }
            (Some(input), _) => OptimizeRequest::of_rows(input),
            (None, Some(sums))
                if !self.search && self.setting.stated() == StatedSetting::default() =>
            {
                OptimizeRequest::of_class(settings, sums)
            }
            (None, _) => {
                settings.question = question;
                return self.search(
                    SearchRequest::of_options(self.setting.stated(), settings, sums),
                    host,
                );
            }
        };
        let response = host.watch(limits, |budget| request.asking(question).run(budget))?;
        self.hand_over(response.certificate(), &|| response.best_table(), host)?;
        host.show(&response, self.json)
    }

    fn search(&self, request: SearchRequest, host: &dyn Host) -> Result<Status, Failure> {
        let response = host.watch(self.privacy.limits(), |budget| request.run(budget))?;
        self.hand_over(response.certificate(), &|| response.best_table(), host)?;
        host.show(&response, self.json)
    }

    fn hand_over(
        &self,
        certificate: &Certificate,
        table: &dyn Fn() -> Option<String>,
        host: &dyn Host,
    ) -> Result<(), Failure> {
        if let Some((path, table)) = self.out.as_ref().and_then(|path| Some((path, table()?))) {
            Staged::new(path)?.holding(&table)?.commit()?;
        }
        if let Some(path) = &self.certificate {
            Staged::new(path)?.holding(&certificate.to_json())?.commit()?;
        }
        host.offer(Product::Certificate(&|| certificate.to_json()));
        host.offer(Product::Table(table));
        Ok(())
    }
}
