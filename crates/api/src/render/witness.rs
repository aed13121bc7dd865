//! Why a scheme fails: a leak, or an outcome that does not decode.

use itertools::Itertools;
use pircheck_internal::{and_list, equal, servers, shortened};
use pircheck_scheme::{Demand, Query, Question, Scheme, Secrecy};
use pircheck_verify::{Leak, SecretValue, Undecodable};

use super::number::with_decimal;
use crate::{Invocation, SchemeInput};

/// Past this, the command that shows a leak names the two secrets, and has no other column.
const MAX_COLUMNS: u32 = 12;
/// Past this, a command is too long to copy.
const MAX_COMMAND_BYTES: usize = 20_000;

/// The queries as the scheme's table would write them, unless that is how they print anyway.
pub fn as_typed(scheme: &Scheme, queries: &[Query]) -> Option<Vec<String>> {
    let typed: Vec<String> =
        queries.iter().map(|query| scheme.spelled(query)).collect::<Option<_>>()?;
    let differs = typed.iter().zip(queries).any(|(typed, query)| *typed != query.to_string());
    differs.then_some(typed)
}

/// `X1.4`, or `X1.4 (your a_4)`.
fn both_ways(scheme: &Scheme, query: &Query) -> String {
    match as_typed(scheme, std::slice::from_ref(query)) {
        Some(typed) => format!("{} (your {})", shortened(query), shortened(&typed[0])),
        None => shortened(query.written_among(scheme.rows())),
    }
}

pub fn leak(leak: &Leak, scheme: &Scheme, privacy: Secrecy, command: &str) -> String {
    let who = servers(&leak.servers).replacen('s', "S", 1);
    let (sees, believes) = match leak.servers.len() {
        1 => ("sees the query", "It then believes"),
        _ => ("together see the queries", "They then believe"),
    };
    let queries = and_list(leak.queries.iter().map(|query| both_ways(scheme, query)));
    let mut text = format!("{who} {sees} {queries} with probability\n");
    let cases = leak.cases.each_ref();
    for case in cases {
        text += &format!("  {} if {}\n", with_decimal(&case.probability), shortened(&case.value));
    }
    if leak.has_posteriors {
        let [likely, rare] = cases.map(|case| shortened(case.value.bare()));
        let priors = cases.map(|case| with_decimal(&case.prior));
        let [higher, lower] = cases.map(|case| with_decimal(&case.posterior));
        let before = match equal(&cases[0].prior, &cases[1].prior) {
            true => format!("each was {}", priors[0]),
            false => format!("they were {}", and_list(priors)),
        };
        let belief = format!("{likely} with probability {higher} and {rare} with {lower}");
        let believes = match privacy {
            Secrecy::Local | Secrecy::Sets => {
                "Given that W is among those hidden from it, it then believes"
            }
            _ => believes,
        };
        text += &format!("{believes} {belief}; {before} before.\n");
    }
    match command.len() <= MAX_COMMAND_BYTES {
        true => text + &format!("To see it:\n  {command}\n"),
        false => text + "The JSON has the whole witness.\n",
    }
}

pub fn command_showing(
    leak: &Leak,
    input: &SchemeInput,
    scheme: &Scheme,
    privacy: Secrecy,
) -> Invocation {
    let mut invocation = input.invocation("distribution");
    let (options, rows) = (&mut invocation.options, scheme.rows());
    options.push(("server", leak.servers.iter().join(",")));
    options.extend(leak.queries.iter().map(|query| ("query", query.written_among(rows))));
    let was_given = input.settings().question.options().iter().any(|(name, _)| *name == "privacy");
    if privacy != Secrecy::Demand || was_given {
        options.push(("privacy", privacy.to_string()));
    }
    let is_wide = scheme.parameters().messages > MAX_COLUMNS;
    if privacy != Secrecy::Demand || is_wide || !rows[0].pair.is_plain() {
        options.extend(leak.cases.iter().map(|case| ("given", as_given(&case.value))));
    }
    invocation
}

/// A secret, as `distribution` reads it.
fn as_given(secret: &SecretValue) -> String {
    match secret {
        SecretValue::Demand(demand) => demand.to_string(),
        SecretValue::Case(demand, side) => format!("{demand}:{}", side.iter().join(",")),
        SecretValue::Message(message, false) => format!("not {message}"),
        SecretValue::Knowing(value, known) => {
            format!("{} knowing {{{}}}", as_given(value), known.iter().join(","))
        }
        other => other.demanded().iter().join(" "),
    }
}

pub fn undecodable(outcome: &Undecodable, scheme: &Scheme, question: &Question) -> String {
    let Undecodable { pair, queries, subpacket, line, lost, unheard, draw, .. } = outcome;
    let mut text = line.map_or("This outcome".into(), |line| format!("The outcome on line {line}"));
    let (lost, pair) = (both_ways(scheme, &Query::new([lost.clone()])), shortened(pair));
    text += &match outcome.pair.wanted() {
        class @ Demand::Class(..) => format!(
            " yields no whole message of {class} outside S, for {pair}; of the first it lacks {lost}"
        ),
        _ => format!(" does not yield {lost}, sub-packet {subpacket} of the demand, for {pair}"),
    };
    if !unheard.is_empty() {
        text += &format!(", without {}", servers(unheard));
    }
    if !draw.is_empty() {
        let values = draw.iter().map(|(name, value)| format!("{name}={value}")).join(", ");
        text += &format!(", in the draw {}", shortened(values));
    }
    text += ":\n";
    for (query, server) in queries.iter().zip(1..) {
        let remark = if unheard.contains(&server) { " (not used)" } else { "" };
        text += &format!("  server {server}: {}{remark}\n", both_ways(scheme, query));
    }
    let (silent, lying, erasures) = (question.silent(), question.lying(), question.erasures());
    if lying > 0 {
        text += &format!("With {silent} silent and {lying} lying, the user must be able to do ");
        text += &format!("without any U + 2B = {erasures} servers.\n");
    }
    if let Some(probability) = outcome.probability.as_ref().filter(|_| !draw.is_empty()) {
        text += &format!("An outcome fails with probability {}.\n", with_decimal(probability));
    }
    text
}
