use std::ffi::OsStr;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;
use pircheck_scheme::internal::{Meter, fraction, product};
use pircheck_scheme::protocol::{self, Database, Layout, Message, Randomness};
use pircheck_scheme::{Error, Pair, Query, Rational, Scheme};
use pircheck_verify::internal::measure_rate;
use pircheck_verify::{Extended, Options, verify};
use rayon::prelude::*;
use serde_json::json;

use crate::arguments::{LimitFlags, SchemeFlags};
use crate::files::{self, Staged};
use crate::render::number::with_decimal;
use crate::render::prose::{counted, shortened};
use crate::render::sheet::{self, Cell, Format};
use crate::render::verdict::failure_of;
use crate::render::{json, notes};
use crate::status::{Failure, Status, require};
use crate::{source, terminal};

/// The check before a retrieval is worth a few seconds.
const MAX_CHECKING_WORK: u64 = 3_000_000_000;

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

/// What happened.
struct Account {
    pair: Pair,
    queries: Vec<Query>,
    downloads: Vec<u64>,
    expected: Rational,
    file_bytes: u64,
    private: Option<bool>,
    warnings: Vec<String>,
}

impl Retrieve {
    pub fn run(self) -> Result<Status, Failure> {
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

        let scheme = self.load(paths.len(), copies.len())?;
        // This refuses an unsuitable field before any file is read.
        Layout::new(scheme.parameters(), 0)?;
        let mut warnings = Vec::new();
        let mut warn = |warning: &str| {
            terminal::note(warning);
            warnings.push(warning.to_owned());
        };
        terminal::table_notes(&self.scheme.name(), scheme.notes());
        if self.seed.is_some() {
            warn("--seed is for demonstrations: it gives no privacy");
        }
        let (private, rate) = self.check(&scheme, warn)?;
        let mut output = Staged::new(&self.out)?;
        let database = Database::new(scheme.parameters(), read_messages(paths.iter().collect())?)?;
        let held = read_messages(copies.into_iter().sorted().map(|(_, copy)| copy).collect())?;

        let mut randomness = self.seed.map_or_else(Randomness::system, Randomness::seeded);
        let queries = protocol::make_queries(&scheme, &pair, &mut randomness)?;
        let mut answers: Vec<_> =
            queries.iter().map(|query| protocol::answer(query, &database)).try_collect()?;
        let mut writer = BufWriter::new(output.file());
        let downloads =
            protocol::decode(database.layout(), &pair, &queries, &mut answers, &held, &mut writer)?;
        let written = writer.flush().and_then(|()| writer.get_ref().metadata());
        let file_bytes = written.map_err(Failure::cannot("write", &self.out))?.len();
        drop(writer);
        output.commit()?;

        let padded =
            database.layout().subpacket_bytes() * u64::from(scheme.parameters().subpackets);
        let expected = match rate {
            Extended::Finite(rate) => product(&fraction(padded, 1u32), &rate.recip()),
            Extended::Infinite => Rational::default(),
        };
        let account = Account { pair, queries, downloads, expected, file_bytes, private, warnings };
        self.print(&scheme, &account)?;
        Ok(Status::Holds)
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

    /// The scheme, with K and M as the files give them.
    fn load(&self, files: usize, copies: usize) -> Result<Scheme, Failure> {
        let found = [
            format!("{} has {}", self.database.display(), counted(files, "file")),
            format!("--have gives {}", counted(copies, "file")),
        ];
        let mut flags = self.scheme.clone();
        let sizes = [
            ("K", &mut flags.parameters.messages, files),
            ("M", &mut flags.parameters.side_information, copies),
        ];
        for ((name, flag, actual), found) in sizes.into_iter().zip(&found) {
            let given = *flag.get_or_insert(actual as u32);
            require(given as usize == actual, || format!("{name} = {given}, but {found}"))?;
        }
        flags.load(&self.limits.limits()).map_err(|mut failure| {
            let reason =
                format!("here K = {files} and M = {copies}, since {}", found.join(" and "));
            failure.message += &format!("\n{reason}");
            failure.laid_out = failure.laid_out.map(|text| format!("{text}note: {reason}\n"));
            failure
        })
    }

    /// Whether the scheme is private, if that is cheap to decide, and its rate.
    fn check(
        &self,
        scheme: &Scheme,
        mut warn: impl FnMut(&str),
    ) -> Result<(Option<bool>, Extended), Failure> {
        let limits = self.limits.limits();
        let mut options = Options::default();
        options.limits = limits;
        options.limits.work = limits.work.min(MAX_CHECKING_WORK);
        match verify(scheme, &options) {
            Ok(report) => {
                if let Some(failure) = failure_of(&report) {
                    warn(&format!("this scheme is {failure}; `pircheck check` shows why"));
                }
                Ok((Some(report.private()), report.rate))
            }
            Err(Error::TooLarge(_)) => {
                warn("this scheme is too large for a quick check; run `pircheck check` on it");
                Ok((None, measure_rate(scheme, &Meter::new(&limits, "measuring the rate"))?))
            }
            Err(error) => Err(error.into()),
        }
    }

    fn print(&self, scheme: &Scheme, account: &Account) -> Result<(), Failure> {
        let Account { pair, queries, downloads, expected, file_bytes, private, warnings } = account;
        let downloaded: u64 = downloads.iter().sum();
        if self.json {
            let fields = json!({
                "demand": pair.demand(),
                "side": pair.side(),
                "private": private,
                "draw_private": self.seed.is_none(),
                "warnings": warnings,
                "notes": notes::json(scheme.notes()),
                "seed": self.seed,
                "queries": json::queries(queries),
                "answer_bytes": downloads,
                "downloaded_bytes": downloaded,
                "expected_bytes": expected.to_string(),
                "file_bytes": file_bytes,
            });
            return terminal::print_json(&json::document(
                &self.scheme.name(),
                Some(scheme.parameters()),
                fields,
            ));
        }
        let seen =
            queries.iter().zip(downloads).zip(1..).map(|((query, bytes), server): (_, u32)| {
                vec![Cell::text(server), Cell::text(shortened(query)), Cell::text(bytes)]
            });
        let header = ["server", "saw", "bytes sent"].map(Cell::text).to_vec();
        terminal::print(&format!(
            "Wrote {} ({file_bytes} bytes), fetched by {} at {} with {}.\n\n{}\n\
             Downloaded {downloaded} bytes; the expected download is {} bytes.\n",
            self.out.display(),
            self.scheme.name(),
            scheme.parameters(),
            shortened(pair),
            sheet::render([header].into_iter().chain(seen), Format::Text),
            with_decimal(expected),
        ))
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
