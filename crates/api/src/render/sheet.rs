//! Rows and columns, as text, CSV, Markdown or LaTeX.

use itertools::Itertools;
use pircheck_internal::abbreviated;
use pircheck_scheme::{Query, Rational};
use pircheck_verify::UpperBound;
use unicode_width::UnicodeWidthStr;

use super::latex;
use super::number::{decimal, rounded_up, with_decimal};

/// A longer cell does not widen its column for the other rows.
const MAX_PADDED_WIDTH: usize = 100;

/// How a table is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Columns lined up with spaces.
    #[default]
    Text,
    /// With every digit.
    Csv,
    /// A pipe table.
    Markdown,
    /// A `tabular` that needs no package.
    Latex,
}

#[derive(Clone, Debug)]
pub enum Shown {
    /// Words, which may be the user's. They stay words in every format.
    Text(String),
    /// Ours, as plain text and in LaTeX's math mode.
    Math(String, String),
    Fraction(Rational),
    /// A fraction, with its decimal beside it where a person reads it.
    Measure(Rational),
    /// The same with every digit, for a table that may be read back.
    Probability(Rational),
    Queries(Vec<Query>),
    /// A demand, side information or a stored symbol: as a cell has it, and in LaTeX.
    Sums(String, String),
}

impl Shown {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    /// Math that reads the same in LaTeX, but for its braces.
    pub fn math(text: impl ToString) -> Self {
        let text = text.to_string();
        let latex = text.replace('{', r"\{").replace('}', r"\}");
        Self::Math(text, latex)
    }

    /// A bound that was rounded says so, in place of a fraction that would look exact.
    pub fn upper_bound(bound: &UpperBound) -> Self {
        match bound.is_rounded {
            true => Self::Text(format!("{} (rounded up)", rounded_up(&bound.rate))),
            false => Self::Measure(bound.rate.clone()),
        }
    }

    pub fn render(&self, format: Format) -> String {
        match (self, format) {
            (Self::Text(text), Format::Text) => text.clone(),
            (Self::Text(text), Format::Csv) => inert(text),
            (Self::Text(text), Format::Markdown) => escape_markdown(text),
            (Self::Text(text), Format::Latex) => latex::escape(text),
            (Self::Math(_, latex) | Self::Sums(_, latex), Format::Latex) => format!("${latex}$"),
            (Self::Sums(text, _), Format::Markdown) => format!("`{}`", text.replace('|', r"\|")),
            (Self::Math(text, _), Format::Markdown) => text.replace('|', r"\|"),
            (Self::Math(text, _) | Self::Sums(text, _), _) => text.clone(),
            (Self::Fraction(value) | Self::Measure(value), Format::Csv) => value.to_string(),
            (Self::Fraction(value) | Self::Measure(value), Format::Latex) => {
                format!("${}$", latex::fraction(value))
            }
            (Self::Probability(value), Format::Latex) => format!("${value}$"),
            (Self::Probability(value), _) if value.is_integer() || format == Format::Csv => {
                value.to_string()
            }
            (Self::Probability(value), _) => format!("{value} ({})", decimal(value)),
            (Self::Fraction(value), _) => abbreviated(value),
            (Self::Measure(value), _) => with_decimal(value),
            (Self::Queries(queries), Format::Latex) => {
                let mut each = queries.iter().map(|query| latex::sums(query.sums()));
                format!("${}$", each.join(r" \ /\ "))
            }
            (Self::Queries(queries), Format::Markdown) => {
                format!("`{}`", queries.iter().join(" / ").replace('|', r"\|"))
            }
            (Self::Queries(queries), _) => queries.iter().join(" / "),
        }
    }
}

/// Text that a spreadsheet will not take for a formula, even one that splits cells at semicolons.
pub fn inert(text: &str) -> String {
    let guard =
        |part: &str| match part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']) {
            true => format!("'{part}"),
            false => part.into(),
        };
    text.split_inclusive([';', '\t']).map(guard).collect()
}

fn escape_markdown(text: &str) -> String {
    let special = |character: char| r"\`*_[]<>|$&~".contains(character);
    text.chars().flat_map(|c| special(c).then_some('\\').into_iter().chain([c])).collect()
}

pub fn csv(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    rows.into_iter().for_each(|row| writer.write_record(row).expect("memory takes any record"));
    String::from_utf8_lossy(&writer.into_inner().expect("memory can be flushed")).into()
}

/// The first row is the header.
pub fn render(rows: impl IntoIterator<Item = Vec<Shown>>, format: Format) -> String {
    let rendered =
        rows.into_iter().map(|row| row.iter().map(|cell| cell.render(format)).collect_vec());
    if format == Format::Csv {
        return csv(rendered);
    }
    let rows = rendered.collect_vec();
    let columns = rows.first().map_or(0, Vec::len);
    let width = |column: usize| {
        let lengths = rows.iter().map(|row| row[column].width());
        lengths.filter(|&length| length <= MAX_PADDED_WIDTH).max().unwrap_or(0)
    };
    let widths = (0..columns).map(width).collect_vec();
    let padded = |row: &Vec<String>, gap| {
        let padding = |cell: &str, width: usize| " ".repeat(width.saturating_sub(cell.width()));
        row.iter().zip(&widths).map(|(cell, &width)| cell.clone() + &padding(cell, width)).join(gap)
    };
    let mut lines = rows.iter().map(|row| match format {
        Format::Markdown => format!("| {} |\n", padded(row, " | ")),
        Format::Latex => format!("  {} \\\\ \\hline\n", padded(row, " & ")),
        _ => format!("{}\n", padded(row, "  ").trim_end()),
    });
    let header = lines.next().unwrap_or_default();
    let body: String = lines.collect();
    match format {
        Format::Markdown => {
            let rule = widths.iter().map(|width| "-".repeat(width + 2)).join("|");
            format!("{header}|{rule}|\n{body}")
        }
        Format::Latex => {
            let layout = "c|".repeat(columns);
            format!("\\begin{{tabular}}{{|{layout}}}\n  \\hline\n{header}{body}\\end{{tabular}}\n")
        }
        _ => header + &body,
    }
}

/// A line that goes with a sheet. CSV has no place for one.
pub fn caption(text: &str, format: Format) -> String {
    match format {
        Format::Text => format!("{text}\n"),
        Format::Csv => String::new(),
        Format::Markdown => format!("\n{}\n", escape_markdown(text)),
        Format::Latex => format!("% {}\n", latex::escape(text)),
    }
}
