//! Why a scheme fails: a leak, or an outcome that does not decode.

use itertools::Itertools;
use pircheck_internal::{and_list, equal, servers, shortened};
use pircheck_scheme::{Query, Secrecy};
use pircheck_verify::{Leak, SecretValue, Undecodable};

use super::number::with_decimal;
use super::spelling::both_ways;
use super::verdict::VerdictText;

/// Past this, the command that shows a leak names the two secrets, and has no other column.
const MAX_COLUMNS: u32 = 12;
/// Past this, a command is too long to copy.
const MAX_COMMAND_BYTES: usize = 20_000;

impl VerdictText<'_> {
    pub(super) fn explain_leak(&self, leak: &Leak) -> String {
        let who = servers(&leak.servers).replacen('s', "S", 1);
        let (sees, believes) = match leak.servers.len() {
            1 => ("sees the query", "It then believes"),
            _ => ("together see the queries", "They then believe"),
        };
        let queries = and_list(leak.queries.iter().map(|query| both_ways(self.scheme, query)));
        let mut text = format!("{who} {sees} {queries} with probability\n");
        for case in &leak.cases {
            text +=
                &format!("  {} if {}\n", with_decimal(&case.probability), shortened(&case.value));
        }
        if leak.has_posteriors {
            let cases = leak.cases.each_ref();
            let [likely, rare] = cases.map(|case| shortened(&case.value));
            let priors = cases.map(|case| with_decimal(&case.prior));
            let [higher, lower] = cases.map(|case| with_decimal(&case.posterior));
            let before = match equal(&cases[0].prior, &cases[1].prior) {
                true => format!("each was {}", priors[0]),
                false => format!("they were {}", and_list(priors)),
            };
            text += &format!(
                "{believes} {likely} with probability {higher} and {rare} with {lower}; {before} before.\n"
            );
        }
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
        options.extend(
            leak.queries.iter().map(|query| ("query", query.written_among(self.scheme.rows()))),
        );
        let privacy = self.report.question.privacy();
        if privacy != Secrecy::Demand
            || self.input.settings().question.options().iter().any(|(name, _)| *name == "privacy")
        {
            options.push(("privacy", privacy.to_string()));
        }
        if privacy != Secrecy::Demand
            || self.scheme.parameters().messages > MAX_COLUMNS
            || !self.scheme.rows()[0].pair.is_plain()
        {
            options.extend(leak.cases.iter().map(|case| match &case.value {
                SecretValue::Demand(demand) => ("given", demand.to_string()),
                SecretValue::Case(demand, side) => {
                    ("given", format!("{demand}:{}", side.iter().join(",")))
                }
                SecretValue::Message(message, false) => ("given", format!("not {message}")),
                other => ("given", other.demanded().iter().join(" ")),
            }));
        }
        self.voice.invocation(&invocation)
    }

    pub(super) fn explain_undecodable(&self, outcome: &Undecodable) -> String {
        let Undecodable {
            pair, queries, subpacket, line, lost, unheard, draw, probability, ..
        } = outcome;
        let place =
            line.map_or("This outcome".into(), |line| format!("The outcome on line {line}"));
        let missing = both_ways(self.scheme, &Query::new([lost.clone()]));
        let mut text = format!(
            "{place} does not yield {missing}, sub-packet {subpacket} of the demand, for {}",
            shortened(pair)
        );
        if !unheard.is_empty() {
            text += &format!(", without {}", servers(unheard));
        }
        if !draw.is_empty() {
            text += &format!(
                ", in the draw {}",
                shortened(draw.iter().map(|(name, value)| format!("{name}={value}")).join(", "))
            );
        }
        text += ":\n";
        for (query, server) in queries.iter().zip(1..) {
            let remark = if unheard.contains(&server) { " (not used)" } else { "" };
            text += &format!("  server {server}: {}{remark}\n", both_ways(self.scheme, query));
        }
        let question = &self.report.question;
        if question.lying() > 0 {
            text += &format!(
                "With {} silent and {} lying, the user must be able to do without any U + 2B = {} servers.\n",
                question.silent(),
                question.lying(),
                question.erasures()
            );
        }
        if let Some(probability) = probability.as_ref().filter(|_| !draw.is_empty()) {
            text += &format!("An outcome fails with probability {}.\n", with_decimal(probability));
        }
        text
    }
}
