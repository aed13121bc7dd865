//! The certificate that a scheme is the best of some candidates, format 1.

use itertools::Itertools;
use num_traits::Zero;
use pircheck_scheme::table::{
    Settings, TableWriter, read_demand, read_demand_in, read_number, read_view,
};
use pircheck_scheme::{
    Demand, Error, Field, Note, Parameters, Question, Rational, Scheme, Secrecy, require,
};
use pircheck_verify::SecretValue;
use serde::{Deserialize, Serialize};

use super::format::{FORMAT, read_table, signed, undecided_at_a_limit};
use crate::gates::rest_of;
use crate::problem::{Candidates, Condition, Dual, Optimization};

/// What messages call the two tables.
const ROWS: &str = "the problem's rows";
const SCHEME: &str = "the scheme";
/// The ratio of a problem that has only a budget of guessing.
const NO_LIMIT: &str = "inf";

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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    database_price: Option<String>,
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
    demand: StoredDemand,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    side: Option<Vec<u32>>,
    /// The messages that the server knows to be held, if it has a `knows` column.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    knows: Option<Vec<u32>>,
    price: String,
}

/// One message, or any other demand as a table's cell has it. Under individual privacy it is one of
/// the messages demanded.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum StoredDemand {
    Message(u32),
    Cell(String),
}

impl StoredPrice {
    fn new((secret, price): &(SecretValue, Rational)) -> Self {
        let demand = match secret.bare() {
            SecretValue::Demand(demand) | SecretValue::Case(demand, _) => demand.clone(),
            other => Demand::of_messages(other.demanded()),
        };
        let demand = demand
            .single()
            .map_or_else(|| StoredDemand::Cell(demand.to_string()), StoredDemand::Message);
        Self {
            demand,
            side: secret.side().map(<[u32]>::to_vec),
            knows: secret.known().map(<[u32]>::to_vec),
            price: price.to_string(),
        }
    }

    fn read(&self, problem: &Optimization) -> Result<(SecretValue, Rational), Error> {
        let size = problem.parameters();
        let demand = match &self.demand {
            StoredDemand::Message(message) => Demand::of_messages([*message]),
            StoredDemand::Cell(text) => match problem.table() {
                Some(table) => read_demand_in(text, table.setting())?,
                None => read_demand(text, size)?,
            }
            .span(size.field),
        };
        let secret = match (&self.side, demand.single()) {
            (Some(side), _) => SecretValue::Case(demand, side.iter().copied().sorted().collect()),
            (None, Some(message)) if problem.question.privacy() == Secrecy::Individual => {
                SecretValue::Message(message, true)
            }
            (None, _) => SecretValue::Demand(demand),
        };
        Ok((secret.knowing(self.knows.as_deref()), signed(&self.price)?))
    }
}

impl OptimumCertificate {
    pub fn notes(&self) -> Vec<Note> {
        let rows = match &self.problem.candidates {
            StoredCandidates::Rows(lines) => Some(lines),
            StoredCandidates::Class(_) => None,
        };
        let mut notes =
            rows.into_iter().flatten().filter_map(|line| Note::in_comment(line)).collect_vec();
        for (name, lines) in [(ROWS, rows), (SCHEME, self.scheme.as_ref())] {
            let Some(Ok(table)) = lines.map(|lines| read_table(name, lines)) else { continue };
            for note in table.verdict_notes() {
                if notes.iter().all(|known| known.kind != note.kind) {
                    let message = format!("in {name}, {}", note.message);
                    notes.push(Note::new(note.line, note.kind, message));
                }
            }
        }
        notes
    }

    pub fn new(problem: &Optimization, best: Option<(&Scheme, String)>, dual: &Dual) -> Self {
        let lines = |text: String| text.lines().map(String::from).collect_vec();
        let candidates = match problem.candidates {
            Candidates::Rows(ref table) => {
                let notes = table.verdict_notes().iter().map(Note::as_comment);
                let writer = TableWriter::new(table.setting(), table.shuffle_set(), table.rows());
                let rows = lines(writer.asking(&rest_of(&problem.question)).csv());
                StoredCandidates::Rows(notes.chain(rows).collect())
            }
            Candidates::Class { parameters, sums } => {
                let Parameters { servers, messages, side_information, subpackets, field } =
                    parameters;
                let field = field.order();
                let class =
                    StoredClass { servers, messages, side_information, subpackets, field, sums };
                StoredCandidates::Class(class)
            }
        };
        let (_, _, rows) = problem.frame();
        let condition = |condition: &Condition| StoredCondition {
            servers: condition.servers.clone(),
            queries: condition.queries.iter().map(|query| query.written_among(&rows)).collect(),
            prices: condition.prices.iter().map(StoredPrice::new).collect(),
        };
        let (scheme, rate) = best.unzip();
        let scheme =
            scheme.map(|best| lines(TableWriter::of(best).asking(&Question::default()).csv()));
        let problem = StoredProblem {
            candidates,
            privacy: problem.question.privacy().to_string(),
            colluding: problem.question.colluding(),
            max_ratio: problem.ratio_limit().map_or(NO_LIMIT.into(), ToString::to_string),
        };
        let database_price =
            (!dual.database_price.is_zero()).then(|| dual.database_price.to_string());
        Self {
            format: FORMAT,
            problem,
            rate,
            scheme,
            dual: dual.conditions.iter().map(condition).collect(),
            database_price,
        }
    }

    pub fn problem(&self) -> Result<Optimization, Error> {
        let StoredProblem { candidates, privacy, colluding, max_ratio } = &self.problem;
        let privacy: Secrecy = privacy.parse()?;
        let asked = Question::default().with_colluding(*colluding).with_privacy(privacy);
        let problem = match candidates {
            StoredCandidates::Rows(lines) => {
                let table = read_table(ROWS, lines)?;
                let stated = [
                    ("privacy", privacy.to_string()),
                    ("colluding", colluding.to_string()),
                    ("max-ratio", max_ratio.clone()),
                ];
                for (name, own) in table.question().options() {
                    let agrees =
                        stated.iter().all(|(other, value)| *other != name || *value == own);
                    require(agrees, || {
                        format!("{ROWS} say {name}={own}, and the problem does not")
                    })?;
                }
                Optimization::of_rows(table, &asked)
            }
            StoredCandidates::Class(class) => {
                let StoredClass { servers, messages, side_information, subpackets, field, sums } =
                    *class;
                let field = Field::new(field)?;
                let size = Parameters { servers, messages, side_information, subpackets, field };
                Optimization::of_class(size, sums, &asked)
            }
        };
        match problem? {
            problem if max_ratio == NO_LIMIT && problem.ratio_limit().is_none() => Ok(problem),
            _ if max_ratio == NO_LIMIT => {
                Err(Error::invalid("`max_ratio` is `inf` only under a budget of guessing"))
            }
            problem => problem.with_max_ratio(&read_number(max_ratio)?),
        }
    }

    pub fn rate(&self) -> Result<Option<Rational>, Error> {
        self.rate.as_deref().map(signed).transpose()
    }

    pub fn scheme(&self) -> Result<Option<Scheme>, Error> {
        let Some(lines) = &self.scheme else { return Ok(None) };
        read_table(SCHEME, lines)?.into_scheme().map(Some).map_err(undecided_at_a_limit)
    }

    pub fn dual(&self, problem: &Optimization) -> Result<Dual, Error> {
        let (setting, shuffles, rows) = problem.frame();
        let settings = Settings::default();
        let view = |text| read_view(text, &setting, shuffles, &rows, &settings).map(|view| view.0);
        let conditions = self.dual.iter().map(|StoredCondition { servers, queries, prices }| {
            let queries = queries.iter().map(String::as_str).map(view).try_collect()?;
            let prices = prices.iter().map(|price| price.read(problem)).try_collect()?;
            Ok(Condition { servers: servers.clone(), queries, prices })
        });
        let database_price =
            self.database_price.as_deref().map(read_number).transpose()?.unwrap_or_default();
        Ok(Dual { conditions: conditions.collect::<Result<_, Error>>()?, database_price })
    }
}
