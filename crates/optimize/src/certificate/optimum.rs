//! The certificate that a scheme is the best of some candidates, format 1.

use itertools::Itertools;
use pircheck_scheme::table::{self, Settings, Table, read_number, read_query};
use pircheck_scheme::{Error, Field, Note, Pair, Parameters, Question, Rational, Scheme};
use pircheck_verify::{Privacy, Secret};
use serde::{Deserialize, Serialize};

use super::{FORMAT, carried_notes, signed};
use crate::problem::{Candidates, Condition, Optimization};

/// What messages call the two tables.
const ROWS: &str = "the problem's rows";
const SCHEME: &str = "the scheme";

/// A claim that a rate is the best of its problem, with a scheme and prices as proof.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OptimumCertificate {
    format: u32,
    problem: StoredProblem,
    /// Null claims that there is no private scheme. It must still be there.
    #[serde(deserialize_with = "Option::deserialize")]
    rate: Option<String>,
    scheme: Option<Vec<String>>,
    dual: Vec<StoredCondition>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredProblem {
    candidates: StoredCandidates,
    privacy: String,
    colluding: u32,
    max_ratio: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
enum StoredCandidates {
    Rows(Vec<String>),
    Class(StoredClass),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredClass {
    #[serde(rename = "N")]
    servers: u32,
    #[serde(rename = "K")]
    messages: u32,
    #[serde(rename = "M")]
    side_information: u32,
    #[serde(rename = "L")]
    subpackets: u32,
    #[serde(rename = "q")]
    field: u64,
    sums: u32,
}

impl StoredClass {
    fn new(parameters: Parameters, sums: u32) -> Self {
        let Parameters { servers, messages, side_information, subpackets, field } = parameters;
        Self { servers, messages, side_information, subpackets, field: field.order(), sums }
    }

    fn parameters(&self) -> Result<Parameters, Error> {
        let Self { servers, messages, side_information, subpackets, field, .. } = *self;
        Ok(Parameters {
            servers,
            messages,
            side_information,
            subpackets,
            field: Field::new(field)?,
        })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredCondition {
    servers: Vec<u32>,
    queries: Vec<String>,
    prices: Vec<StoredPrice>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredPrice {
    demand: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    side: Option<Vec<u32>>,
    price: String,
}

impl OptimumCertificate {
    /// Where the tables that it speaks of are not quite those that were typed.
    pub fn notes(&self) -> Vec<Note> {
        let rows = match &self.problem.candidates {
            StoredCandidates::Rows(lines) => Some(lines),
            StoredCandidates::Class(_) => None,
        };
        let mut notes =
            rows.into_iter().flatten().filter_map(|line| carried_notes::read(line)).collect_vec();
        for (name, lines) in [(ROWS, rows), (SCHEME, self.scheme.as_ref())] {
            let Some(Ok(table)) = lines.map(|lines| read_table(name, lines)) else { continue };
            for note in table.verdict_notes() {
                if notes.iter().all(|known| known.kind != note.kind) {
                    notes.push(Note::new(
                        note.line,
                        note.kind,
                        format!("in {name}, {}", note.message),
                    ));
                }
            }
        }
        notes
    }

    pub fn new(
        problem: &Optimization,
        best: Option<(&Scheme, String)>,
        dual: &[Condition],
    ) -> Self {
        let lines = |text: String| text.lines().map(String::from).collect_vec();
        let candidates = match problem.candidates {
            Candidates::Rows(ref table) => {
                let notes = table.verdict_notes().iter().map(carried_notes::write);
                let rows =
                    lines(table::rows_to_csv(table.parameters(), table.shuffles(), table.rows()));
                StoredCandidates::Rows(notes.chain(rows).collect())
            }
            Candidates::Class { parameters, sums } => {
                StoredCandidates::Class(StoredClass::new(parameters, sums))
            }
        };
        let price = |(secret, price): &(Secret, Rational)| StoredPrice {
            demand: secret.demand(),
            side: secret.side().map(<[u32]>::to_vec),
            price: price.to_string(),
        };
        let condition = |condition: &Condition| StoredCondition {
            servers: condition.servers.clone(),
            queries: condition.queries.iter().map(ToString::to_string).collect(),
            prices: condition.prices.iter().map(price).collect(),
        };
        let (scheme, rate) =
            best.map(|(scheme, rate)| (lines(table::to_csv(scheme)), rate)).unzip();
        let problem = StoredProblem {
            candidates,
            privacy: problem.scenario.privacy.to_string(),
            colluding: problem.scenario.colluding,
            max_ratio: problem.max_ratio.to_string(),
        };
        Self { format: FORMAT, problem, rate, scheme, dual: dual.iter().map(condition).collect() }
    }

    pub fn problem(&self) -> Result<Optimization, Error> {
        let StoredProblem { candidates, privacy, colluding, max_ratio } = &self.problem;
        let question = Question::default()
            .with_colluding(*colluding)
            .with_privacy(privacy.parse::<Privacy>()?);
        let problem = match candidates {
            StoredCandidates::Rows(lines) => {
                Optimization::of_rows(read_table(ROWS, lines)?, &question)
            }
            StoredCandidates::Class(class) => {
                Optimization::of_class(class.parameters()?, class.sums, &question)
            }
        };
        problem?.with_max_ratio(&read_number(max_ratio)?)
    }

    pub fn rate(&self) -> Result<Option<Rational>, Error> {
        self.rate.as_deref().map(signed).transpose()
    }

    pub fn scheme(&self) -> Result<Option<Scheme>, Error> {
        let read = |lines: &Vec<String>| {
            read_table(SCHEME, lines)?.into_scheme().map_err(undecided_at_a_limit)
        };
        self.scheme.as_ref().map(read).transpose()
    }

    pub fn conditions(&self, parameters: &Parameters) -> Result<Vec<Condition>, Error> {
        let price = |StoredPrice { demand, side, price }: &StoredPrice| -> Result<_, Error> {
            let with_side =
                |side: &Vec<u32>| Secret::Pair(Pair::new(*demand, side.iter().copied()));
            Ok((side.as_ref().map_or(Secret::Demand(*demand), with_side), signed(price)?))
        };
        let condition = |stored: &StoredCondition| {
            Ok(Condition {
                servers: stored.servers.clone(),
                queries: stored
                    .queries
                    .iter()
                    .map(|text| {
                        read_query(text, parameters, &Settings::default()).map(|(query, _)| query)
                    })
                    .try_collect()?,
                prices: stored.prices.iter().map(price).try_collect()?,
            })
        };
        self.dual.iter().map(condition).collect()
    }
}

fn read_table(name: &str, lines: &[String]) -> Result<Table, Error> {
    Table::read(name, lines.join("\n").as_bytes(), &Settings::default())
        .map_err(undecided_at_a_limit)
}

/// A number too long to read may still be right, so it must not make a certificate false.
fn undecided_at_a_limit(error: Error) -> Error {
    match error {
        Error::Table(problems) if problems.are_all_limits() => {
            Error::TooLarge(problems.to_string())
        }
        other => other,
    }
}
