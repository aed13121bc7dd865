//! The figures under a verdict: what was checked, and what was measured.

use itertools::Itertools;
use pircheck_internal::{and_list, counted, difference, servers};
use pircheck_optimize::CapacitySetting;
use pircheck_scheme::parts::{SecrecyPart, SettingParts, StorageParts};
use pircheck_scheme::{Download, Question, Scheme, Secrecy};
use pircheck_verify::{Converse, Extended, Report};

use super::capacity::proven;
use super::measures;
use super::number::{extended, with_decimal};
use super::prose::fields;
use crate::{Invocation, Voice};

pub type Figure = (&'static str, String);

pub fn figures(scheme: &Scheme, report: &Report, voice: &dyn Voice) -> String {
    let mut figures = vec![("parameters", scheme.parameters().to_string())];
    figures.extend(field(scheme).map(|field| ("field", field)));
    figures.extend(setting(scheme).map(|setting| ("setting", setting)));
    figures.push(("shuffles", scheme.shuffle_set().to_string()));
    figures
        .push(("checked", format!("{}, by the {} engine", hidden(scheme, report), report.engine)));
    if report.confirmed {
        figures.push(("confirmed", "a second checker, which lists every outcome, agrees".into()));
    }
    figures.extend(rate(scheme, report));
    figures.extend(bounds(report, voice));
    figures.extend(pointer_to_bound(scheme, report, voice));
    if scheme.table_counts_from_zero() {
        figures.push(("numbering", "the file counts from 0, but this output counts from 1".into()));
    }
    figures.extend(measures::leakage(report));
    figures.extend(report.costs.iter().flat_map(measures::costs));
    fields(&figures)
}

fn field(scheme: &Scheme) -> Option<String> {
    let field = scheme.parameters().field;
    let (modulus, prime) = (field.modulus_text()?, field.characteristic());
    Some(format!(
        "modulo {modulus}; here an integer is the element with its digits in base {prime}"
    ))
}

/// How the scheme differs from one with replicated servers, one demand and a plain side set.
fn setting(scheme: &Scheme) -> Option<String> {
    let SettingParts {
        parameters: _,
        storage,
        letters,
        lists_its_cases: _,
        keeps_order,
        lengths,
        prior: _,
        blocks,
        classes,
    } = scheme.setting().parts();
    let StorageParts { placement, subpackets, code, stripe } = storage;
    let (cases, shuffles, mut parts) = (scheme.rows_by_pair(), scheme.shuffle_set(), Vec::new());
    match scheme.demand_count() {
        Some(1) => {}
        Some(demands) => parts.push(format!("D={demands}")),
        None if shuffles.messages() => {
            parts.push(format!("every renaming of {}", scheme.rows()[0].pair))
        }
        None => parts.push(counted(cases.len(), "listed case")),
    }
    let holds_sums = cases.keys().any(|pair| pair.held_sums().is_some());
    if holds_sums
        && (shuffles.stripes() != Default::default() || shuffles.signs() || shuffles.shared())
    {
        parts.push("the shuffles move the side information too".into());
    }
    parts.extend(lengths.map(|lengths| format!("messages of {} sub-packets", and_list(lengths))));
    parts.extend(scheme.uneven_prior().map(|prior| {
        let each =
            prior.iter().map(|(demand, probability)| format!("{probability} for W={demand}"));
        format!("a prior of {}", and_list(each))
    }));
    parts.extend(classes.map(|classes| {
        format!(
            "any message of a class will do: {}",
            and_list(classes.iter().map(|class| format!("{{{}}}", class.iter().format(","))))
        )
    }));
    parts.extend(placement.map(|_| {
        format!(
            "each server holds some of the {}",
            if subpackets.is_empty() { "messages" } else { "sub-packets" }
        )
    }));
    parts.extend(blocks.map(|blocks| {
        format!("the shuffles act within each of {}", counted(blocks.len(), "block"))
    }));
    parts.extend(keeps_order.then(|| "sums are sent in the order written".into()));
    parts.extend((!code.is_empty()).then(|| format!("coded in stripes of {stripe}")));
    parts.extend(letters.options().into_iter().map(|(name, letters)| format!("{name}={letters}")));
    (!parts.is_empty()).then(|| pircheck_internal::shortened(parts.join("; ")))
}

/// What must stay hidden, in words.
pub fn secret(scheme: &Scheme, question: &Question) -> String {
    let demand = if scheme.setting().parts().classes.is_some() { "the class" } else { "W" };
    let secret = match question.parts().privacy {
        SecrecyPart::Demand => demand.into(),
        SecrecyPart::DemandAndSide => format!("({demand}, S)"),
        SecrecyPart::Individual => "whether each message is demanded".into(),
        SecrecyPart::Sets if question.hides().is_none() => demand.into(),
        SecrecyPart::Local => "local: W among the messages that a server stores".into(),
        SecrecyPart::Sets => "W among the demands in a server's `hides` cell".into(),
    };
    let knows = scheme.rows_by_pair().keys().any(|case| !case.knows().is_empty());
    if knows { secret + ", given what a server knows of S" } else { secret }
}

fn hidden(scheme: &Scheme, report: &Report) -> String {
    let question = &report.question;
    let secret = secret(scheme, question);
    let comma = if secret.contains(' ') && !secret.ends_with(')') { "," } else { "" };
    if let Some(observer) = question.observer() {
        return format!("{secret}{comma} against {} alone", servers(observer));
    }
    let sets = match question.colluding() {
        1 => "each server".into(),
        colluding => format!("any {colluding} servers together"),
    };
    let named = question.coalitions().iter().map(|set| format!("{{{}}}", servers(set)));
    format!("{secret}{comma} against {}", and_list([sets].into_iter().chain(named)))
}

fn rate(scheme: &Scheme, report: &Report) -> Vec<Figure> {
    let (question, mut figures) = (&report.question, Vec::new());
    let (silent, lying) = (question.silent(), question.lying());
    if question.erasures() > 0 {
        let servers = scheme.parameters().servers;
        let from = format!("from any {} of the {servers} servers", servers - question.erasures());
        figures.push(("decoding", format!("{from}, for {silent} silent and {lying} lying")));
    }
    if let Some(size) = question.secure() {
        figures.push(("storage", format!("against any {}", counted(size as usize, "server"))));
    }
    if scheme.wider_feature().is_some() || report.download == Download::Sums || silent > 0 {
        let unit = match report.download {
            Download::Sums => "sums: one symbol for each sum sent",
            _ => "rank: each query costs its rank",
        };
        let answers = if silent > 0 { ", of the N-U costliest answers" } else { "" };
        figures.push(("download", format!("{unit}{answers}")));
    }
    let claim =
        if report.claimed_rate.is_some() && report.rate_as_claimed() { ", as claimed" } else { "" };
    figures.push(("rate", format!("{}{claim}", extended(&report.rate))));
    figures
}

/// Where no theorem has a bound for a scheme that passes, the general program may.
fn pointer_to_bound(scheme: &Scheme, report: &Report, voice: &dyn Voice) -> Option<Figure> {
    if report.capacity_question.is_some() || !report.holds() {
        return None;
    }
    let cases = scheme.rows_by_pair().keys().cloned();
    CapacitySetting::new(scheme.setting(), scheme.shuffle_set(), cases, &report.question).ok()?;
    let command = voice.invocation(&Invocation::new("bound", None, Vec::new()));
    Some(("upper bound", format!("none by the theorems; give this scheme to `{command}` for one")))
}

fn bounds(report: &Report, voice: &dyn Voice) -> Vec<Figure> {
    let Some(question) = report.capacity_question else { return Vec::new() };
    let mut figures = Vec::new();
    if question.is_about_r_star() {
        let standing = match (&report.rate, report.converse()) {
            (Extended::Finite(rate), Converse::Refuted) => {
                format!(", exceeded by {}", with_decimal(&difference(rate, &report.r_star)))
            }
            (_, Converse::NotApplicable) => {
                ", which only a private, recoverable scheme can refute".into()
            }
            _ => String::new(),
        };
        figures.push(("R*", format!("{}{standing}", with_decimal(&report.r_star))));
    }
    let command = voice.invocation(&Invocation::new("bound", None, Vec::new()));
    let may_fall = question.privacy() == Secrecy::Demand
        && question.side_information() > 0
        && !report.is_proved_optimal();
    let bound = match &report.upper_bound {
        Some(bound) if may_fall => format!("{}; `{command}` may lower it", proven(bound)),
        Some(bound) => proven(bound),
        None => format!("the theorems are for one demand; `{command}` has one for several"),
    };
    figures.extend(report.achieved_rate().map(|_| ("upper bound", bound)));
    figures
}
