//! The figures of leakage and of the costs.

use pircheck_internal::{and_list, equal, servers};
use pircheck_scheme::Rational;
use pircheck_scheme::parts::BudgetParts;
use pircheck_verify::{Costs, Extended, Leakage, Measures, Report};

use super::figures::Figure;
use super::number::{extended, with_decimal};

/// The budget, and each measure that is not that of a private scheme.
pub fn leakage(report: &Report) -> Vec<Figure> {
    let (question, mut figures) = (&report.question, Vec::new());
    figures.extend(budget(question.budget()).map(|budget| ("budget", budget)));
    if question.trust().is_some() && question.budget().trust.is_none() {
        figures.push((
            "trust",
            "not used, nor is its budget checked, since they are about all servers".into(),
        ));
    }
    if let Some(leak) = &report.leak {
        figures.extend(of_observers(&report.leakage, &leak.servers));
    }
    let weighted = report.leakage.weighted_guessing_factor.as_ref();
    figures.extend(weighted.map(|factor| {
        (
            "weighted factor",
            format!("{}, the guessing factors weighted by trust", with_decimal(factor)),
        )
    }));
    let learnt = report.database_leakage.as_ref().filter(|learnt| {
        learnt.numer().bits() > 0 || question.budget().max_database_leak.is_some()
    });
    figures.extend(learnt.map(|learnt| {
        ("database leakage", format!("{} of L, beyond the demand", with_decimal(learnt)))
    }));
    figures
}

/// Such as `a worst ratio of 3`, unless no leakage is allowed.
pub fn budget(
    BudgetParts { max_ratio, max_guessing, trust, max_database_leak }: BudgetParts,
) -> Option<String> {
    let guessing = if trust.is_some() { "a weighted guessing factor" } else { "a guessing factor" };
    let limits = [
        ("a worst ratio", max_ratio),
        (guessing, max_guessing),
        ("a database leakage", max_database_leak),
    ];
    let limits = and_list(
        limits
            .into_iter()
            .filter_map(|(measure, most)| Some(format!("{measure} of {}", with_decimal(most?)))),
    );
    (!limits.is_empty()).then(|| format!("at most {limits}"))
}

fn of_observers(leakage: &Leakage, witnessed: &[u32]) -> Vec<Figure> {
    let is_exact = leakage.is_complete || leakage.worst_ratio == Extended::Infinite;
    let at_least = if is_exact { "" } else { "at least " };
    let ratio = format!(
        "{at_least}{}, which is e^epsilon, at {}",
        extended(&leakage.worst_ratio),
        servers(witnessed)
    );
    if !leakage.is_complete {
        return vec![("worst ratio", ratio)];
    }
    let measured = || {
        leakage
            .observers
            .iter()
            .filter_map(|(observer, measures)| Some((observer, measures.as_ref()?)))
    };
    let at = |is_worst: &dyn Fn(&Measures) -> bool| {
        measured()
            .find(|(_, own)| is_worst(own))
            .map_or(String::new(), |(observer, _)| format!(", at {}", servers(observer)))
    };
    let (guessing, information) = (&leakage.guessing_factor, leakage.mutual_information_bits);
    let worst_case = measured().map(|(_, own)| own.worst_case_bits).fold(0.0, f64::max);
    vec![
        ("worst ratio", ratio),
        (
            "guessing factor",
            format!(
                "{}, which is 2^(maximal leakage){}",
                with_decimal(guessing),
                at(&|own| equal(&own.guessing_factor, guessing))
            ),
        ),
        (
            "information",
            format!(
                "{}{}",
                bits(information),
                at(&|own| own.mutual_information_bits == information)
            ),
        ),
        (
            "worst case",
            format!("{}{}", bits(worst_case), at(&|own| own.worst_case_bits == worst_case)),
        ),
    ]
}

fn bits(bits: f64) -> String {
    match bits {
        0.0 => "under 1e-300 bits".into(),
        ..1e-4 => format!("{bits:.3e} bits"),
        _ => format!("{bits:.6} bits"),
    }
}

pub fn costs(costs: &Costs) -> Vec<Figure> {
    let or_unknown =
        |text: Option<String>| text.unwrap_or("not measured, since that is past the limits".into());
    let exact = |value: Option<&Rational>, unit: &str| {
        or_unknown(value.map(|value| format!("{}{unit}", with_decimal(value))))
    };
    vec![
        ("worst download", exact(costs.worst_download.as_ref(), ", in sub-packets")),
        ("access", exact(costs.access.as_ref(), ", in stored symbols read by all servers")),
        ("upload", or_unknown(costs.upload_bits.map(|bits| format!("{bits:.6} bits")))),
        ("shared symbols", exact(costs.shared_symbols.as_ref(), " of L")),
        ("stored", exact(Some(&costs.storage), " times the messages")),
    ]
}
