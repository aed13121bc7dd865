//! From records to rows, cell by cell.

use std::borrow::Cow;

use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::cursor::{Parsed, plain};
use super::header::Header;
use super::query_syntax::{self, Spelled, index_within};
use super::records::{Record, Records, is_spreadsheet_error};
use super::{Problem, Problems, Settings, number};
use crate::{Field, Pair, Parameters, Query, Rational, Row};

/// Equal cells share one parsed query, up to this many different ones.
const MAX_REMEMBERED: usize = 1 << 18;
/// A short cell such as `1e-9999` makes a long number, so their total is limited too.
const MAX_TOTAL_BITS: u64 = 1 << 33;

/// A row, and whether its probability is `?`.
pub type Entry = (Row, bool);

pub struct Reader<'a> {
    header: &'a Header<'a>,
    parameters: Parameters,
    /// M is that of the first row, unless a setting gave it.
    knows_side_size: bool,
    queries: FxHashMap<Cow<'a, str>, Spelled>,
    total_bits: u64,
    entries: Vec<Entry>,
    notes: Vec<Problem>,
}

impl<'a> Reader<'a> {
    pub fn new(
        header: &'a Header<'a>,
        settings: &Settings,
        problems: &mut Problems,
    ) -> Option<Self> {
        let request = settings.parameters;
        let servers = u32::try_from(header.servers.len()).unwrap_or(u32::MAX);
        if let Some(said) = request.servers.filter(|&said| said != servers) {
            let cause = format!("there are {servers} server columns, but N = {said}; correct one");
            problems.push(Problem::new(header.line, cause));
        }
        // A refused setting would otherwise be reported again as a missing one.
        let is_news = problems.is_empty();
        for (name, value) in [("K", request.messages), ("L", request.subpackets)] {
            if value.is_none() && is_news {
                let fix = format!("add a line such as `# pircheck: K=3 L=2` or pass -{name}");
                problems.push(Problem::new(header.line, format!("{name} is not set; {fix}")));
            }
        }
        let parameters = Parameters {
            servers,
            messages: request.messages?,
            side_information: request.side_information.unwrap_or(0),
            subpackets: request.subpackets?,
            field: request.field.unwrap_or(Field::BINARY),
        };
        problems.take(parameters.validate().map_err(|rule| Problem::new(None, rule)))?;
        Some(Self {
            header,
            parameters,
            knows_side_size: request.side_information.is_some(),
            queries: FxHashMap::default(),
            total_bits: 0,
            entries: Vec::new(),
            notes: Vec::new(),
        })
    }

    pub fn finish(self) -> (Parameters, Vec<Entry>, Vec<Problem>) {
        (self.parameters, self.entries, self.notes)
    }

    pub fn read(&mut self, record: Record<'a>, problems: &mut Problems) {
        let (header, line) = (self.header, record.line);
        if record.is_comment {
            if self.may_be_a_row(&record) {
                let cause = "this may be a comment, or a row whose note starts with #; \
                             remove the line or the #";
                problems.push(Problem::new(line, cause));
            }
            return;
        }
        let cells = self.rejoin_brackets(record.cells);
        let is_blank = |(column, cell): (usize, &Cow<'_, str>)| {
            cell.is_empty() || header.notes.contains(&column)
        };
        if cells.iter().enumerate().all(is_blank)
            || problems.take(self.fits(&cells, line)).is_none()
        {
            return;
        }
        let at = |column: usize| {
            let cell = &cells[column];
            move |cause: String| {
                let cause = match is_spreadsheet_error(cell) {
                    true => "a spreadsheet took this cell for a formula; format it as text and \
                             type it again"
                        .into(),
                    false => cause,
                };
                Problem::new(line, cause).in_cell(&header.names[column], cell)
            }
        };
        let demand = problems.take(self.demand(&cells[header.demand]).map_err(at(header.demand)));
        let side = header.side.map_or(Some(Vec::new()), |column| {
            problems.take(self.messages(&cells[column]).map_err(at(column)))
        });
        let pair = demand.zip(side).and_then(|(demand, side)| {
            problems.take(self.pair(demand, side).map_err(at(header.side.unwrap_or(header.demand))))
        });
        let probability = self.probability(&cells[header.probability]);
        let probability = problems.take(probability.map_err(at(header.probability)));
        let mut queries = Vec::with_capacity(header.servers.len());
        for &column in &header.servers {
            let spelled = problems.take(self.query(cells[column].clone()).map_err(at(column)));
            if spelled.as_ref().is_some_and(|spelled| spelled.was_reduced) && self.notes.is_empty()
            {
                let field = self.parameters.field;
                let (prime, order) = (field.characteristic(), field.order());
                self.notes.push(at(column)(format!(
                    "coefficients are read modulo {prime}, as q = {order}"
                )));
            }
            queries.push(spelled.map_or_else(Query::default, |spelled| spelled.query));
        }
        if let Some((pair, probability)) = pair.zip(probability) {
            let is_open = probability.is_none();
            let probability = probability.unwrap_or_else(Rational::zero);
            self.entries.push((Row { pair, probability, queries, line: Some(line) }, is_open));
        }
    }

    /// Where notes come first, `#1,...` could silently lose a row.
    fn may_be_a_row(&self, comment: &Record<'_>) -> bool {
        let header = self.header;
        let has_demand = |cells: &[Cow<'_, str>]| {
            cells.len() >= header.width() && self.demand(&cells[header.demand]).is_ok()
        };
        let unmarked = comment.cells[0].trim_start_matches(['#', ' ']);
        let mut split = Records::new(unmarked, 0, header.delimiter).flatten();
        header.notes.contains(&0)
            && (has_demand(&comment.cells) || split.any(|record| has_demand(&record.cells)))
    }

    /// Mends `[0,2,1]`, `{2,3}` and `X_{1,2}` where they were typed without quotes.
    fn rejoin_brackets(&self, cells: Vec<Cow<'a, str>>) -> Vec<Cow<'a, str>> {
        let mut joined = Vec::<Cow<'a, str>>::with_capacity(cells.len());
        let mut depth = 0i64;
        for cell in cells {
            let change = cell.bytes().map(|byte| match byte {
                b'[' | b'{' | b'(' => 1,
                b']' | b'}' | b')' => -1,
                _ => 0,
            });
            let change: i64 = change.sum();
            match joined.last_mut() {
                Some(last) if depth > 0 => {
                    last.to_mut().push(self.header.delimiter);
                    last.to_mut().push_str(&cell);
                }
                _ => joined.push(cell),
            }
            let is_note = self.header.notes.contains(&(joined.len() - 1));
            depth = if is_note { 0 } else { (depth + change).max(0) };
        }
        joined
    }

    fn fits(&self, cells: &[Cow<'_, str>], line: usize) -> Result<(), Problem> {
        let names = &self.header.names;
        let is_stray = |&(column, cell): &(usize, &Cow<'_, str>)| {
            !cell.is_empty() && names.get(column).is_none_or(String::is_empty)
        };
        if let Some((column, cell)) = cells.iter().enumerate().find(is_stray) {
            let cause = format!(
                "this cell has no heading; head its column `note`, or put quotes around a cell \
                 that contains {:?}",
                self.header.delimiter
            );
            return Err(Problem::new(line, cause).in_cell(&format!("column {}", column + 1), cell));
        }
        if cells.len() < self.header.width() {
            let cause = format!(
                "the row ends here, at cell {} of {}; close any open bracket, and write 0 for an \
                 empty query",
                cells.len(),
                self.header.width()
            );
            let last = cells.len() - 1;
            return Err(Problem::new(line, cause).in_cell(&names[last], &cells[last]));
        }
        Ok(())
    }

    fn demand(&self, cell: &str) -> Parsed<u32> {
        match self.messages(cell)?[..] {
            [demand] => Ok(demand),
            _ => Err("the demand must be one message number, on every row".into()),
        }
    }

    fn messages(&self, cell: &str) -> Parsed<Vec<u32>> {
        let text = plain(cell);
        let text = text.trim_matches(['{', '}', '[', ']', '(', ')', ' ']);
        if matches!(text, "" | "-" | "∅" | "null" | "none") {
            return Ok(Vec::new());
        }
        // A spreadsheet may show 2 as 2.0, 2,00 or 2.00E+00.
        let scientific = text.contains("e+").then(|| number::parse(text).ok()).flatten();
        let written_out = scientific.map(|value| value.to_string());
        let text = written_out.as_deref().unwrap_or(text);
        let decimal = text.split_once(['.', ',']);
        let whole = decimal.filter(|(_, decimals)| decimals.bytes().all(|digit| digit == b'0'));
        let words = whole.map_or(text, |(whole, _)| whole).split([' ', ',', ';', '\n']);
        let message = |word: &str| match word.bytes().all(|byte| byte.is_ascii_digit()) {
            true => index_within(word, "message", "K", self.parameters.messages),
            false if number::looks_like_date(text) => Err(
                "this looks like a date; format the column as text and type it again, like `2 3`"
                    .into(),
            ),
            false => Err("write message numbers, like `1` or `2 3`".into()),
        };
        words.filter(|word| !word.is_empty()).map(message).collect()
    }

    fn pair(&mut self, demand: u32, side: Vec<u32>) -> Parsed<Pair> {
        let mut parameters = self.parameters;
        if !self.knows_side_size {
            parameters.side_information = side.len() as u32;
        }
        let pair = Pair::new(demand, side);
        pair.validate(&parameters).map_err(|rule| rule.to_string())?;
        (self.parameters, self.knows_side_size) = (parameters, true);
        Ok(pair)
    }

    fn probability(&mut self, cell: &str) -> Parsed<Option<Rational>> {
        if cell == "?" {
            return Ok(None);
        }
        let foreign_mark = if self.header.delimiter == ';' { '.' } else { ',' };
        if self.header.is_weight && has_thousands_mark(cell, foreign_mark) {
            return Err(format!(
                "the `{foreign_mark}` may mark thousands or decimals; write a whole number or a fraction"
            ));
        }
        let value = number::parse(cell)?;
        let is_day_number = |days| value.is_integer() && (30_000..80_000).contains(&days);
        if !self.header.is_weight && value.numer().to_u32().is_some_and(is_day_number) {
            return Err(number::DATE.into());
        }
        self.total_bits += value.numer().bits() + value.denom().bits();
        if self.total_bits > MAX_TOTAL_BITS {
            return Err("the numbers so far are past the limit of 1 GiB; use shorter ones".into());
        }
        Ok(Some(value))
    }

    fn query(&mut self, cell: Cow<'a, str>) -> Parsed<Spelled> {
        if let Some(known) = self.queries.get(&cell) {
            return Ok(known.clone());
        }
        let spelled = query_syntax::parse(&cell, &self.parameters)?;
        if self.queries.len() < MAX_REMEMBERED {
            self.queries.insert(cell, spelled.clone());
        }
        Ok(spelled)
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
