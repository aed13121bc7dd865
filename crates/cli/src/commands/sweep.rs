use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use itertools::Itertools;
use pircheck_scheme::internal::{Count, count};
use pircheck_scheme::{Field, Request};
use pircheck_verify::Options;

use crate::arguments::VerifyFlags;
use crate::grid::{GridFlags, Point};
use crate::render::prose::counted;
use crate::source;
use crate::status::{Failure, Status, require};
use crate::sweep::external::{DECLINE, placeholders};
use crate::sweep::folder::{self, Folder};
use crate::sweep::journal::Journal;
use crate::sweep::shard::{MANIFEST, MANIFEST_FORMAT, Manifest, Shard};
use crate::sweep::task::{Generator, Task};
use crate::sweep::{digest, reports};
use crate::terminal::{self, Progress};

/// Check schemes over a grid of sizes, and write CSV reports
#[derive(Args)]
#[command(after_help = "\
An interrupted sweep goes on from its finished points when you run it again.

Examples:
  pircheck sweep wang -N 2..5 -K 2..9 -L 1..4 --out results
  pircheck sweep --command 'python3 my.py {N} {K} {M}' -N 2..3 -K 2..8 --out mine")]
pub struct Sweep {
    /// Built-in names, and table files, which stand at their own parameters [default: wang]
    #[arg(value_name = "SCHEME")]
    schemes: Vec<PathBuf>,
    /// The folder for verification.csv, violations.csv, converse.csv and any notes.csv
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// A shell command that prints a table for {N} {K} {M} {L} {q}; exit code 77 declines a point
    #[arg(long)]
    command: Option<String>,
    /// How long the command may take at one point
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// When resuming, do not run the command again to see that it prints the same tables
    #[arg(long, requires = "command")]
    trust_saved: bool,
    /// Do only share i of n, counting from 1; `merge` joins the shares
    #[arg(long, value_name = "i/n")]
    shard: Option<Shard>,
    #[command(flatten)]
    grid: GridFlags,
    #[command(flatten)]
    verify: VerifyFlags,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("write a positive number of seconds")
}

impl Sweep {
    pub fn run(self) -> Result<Status, Failure> {
        let options = self.verify.options();
        let Self { timeout, trust_saved, .. } = self;
        let generator =
            self.command.clone().map(|template| Generator { template, timeout, trust_saved });
        let tasks = self.tasks(generator.as_ref(), &options)?;
        for output in folder::files_at_risk(&self.out)? {
            source::keep_apart(&output, &self.schemes)?;
        }
        let folder = Folder::lock(&self.out)?;
        let costs = tasks.iter().map(|task| task.estimated_work(&options)).collect_vec();
        let positions = self.shard.unwrap_or(Shard { index: 1, count: 1 }).select(&costs);

        let mut journal = Journal::open(&folder, &options)?;
        let progress = Progress::new();
        let (total, mut done) = (positions.iter().map(|&at| costs[at]).sum::<Count>(), count(0));
        let mut records = Vec::new();
        for &position in &positions {
            progress.show((done * count(10_000) / total).0 as u64, 10_000);
            records.push(tasks[position].run(&options, &mut journal)?);
            done += costs[position];
        }
        drop(progress);
        if journal.reused > 0 {
            terminal::note(&format!(
                "resumed, with {} from an interrupted run",
                counted(journal.reused, "point")
            ));
        }
        if self.shard.is_none() && reports::all_declined(&records) {
            folder.abandon()?;
            return Err(Failure::input(format!(
                "the command declined every point (exit code {DECLINE})"
            )));
        }

        let mut files = reports::files(&records);
        if let Some(shard) = self.shard {
            let identities = tasks.iter().map(Task::identity).join("\n");
            let placed = positions.into_iter().zip(records.iter().cloned()).collect_vec();
            let manifest = Manifest {
                format: MANIFEST_FORMAT,
                sweep: digest(format!("{} {options:?} {identities}", env!("CARGO_PKG_VERSION"))),
                shard,
                points: tasks.len(),
                records_digest: digest(serde_json::json!(placed).to_string()),
                records: placed,
                report_digests: files
                    .iter()
                    .map(|(name, text)| (name.to_string(), digest(text)))
                    .collect(),
            };
            files.push((MANIFEST, format!("{}\n", serde_json::json!(manifest))));
        }
        folder.publish(&files)?;
        terminal::print(&reports::summary(&records, &self.out))?;
        Ok(reports::status(&records))
    }

    fn tasks<'a>(
        &self,
        generator: Option<&'a Generator>,
        options: &Options,
    ) -> Result<Vec<Task<'a>>, Failure> {
        let default = [PathBuf::from("wang")];
        let schemes = if self.schemes.is_empty() && generator.is_none() {
            &default
        } else {
            &self.schemes[..]
        };
        let points = self.grid.points(schemes, true, options.colluding)?;
        if generator.is_none() && points.iter().all(Point::is_built_in) {
            self.grid.reading.refuse_without_a_table(false)?;
        }
        let mut tasks = points.into_iter().map(Task::Known).collect_vec();
        let Some(generator) = generator else { return Ok(tasks) };

        let mut requests = self.grid.requests(generator.template.contains("{M}"))?;
        requests.retain(|&Request { servers, messages, side_information, .. }| {
            servers.is_none_or(|servers| servers >= options.colluding)
                && messages.is_none_or(|messages| side_information.unwrap_or(0) < messages)
        });
        require(!requests.is_empty(), || {
            "no point is left for the command: it needs M <= K-1, and N at least --colluding".into()
        })?;
        if generator.template.contains("{q}") {
            // The command is told the default, so its table is held to it.
            for request in &mut requests {
                request.field.get_or_insert(Field::BINARY);
            }
        }
        for (name, value) in placeholders(&requests[0]) {
            require(value.is_some() || !generator.template.contains(name), || {
                format!("the command has {name}, so give its values with -{}", &name[1..2])
            })?;
        }
        for request in requests {
            tasks.push(Task::Printed(generator, self.grid.settings(request)?.into()));
        }
        Ok(tasks)
    }
}
