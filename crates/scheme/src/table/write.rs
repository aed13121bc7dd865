//! Writes a table file. No cell of this form needs quotes.

use itertools::Itertools;
use num_traits::Zero;

use crate::{Parameters, Question, Rational, Row, Scheme, Setting, ShuffleSet, Shuffles};

/// The scheme as a table file, with the rate that it claims and the question that it asks.
pub fn to_csv(scheme: &Scheme) -> String {
    TableWriter::of(scheme).csv()
}

/// Any rows as a table file. A probability of 0 is written `?`.
pub fn rows_to_csv(parameters: &Parameters, shuffles: Shuffles, rows: &[Row]) -> String {
    TableWriter::new(&Setting::new(*parameters), shuffles.into(), rows).csv()
}

/// Some rows, with all that a table says about them.
#[derive(Clone, Debug)]
pub struct TableWriter<'a> {
    setting: &'a Setting,
    shuffles: ShuffleSet,
    rows: &'a [Row],
    rate: Option<&'a Rational>,
    question: Question,
}

impl<'a> TableWriter<'a> {
    /// Rows that claim and ask nothing. A probability of 0 is written `?`.
    pub fn new(setting: &'a Setting, shuffles: ShuffleSet, rows: &'a [Row]) -> Self {
        Self { setting, shuffles, rows, rate: None, question: Question::default() }
    }

    /// The scheme's own rows, claim and question.
    pub fn of(scheme: &'a Scheme) -> Self {
        Self::new(scheme.setting(), scheme.shuffle_set(), scheme.rows())
            .claiming(scheme.claimed_rate())
            .asking(scheme.question())
    }

    /// Sets the claimed rate.
    #[must_use]
    pub fn claiming(self, rate: Option<&'a Rational>) -> Self {
        Self { rate, ..self }
    }

    /// Sets the question.
    #[must_use]
    pub fn asking(self, question: &Question) -> Self {
        Self { question: question.clone(), ..self }
    }

    /// The settings that format 1 lacks, with `format=2`; or nothing, if format 1 holds the table.
    pub fn wider_settings(&self) -> String {
        let storage = self.setting.storage();
        let mut options = Vec::from_iter(
            (!storage.code().is_empty()).then(|| ("stripe", storage.stripe().to_string())),
        );
        options.extend(self.setting.letters().options());
        options.extend(self.setting.lists_its_cases().then(|| ("cases", "listed".into())));
        options.extend(self.setting.keeps_order().then(|| ("order", "written".into())));
        options.extend(self.question.options());
        let is_format_1 = options.is_empty()
            && storage.is_replicated()
            && self.shuffles.is_format_1()
            && self.rows.iter().all(|row| row.pair.is_plain());
        options.extend((!is_format_1).then(|| ("format", "2".into())));
        options.iter().map(|(name, value)| format!("{name}={value}")).join(" ")
    }

    /// A settings line without its comment mark: `pircheck: K=3 L=2 q=2`.
    pub fn settings_line(&self) -> String {
        let Parameters { messages, subpackets, field, .. } = self.setting.parameters();
        let mut words = vec![format!("pircheck: K={messages} L={subpackets} q={}", field.order())];
        words.extend(
            (self.shuffles != ShuffleSet::default()).then(|| format!("shuffle={}", self.shuffles)),
        );
        words.extend(self.rate.map(|rate| format!("rate={rate}")));
        words.extend(Some(self.wider_settings()).filter(|wider| !wider.is_empty()));
        words.join(" ")
    }

    /// The table file.
    pub fn csv(&self) -> String {
        let headings = (1..=self.setting.parameters().servers)
            .map(|server| format!("server {server}"))
            .join(",");
        let mut text = format!("# {}\ndemand,side,probability,{headings}\n", self.settings_line());
        let storage = self.setting.storage();
        if let Some(placement) = storage.placement() {
            text += &format!(
                "stores,,,{}\n",
                placement.iter().map(|held| held.iter().join(" ")).format(",")
            );
        }
        for row in storage.code() {
            let cells = row.iter().map(|cell| {
                cell.as_ref().map_or(String::new(), |symbol| {
                    symbol.written(|letter, index| format!("{letter}{index}"), "*")
                })
            });
            text += &format!("code,,,{}\n", cells.format(","));
        }
        for Row { pair, probability, queries, .. } in self.rows {
            let probability =
                if probability.is_zero() { "?".into() } else { probability.to_string() };
            text += &format!(
                "{},{},{probability},{}\n",
                pair.wanted(),
                pair.side_cell(),
                queries.iter().format(",")
            );
        }
        text
    }
}
