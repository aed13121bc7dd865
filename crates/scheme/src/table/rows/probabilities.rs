//! The probability or weight of each row.

use std::borrow::Cow;

use num_traits::{One, ToPrimitive};
use rustc_hash::FxHashMap;

use super::{Findings, NameUse};
use crate::Rational;
use crate::table::Problem;
use crate::table::cells::{Context, number, query, rounded};
use crate::table::fault::{Fault, Parsed};
use crate::table::header::Header;
use crate::table::ledger::Mark;
use crate::table::notes::Place;
use crate::table::sheet::{Cell, Shape};

/// Equal cells are read once, up to this many different ones of this length.
const MAX_REMEMBERED: usize = 1 << 12;
const MAX_REMEMBERED_BITS: u64 = 1 << 12;
/// A short cell such as `1e-9999` makes a long number, so their total is limited too.
const MAX_TOTAL_BITS: u64 = 1 << 33;
const LETTERED_MESSAGES: u32 = 8;
/// A spreadsheet that turned a fraction into a date may show the date as one of these.
const DAY_NUMBERS: std::ops::Range<u32> = 30_000..80_000;

#[derive(Clone)]
struct ReadNumber {
    value: Rational,
    /// The fraction that it looks like, rounded.
    meant: Option<Rational>,
}

pub struct ProbabilityColumn<'a> {
    header: &'a Header,
    /// The mark that is not the file's own for decimals, and so may be for thousands.
    foreign_mark: char,
    are_sums: bool,
    context: Context<'a>,
    known: FxHashMap<Cow<'a, str>, ReadNumber>,
    total_bits: u64,
}

impl<'a> ProbabilityColumn<'a> {
    pub fn new(
        header: &'a Header,
        context: Context<'a>,
        delimiter: Option<char>,
        are_sums: bool,
    ) -> Self {
        let foreign_mark = if delimiter == Some(';') { '.' } else { ',' };
        Self { header, foreign_mark, are_sums, context, known: FxHashMap::default(), total_bits: 0 }
    }

    /// Nothing if it is `?`, or cannot be read. Without the column, every line has the weight 1.
    pub fn of_row(&mut self, cells: &[Cell<'a>], findings: &mut Findings<'_>) -> Option<Rational> {
        let Some(column) = self.header.probability else {
            if cells[0].shape == Shape::Boxed && !cells[0].text.is_empty() && !self.are_sums {
                let cause = "this line is in one box with the line above, so the two may be one \
                             outcome; draw a border between outcomes, and keep each to one line";
                findings
                    .problems
                    .push(Problem::new(cells[0].line, cause).at(cells[0].span.clone()));
            }
            return Some(Rational::one());
        };
        let place = Place { heading: &self.header.names[column], cell: &cells[column] };
        let text = &place.cell.text;
        if self.are_sums {
            let is_one = text.is_empty()
                || number::parse(text, self.context.names).is_ok_and(|n| n.is_one());
            let cause = "with --lines sums, all lines of a (W, S) make one outcome, so this must be 1 or blank";
            return findings.take(
                is_one.then(Rational::one).ok_or(cause.into()),
                place,
                NameUse::Number,
            );
        }
        if matches!(text.as_ref(), "?" | "$?$") {
            findings.ledger.claim(place.cell.span.clone(), Mark::Used);
            return None;
        }
        let number = findings.take(self.read(&cells[column]), place, NameUse::Number)?;
        findings.notes.observe_number(number.meant.as_ref(), place);
        findings.survey.has_weights |= !number.value.is_one();
        Some(number.value)
    }

    fn read(&mut self, cell: &Cell<'a>) -> Parsed<ReadNumber> {
        if cell.shape == Shape::Stretched && self.header.is_weight {
            return Err(
                "this weight spans several rows, which may be one outcome or several; write \
                        each outcome on one row, with its weight"
                    .into(),
            );
        }
        if self.total_bits > MAX_TOTAL_BITS {
            return Err(Fault::limit(
                "the numbers so far are past the limit of 1 GiB; use shorter ones",
            ));
        }
        let number = match self.known.get(&cell.text) {
            Some(number) => number.clone(),
            None => ReadNumber {
                value: self.parse(&cell.text)?,
                meant: rounded::fraction_meant(&cell.text),
            },
        };
        let bits = number.value.numer().bits() + number.value.denom().bits();
        self.total_bits += bits;
        if self.known.len() < MAX_REMEMBERED && bits < MAX_REMEMBERED_BITS {
            self.known.entry(cell.text.clone()).or_insert_with(|| number.clone());
        }
        Ok(number)
    }

    fn reads_as_query(&self, text: &str) -> bool {
        // Past h, a letter is more likely the p or the q of a probability.
        let messages = Some(self.context.messages.unwrap_or(u32::MAX).min(LETTERED_MESSAGES));
        let context = if text.contains(['X', 'W']) {
            self.context
        } else {
            Context { messages, ..self.context }
        };
        query::parse(text, &context).is_ok()
    }

    fn parse(&self, text: &str) -> Parsed<Rational> {
        let mark = self.foreign_mark;
        if text.is_empty() {
            return Err(
                "this is blank; write it on every row, or pass --lines sums if each (W, S) has \
                        one outcome, a sum to a line"
                    .into(),
            );
        }
        if self.header.is_weight && has_thousands_mark(text, mark) {
            return Err(format!(
                "the `{mark}` may mark thousands or decimals; write a whole number or a fraction"
            )
            .into());
        }
        let value = number::parse(text, self.context.names).map_err(|fault| {
            // A number in place of a query would make another scheme, so no `--let` is advised.
            match fault.lacks_names() && self.reads_as_query(text) {
                true => "this reads as a query; if the column is a server's, head it as one, and \
                         otherwise write a number"
                    .into(),
                false => fault,
            }
        })?;
        let is_day_number =
            value.is_integer() && value.numer().to_u32().is_some_and(|n| DAY_NUMBERS.contains(&n));
        if is_day_number && !self.header.is_weight { Err(number::DATE.into()) } else { Ok(value) }
    }
}

/// Whether some number in `cell` has the shape of `1,250`.
fn has_thousands_mark(cell: &str, mark: char) -> bool {
    let mut numbers = cell.split(|c: char| c != mark && !c.is_ascii_digit());
    numbers.any(|number| {
        number.split_once(mark).is_some_and(|(head, tail)| {
            (1..=3).contains(&head.len()) && !head.starts_with('0') && tail.len() == 3
        })
    })
}
