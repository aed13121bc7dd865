//! Table files (format 1): a scheme as a spreadsheet. `docs/table-format.md` is the reference.
//!
//! ```
//! use pircheck_scheme::table::{self, Settings, Table};
//!
//! let text = "# pircheck: K=2 L=1 shuffle=servers+messages\n\
//!             W;S;weight;DB1;DB2\n\
//!             1;;1;a;0\n\
//!             1;;1;b;a+b\n";
//! let scheme = Table::read("mine.csv", text.as_bytes(), &Settings::default())?.into_scheme()?;
//! assert!(table::to_csv(&scheme).ends_with("1,,1/2,X2.1,X1.1+X2.1\n"));
//! # Ok::<(), pircheck_scheme::Error>(())
//! ```

mod cursor;
mod encoding;
mod header;
mod number;
mod problem;
mod query_syntax;
mod records;
mod rows;
mod settings;
mod totals;
mod write;

use num_traits::Zero;

pub use number::parse_number;
pub use problem::{Problem, Problems};
pub use settings::Settings;
pub use write::{rows_to_csv, to_csv};

use crate::error::require;
use crate::{Error, Parameters, Query, Rational, Row, Scheme, Shuffles};
use header::Header;
use records::Records;

/// The largest table file, in bytes.
pub const MAX_FILE_BYTES: usize = 1 << 30;

/// Reads one query in any spelling that a table may use.
pub fn parse_query(text: &str, parameters: &Parameters) -> Result<Query, Error> {
    let parsed = query_syntax::parse(&encoding::normalize(text), parameters);
    let refusal = |cause| Error::invalid(format!("query `{}`: {cause}", problem::excerpt(text)));
    Ok(parsed.map_err(refusal)?.query)
}

/// A table file without mistakes. Probabilities written `?` are still open.
#[derive(Clone, Debug)]
pub struct Table {
    name: String,
    parameters: Parameters,
    shuffles: Shuffles,
    claimed_rate: Option<Rational>,
    /// An open row has probability 0; rows given as 0 are gone.
    rows: Vec<Row>,
    notes: Vec<Problem>,
}

impl Table {
    /// Reads a file's bytes. `name` is for messages, and `given` holds the command line's settings.
    pub fn read(name: &str, bytes: &[u8], given: &Settings) -> Result<Self, Error> {
        let mut problems = Problems::new(name);
        match Self::read_reporting(name, bytes, given, &mut problems) {
            Some(table) if problems.is_empty() => Ok(table),
            _ => Err(Error::Table(problems)),
        }
    }

    fn read_reporting(
        name: &str,
        bytes: &[u8],
        given: &Settings,
        problems: &mut Problems,
    ) -> Option<Self> {
        let text = problems.take(encoding::decode(bytes))?;
        let header = Header::find(&text, problems)?;
        let body = || Records::new(header.body, header.line + 1, header.delimiter);
        let mut settings = settings::Reader::new(given);
        for (line, text) in header.preamble.lines().enumerate() {
            settings.read_line(text, line + 1, problems);
        }
        for comment in body().flatten().filter(|record| record.is_comment) {
            settings.read_line(&comment.cells.join(" "), comment.line, problems);
        }
        let settings = settings.finish();
        let mut reader = rows::Reader::new(&header, &settings, problems)?;
        for record in body() {
            if let Some(record) = problems.take(record) {
                reader.read(record, problems);
            }
            if problems.is_full() {
                return None;
            }
        }
        let (parameters, mut rows, notes) = reader.finish();
        let shuffles = settings.shuffles.unwrap_or_default();
        totals::settle(&mut rows, &header, &parameters, shuffles, problems);
        let rows = rows.into_iter().filter(|(row, open)| *open || !row.probability.is_zero());
        let rows = rows.map(|(row, _)| row).collect();
        let claimed_rate = settings.claimed_rate;
        Some(Self { name: name.into(), parameters, shuffles, claimed_rate, rows, notes })
    }

    /// N, K, M, L and the field.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The shuffles in force.
    pub fn shuffles(&self) -> Shuffles {
        self.shuffles
    }

    /// The rows that can occur. A probability of 0 here stands for `?`.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Things that are allowed, but may not mean what the author thinks.
    pub fn notes(&self) -> &[Problem] {
        &self.notes
    }

    /// The scheme, if no probability is open.
    pub fn into_scheme(self) -> Result<Scheme, Error> {
        if let Some(open) = self.rows.iter().find(|row| row.probability.is_zero()) {
            let mut problems = Problems::new(&self.name);
            let cause = "the probability is `?`; fill it in, or let `pircheck optimize` find it";
            problems.push(Problem::new(open.line, cause));
            return Err(Error::Table(problems));
        }
        Ok(Scheme::new(self.parameters, self.shuffles, self.rows)?.claiming(self.claimed_rate))
    }

    /// The scheme with these probabilities, one for each of [`Self::rows`].
    pub fn with_probabilities(&self, probabilities: &[Rational]) -> Result<Scheme, Error> {
        require(probabilities.len() == self.rows.len(), || {
            format!("{} probabilities for {} rows", probabilities.len(), self.rows.len())
        })?;
        let rows = self.rows.iter().zip(probabilities);
        let rows = rows.map(|(row, p)| Row { probability: p.clone(), ..row.clone() });
        Scheme::new(self.parameters, self.shuffles, rows.collect())
    }

    /// The table as a file, with `?` for the open probabilities.
    pub fn to_csv(&self) -> String {
        rows_to_csv(&self.parameters, self.shuffles, &self.rows)
    }
}
