//! Reports as JSON. Exact numbers are strings, in lowest terms and with every digit.

use pircheck_scheme::{Demand, Error, Pair, Parameters, Query, Question, Row, Scheme};
use pircheck_verify::{
    Costs, Extended, Fact, Leak, Leakage, Measures, Report, SecretValue, Undecodable, Unfinished,
    Verdict,
};
use serde_json::{Value, json};

use super::notes;
use super::witness::as_typed;
use crate::Plain;

/// The fields that every command's JSON starts with, and then `rest`.
pub fn document(name: &str, parameters: Option<&Parameters>, rest: Value) -> Value {
    let modulus = parameters.and_then(|parameters| parameters.field.modulus_text());
    let parameters = parameters.map(|p| {
        json!({"N": p.servers, "K": p.messages, "M": p.side_information, "L": p.subpackets, "q": p.field.order()})
    });
    let mut document = json!({"format": 1, "scheme": name, "parameters": parameters});
    if let (Value::Object(fields), Value::Object(rest)) = (&mut document, rest) {
        fields.extend(modulus.map(|modulus| ("modulus".into(), modulus.into())));
        fields.extend(rest);
    }
    document
}

pub fn queries(queries: &[Query]) -> Vec<String> {
    queries.iter().map(Query::to_string).collect()
}

/// What servers see, in a spelling that reads back as just that.
pub fn views(scheme: &Scheme, queries: &[Query]) -> Vec<String> {
    queries.iter().map(|query| query.written_among(scheme.rows())).collect()
}

/// One message is a number, and any other demand is as a table's cell has it.
fn demand(demand: &Demand) -> Value {
    demand.single().map_or_else(|| json!(demand.to_string()), |message| json!(message))
}

fn pair(pair: &Pair) -> Value {
    let mut fields = json!({"demand": demand(&pair.wanted()), "side": pair.side()});
    if pair.held_sums().is_some() {
        fields["held"] = json!(pair.side_cell());
    }
    for (server, known) in pair.knows() {
        fields["knows"][server.to_string()] = json!(known);
    }
    fields
}

pub fn row(row: &Row) -> Value {
    let mut fields = pair(&row.pair);
    fields["probability"] = json!(row.probability.to_string());
    fields["queries"] = json!(queries(&row.queries));
    fields
}

pub fn secret(secret: &SecretValue) -> Value {
    match secret {
        SecretValue::Case(wanted, side) => json!({"demand": demand(wanted), "side": side}),
        SecretValue::Message(message, demanded) => {
            let demand = if *demanded { json!(message) } else { json!(format!("not {message}")) };
            json!({"demand": demand, "message": message, "demanded": demanded})
        }
        SecretValue::Demand(wanted) => json!({"demand": demand(wanted)}),
        SecretValue::Knowing(value, known) => case(value, "knows", &known[..]),
        other => json!({"demand": other.to_string()}),
    }
}

/// A secret, and one more field.
pub fn case(of: &SecretValue, name: &str, value: impl Into<Value>) -> Value {
    let mut fields = secret(of);
    fields[name] = value.into();
    fields
}

/// An undecided check has the same fields, with null for all that it did not find out.
pub fn report(scheme: Option<&Scheme>, result: Result<&Report, &Error>, asked: &Question) -> Value {
    let (report, asked) = (result.ok(), asked.or(scheme.map_or(asked, Scheme::question)));
    let question = report.map_or(&asked, |report| &report.question);
    let status = report.map_or("undecided", |r| if r.holds() { "verified" } else { "violated" });
    let mut fields = json!({
        "privacy": question.privacy().to_string(),
        "colluding": question.colluding(),
        "coalitions": question.coalitions(),
        "silent": question.silent(),
        "lying": question.lying(),
        "download": scheme.map(|scheme| question.download(scheme.setting()).to_string()),
        "engine": report.map(|report| report.engine.to_string()),
        "confirmed": report.and_then(|report| report.confirmed.then_some(true)),
        "status": status,
        "reason": result.err().map(|error| error.worded(&Plain)),
        "private": report.map(Report::private),
        "recoverable": report.map(Report::recoverable),
        "rate": report.map(|report| report.rate.to_string()),
        "claimed_rate": report.and_then(|report| report.claimed_rate.as_ref()).map(ToString::to_string),
        "r_star": report.filter(|report| report.is_in_first_model()).map(|report| report.r_star.to_string()),
        "converse": report.map_or("not-applicable".into(), |report| report.converse().to_string()),
        "upper_bound": report.and_then(|report| report.upper_bound.as_ref()).map(|bound| bound.rate.to_string()),
        "optimal": report.and_then(|report| report.is_proved_optimal().then_some(true)),
        "leak": scheme.zip(report).and_then(|(scheme, report)| Some(leak(scheme, report.leak.as_ref()?))),
        "undecodable": scheme.zip(report).and_then(|(scheme, report)| Some(undecodable(scheme, report.undecodable.as_ref()?))),
        "leakage": report.map(|report| leakage(&report.leakage)),
        "notes": notes::json(scheme.map_or(&[], Scheme::notes)),
    });
    // An undecided check does not know these either, but shows that they were asked.
    if question.database_privacy() {
        fields["database_private"] = Value::Null;
    }
    if question.secure().is_some() {
        fields["secure"] = Value::Null;
    }
    let budget = question.budget();
    if budget.is_set() {
        fields["within_budget"] = Value::Null;
        let limits = [
            ("max_ratio", budget.max_ratio),
            ("max_guessing", budget.max_guessing),
            ("max_database_leak", budget.max_database_leak),
        ];
        limits.into_iter().for_each(|(name, most)| fields["budget"][name] = exact(most));
    }
    if question.database_privacy() {
        fields["database_leakage"] =
            exact(report.and_then(|report| report.database_leakage.as_ref()));
    }
    if question.costs() {
        fields["costs"] = json!(report.and_then(|report| report.costs.as_ref()).map(costs));
    }
    if let Some(servers) = question.observer() {
        fields["server"] = json!(servers);
    }
    for Verdict { property, violation, .. } in report.iter().flat_map(|report| &report.verdicts) {
        fields[property.name] = json!(violation.is_none());
        for (name, value) in violation.iter().flat_map(|violation| &violation.facts) {
            fields[property.witness_name][name] = fact(value);
        }
    }
    fields
}

/// Fills in what an undecided check knows of decoding and the rate.
pub fn add_what_is_known(
    fields: &mut Value,
    scheme: &Scheme,
    Unfinished { decoding, rate, .. }: &Unfinished,
) {
    fields["recoverable"] = json!(decoding.as_ref().map(Option::is_none));
    fields["undecodable"] =
        json!(decoding.iter().flatten().next().map(|outcome| undecodable(scheme, outcome)));
    fields["rate"] = exact(rate.as_ref());
}

fn exact(number: Option<&impl ToString>) -> Value {
    json!(number.map(ToString::to_string))
}

pub fn costs(costs: &Costs) -> Value {
    json!({
        "worst_download": exact(costs.worst_download.as_ref()),
        "access": exact(costs.access.as_ref()),
        "upload_bits": costs.upload_bits,
        "shared_symbols": exact(costs.shared_symbols.as_ref()),
        "storage": costs.storage.to_string(),
    })
}

fn observer((servers, measures): &(Vec<u32>, Option<Measures>)) -> Value {
    let measures = measures.as_ref();
    json!({
        "servers": servers,
        "worst_ratio": exact(measures.map(|it| &it.worst_ratio)),
        "guessing_factor": exact(measures.map(|it| &it.guessing_factor)),
        "mutual_information_bits": measures.map(|it| it.mutual_information_bits),
        "worst_case_bits": measures.map(|it| it.worst_case_bits),
    })
}

/// A measure that is not known exactly is null.
fn leakage(leakage: &Leakage) -> Value {
    let has_ratio = leakage.is_complete || leakage.worst_ratio == Extended::Infinite;
    json!({
        "worst_ratio": has_ratio.then(|| leakage.worst_ratio.to_string()),
        "guessing_factor": leakage.is_complete.then(|| leakage.guessing_factor.to_string()),
        "mutual_information_bits": leakage.is_complete.then_some(leakage.mutual_information_bits),
        "weighted_guessing_factor": exact(leakage.weighted_guessing_factor.as_ref()),
        "observers": leakage.observers.iter().map(observer).collect::<Value>(),
    })
}

fn leak(scheme: &Scheme, leak: &Leak) -> Value {
    let cases = leak.cases.each_ref();
    let cases = cases.map(|each| case(&each.value, "probability", each.probability.to_string()));
    let fields =
        json!({"servers": leak.servers, "queries": views(scheme, &leak.queries), "cases": cases});
    with_spelling(fields, scheme, &leak.queries)
}

fn undecodable(scheme: &Scheme, outcome: &Undecodable) -> Value {
    let mut fields = pair(&outcome.pair);
    fields["queries"] = json!(views(scheme, &outcome.queries));
    fields["subpacket"] = json!(outcome.subpacket);
    fields["lost"] = json!(outcome.lost.to_string());
    fields["silent"] = json!(outcome.unheard);
    fields["draw"] =
        outcome.draw.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
    fields["probability"] = json!(outcome.probability.as_ref().map(ToString::to_string));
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
        Fact::Number(number) => json!(number),
        Fact::Numbers(numbers) => json!(numbers),
        Fact::Texts(texts) => json!(texts),
    }
}
