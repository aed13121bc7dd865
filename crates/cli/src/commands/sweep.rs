use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use itertools::Itertools;
use pircheck_api::{Grid, SweepRecord, SweepResponse};
use pircheck_internal::{Count, count, counted};
use pircheck_scheme::{Field, Question, Request};

use crate::arguments::{GridFlags, VerifyFlags};
use crate::progress::{Measure, ProgressDisplay};
use crate::status::{Failure, Status, require};
use crate::sweep::external::{DECLINE, Generator, placeholders};
use crate::sweep::folder::{self, Folder};
use crate::sweep::journal::Journal;
use crate::sweep::shard::{MANIFEST, MANIFEST_FORMAT, Manifest, Shard};
use crate::sweep::task::Task;
use crate::sweep::{Method, conclude, digest};
use crate::{Host, source};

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
    /// Have the reference checker confirm each point that it can list in about 50 ms
    #[arg(long)]
    confirm: bool,
    /// Print the reports as JSON too, in place of the summary
    #[arg(long)]
    json: bool,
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

/// The progress bar has this many steps.
const PROGRESS_STEPS: u64 = 10_000;

impl Sweep {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let VerifyFlags { engine, ref privacy } = self.verify;
        let method = Method {
            question: privacy.question(),
            engine,
            confirms: self.confirm,
            budget: host.budget(privacy.limits()),
        };
        let Self { timeout, trust_saved, .. } = self;
        let generator = self.command.clone().map(|template| Generator {
            template,
            timeout,
            trust_saved,
            program: host.program().clone(),
        });
        let tasks = self.tasks(generator.as_ref(), &method, host)?;
        for output in folder::files_at_risk(&self.out)? {
            source::keep_apart(&output, &self.schemes)?;
        }
        let folder = Folder::lock(&self.out)?;

        let placed = self.run_share(&tasks, &method, &folder, host)?;
        let response =
            SweepResponse::new(placed.iter().map(|(_, record)| record.clone()).collect());
        if self.shard.is_none() && response.is_all_declined() {
            folder.abandon()?;
            return Err(Failure::input(format!(
                "the command declined every point (exit code {DECLINE})"
            )));
        }

        let mut files = response.files();
        if let Some(shard) = self.shard {
            let identities = tasks.iter().map(Task::identity).join("\n");
            let reports = files.iter().map(|(name, text)| (name.to_string(), digest(text)));
            let manifest = Manifest {
                format: MANIFEST_FORMAT,
                sweep: digest(format!("{} {method:?} {identities}", env!("CARGO_PKG_VERSION"))),
                shard,
                points: tasks.len(),
                records_digest: digest(serde_json::json!(placed).to_string()),
                records: placed,
                report_digests: reports.collect(),
            };
            files.push((MANIFEST, format!("{}\n", serde_json::json!(manifest))));
        }
        folder.publish(&files)?;
        if self.json { host.show(&response, true) } else { conclude(&response, &self.out, host) }
    }

    /// The records of this shard's tasks, each with its position among all.
    fn run_share(
        &self,
        tasks: &[Task],
        method: &Method,
        folder: &Folder,
        host: &dyn Host,
    ) -> Result<Vec<(usize, SweepRecord)>, Failure> {
        let costs = tasks.iter().map(|task| task.estimated_work(method)).collect_vec();
        let positions = self.shard.unwrap_or(Shard { index: 1, count: 1 }).select(&costs);
        let total: Count = positions.iter().map(|&position| costs[position]).sum();

        let (mut journal, progress) =
            (Journal::open(folder, method, host.program())?, ProgressDisplay::new());
        let (mut placed, mut done) = (Vec::new(), count(0));
        for position in positions {
            let steps = (done * count(PROGRESS_STEPS) / total).0 as u64;
            progress.show(Measure::Share, steps, PROGRESS_STEPS);
            placed.push((position, tasks[position].run(method, &mut journal)?));
            done += costs[position];
        }
        drop(progress);
        if journal.reused > 0 {
            let points = counted(journal.reused, "point");
            host.note(&format!("resumed, with {points} from an interrupted run"));
        }
        Ok(placed)
    }

    fn tasks<'a>(
        &self,
        generator: Option<&'a Generator>,
        Method { question, budget, .. }: &Method,
        host: &dyn Host,
    ) -> Result<Vec<Task<'a>>, Failure> {
        let default = [PathBuf::from("wang")];
        let names_none = self.schemes.is_empty() && generator.is_none();
        let schemes = if names_none { &default } else { &self.schemes[..] };
        let (grid, schemes) = self.grid.load(schemes, question, budget, host)?;
        let (points, remarks) = grid.points(schemes, true)?;
        remarks.iter().for_each(|remark| host.note(&remark.worded(host.voice())));
        if generator.is_none() && points.iter().all(|point| point.instance().is_some()) {
            grid.refuse_reading_options()?;
        }
        let mut tasks = points.into_iter().map(|point| Task::Known(point.into())).collect_vec();
        if let Some(generator) = generator {
            let sizes = sizes_for(generator, &grid, question)?.into_iter();
            tasks.extend(
                sizes.map(|request| Task::Printed(generator, grid.settings_at(request).into())),
            );
        }
        Ok(tasks)
    }
}

/// The sizes at which the command is run.
fn sizes_for(
    generator: &Generator,
    grid: &Grid,
    question: &Question,
) -> Result<Vec<Request>, Failure> {
    let mut requests = grid.requests(generator.template.contains("{M}"))?;
    requests.retain(|&Request { servers, messages, side_information, .. }| {
        servers.is_none_or(|servers| servers >= question.colluding())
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
    Ok(requests)
}
