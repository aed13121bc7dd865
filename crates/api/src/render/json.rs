//! Reports as JSON. Exact numbers are strings, in lowest terms and with every digit.

use pircheck_scheme::{Parameters, Query, Question, Row, Scheme};
use pircheck_verify::{Fact, Leak, Report, Secret, Undecodable, Verdict};
use serde_json::{Value, json};

use super::notes;
use super::spelling::as_typed;

/// The fields that every command's JSON starts with, and then `rest`.
pub fn document(name: &str, parameters: Option<&Parameters>, rest: Value) -> Value {
    let parameters = parameters.map(|p| {
        json!({"N": p.servers, "K": p.messages, "M": p.side_information, "L": p.subpackets, "q": p.field.order()})
    });
    let mut document = json!({"format": 1, "scheme": name, "parameters": parameters});
    if let (Value::Object(fields), Value::Object(rest)) = (&mut document, rest) {
        fields.extend(rest);
    }
    document
}

pub fn queries(queries: &[Query]) -> Vec<String> {
    queries.iter().map(Query::to_string).collect()
}

pub fn row(row: &Row) -> Value {
    let (demand, side) = (row.pair.demand(), row.pair.side());
    json!({"demand": demand, "side": side, "probability": row.probability.to_string(), "queries": queries(&row.queries)})
}

pub fn secret(secret: &Secret) -> Value {
    let mut fields = json!({"demand": secret.demand()});
    if let Some(side) = secret.side() {
        fields["side"] = json!(side);
    }
    fields
}

/// A secret, and one more field.
pub fn case(of: &Secret, name: &str, value: Value) -> Value {
    let mut fields = secret(of);
    fields[name] = value;
    fields
}

/// An undecided check has the same fields, with null for all that it did not find out.
pub fn report(
    scheme: Option<&Scheme>,
    report: Option<&Report>,
    reason: Option<String>,
    asked: &Question,
) -> Value {
    let question = report.map_or(asked, |report| &report.question);
    let status = report.map_or("undecided", |r| if r.holds() { "verified" } else { "violated" });
    let mut fields = json!({
        "privacy": question.privacy().to_string(),
        "colluding": question.colluding(),
        "engine": report.map(|report| report.engine.to_string()),
        "status": status,
        "reason": reason,
        "private": report.map(Report::private),
        "recoverable": report.map(Report::recoverable),
        "rate": report.map(|report| report.rate.to_string()),
        "claimed_rate": report.and_then(|report| report.claimed_rate.as_ref()).map(ToString::to_string),
        "r_star": report.map(|report| report.r_star.to_string()),
        "converse": report.map_or("not-applicable".into(), |report| report.converse().to_string()),
        "upper_bound": report.and_then(|report| report.upper_bound.as_ref()).map(|bound| bound.rate.to_string()),
        "optimal": report.and_then(|report| report.is_proved_optimal().then_some(true)),
        "leak": scheme.zip(report).and_then(|(scheme, report)| Some(leak(scheme, report.leak.as_ref()?))),
        "undecodable": scheme.zip(report).and_then(|(scheme, report)| Some(undecodable(scheme, report.undecodable.as_ref()?))),
        "leakage": report.map(|report| json!({
            "worst_ratio": report.leakage.worst_ratio.to_string(),
            "guessing_factor": report.leakage.guessing_factor.to_string(),
            "mutual_information_bits": report.leakage.mutual_information_bits,
        })),
        "notes": notes::json(scheme.map_or(&[], Scheme::notes)),
    });
    for Verdict { property, violation, .. } in report.iter().flat_map(|report| &report.verdicts) {
        fields[property.name] = json!(violation.is_none());
        if let Some(violation) = violation.as_ref().filter(|violation| !violation.facts.is_empty())
        {
            fields[property.witness_name] =
                violation.facts.iter().map(|(name, value)| (*name, fact(value))).collect();
        }
    }
    fields
}

fn leak(scheme: &Scheme, leak: &Leak) -> Value {
    let cases = leak
        .cases
        .each_ref()
        .map(|each| case(&each.secret, "probability", json!(each.probability.to_string())));
    let fields =
        json!({"servers": leak.servers, "queries": queries(&leak.queries), "cases": cases});
    with_spelling(fields, scheme, &leak.queries)
}

fn undecodable(scheme: &Scheme, outcome: &Undecodable) -> Value {
    let mut fields = json!({
        "demand": outcome.pair.demand(),
        "side": outcome.pair.side(),
        "queries": queries(&outcome.queries),
        "subpacket": outcome.subpacket,
    });
    if let Some(line) = outcome.line {
        fields["line"] = json!(line);
    }
    with_spelling(fields, scheme, &outcome.queries)
}

fn with_spelling(mut fields: Value, scheme: &Scheme, witness: &[Query]) -> Value {
    if let Some(typed) = as_typed(scheme, witness) {
        fields["queries_as_typed"] = json!(typed);
    }
    fields
}

fn fact(fact: &Fact) -> Value {
    match fact {
        Fact::Text(text) => json!(text),
        Fact::Numbers(numbers) => json!(numbers),
        Fact::Texts(texts) => json!(texts),
    }
}
