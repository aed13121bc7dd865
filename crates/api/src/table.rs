//! A scheme's rows, to read, to paste into a paper, or to edit.

use derive_setters::Setters;
use itertools::Itertools;
use pircheck_internal::{count, shortened};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::table::TableWriter;
use pircheck_scheme::{
    Budget, Error, Pair, Parameters, Phrase, Query, Row, Scheme, Setting, ShuffleSet,
    StripeShuffle, Sum,
};
use serde_json::{Value, json};

use crate::render::rows::Layout;
use crate::render::sheet::{self, Format, Shown};
use crate::render::{json, notes};
use crate::{Response, SchemeInput, Status, Voice};

const STEPS_PER_VECTOR_ENTRY: u32 = 50;
const BYTES_PER_VECTOR_ENTRY: u32 = 12;

/// How a query is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `X2.2+X3.1`.
    #[default]
    Sums,
    /// The sub-packet taken from each message, or 0. CSV has sums all the same.
    Vectors,
}

/// A request for a scheme's rows. The input's demand and side set choose the rows of one (W, S).
///
/// ```
/// # use {pircheck_api::*, pircheck_scheme::*};
/// let table = "# pircheck: K=2 L=1\nW,p,DB1\n1,1,a\n2,1,b\n";
/// let request = TableRequest::new(SchemeInput::table_text("naive", table.into()));
/// assert!(request.with_format(Format::Latex).run(&Budget::default())?.text(&Plain).contains("tabular"));
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct TableRequest {
    input: SchemeInput,
    /// Whether to write out every shuffle but `servers` as rows.
    #[setters(generate, rename = "expanded")]
    expand: bool,
    /// Sets the format of the response's text.
    #[setters(generate)]
    format: Format,
    /// Sets how a query is written.
    #[setters(generate)]
    notation: Notation,
}

/// A scheme's rows. Its text reads back as the same table.
#[derive(Clone, Debug)]
pub struct TableResponse {
    name: String,
    scheme: Scheme,
    shuffles: ShuffleSet,
    rows: Vec<Row>,
    text: String,
}

impl Response for TableResponse {
    fn status(&self) -> Status {
        Status::Holds
    }

    fn json(&self) -> Value {
        let fields = json!({
            "shuffles": self.shuffles.to_string(),
            "rows": self.rows.iter().map(json::row).collect_vec(),
            "notes": notes::json(self.scheme.notes()),
        });
        json::document(&self.name, Some(self.scheme.parameters()), fields)
    }

    fn text(&self, _: &dyn Voice) -> String {
        self.text.clone()
    }

    fn remarks(&self, _: &dyn Voice) -> Vec<String> {
        notes::remarks(&self.name, self.scheme.notes())
    }
}

impl TableRequest {
    /// The rows as they are given, as text.
    pub fn new(input: SchemeInput) -> Self {
        let mut settings = input.settings().clone();
        settings.pair_gives_way = true;
        let input = input.with_settings(settings);
        Self { input, expand: false, format: Format::Text, notation: Notation::Sums }
    }

    /// Lists the rows.
    ///
    /// # Errors
    ///
    /// Any bad input, and whatever stops `budget`.
    pub fn run(&self, budget: &Budget) -> Result<TableResponse, Error> {
        let (scheme, shown) = self.load(budget)?;
        let (shuffles, rows) = self.rows(&scheme, shown, budget)?;
        let setting = setting_of(&scheme, &rows);
        let writer = TableWriter::new(&setting, shuffles, &rows)
            .claiming(scheme.claimed_rate())
            .asking(scheme.question());
        let layout = Layout::new(&setting, scheme.question(), &rows);
        // A sheet of one case has no columns for it, unless the rows about the servers need them.
        let only_pair = rows.iter().map(|row| &row.pair).all_equal_value().ok();
        let only_pair = only_pair.filter(|pair| pair.is_plain() && layout.server_rows().is_empty());
        let text = if self.format == Format::Csv {
            writer.csv()
        } else {
            let sheet =
                self.sheet(setting.parameters(), &layout, &rows, only_pair.is_none(), budget)?;
            self.with_settings(&sheet, &scheme, &writer, shuffles, only_pair)
        };
        Ok(TableResponse { name: self.input.name().into(), scheme, shuffles, rows, text })
    }

    /// The scheme, and the one (W, S) to show. A published rate is no claim of the user's, so an
    /// exported built-in scheme can be edited freely.
    fn load(&self, budget: &Budget) -> Result<(Scheme, Option<Pair>), Error> {
        let settings = self.input.settings();
        if self.input.family().is_some() {
            let scheme = self.input.load(budget)?.claiming(settings.claimed_rate.clone());
            return self.shown_pair(&scheme).map(|pair| (scheme, pair));
        }
        let table = self.input.table(budget)?;
        let states_its_demand = table.states_its_demand();
        let scheme = table.into_scheme()?;
        let shown = if states_its_demand { self.shown_pair(&scheme)? } else { None };
        Ok((scheme, shown))
    }

    fn shown_pair(&self, scheme: &Scheme) -> Result<Option<Pair>, Error> {
        let (settings, held) = (self.input.settings(), scheme.parameters().side_information);
        let named =
            Pair::new(settings.demand.unwrap_or(0), settings.side.iter().flatten().copied());
        match (settings.demand, &settings.side) {
            (Some(_), None) if held > 0 => {
                let reason = format!(" too, with the M = {held} messages that the user holds");
                let rule = Phrase::about("demand").then(" needs ").option("side").then(reason);
                Err(Error::BadOption(rule))
            }
            (Some(_), _) => Ok(Some(named)),
            (None, Some(_)) if scheme.rows().iter().any(|row| row.pair.side() != named.side()) => {
                let rule = Phrase::about("side").then(" needs ").option("demand").then(" too");
                Err(Error::BadOption(rule))
            }
            (None, _) => Ok(None),
        }
    }

    /// The rows to show, and the shuffles with which they are still the same scheme.
    fn rows(
        &self,
        scheme: &Scheme,
        shown: Option<Pair>,
        budget: &Budget,
    ) -> Result<(ShuffleSet, Vec<Row>), Error> {
        let shuffles = scheme.shuffle_set();
        Ok(match (shown, self.expand) {
            (None, false) => (shuffles, scheme.rows().to_vec()),
            (Some(pair), false) => (shuffles, scheme.rows_under(&pair)?),
            (Some(pair), true) => {
                (shuffles.with_stripes(StripeShuffle::None), scheme.outcomes_within(&pair, budget)?)
            }
            (None, true) => {
                let expanded = scheme.expanded_within(budget)?;
                (expanded.shuffle_set(), expanded.rows().to_vec())
            }
        })
    }

    fn sheet(
        &self,
        parameters: &Parameters,
        layout: &Layout,
        rows: &[Row],
        shows_cases: bool,
        budget: &Budget,
    ) -> Result<String, Error> {
        let mut header = if shows_cases { layout.case_headings() } else { Vec::new() };
        let letter = if self.notation == Notation::Sums { 'Y' } else { 'v' };
        let heading =
            |server| Shown::Math(format!("server {server}"), format!("{letter}_{{{server}}}"));
        header.extend((1..=parameters.servers).map(heading));
        header.push(Shown::Math("probability".into(), "P".into()));
        if self.notation == Notation::Vectors {
            let entries =
                count(rows.len()) * count(parameters.servers) * count(parameters.messages);
            let cost = Cost {
                work: entries * count(STEPS_PER_VECTOR_ENTRY),
                memory: entries * count(BYTES_PER_VECTOR_ENTRY),
            };
            cost.within(budget, "writing the vectors")?;
        }

        let mut sheet = vec![header];
        sheet.extend(layout.server_rows());
        for row in rows {
            let mut cells = if shows_cases { layout.case_cells(&row.pair) } else { Vec::new() };
            for query in &row.queries {
                cells.push(self.query_cell(query, parameters)?);
            }
            cells.push(Shown::Probability(row.probability.clone()));
            sheet.push(cells);
        }
        Ok(sheet::render(sheet, self.format))
    }

    /// The printed table, with a caption for people and a settings line for reading it back.
    fn with_settings(
        &self,
        table: &str,
        scheme: &Scheme,
        writer: &TableWriter,
        shuffles: ShuffleSet,
        only_pair: Option<&Pair>,
    ) -> String {
        let (parameters, claim) = (scheme.parameters(), scheme.claimed_rate());
        let mut caption = format!("{} at {parameters}", self.input.name());
        let mut settings = writer.settings_line();
        if let Some(pair) = only_pair {
            caption += &format!("; {pair}");
            settings +=
                &format!(" demand={} side={{{}}}", pair.demand(), pair.side().iter().format(","));
        }
        caption += &format!("; shuffles: {shuffles}");
        caption.extend(claim.map(|rate| format!("; claimed rate: {rate}")));
        let wider = writer.wider_settings();
        if !wider.is_empty() {
            caption += &format!("; settings: {wider}");
        }
        let caption = sheet::caption(&caption, self.format);
        match self.format {
            // Inside the `tabular`, it is not left behind when the table is pasted.
            Format::Latex => table.replacen('\n', &format!("\n  % {settings}\n"), 1) + &caption,
            Format::Markdown => format!("{table}<!-- {settings} -->\n{caption}"),
            Format::Text | Format::Csv => format!("{table}{caption}"),
        }
    }

    fn query_cell(&self, query: &Query, parameters: &Parameters) -> Result<Shown, Error> {
        if self.notation == Notation::Sums {
            return Ok(Shown::Queries(vec![query.clone()]));
        }
        let has_zero = query.sums().iter().any(Sum::is_zero);
        let Some(vector) = query.as_vector(parameters.messages).filter(|_| !has_zero) else {
            let rule = format!(
                "the query {} has no vector, which takes one plain sum with at most one sub-packet of each message; use ",
                shortened(query)
            );
            return Err(Error::BadOption(Phrase::new(rule).option_set_to("notation", "sums")));
        };
        Ok(Shown::math(format!("[{}]", vector.iter().format(","))))
    }
}

/// The rows of one case among several must not say that they list all, or they would read back as private.
fn setting_of(scheme: &Scheme, rows: &[Row]) -> Setting {
    let is_excerpt =
        scheme.rows_by_pair().len() > 1 && rows.iter().map(|row| &row.pair).all_equal();
    let setting = scheme.setting();
    setting.clone().with_listed_cases(setting.lists_its_cases() && !is_excerpt)
}
