//! The optimizer's response, for a person and as JSON.

use std::cmp::Ordering;

use itertools::Itertools;
use num_traits::{One, Zero};
use pircheck_internal::{abbreviated, and_list, counted, shortened};
use pircheck_optimize::{Certificate, Conflict, Optimization, Optimum};
use pircheck_scheme::table::{self, Table};
use pircheck_scheme::{Note, Parameters, Rational, Request, Row, Secrecy, catalogue};
use pircheck_verify::{Extended, Proviso, Report, UpperBound};
use serde_json::{Value, json};

use super::capacity::proven;
use super::number::{extended, with_decimal};
use super::prose::{fields, lines};
use super::sheet::{self, Format, Shown};
use super::{json, measures, notes};
use crate::{Response, Status, Voice};

/// Text shows this many rows, or conditions. JSON and `--out` have them all.
const MAX_SHOWN: usize = 30;

/// A proven optimum, or a proof that no candidate is private.
#[derive(Clone, Debug)]
pub struct OptimizeResponse {
    pub(crate) name: String,
    pub(crate) problem: Optimization,
    pub(crate) optimum: Optimum,
    /// The bound on all schemes, if the optimum is private.
    pub(crate) bound: Option<UpperBound>,
}

impl Response for OptimizeResponse {
    fn status(&self) -> Status {
        Status::of(self.optimum.best.is_some() && self.missed_claim().is_none())
    }

    fn json(&self) -> Value {
        let Optimum { best, probabilities, undecodable, conflicts, .. } = &self.optimum;
        let conflict = |conflict: &Conflict| {
            let cases = conflict.cases.iter().zip(&conflict.values).map(|((_, terms), secret)| {
                let terms = terms.iter().map(
                    |(row, factor)| json!({"line": self.line(*row), "factor": factor.to_string()}),
                );
                json::case(secret, "terms", json!(terms.collect_vec()))
            });
            json!({"servers": conflict.servers, "queries": json::queries(&conflict.queries), "cases": cases.collect_vec()})
        };
        let report = best.as_ref().map(|(_, report)| report);
        let private_report = report.filter(|report| report.private());
        let mut fields = json!({
            "privacy": self.problem.question().privacy().to_string(),
            "colluding": self.problem.question().colluding(),
            "max_ratio": self.problem.ratio_limit().map_or("inf".into(), ToString::to_string),
            "sums": self.problem.sums(),
            "feasible": best.is_some(),
            "rate": report.map(|report| report.rate.to_string()),
            "claimed_rate": self.claim().map(ToString::to_string),
            "worst_ratio": report.map(|report| report.leakage.worst_ratio.to_string()),
            "paper_rate": self.papers_rate().map(|rate| rate.to_string()),
            "against_paper": private_report.zip(self.papers_rate()).map(|(report, rate)| in_words(against(report, &rate))),
            "r_star": self.r_star().map(|r_star| r_star.to_string()),
            "upper_bound": self.bound.as_ref().map(|bound| bound.rate.to_string()),
            "optimal": self.capacity().map(|_| true),
            "probabilities": self.problem.table().and(report).map(|_| probabilities.iter().map(ToString::to_string).collect_vec()),
            "undecodable_lines": undecodable.iter().map(|&row| self.line(row)).collect_vec(),
            "conflicts": conflicts.iter().map(conflict).collect_vec(),
            "rows": best.as_ref().map(|(scheme, _)| scheme.rows().iter().map(json::row).collect_vec()),
            "notes": notes::json(self.notes()),
        });
        if let Some((scheme, report)) = best {
            let checked = json::report(Some(scheme), Ok(report), &report.question);
            let names = ["budget", "database_leakage", "costs"]
                .into_iter()
                .chain(report.question.budget().is_set().then_some("leakage"));
            names
                .filter(|name| !checked[name].is_null())
                .for_each(|name| fields[name] = checked[name].clone());
        }
        json::document(&self.name, Some(self.problem.parameters()), fields)
    }

    fn text(&self, voice: &dyn Voice) -> String {
        let Optimum { best, statement, .. } = &self.optimum;
        let (headline, body) = match best {
            Some((scheme, report)) => {
                let claim = match (self.missed_claim(), self.claim()) {
                    (Some(claimed), _) => format!(", NOT the claimed {}", with_decimal(claimed)),
                    (None, Some(_)) => ", as claimed".into(),
                    (None, None) => String::new(),
                };
                let headline = format!("The best rate is {}{claim}", extended(&report.rate));
                (headline, vec![self.sheet(scheme.rows(), voice), self.figures(report)])
            }
            None if self.problem.question().budget().is_set() => {
                ("No candidate is within the budget of leakage".into(), Vec::new())
            }
            None => (
                "There is no private scheme among the candidates".into(),
                vec![self.conflicts(voice)],
            ),
        };
        let headline = format!("{headline}{}.", notes::pointer(self.notes()));
        let headline = voice.paint(self.status(), &headline);
        let capacity = self.capacity().map_or(String::new(), |bound| {
            let proof = bound.proof.in_words();
            format!("That is the capacity: no scheme of any kind does better, by {proof}.\n")
        });
        // A bound on the leak rests on them as much as perfect privacy does.
        let provisos = best.as_ref().map_or(String::new(), |(scheme, _)| {
            lines(&Proviso::all(scheme, self.problem.question()))
        });
        let paragraphs = [
            format!("{headline}\nProved: {statement}.\n{provisos}{capacity}"),
            notes::paragraph(self.notes()).unwrap_or_default(),
            self.undecodable(),
        ];
        paragraphs.into_iter().chain(body).filter(|paragraph| !paragraph.is_empty()).join("\n")
    }

    fn remarks(&self, _: &dyn Voice) -> Vec<String> {
        if self.problem.table().is_none() || self.rows().iter().any(is_open) {
            return Vec::new();
        }
        vec![format!("{} has no probability written `?`, so there is nothing to choose", self.name)]
    }
}

impl OptimizeResponse {
    /// The proof.
    pub fn certificate(&self) -> &Certificate {
        &self.optimum.certificate
    }

    /// The best scheme as a table file. It keeps the question and the table's claim, so that a check
    /// holds it to those.
    pub fn best_table(&self) -> Option<String> {
        let (scheme, _) = self.optimum.best.as_ref()?;
        let claim = self.problem.table().and_then(Table::claimed_rate).cloned();
        Some(table::to_csv(&scheme.clone().claiming(claim)))
    }

    /// The paper's rate at this N, K and M.
    fn papers_rate(&self) -> Option<Rational> {
        self.r_star()?;
        let Parameters { servers, messages, side_information, .. } = *self.problem.parameters();
        let request = Request::new(servers, messages, side_information);
        catalogue::find("wang").ok()?.at(&request).ok()?.published_rate()
    }

    /// R*, if it was claimed for such schemes.
    fn r_star(&self) -> Option<Rational> {
        let is_plain = |table: &Table| {
            table.setting().storage().is_replicated()
                && table.setting().parts().lengths.is_none()
                && table.rows().iter().all(|row| row.pair.is_plain())
        };
        let applies = match &self.optimum.best {
            Some((_, report)) => report.is_in_first_model(),
            None => {
                self.problem.table().is_none_or(is_plain)
                    && !matches!(self.problem.question().privacy(), Secrecy::Local | Secrecy::Sets)
            }
        };
        applies.then(|| self.problem.parameters().r_star())
    }

    fn rows(&self) -> &[Row] {
        self.problem.table().map_or(&[], Table::rows)
    }

    fn notes(&self) -> &[Note] {
        self.problem.table().map_or(&[], Table::verdict_notes)
    }

    fn claim(&self) -> Option<&Rational> {
        self.problem.table()?.claimed_rate()
    }

    /// The table's `rate=`, if the best rate is another.
    fn missed_claim(&self) -> Option<&Rational> {
        let (_, report) = self.optimum.best.as_ref()?;
        self.claim().filter(|claimed| against(report, claimed).is_ne())
    }

    /// The bound on all schemes, if the optimum meets it.
    fn capacity(&self) -> Option<&UpperBound> {
        let (_, report) = self.optimum.best.as_ref()?;
        self.bound
            .as_ref()
            .filter(|bound| self.problem.needs_privacy() && against(report, &bound.rate).is_eq())
    }

    fn line(&self, row: usize) -> usize {
        self.rows()[row].line.unwrap_or(row + 1)
    }

    fn undecodable(&self) -> String {
        let rows = self.optimum.undecodable.iter();
        let (open, given): (Vec<usize>, _) = rows.partition(|&&row| is_open(&self.rows()[row]));
        let question = self.problem.question();
        let fault = if question.database_privacy() || question.secure().is_some() {
            "Cannot decode, or exposes the messages"
        } else {
            "Cannot decode"
        };
        let sentence = |rows: Vec<usize>, consequence| {
            let lines =
                shortened(and_list(rows.iter().map(|&row| format!("line {}", self.line(row)))));
            if rows.is_empty() {
                String::new()
            } else {
                format!("{fault}, {consequence}: {lines}.\n")
            }
        };
        sentence(open, "and so given 0") + &sentence(given, "yet fixed above 0")
    }

    /// The rows that the best scheme uses. Those of a table have their lines and their cases.
    fn sheet(&self, used: &[Row], voice: &dyn Voice) -> String {
        let is_of_table = self.problem.table().is_some();
        let has_side = is_of_table && used.iter().any(|row| !row.pair.side().is_empty());
        // Of the columns line, demand and side, this many are shown.
        let labels = if has_side { 3 } else { 2 * usize::from(is_of_table) };
        let servers = (1..=self.problem.parameters().servers).map(|n| format!("server {n}"));
        let header = ["line", "demand", "side"][..labels].iter().chain(&["probability"]);
        let mut sheet = vec![header.map(Shown::text).chain(servers.map(Shown::Text)).collect_vec()];
        for Row { line, pair, probability, queries, .. } in used.iter().take(MAX_SHOWN) {
            let case =
                [line.iter().join(""), shortened(pair.wanted()), shortened(pair.side_cell())];
            let mut cells = case[..labels].iter().map(Shown::text).collect_vec();
            cells.push(Shown::Measure(probability.clone()));
            cells.extend(queries.iter().map(shortened).map(Shown::Text));
            sheet.push(cells);
        }
        let mut text = sheet::render(sheet, Format::Text);
        if used.len() > MAX_SHOWN {
            let more = counted(used.len() - MAX_SHOWN, "more row");
            text += &format!("and {more}; {} writes them all\n", voice.option("out", None));
        }
        if !is_of_table {
            let pair = self.problem.parameters().first_pair();
            text += &format!("These rows are for {pair}, under all three shuffles.\n");
        } else if used.len() < self.rows().len() {
            let unused = counted(self.rows().len() - used.len(), "row");
            text += &format!("Not shown: {unused} of probability 0.\n");
        }
        text
    }

    fn figures(&self, report: &Report) -> String {
        let beside = |bound: Rational, what: &str| {
            let order = against(report, &bound);
            let standing = if order.is_eq() { "equal to" } else { in_words(order) };
            format!("{}, {what}; the optimum is {standing} it", with_decimal(&bound))
        };
        let privacy = match report.private() {
            true => "private".into(),
            false => {
                format!("leaky, with a worst ratio of {}", extended(&report.leakage.worst_ratio))
            }
        };
        let verified = format!("recoverable and {privacy}, by the {} engine", report.engine);
        let mut figures = vec![("verified", verified)];
        if report.private() {
            figures
                .extend(self.papers_rate().map(|rate| ("R", beside(rate, "the rate of `wang`"))));
            figures.extend(self.r_star().map(|r_star| ("R*", beside(r_star, "the claimed bound"))));
            let bound = self.bound.as_ref().map(proven);
            figures.extend(bound.map(|bound| ("bound", format!("{bound}, for all schemes"))));
        } else if self.r_star().is_some() {
            figures.push(("R, R*", "not compared, since they are for private schemes".into()));
        }
        if report.question.budget().is_set() {
            figures.extend(measures::leakage(report));
        }
        figures.extend(report.costs.iter().flat_map(measures::costs));
        fields(&figures)
    }

    fn conflicts(&self, voice: &dyn Voice) -> String {
        let conflicts = &self.optimum.conflicts;
        if self.problem.table().is_none() {
            let [sums, subpackets] = ["sums", "L"].map(|name| voice.option(name, None));
            return format!("More {sums}, or another {subpackets}, may allow one.\n");
        }
        if conflicts.is_empty() {
            return String::new();
        }
        let rule = match self.problem.max_ratio().is_one() {
            true => "equal".into(),
            false => format!("within a factor of {}", self.problem.max_ratio()),
        };
        let mut text = "These conditions conflict, given that the probabilities add up to 1. \
                        Here pn is that of line n.\n"
            .to_owned();
        for Conflict { servers, queries, cases, values, .. } in conflicts.iter().take(MAX_SHOWN) {
            let queries = and_list(queries.iter().map(shortened));
            let servers = pircheck_internal::servers(servers);
            text += &format!("  The probabilities of {queries} at {servers} must be {rule}:\n");
            for ((_, terms), secret) in cases.iter().zip(values) {
                let probability = shortened(self.expression(terms));
                text += &format!("    {probability} if {}\n", shortened(secret));
            }
        }
        if conflicts.len() > MAX_SHOWN {
            text += &format!("  and {} more; the JSON has them all\n", conflicts.len() - MAX_SHOWN);
        }
        text + &self.fixed_in_conflicts()
    }

    fn fixed_in_conflicts(&self) -> String {
        let cases = self.optimum.conflicts.iter().flat_map(|conflict| &conflict.cases);
        let mentioned = cases.flat_map(|(_, terms)| terms).map(|(row, _)| *row);
        let fixed = mentioned.sorted_unstable().dedup().filter(|&row| !is_open(&self.rows()[row]));
        let fixed = and_list(fixed.map(|row| {
            format!("p{} = {}", self.line(row), abbreviated(&self.rows()[row].probability))
        }));
        if fixed.is_empty() { fixed } else { format!("  The table fixes {}.\n", shortened(fixed)) }
    }

    fn expression(&self, terms: &[(usize, Rational)]) -> String {
        let term = |(row, factor): &(usize, Rational)| match factor.is_one() {
            true => format!("p{}", self.line(*row)),
            false => format!("{} p{}", abbreviated(factor), self.line(*row)),
        };
        if terms.is_empty() { "0".into() } else { terms.iter().map(term).join(" + ") }
    }
}

/// Whether its probability was written `?`.
fn is_open(row: &Row) -> bool {
    row.probability.is_zero()
}

fn against(report: &Report, bound: &Rational) -> Ordering {
    report.rate.cmp(&Extended::Finite(bound.clone()))
}

fn in_words(order: Ordering) -> &'static str {
    match order {
        Ordering::Greater => "above",
        Ordering::Equal => "equal",
        Ordering::Less => "below",
    }
}
