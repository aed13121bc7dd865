//! A table's source, with what the reader made of each part.

use std::ops::Range;

use super::allowance::Allowance;
use super::ledger::State;
use super::sheet::lines;
use super::{Problems, Settings, encoding, read};
use crate::{Budget, Error};

/// A part is held as a range, as text and perhaps as JSON.
const BYTES_PER_PART: usize = 600;

/// How a table was read, even one that was refused.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    parts: Vec<Part>,
    lines: Vec<MarkedLine>,
}

/// A run of a file's bytes in one state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// Its bytes in the file, whatever the encoding.
    pub bytes: Range<usize>,
    /// What the reader made of them.
    pub state: State,
}

/// A line of the file that has a part of the table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MarkedLine {
    /// Its number, from 1.
    pub number: usize,
    /// All its text, in pieces. A piece without a state is no part of the table.
    pub pieces: Vec<(String, Option<State>)>,
}

impl Reading {
    /// Reads `bytes` as [`Table::read_within`](super::Table::read_within) does. If no table is
    /// found or chosen, the reading is empty.
    ///
    /// # Errors
    ///
    /// Whatever stops `budget`.
    pub fn of(bytes: &[u8], given: &Settings, budget: &Budget) -> Result<Self, Error> {
        let allowance = Allowance::new(budget, bytes.len());
        let Ok(text) = encoding::decode(bytes) else { return Ok(Self::default()) };
        let (_, ledger) = read::table(&text, given, &mut Problems::new(""), &allowance);
        allowance.proceed()?;
        let runs = ledger.as_ref().map_or(0, |ledger| ledger.runs());
        allowance.hold(runs.saturating_mul(BYTES_PER_PART));
        allowance.proceed()?;
        let states = ledger.map_or(Vec::new(), |ledger| ledger.states(&text));
        let mut in_file = encoding::offsets_in_file(bytes);
        let part = |(run, state): &(Range<usize>, State)| Part {
            bytes: in_file(run.start)..in_file(run.end),
            state: *state,
        };
        Ok(Self { parts: states.iter().map(part).collect(), lines: marked_lines(&text, &states) })
    }

    /// The table, its captions and its comments, in the order of the file.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The same, line by line.
    pub fn lines(&self) -> &[MarkedLine] {
        &self.lines
    }
}

fn marked_lines(text: &str, states: &[(Range<usize>, State)]) -> Vec<MarkedLine> {
    let mut marked = Vec::new();
    for line in lines(text).filter(|line| !line.is_blank()) {
        let first = states.partition_point(|(run, _)| run.end <= line.start);
        let (mut pieces, mut done) = (Vec::new(), line.start);
        for (run, state) in states[first..].iter().take_while(|(run, _)| run.start < line.end()) {
            let (start, end) = (run.start.max(line.start), run.end.min(line.end()));
            pieces.extend([(done..start, None), (start..end, Some(*state))]);
            done = end;
        }
        if pieces.is_empty() {
            continue;
        }
        pieces.push((done..line.end(), None));
        let filled = pieces.into_iter().filter(|(bytes, _)| !bytes.is_empty());
        let pieces = filled.map(|(bytes, state)| (text[bytes].to_owned(), state)).collect();
        marked.push(MarkedLine { number: line.number, pieces });
    }
    marked
}
