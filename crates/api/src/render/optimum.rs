//! The optimizer's response, for a person and as JSON.

use std::cmp::Ordering;

use itertools::Itertools;
use num_traits::{One, Zero};
use pircheck_internal::{abbreviated, and_list, counted, shortened};
use pircheck_optimize::{Conflict, Optimization, Optimum};
use pircheck_scheme::table::Table;
use pircheck_scheme::{Note, Parameters, Rational, Request, Row, catalogue};
use pircheck_verify::{Extended, Proviso, Report, UpperBound};
use serde_json::{Value, json};

use super::capacity::proven;
use super::number::{extended, with_decimal};
use super::prose::{fields, lines};
use super::sheet::{self, Format, Shown};
use super::{json, notes};
use crate::{Status, Voice};

/// Text shows this many rows, or conditions. JSON and `--out` have them all.
const MAX_SHOWN: usize = 30;

pub struct Found<'a> {
    pub problem: &'a Optimization,
    pub optimum: &'a Optimum,
    /// The bound on all schemes, if the optimum is private.
    pub upper_bound: Option<&'a UpperBound>,
}

impl Found<'_> {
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
                && table.rows().iter().all(|row| row.pair.is_plain())
        };
        let applies = match &self.optimum.best {
            Some((_, report)) => report.is_in_first_model(),
            None => self.problem.table().is_none_or(is_plain),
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
    pub fn missed_claim(&self) -> Option<&Rational> {
        let (_, report) = self.optimum.best.as_ref()?;
        self.claim().filter(|claimed| standing(report, claimed) != "equal")
    }

    /// The bound on all schemes, if the optimum meets it.
    fn capacity(&self) -> Option<&UpperBound> {
        let (_, report) = self.optimum.best.as_ref()?;
        self.upper_bound.filter(|bound| standing(report, &bound.rate) == "equal")
    }

    fn line(&self, row: usize) -> usize {
        self.rows()[row].line.unwrap_or(row + 1)
    }

    pub fn text(&self, voice: &dyn Voice) -> String {
        let Optimum { best, statement, .. } = self.optimum;
        let (status, headline, body) = match best {
            Some((scheme, report)) => {
                let claim = match (self.missed_claim(), self.claim()) {
                    (Some(claimed), _) => format!(", NOT the claimed {}", with_decimal(claimed)),
                    (None, Some(_)) => ", as claimed".into(),
                    (None, None) => String::new(),
                };
                let headline = format!("The best rate is {}{claim}", extended(&report.rate));
                (
                    Status::of(self.missed_claim().is_none()),
                    headline,
                    vec![self.sheet(scheme.rows(), voice), self.figures(report)],
                )
            }
            None => (
                Status::Violated,
                "There is no private scheme among the candidates".into(),
                vec![self.conflicts(voice)],
            ),
        };
        let headline = voice.paint(status, &format!("{headline}{}.", notes::pointer(self.notes())));
        let capacity = self.capacity().map_or(String::new(), |bound| {
            format!(
                "That is the capacity: no scheme of any kind does better, by {}.\n",
                bound.proof.in_words()
            )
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

    fn undecodable(&self) -> String {
        let (open, given): (Vec<usize>, Vec<usize>) = self
            .optimum
            .undecodable
            .iter()
            .partition(|&&row| self.rows()[row].probability.is_zero());
        let question = self.problem.question();
        let fault = if question.database_privacy() || question.secure().is_some() {
            "Cannot decode, or exposes the messages"
        } else {
            "Cannot decode"
        };
        let sentence = |rows: Vec<usize>, consequence| {
            let lines =
                shortened(and_list(rows.iter().map(|&row| format!("line {}", self.line(row)))));
            (!rows.is_empty()).then(|| format!("{fault}, {consequence}: {lines}.\n"))
        };
        [sentence(open, "and so given 0"), sentence(given, "yet fixed above 0")]
            .into_iter()
            .flatten()
            .collect()
    }

    /// The rows that the best scheme uses. Those of a table have their lines and their cases.
    fn sheet(&self, used: &[Row], voice: &dyn Voice) -> String {
        let is_of_table = self.problem.table().is_some();
        let has_side = is_of_table && used.iter().any(|row| !row.pair.side().is_empty());
        let present = [is_of_table, is_of_table, has_side];
        let line = |place: [String; 3], probability: Shown, queries: Vec<String>| {
            let place = place.into_iter().zip(present).filter(|&(_, is_present)| is_present);
            let cells = place.map(|(cell, _)| Shown::Text(cell)).chain([probability]);
            cells.chain(queries.into_iter().map(Shown::Text)).collect_vec()
        };
        let header = line(
            ["line", "demand", "side"].map(String::from),
            Shown::text("probability"),
            (1..=self.problem.parameters().servers)
                .map(|server| format!("server {server}"))
                .collect(),
        );
        let shown = used.iter().take(MAX_SHOWN).map(|row| {
            line(
                [
                    row.line.iter().join(""),
                    shortened(row.pair.wanted()),
                    shortened(row.pair.side_cell()),
                ],
                Shown::Measure(row.probability.clone()),
                row.queries.iter().map(shortened).collect(),
            )
        });
        let mut text = sheet::render([header].into_iter().chain(shown), Format::Text);
        if used.len() > MAX_SHOWN {
            text += &format!(
                "and {}; {} writes them all\n",
                counted(used.len() - MAX_SHOWN, "more row"),
                voice.option("out", None)
            );
        }
        if !is_of_table {
            text += &format!(
                "These rows are for {}, under all three shuffles.\n",
                self.problem.parameters().first_pair()
            );
        } else if used.len() < self.rows().len() {
            let unused = counted(self.rows().len() - used.len(), "row");
            text += &format!("Not shown: {unused} of probability 0.\n");
        }
        text
    }

    fn figures(&self, report: &Report) -> String {
        let beside = |bound: Rational, what: &str| {
            let standing = standing(report, &bound).replace("equal", "equal to");
            format!("{}, {what}; the optimum is {standing} it", with_decimal(&bound))
        };
        let privacy = match report.private() {
            true => "private".into(),
            false => {
                format!("leaky, with a worst ratio of {}", extended(&report.leakage.worst_ratio))
            }
        };
        let mut figures = vec![(
            "verified",
            format!("recoverable and {privacy}, by the {} engine", report.engine),
        )];
        if report.private() {
            figures
                .extend(self.papers_rate().map(|rate| ("R", beside(rate, "the rate of `wang`"))));
            figures.extend(self.r_star().map(|r_star| ("R*", beside(r_star, "the claimed bound"))));
            figures.extend(
                self.upper_bound
                    .as_ref()
                    .map(|bound| ("bound", format!("{}, for all schemes", proven(bound)))),
            );
        } else if self.r_star().is_some() {
            figures.push(("R, R*", "not compared, since they are for private schemes".into()));
        }
        fields(&figures)
    }

    fn conflicts(&self, voice: &dyn Voice) -> String {
        let conflicts = &self.optimum.conflicts;
        if self.problem.table().is_none() {
            return format!(
                "More {}, or another {}, may allow one.\n",
                voice.option("sums", None),
                voice.option("L", None)
            );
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
            text += &format!(
                "  The probabilities of {queries} at {} must be {rule}:\n",
                pircheck_internal::servers(servers)
            );
            for ((_, terms), secret) in cases.iter().zip(values) {
                text += &format!(
                    "    {} if {}\n",
                    shortened(self.expression(terms)),
                    shortened(secret)
                );
            }
        }
        if conflicts.len() > MAX_SHOWN {
            text += &format!("  and {} more; the JSON has them all\n", conflicts.len() - MAX_SHOWN);
        }
        text + &self.fixed_in_conflicts()
    }

    fn fixed_in_conflicts(&self) -> String {
        let mentioned = self
            .optimum
            .conflicts
            .iter()
            .flat_map(|c| &c.cases)
            .flat_map(|(_, terms)| terms)
            .map(|(row, _)| *row);
        let fixed = mentioned
            .sorted_unstable()
            .dedup()
            .filter(|&row| !self.rows()[row].probability.is_zero());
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

    pub fn json(&self, name: &str) -> Value {
        let Optimum { best, probabilities, undecodable, conflicts, .. } = self.optimum;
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
        let fields = json!({
            "privacy": self.problem.question().privacy().to_string(),
            "colluding": self.problem.question().colluding(),
            "max_ratio": self.problem.max_ratio().to_string(),
            "sums": self.problem.sums(),
            "feasible": best.is_some(),
            "rate": report.map(|report| report.rate.to_string()),
            "claimed_rate": self.claim().map(ToString::to_string),
            "worst_ratio": report.map(|report| report.leakage.worst_ratio.to_string()),
            "paper_rate": self.papers_rate().map(|rate| rate.to_string()),
            "against_paper": private_report.zip(self.papers_rate()).map(|(report, rate)| standing(report, &rate)),
            "r_star": self.r_star().map(|r_star| r_star.to_string()),
            "upper_bound": self.upper_bound.map(|bound| bound.rate.to_string()),
            "optimal": self.capacity().map(|_| true),
            "probabilities": self.problem.table().and(report).map(|_| probabilities.iter().map(ToString::to_string).collect_vec()),
            "undecodable_lines": undecodable.iter().map(|&row| self.line(row)).collect_vec(),
            "conflicts": conflicts.iter().map(conflict).collect_vec(),
            "rows": best.as_ref().map(|(scheme, _)| scheme.rows().iter().map(json::row).collect_vec()),
            "notes": notes::json(self.notes()),
        });
        json::document(name, Some(self.problem.parameters()), fields)
    }
}

fn standing(report: &Report, bound: &Rational) -> &'static str {
    match report.rate.cmp(&Extended::Finite(bound.clone())) {
        Ordering::Greater => "above",
        Ordering::Equal => "equal",
        Ordering::Less => "below",
    }
}
