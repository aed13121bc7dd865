//! A report for a person: the verdict in a sentence, then why, then the figures.

use itertools::Itertools;
use pircheck_internal::{difference, shortened};
use pircheck_scheme::{Query, Rational, Scheme, Shuffles, Term};
use pircheck_verify::{
    Converse, Extended, Leak, Leakage, Privacy, Report, Secret, Undecodable, Verdict,
};

use super::capacity::{at_most, proven};
use super::notes;
use super::number::{brief, decimal, extended, with_decimal};
use super::prose::fields;
use super::spelling::both_ways;
use crate::{Invocation, SchemeInput, Status, Voice};

/// Past this, the command that shows a leak names the two secrets, and has no other column.
const MAX_COLUMNS: u32 = 12;
/// Past this, a command is too long to copy.
const MAX_COMMAND_BYTES: usize = 20_000;

/// The properties that have sentences of their own here. Any other is told by its summary.
const TOLD_IN_FULL: [&str; 3] = ["private", "recoverable", "rate_as_claimed"];

/// The likely slips behind a failure.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub missing_shuffles: Option<Shuffles>,
    pub lines_may_be_sums: bool,
}

pub struct VerdictText<'a> {
    pub input: &'a SchemeInput,
    pub scheme: &'a Scheme,
    pub report: &'a Report,
    pub hints: &'a Hints,
    pub voice: &'a dyn Voice,
}

impl VerdictText<'_> {
    pub fn render(&self) -> String {
        let mut paragraphs = vec![self.sentence()];
        paragraphs.extend(self.report.leak.as_ref().map(|leak| self.explain_leak(leak)));
        paragraphs.extend(self.hints.missing_shuffles.map(|shuffles| self.hint(shuffles)));
        paragraphs.extend(
            self.report.undecodable.as_ref().map(|outcome| self.explain_undecodable(outcome)),
        );
        if self.hints.lines_may_be_sums {
            paragraphs.push(format!(
                "Do the lines make one outcome, a sum to a line? Read so, they decode. \
                 Pass {}, with only 1 or blanks under any probability or weight.\n",
                self.voice.option("lines", Some("sums"))
            ));
        }
        for Verdict { property, violation, .. } in self.other_verdicts() {
            paragraphs.extend(violation.iter().map(|violation| {
                format!("It is not {}: {}.\n", property.adjective, violation.summary)
            }));
        }
        paragraphs.extend(notes::paragraph(&self.report.notes));
        paragraphs.push(self.figures());
        paragraphs.join("\n")
    }

    fn other_verdicts(&self) -> impl Iterator<Item = &Verdict> {
        self.report.verdicts.iter().filter(|verdict| !TOLD_IN_FULL.contains(&verdict.property.name))
    }

    /// Such as `private and recoverable` or `NOT private, though it is recoverable`.
    fn properties(&self) -> String {
        let named = self
            .report
            .verdicts
            .iter()
            .filter(|verdict| verdict.property.name != "rate_as_claimed");
        let (held, failed): (Vec<_>, Vec<_>) =
            named.partition(|verdict| verdict.violation.is_none());
        let held = pircheck_internal::and_list(
            held.iter().map(|verdict| self.voice.paint(Status::Holds, verdict.property.adjective)),
        );
        let denial = |verdict: &&Verdict| {
            self.voice.paint(Status::Violated, &format!("NOT {}", verdict.property.adjective))
        };
        let failed = pircheck_internal::and_list(failed.iter().map(denial));
        if held.is_empty() || failed.is_empty() {
            held + &failed
        } else if self.report.private() {
            format!("{held}, but {failed}")
        } else {
            format!("{failed}, though it is {held}")
        }
    }

    fn sentence(&self) -> String {
        let (name, report, properties) = (self.input.name(), self.report, self.properties());
        let optimal = match &report.upper_bound {
            Some(bound) if report.is_proved_optimal() => {
                format!(
                    "That rate is optimal: no scheme does better, by {}.\n",
                    bound.proof.in_words()
                )
            }
            _ => String::new(),
        };
        format!(
            "{name} is {properties}{}{}.\n{optimal}",
            self.about_the_rate(),
            notes::pointer(&report.notes)
        )
    }

    /// How the first sentence goes on after the properties.
    fn about_the_rate(&self) -> String {
        let report = self.report;
        if let Some(claimed) = report.claimed_rate.as_ref().filter(|_| !report.rate_as_claimed()) {
            let rate = match &report.rate {
                Extended::Finite(rate) => brief(rate),
                Extended::Infinite => extended(&report.rate),
            };
            let denial = self.voice.paint(Status::Violated, "NOT the claimed");
            return format!("; its rate {rate} is {denial} {}", with_decimal(claimed));
        }
        let Some(rate) = report.achieved_rate() else { return String::new() };
        let question = &report.capacity_question;
        let standing = match &report.upper_bound {
            _ if question.is_about_r_star() => self.against_r_star(rate),
            Some(_) if report.is_proved_optimal() => {
                format!("meets the bound for hiding {}", question.hiding())
            }
            Some(bound) => format!(
                "is below {}, the bound for hiding {}",
                at_most(&bound.rate),
                question.hiding()
            ),
            None => return format!(", and its rate is {}", with_decimal(rate)),
        };
        format!(", and its rate {} {standing}", brief(rate))
    }

    fn against_r_star(&self, rate: &Rational) -> String {
        let r_star = &self.report.r_star;
        // Decimals that look the same would hide the point.
        let named = match decimal(rate) == decimal(r_star) {
            true => format!("R* by about {}", decimal(&difference(rate, r_star))),
            false => format!("R* = {}", with_decimal(r_star)),
        };
        match self.report.converse() {
            Converse::Refuted => format!("refutes {named}"),
            Converse::Met => "meets R*".into(),
            Converse::Below | Converse::NotApplicable => format!("is below {named}"),
        }
    }

    fn explain_leak(&self, leak: &Leak) -> String {
        let who = pircheck_internal::servers(&leak.servers).replacen('s', "S", 1);
        let (sees, believes) = match leak.servers.len() {
            1 => ("sees the query", "It then believes"),
            _ => ("together see the queries", "They then believe"),
        };
        let queries = pircheck_internal::and_list(
            leak.queries.iter().map(|query| both_ways(self.scheme, query)),
        );
        let mut text = format!("{who} {sees} {queries} with probability\n");
        for case in &leak.cases {
            text +=
                &format!("  {} if {}\n", with_decimal(&case.probability), shortened(&case.secret));
        }
        let [likely, rare] = &leak.cases;
        text += &format!(
            "{believes} {} with probability {} and {} with {}; each was {} before.\n",
            shortened(&likely.secret),
            with_decimal(&likely.posterior),
            shortened(&rare.secret),
            with_decimal(&rare.posterior),
            with_decimal(&leak.prior),
        );
        let command = self.command_showing(leak);
        match command.len() <= MAX_COMMAND_BYTES {
            true => text + &format!("To see it:\n  {command}\n"),
            false => text + "The JSON has the whole witness.\n",
        }
    }

    fn command_showing(&self, leak: &Leak) -> String {
        let mut invocation = self.input.invocation("distribution");
        let options = &mut invocation.options;
        options.push(("server", leak.servers.iter().join(",")));
        options.extend(leak.queries.iter().map(|query| ("query", query.to_string())));
        let privacy = self.report.question.privacy();
        if privacy != Privacy::Demand {
            options.push(("privacy", privacy.to_string()));
        }
        if privacy != Privacy::Demand || self.scheme.parameters().messages > MAX_COLUMNS {
            options.extend(leak.cases.iter().map(|case| match &case.secret {
                Secret::Demand(demand) => ("given", demand.to_string()),
                Secret::Pair(pair) => {
                    ("given", format!("{}:{}", pair.demand(), pair.side().iter().join(",")))
                }
            }));
        }
        self.voice.invocation(&invocation)
    }

    fn explain_undecodable(&self, outcome: &Undecodable) -> String {
        let Undecodable { pair, queries, subpacket, line, .. } = outcome;
        let place =
            line.map_or("This outcome".into(), |line| format!("The outcome on line {line}"));
        let missing =
            Query::sum([Term::new(pair.demand(), *subpacket)], self.scheme.parameters().field);
        let mut text = format!(
            "{place} does not yield {}, sub-packet {subpacket} of the demand, for {}:\n",
            both_ways(self.scheme, &missing),
            shortened(pair)
        );
        for (query, server) in queries.iter().zip(1..) {
            text += &format!("  server {server}: {}\n", both_ways(self.scheme, query));
        }
        text
    }

    fn hint(&self, shuffle: Shuffles) -> String {
        let rows = match shuffle.messages {
            true => format!("the rows for {} alone are", self.scheme.rows()[0].pair),
            false => "the same rows are".into(),
        };
        let count = [shuffle.servers, shuffle.messages, shuffle.subpackets]
            .iter()
            .filter(|&&on| on)
            .count();
        let question = if count == 1 { "Was a shuffle" } else { "Were shuffles" };
        format!("{question} left out? With `{shuffle}` added to the shuffles, {rows} private.\n")
    }

    fn figures(&self) -> String {
        let Self { report, scheme, .. } = self;
        let question = &report.question;
        let secret = if question.privacy() == Privacy::Demand { "W" } else { "(W, S)" };
        let observers = match question.colluding() {
            1 => "each server".into(),
            colluding => format!("any {colluding} servers together"),
        };
        let claim = match (&report.claimed_rate, report.rate_as_claimed()) {
            (Some(_), true) => ", as claimed",
            _ => "",
        };
        let standing = match (&report.rate, report.converse()) {
            (Extended::Finite(rate), Converse::Refuted) => {
                format!(", exceeded by {}", with_decimal(&difference(rate, &report.r_star)))
            }
            (_, Converse::NotApplicable) => {
                ", which only a private, recoverable scheme can refute".into()
            }
            _ => String::new(),
        };
        let mut figures = vec![
            ("parameters", scheme.parameters().to_string()),
            ("shuffles", scheme.shuffles().to_string()),
            ("checked", format!("{secret} against {observers}, by the {} engine", report.engine)),
            ("rate", format!("{}{claim}", extended(&report.rate))),
        ];
        if report.capacity_question.is_about_r_star() {
            figures.push(("R*", format!("{}{standing}", with_decimal(&report.r_star))));
        }
        if let (Some(_), Some(bound)) = (report.achieved_rate(), &report.upper_bound) {
            let may_fall = question.privacy() == Privacy::Demand
                && scheme.parameters().side_information > 0
                && !report.is_proved_optimal();
            let hint = if may_fall {
                format!(
                    "; `{}` may lower it",
                    self.voice.invocation(&Invocation::new("bound", None, Vec::new()))
                )
            } else {
                String::new()
            };
            figures.push(("upper bound", format!("{}{hint}", proven(bound))));
        }
        if scheme.table_counts_from_zero() {
            figures.push((
                "numbering",
                "the file counts from 0, but this output counts from 1".into(),
            ));
        }
        if !report.private() {
            figures.extend(leakage_figures(&report.leakage));
        }
        fields(&figures)
    }
}

fn leakage_figures(leakage: &Leakage) -> [(&'static str, String); 3] {
    let bits = match leakage.mutual_information_bits {
        0.0 => "under 1e-300".into(),
        bits @ ..1e-4 => format!("{bits:.3e}"),
        bits => format!("{bits:.6}"),
    };
    [
        ("worst ratio", format!("{}, which is e^epsilon", extended(&leakage.worst_ratio))),
        (
            "guessing factor",
            format!("{}, which is 2^(maximal leakage)", with_decimal(&leakage.guessing_factor)),
        ),
        ("information", format!("{bits} bits")),
    ]
}

/// What is wrong with a scheme, in a few words.
pub fn failure_of(report: &Report) -> Option<String> {
    let failed = report.violations().map(|(property, _)| format!("NOT {}", property.adjective));
    (!report.holds()).then(|| pircheck_internal::and_list(failed))
}
