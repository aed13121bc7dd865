//! A report for a person: the verdict in a sentence, then why, then the figures.

use itertools::Itertools;
use pircheck_scheme::{Query, Rational, Scheme, Shuffles, Term};
use pircheck_verify::{Converse, Extended, Leak, Options, Privacy, Report, Secret, Undecodable};

use super::capacity::{at_most, proven};
use super::notes;
use super::number::{brief, decimal, distance, extended, with_decimal};
use super::prose::{self, fields, shell_line, shortened};
use super::spelling::both_ways;
use crate::status::Status;
use crate::terminal::coloured;

/// Past this, the command that shows a leak names the two secrets, and has no other column.
const MAX_COLUMNS: u32 = 12;
/// Past this, a command is too long to copy.
const MAX_COMMAND_BYTES: usize = 20_000;

const SUMS_HINT: &str = "Do the lines make one outcome, a sum to a line? Read so, they decode. \
                         Pass --lines sums, with only 1 or blanks under any probability or weight.\n";

pub struct Verdict<'a> {
    pub name: &'a str,
    /// The command line's words for the scheme.
    pub words: Vec<String>,
    pub scheme: &'a Scheme,
    pub options: &'a Options,
    pub report: &'a Report,
    pub missing_shuffle: Option<Shuffles>,
    pub lines_may_be_sums: bool,
}

impl Verdict<'_> {
    pub fn render(&self) -> String {
        let paragraphs = [
            Some(self.sentence()),
            self.report.leak.as_ref().map(|leak| self.explain_leak(leak)),
            self.missing_shuffle.map(|shuffle| self.hint(shuffle)),
            self.report.undecodable.as_ref().map(|outcome| self.explain_undecodable(outcome)),
            self.lines_may_be_sums.then(|| SUMS_HINT.into()),
            notes::paragraph(&self.report.notes),
            Some(self.figures()),
        ];
        paragraphs.into_iter().flatten().join("\n")
    }

    fn sentence(&self) -> String {
        let Self { name, report, .. } = self;
        let property = |holds, word| {
            coloured(Status::of(holds), format!("{}{word}", if holds { "" } else { "NOT " }))
        };
        let (private, recoverable) = (report.private(), report.recoverable());
        let joint = if private == recoverable { " and" } else { ", but" };
        let properties = match private || !recoverable {
            true => format!(
                "{}{joint} {}",
                property(private, "private"),
                property(recoverable, "recoverable")
            ),
            false => format!("{}, though it is recoverable", property(private, "private")),
        };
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
            let denial = coloured(Status::Violated, "NOT the claimed");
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
            true => format!("R* by about {}", decimal(&distance(rate, r_star))),
            false => format!("R* = {}", with_decimal(r_star)),
        };
        match self.report.converse() {
            Converse::Refuted => format!("refutes {named}"),
            Converse::Met => "meets R*".into(),
            Converse::Below | Converse::NotApplicable => format!("is below {named}"),
        }
    }

    fn explain_leak(&self, leak: &Leak) -> String {
        let who = prose::servers(&leak.servers).replacen('s', "S", 1);
        let (sees, believes) = match leak.servers.len() {
            1 => ("sees the query", "It then believes"),
            _ => ("together see the queries", "They then believe"),
        };
        let queries =
            prose::and_list(leak.queries.iter().map(|query| both_ways(self.scheme, query)));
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
            false => text + "For the whole witness, add --json.\n",
        }
    }

    fn command_showing(&self, leak: &Leak) -> String {
        let mut words = vec!["pircheck".into(), "distribution".into()];
        words.extend(self.words.iter().cloned());
        let mut flag = |flag: &str, value: String| words.extend([flag.into(), value]);
        flag("--server", leak.servers.iter().join(","));
        leak.queries.iter().for_each(|query| flag("--query", query.to_string()));
        let with_side = self.options.privacy != Privacy::Demand;
        if with_side {
            flag("--privacy", self.options.privacy.to_string());
        }
        if with_side || self.scheme.parameters().messages > MAX_COLUMNS {
            for case in &leak.cases {
                flag(
                    "--given",
                    match &case.secret {
                        Secret::Demand(demand) => demand.to_string(),
                        Secret::Pair(pair) => {
                            format!("{}:{}", pair.demand(), pair.side().iter().join(","))
                        }
                    },
                );
            }
        }
        shell_line(&words)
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
        let Self { report, options, scheme, .. } = self;
        let secret = if options.privacy == Privacy::Demand { "W" } else { "(W, S)" };
        let observers = match options.colluding {
            1 => "each server".into(),
            colluding => format!("any {colluding} servers together"),
        };
        let claim = match (&report.claimed_rate, report.rate_as_claimed()) {
            (Some(_), true) => ", as claimed",
            _ => "",
        };
        let standing = match (&report.rate, report.converse()) {
            (Extended::Finite(rate), Converse::Refuted) => {
                format!(", exceeded by {}", with_decimal(&distance(rate, &report.r_star)))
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
            let may_fall = options.privacy == Privacy::Demand
                && scheme.parameters().side_information > 0
                && !report.is_proved_optimal();
            let hint = if may_fall { "; `pircheck bound` may lower it" } else { "" };
            figures.push(("upper bound", format!("{}{hint}", proven(bound))));
        }
        if scheme.table_counts_from_zero() {
            figures.push((
                "numbering",
                "the file counts from 0, but this output counts from 1".into(),
            ));
        }
        if !report.private() {
            let leakage = &report.leakage;
            let bits = match leakage.mutual_information_bits {
                0.0 => "under 1e-300".into(),
                bits @ ..1e-4 => format!("{bits:.3e}"),
                bits => format!("{bits:.6}"),
            };
            figures.extend([
                ("worst ratio", format!("{}, which is e^epsilon", extended(&leakage.worst_ratio))),
                (
                    "guessing factor",
                    format!(
                        "{}, which is 2^(maximal leakage)",
                        with_decimal(&leakage.guessing_factor)
                    ),
                ),
                ("information", format!("{bits} bits")),
            ]);
        }
        fields(&figures)
    }
}

/// What is wrong with a scheme, in a few words.
pub fn failure_of(report: &Report) -> Option<&'static str> {
    match (report.private(), report.recoverable()) {
        (false, false) => Some("NOT private and NOT recoverable"),
        (false, true) => Some("NOT private"),
        (true, false) => Some("NOT recoverable"),
        (true, true) => (!report.rate_as_claimed()).then_some("NOT at the claimed rate"),
    }
}
