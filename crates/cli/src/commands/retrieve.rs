use std::ffi::OsStr;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;
use pircheck_api::RetrievalCheck;
use pircheck_internal::{counted, shortened};
use pircheck_scheme::protocol::{self, Database, Layout, Message, Randomness};
use pircheck_scheme::{Budget, Pair, Scheme};
use rayon::prelude::*;

use crate::arguments::{LimitFlags, SchemeFlags};
use crate::files::{self, Staged};
use crate::status::{Failure, Status, require};
use crate::{Host, source};

/// Fetch one real file with a scheme, the servers running in this process
#[derive(Args)]
#[command(after_help = "\
Privacy is proved for one retrieval: fetching again with the same demand and side set can leak.

Example:
  pircheck retrieve wang -N 3 --database library --want b.pdf --have mine/a.pdf --out b.pdf")]
pub struct Retrieve {
    /// The folder whose files, sorted by name, are the K messages
    #[arg(long, value_name = "DIR")]
    database: PathBuf,
    /// The name of the file to fetch
    #[arg(long, value_name = "NAME")]
    want: PathBuf,
    /// Your own copy of the database's file of the same name; repeat it for each of the M
    #[arg(long, value_name = "FILE")]
    have: Vec<PathBuf>,
    /// Where to write the file
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Make the draw repeatable, for demonstrations; this gives no privacy
    #[arg(long, value_name = "n")]
    seed: Option<u64>,
    /// Print the account as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Retrieve {
    pub fn run(self, host: &dyn Host) -> Result<Status, Failure> {
        let paths = list_messages(&self.database)?;
        let demand = self.number_of(&self.want, &paths)?;
        let copies: Vec<(u32, &PathBuf)> = self
            .have
            .iter()
            .map(|copy| self.number_of(copy, &paths).map(|n| (n, copy)))
            .try_collect()?;
        let pair = Pair::new(demand, copies.iter().map(|&(number, _)| number));
        require(!pair.holds(demand), || {
            format!("you already have {}; drop it from --have", self.want.display())
        })?;
        require(pair.side().iter().all_unique(), || "--have names one file twice".into())?;
        files::keep_apart(&self.out, paths.iter().chain(&self.have))?;
        source::keep_apart(&self.out, [&self.scheme.scheme])?;

        let budget = host.budget(self.limits.limits());
        let (name, scheme) = self.load(paths.len(), copies.len(), host, &budget)?;
        let check = RetrievalCheck::new(name, scheme, self.seed, &budget)?;
        // This refuses an unsuitable field before any file is read.
        Layout::new(check.scheme().parameters(), 0)?;
        check.remarks(host.voice()).iter().for_each(|remark| host.note(remark));
        let scheme = check.scheme();

        let mut output = Staged::new(&self.out)?;
        let database = Database::new(scheme.parameters(), read_messages(paths.iter().collect())?)?;
        let held = read_messages(copies.into_iter().sorted().map(|(_, copy)| copy).collect())?;

        let mut randomness = self.seed.map_or_else(Randomness::system, Randomness::seeded);
        let queries = protocol::make_queries(scheme, &pair, &mut randomness)?;
        let mut answers: Vec<_> =
            queries.iter().map(|query| protocol::answer(query, &database)).try_collect()?;
        let mut writer = BufWriter::new(output.file());
        let downloads =
            protocol::decode(database.layout(), &pair, &queries, &mut answers, &held, &mut writer)?;
        let written = writer.flush().and_then(|()| writer.get_ref().metadata());
        let file_bytes = written.map_err(Failure::cannot("write", &self.out))?.len();
        drop(writer);
        output.commit()?;

        let exchanges = queries.into_iter().zip(downloads).collect();
        let written = (self.out.display().to_string(), file_bytes);
        host.show(
            &check.account(pair, exchanges, database.layout().subpacket_bytes(), written),
            self.json,
        )
    }

    fn number_of(&self, file: &Path, messages: &[PathBuf]) -> Result<u32, Failure> {
        let position = messages.iter().position(|message| message.file_name() == file.file_name());
        position.map(|index| index as u32 + 1).ok_or_else(|| {
            let names =
                messages.iter().filter_map(|message| message.file_name()).map(OsStr::display);
            Failure::input(format!(
                "{} has no file with the name of {}; it has {}",
                self.database.display(),
                file.display(),
                shortened(names.format(", "))
            ))
        })
    }

    /// The scheme and its name, with K and M as the files give them.
    fn load(
        &self,
        files: usize,
        copies: usize,
        host: &dyn Host,
        budget: &Budget,
    ) -> Result<(String, Scheme), Failure> {
        let found = [
            format!("{} has {}", self.database.display(), counted(files, "file")),
            format!("--have gives {}", counted(copies, "file")),
        ];
        let mut flags = self.scheme.clone();
        let stated = &mut flags.parameters.given.parameters;
        let sizes =
            [("K", &mut stated.messages, files), ("M", &mut stated.side_information, copies)];
        for ((name, flag, actual), found) in sizes.into_iter().zip(&found) {
            let given = *flag.get_or_insert(actual as u32);
            require(given as usize == actual, || format!("{name} = {given}, but {found}"))?;
        }
        let input = flags.open(budget.limits(), host)?;
        // A feature that cannot be run is a better reason to give than a size that does not match.
        let as_it_stands = || {
            input.clone().with_settings(self.scheme.parameters.settings().ok()?).load(budget).ok()
        };
        let loaded = input.load(budget).or_else(|error| {
            as_it_stands().filter(|scheme| scheme.wider_feature().is_some()).ok_or(error)
        });
        loaded.map(|scheme| (input.name().into(), scheme)).map_err(|error| {
            host.note(&format!("here K = {files} and M = {copies}, since {}", found.join(" and ")));
            error.into()
        })
    }
}

/// The folder's files, by the bytes of their names. A link counts as what it points to.
fn list_messages(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).map_err(Failure::cannot("read the folder", folder))? {
        let path = entry.map_err(Failure::cannot("read the folder", folder))?.path();
        if fs::metadata(&path).map_err(Failure::cannot("read", &path))?.is_file() {
            paths.push(path);
        }
    }
    require(!paths.is_empty(), || format!("{} has no files", folder.display()))?;
    paths.sort();
    Ok(paths)
}

fn read_messages(paths: Vec<&PathBuf>) -> Result<Vec<Message>, protocol::Error> {
    Ok(paths.into_par_iter().map(|path| Message::from_file(path)).collect::<io::Result<_>>()?)
}
