//! Writes a table file. No cell of this form needs quotes.

use derive_setters::Setters;
use itertools::Itertools;
use num_traits::Zero;

use super::options::{self, READING};
use super::settings::Settings;
use crate::parts::{SettingParts, StorageParts};
use crate::{
    CodeSymbol, Field, Parameters, Query, Question, Rational, Row, Scheme, Secrecy, Setting,
    ShuffleSet, Sum,
};

const FORMAT_2_SETTINGS: &str = "stripe random nonzero shared cases order privacy colluding coalitions silent lying download database secure";

/// The scheme as a table file, with the rate that it claims and the question that it asks.
pub fn to_csv(scheme: &Scheme) -> String {
    TableWriter::of(scheme).csv()
}

/// Some rows, with all that a table says about them.
#[derive(Clone, Debug, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct TableWriter<'a> {
    setting: &'a Setting,
    shuffles: ShuffleSet,
    rows: &'a [Row],
    /// Sets the claimed rate.
    #[setters(generate, rename = "claiming")]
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

    /// Sets the question.
    #[must_use]
    pub fn asking(self, question: &Question) -> Self {
        Self { question: question.clone(), ..self }
    }

    /// The settings that format 1 lacks, with the format; or nothing, if format 1 holds the table.
    pub fn wider_settings(&self) -> String {
        // A gate: a field that is not written would be read back as its default.
        let SettingParts {
            parameters,
            storage,
            letters,
            lists_its_cases,
            keeps_order,
            lengths,
            prior,
            blocks,
            classes,
        } = self.setting.parts();
        let StorageParts { placement: _, subpackets: _, code, stripe } = storage;
        let (field, has_elements) = (parameters.field, self.has_elements_outside_prime_field());
        let has_own_modulus = field != Field::new(field.order()).unwrap_or(field);
        let needs_modulus = has_own_modulus || (has_elements && !field.has_conway_modulus());
        let settings = Settings {
            stripe: (!code.is_empty()).then_some(stripe),
            letters: letters.clone(),
            lengths: lengths.map(<[_]>::to_vec),
            prior: prior.map(<[_]>::to_vec),
            blocks: blocks.map(<[_]>::to_vec),
            classes: classes.map(<[_]>::to_vec),
            lists_its_cases: lists_its_cases.then_some(true),
            keeps_order: keeps_order.then_some(true),
            has_integer_elements: has_elements.then_some(true),
            modulus: field.modulus_text().filter(|_| needs_modulus),
            ..Settings::default()
        };
        let mut options = options::shown(options::ordered(READING, "stripe"), &settings);
        options.extend(self.question.options());
        options.extend(self.format(&options).map(|format| ("format", format.to_string())));
        options.iter().map(|(name, value)| format!("{name}={value}")).join(" ")
    }

    /// The first format that holds the table with these `options`, unless that is 1.
    fn format(&self, options: &[(&str, String)]) -> Option<u32> {
        let Parameters { field, .. } = *self.setting.parameters();
        let is_format_1 = options.is_empty()
            && self.question.trust().is_none()
            && self.setting.storage().is_replicated()
            && self.shuffles.is_format_1()
            && self.rows.iter().all(|row| row.pair.is_plain());
        let is_format_2 =
            options.iter().all(|(name, _)| FORMAT_2_SETTINGS.split(' ').contains(name))
                && self.question.trust().is_none()
                && !self.shuffles.signs()
                && !self.shuffles.shared()
                && self.setting.parts().storage.subpackets.is_empty()
                && !self
                    .rows
                    .iter()
                    .any(|row| row.pair.holds_shared_symbols() || !row.pair.knows().is_empty())
                && !matches!(self.question.privacy(), Secrecy::Local | Secrecy::Sets)
                && (field.is_prime() || !self.setting.letters().has_coefficients());
        (!is_format_1).then_some(if is_format_2 { 2 } else { 3 })
    }

    fn has_elements_outside_prime_field(&self) -> bool {
        let field = self.setting.parameters().field;
        let is_outside = |constant: u64| constant >= field.characteristic();
        let in_sum = |sum: &Sum| sum.parts().any(|(constant, ..)| is_outside(constant));
        let in_row = |Row { pair, queries, .. }: &Row| {
            let sent = queries.iter().flat_map(Query::sums);
            sent.chain(pair.held_sums().unwrap_or_default())
                .chain(&pair.wanted().functions())
                .any(in_sum)
        };
        let symbols = self.setting.storage().code().iter().flatten().flatten();
        let mut entries = symbols.flat_map(|symbol| symbol.data.iter().chain(&symbol.noise));
        field.is_extended()
            && (self.rows.iter().any(in_row) || entries.any(|entry| is_outside(entry.1)))
    }

    /// A settings line without its comment mark: `pircheck: K=3 L=2 q=2`.
    pub fn settings_line(&self) -> String {
        // The rows show N and M.
        let Parameters { servers: _, messages, side_information: _, subpackets, field } =
            self.setting.parameters();
        let mut words = vec![format!("pircheck: K={messages} L={subpackets} q={}", field.order())];
        words.extend(
            (self.shuffles != ShuffleSet::default()).then(|| format!("shuffle={}", self.shuffles)),
        );
        words.extend(self.rate.map(|rate| format!("rate={rate}")));
        words.extend(Some(self.wider_settings()).filter(|wider| !wider.is_empty()));
        words.join(" ")
    }

    /// The servers that have a `knows` column.
    #[doc(hidden)]
    pub fn knowers(&self) -> Vec<u32> {
        let cases = self.rows.iter().map(|row| &row.pair).dedup();
        cases
            .flat_map(|case| case.knows())
            .map(|&(server, _)| server)
            .sorted_unstable()
            .dedup()
            .collect()
    }

    /// Each row that is no outcome: its word, and a cell for each server.
    fn server_rows(&self) -> Vec<(&'static str, Vec<String>)> {
        let (storage, mut rows) = (self.setting.storage(), Vec::new());
        let item = |(message, run): &(u32, Option<String>)| {
            run.as_ref().map_or(message.to_string(), |run| format!("X{message}.{run}"))
        };
        rows.extend(storage.listed().map(|cells| {
            ("stores", cells.iter().map(|cell| cell.iter().map(item).join(" ")).collect())
        }));
        let symbol =
            |symbol: &CodeSymbol| symbol.written(|letter, index| format!("{letter}{index}"), "*");
        for row in storage.code() {
            rows.push(("code", row.iter().map(|cell| cell.iter().map(symbol).join("")).collect()));
        }
        let hidden = |demands: &Option<Vec<u32>>| {
            demands.as_ref().map_or("all".into(), |demands| demands.iter().join(" "))
        };
        rows.extend(self.question.hides().map(|sets| ("hides", sets.iter().map(hidden).collect())));
        rows.extend(
            self.question
                .trust()
                .map(|weights| ("trust", weights.iter().map(ToString::to_string).collect())),
        );
        rows
    }

    /// The table file.
    pub fn csv(&self) -> String {
        let (servers, knowers) = (1..=self.setting.parameters().servers, self.knowers());
        let knows = knowers.iter().map(|server| format!("server {server} knows,")).join("");
        let headings = servers.map(|server| format!("server {server}")).join(",");
        let mut text =
            format!("# {}\ndemand,side,{knows}probability,{headings}\n", self.settings_line());
        for (word, cells) in self.server_rows() {
            text += &format!("{word},,{},{}\n", ",".repeat(knowers.len()), cells.join(","));
        }
        for Row { pair, probability, queries, .. } in self.rows {
            let probability =
                if probability.is_zero() { "?".into() } else { probability.to_string() };
            let known =
                knowers.iter().map(|&server| pair.known_to(server).iter().join(" ") + ",").join("");
            text += &format!(
                "{},{},{known}{probability},{}\n",
                pair.wanted(),
                pair.side_cell(),
                queries.iter().format(",")
            );
        }
        text
    }
}
