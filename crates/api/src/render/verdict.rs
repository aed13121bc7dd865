//! A report for a person: the verdict in a sentence, then why, then the figures.

use pircheck_internal::difference;
use pircheck_scheme::{Rational, Scheme, ShuffleSet};
use pircheck_verify::{Converse, Extended, Proviso, Report, Verdict};

use super::capacity::at_most;
use super::figures::figures;
use super::number::{brief, decimal, extended, with_decimal};
use super::prose::lines;
use super::{as_read, notes};
use crate::{SchemeInput, Status, Voice};

/// The properties that have sentences of their own here. Any other is told by its summary.
const TOLD_IN_FULL: [&str; 3] = ["private", "recoverable", "rate_as_claimed"];

/// The likely slips behind a failure.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub missing_shuffles: Option<ShuffleSet>,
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
                format!(
                    "It is not {}: {}.\n",
                    property.adjective,
                    pircheck_internal::shortened(&violation.summary)
                )
            }));
        }
        paragraphs.extend(notes::paragraph(&self.report.notes));
        paragraphs.push(figures(self.scheme, self.report, self.voice));
        paragraphs.extend(as_read::paragraph(self.scheme));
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
            Some(bound) if report.holds() && report.is_proved_optimal() => {
                format!(
                    "That rate is optimal: no scheme does better, by {}.\n",
                    bound.proof.in_words()
                )
            }
            _ => String::new(),
        };
        format!(
            "{name} is {properties}{}{}.\n{}{optimal}",
            self.about_the_rate(),
            notes::pointer(&report.notes),
            lines(&report.provisos)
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
        let Some(rate) = report.achieved_rate().filter(|_| report.holds()) else {
            return String::new();
        };
        let Some(question) = &report.capacity_question else {
            return format!(", and its rate is {}", with_decimal(rate));
        };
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

    fn hint(&self, shuffle: ShuffleSet) -> String {
        let rows = match shuffle.messages() {
            true => format!("the rows for {} alone are", self.scheme.rows()[0].pair),
            false => "the same rows are".into(),
        };
        let question = if shuffle.names().len() == 1 { "Was a shuffle" } else { "Were shuffles" };
        let shuffles = self.scheme.shuffle_set().and(shuffle);
        let provisos = lines(&Proviso::on_privacy(self.scheme, shuffles, &self.report.question));
        format!(
            "{question} left out? With `{shuffle}` added to the shuffles, {rows} private.\n{provisos}"
        )
    }
}

/// What is wrong with a scheme, in a few words.
pub fn failure_of(report: &Report) -> Option<String> {
    let failed = report.violations().map(|(property, _)| format!("NOT {}", property.adjective));
    (!report.holds()).then(|| pircheck_internal::and_list(failed))
}
