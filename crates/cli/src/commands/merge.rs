use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;
use pircheck_api::SweepResponse;
use pircheck_internal::shortened;

use crate::status::{Failure, Status, require};
use crate::sweep::folder::{self, Folder, JOURNAL};
use crate::sweep::shard::{MANIFEST, MANIFEST_FORMAT, Manifest};
use crate::sweep::{conclude, digest};
use crate::{Host, files};

/// Join the shards of a sweep into the reports that a single run would write
#[derive(Args)]
#[command(after_help = "Example:\n  pircheck merge shards/1 shards/2 shards/3 --out results")]
pub struct Merge {
    /// The folders of `sweep --shard`, in any order
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The folder for the joined reports
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Merge {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        files::keep_apart(&self.out, &self.shards)?;
        let inputs = self.shards.iter().flat_map(|shard| folder::own_files(shard)).collect_vec();
        for output in folder::files_at_risk(&self.out)? {
            files::keep_apart(&output, &inputs)?;
        }
        let manifests: Vec<Manifest> =
            self.shards.iter().map(|folder| read(folder)).try_collect()?;
        self.check_complete(&manifests)?;
        let points = manifests[0].points;
        let records = manifests.into_iter().flat_map(|manifest| manifest.records);
        let (positions, records): (Vec<_>, Vec<_>) =
            records.sorted_by_key(|(position, _)| *position).unzip();
        require(positions.into_iter().eq(0..points), || {
            "the shards do not hold each point once; run them all with one build of pircheck".into()
        })?;
        let response = SweepResponse::new(records);
        require(!response.is_all_declined(), || "the command declined every point".into())?;
        Folder::lock(&self.out)?.publish(&response.files())?;
        conclude(&response, &self.out, host)
    }

    fn check_complete(&self, manifests: &[Manifest]) -> Result<(), Failure> {
        let (first, first_folder) = (&manifests[0], self.shards[0].display());
        let mut seen = BTreeMap::new();
        for (Manifest { shard, sweep, .. }, folder) in manifests.iter().zip(&self.shards) {
            let folder = folder.display();
            require(*sweep == first.sweep, || {
                format!(
                    "{folder} and {first_folder} are shards of different sweeps: their schemes, \
                     grid, options or version of pircheck do not match"
                )
            })?;
            require(shard.count == first.shard.count, || {
                let other = first.shard;
                format!("{folder} is shard {shard}, which does not match {other} in {first_folder}")
            })?;
            if let Some(earlier) = seen.insert(shard.index, folder.to_string()) {
                return Err(Failure::input(format!(
                    "shard {shard} is repeated: in {earlier} and in {folder}"
                )));
            }
        }
        let count = first.shard.count;
        let missing = (1..=count).filter(|index| !seen.contains_key(index));
        let missing = missing.map(|index| format!("{index}/{count}")).join(", ");
        require(missing.is_empty(), || format!("missing shards: {}", shortened(&missing)))
    }
}

fn read(folder: &Path) -> Result<Manifest, Failure> {
    let (path, name) = (folder.join(MANIFEST), folder.display());
    require(folder.is_dir(), || format!("there is no folder {name}"))?;
    require(!folder.join(JOURNAL).exists(), || {
        format!("the sweep in {name} has not finished; wait for it, or run it again")
    })?;
    require(path.exists(), || {
        format!("{name} is not a shard: it has no {MANIFEST} from `sweep --shard`")
    })?;
    let file = path.display();
    let damaged = |cause: &dyn Display| {
        Failure::input(format!("{file} is damaged ({cause}); run that shard again"))
    };
    let value: serde_json::Value =
        serde_json::from_slice(&files::read(&path)?).map_err(|e| damaged(&e))?;
    let format = &value["format"];
    require(format.as_u64().is_none_or(|format| format == u64::from(MANIFEST_FORMAT)), || {
        format!("{file} has format {format}, which needs a newer pircheck")
    })?;
    let records_digest = digest(value["records"].to_string());
    let manifest: Manifest = serde_json::from_value(value).map_err(|error| damaged(&error))?;
    if !manifest.shard.is_valid() || manifest.records_digest != records_digest {
        return Err(damaged(&"it was changed after the sweep"));
    }
    for (report, written) in &manifest.report_digests {
        require(digest(files::read(&folder.join(report))?) == *written, || {
            format!("{report} in {name} does not match its {MANIFEST}; run that shard again")
        })?;
    }
    Ok(manifest)
}
