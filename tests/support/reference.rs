//! Compares reports with the reference checker: not only their verdicts, but their measures and witnesses.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_traits::{ToPrimitive, Zero};
use pircheck_reference::{
    Field, Form, Joint, Outcome, Reference, Secret, SentQuery, Span, Unknown, View,
};
use pircheck_scheme::table::read_view;
use pircheck_scheme::{
    Demand, LetterKind, Pair, Query, RandomName, Rational, Scheme, Setting, StripeShuffle, Sum,
    SumOrder, Symbol, shared_symbols,
};
use pircheck_verify::{Extended, Fact, Leak, Report, SecretValue, Undecodable, Violation};

use super::whole;

/// The distribution of the queries to all servers.
pub type Law = BTreeMap<View, Rational>;

/// For the scheme's own question.
pub fn reference(scheme: &Scheme) -> Reference<'_> {
    Reference::new(scheme, scheme.question())
}

/// How many outcomes the reference lists, before it adds up the equal ones.
pub fn outcome_count(scheme: &Scheme) -> f64 {
    let (size, shuffles, stripes) =
        (scheme.parameters(), scheme.shuffle_set(), scheme.setting().stripes());
    let q = size.field.order() as f64;
    let orders = |of: u32, is_shuffled: bool| {
        if is_shuffled { (1..=of).map(f64::from).product() } else { 1.0 }
    };
    let maps = match shuffles.stripes() {
        StripeShuffle::Subpackets => orders(stripes, true).powi(size.messages as i32),
        StripeShuffle::Bases => (0..stripes as i32)
            .map(|at| q.powi(stripes as i32) - q.powi(at))
            .product::<f64>()
            .powi(size.messages as i32),
        other => orders(stripes, other == StripeShuffle::Positions),
    };
    let values = |name: &RandomName| {
        q - f64::from(
            scheme.setting().letters().kind_of(name.letter()) == Some(LetterKind::Nonzero),
        )
    };
    let signs = if shuffles.signs() { 2f64.powi(stripes as i32) } else { 1.0 };
    let draws: f64 =
        scheme.rows().iter().map(|row| row.names().iter().map(values).product::<f64>()).sum();
    draws
        * signs
        * orders(shared_symbols(scheme.rows()).len() as u32, shuffles.shared())
        * maps
        * orders(size.messages, shuffles.messages())
        * orders(size.servers, shuffles.servers())
}

/// The law under each (W, S), where W is one message.
pub fn laws(scheme: &Scheme) -> BTreeMap<Pair, Law> {
    let mut laws = BTreeMap::<Pair, Law>::new();
    for (outcome, probability) in reference(scheme).outcomes {
        let demand = *outcome.demand.basis().flat_map(Form::keys).exactly_one().ok().unwrap();
        *laws
            .entry(Pair::new(demand, outcome.side))
            .or_default()
            .entry(outcome.queries)
            .or_default() += probability;
    }
    for law in laws.values_mut() {
        let total: Rational = law.values().sum();
        law.values_mut().for_each(|probability| *probability /= &total);
    }
    laws
}

/// Queries without random names, as the reference has them.
pub fn view(scheme: &Scheme, queries: &[Query]) -> View {
    let is_set = scheme.setting().sum_order(scheme.shuffle_set()) == SumOrder::Set;
    let sent = |query: &Query| -> SentQuery {
        let forms = query.sums().iter().map(|sum| {
            sum.parts()
                .filter(|part| part.0 != 0)
                .map(|(value, _, symbol)| (symbol, value))
                .collect()
        });
        if is_set { forms.sorted().collect() } else { forms.collect() }
    };
    queries.iter().map(sent).collect()
}

fn span(scheme: &Scheme, demand: &Demand) -> Span<u32> {
    let form =
        |sum: &Sum| sum.terms().iter().map(|term| (term.message, term.coefficient)).collect();
    Span::of(demand.functions().iter().map(form), &Field::of(scheme.parameters().field))
}

pub fn secret(scheme: &Scheme, value: &SecretValue) -> Secret {
    match value.bare() {
        SecretValue::Demand(demand) => Secret::Demand(span(scheme, demand)),
        SecretValue::Case(demand, side) => {
            Secret::DemandAndSide(span(scheme, demand), side.iter().copied().collect())
        }
        &SecretValue::Message(message, is_demanded) => Secret::Message(message, is_demanded),
        other => panic!("{other}"),
    }
}

/// The distribution that has this secret.
pub fn joint(
    reference: &Reference,
    scheme: &Scheme,
    observer: &[u32],
    value: &SecretValue,
) -> Joint {
    let known = value.known().map(|known| known.iter().copied().collect());
    let has_it =
        |joint: &Joint| joint.known == known && joint.priors.contains_key(&secret(scheme, value));
    reference.joints(observer).into_iter().find(has_it).unwrap()
}

/// Checks every verdict, measure and witness of each report. All are for one question.
pub fn confirm(scheme: &Scheme, reports: &[Report]) {
    confirm_with(&Reference::new(scheme, &reports[0].question), scheme, reports);
}

pub fn confirm_with(reference: &Reference, scheme: &Scheme, reports: &[Report]) {
    assert_eq!(reference.outcomes.values().sum::<Rational>(), whole(1));
    let expected = [
        ("private", Some(reference.is_private())),
        ("recoverable", Some(reference.is_recoverable())),
        ("database_private", reference.is_database_private()),
        ("secure", reference.is_secure()),
        ("within_budget", reference.is_within_budget()),
    ];
    let expected =
        expected.into_iter().filter_map(|(name, holds)| Some((name, holds?))).collect_vec();
    let ((ratio, guessing, bits, _), rate) =
        (leakage(reference, reference.observers()), extended(reference.rate()));
    for report in reports {
        let verdicts = report
            .verdicts
            .iter()
            .map(|verdict| (verdict.property.name, verdict.violation.is_none()));
        let verdicts = verdicts.filter(|&(name, _)| name != "rate_as_claimed").collect_vec();
        assert_eq!((&verdicts, &report.rate), (&expected, &rate), "{}", report.engine);
        confirm_measures(reference, report);
        let leakage = &report.leakage;
        if leakage.is_complete {
            assert_eq!((&leakage.worst_ratio, &leakage.guessing_factor), (&ratio, &guessing));
            assert!((leakage.mutual_information_bits - bits).abs() < 1e-9, "{report:?}");
        }
        report
            .leak
            .iter()
            .for_each(|leak| confirm_leak(reference, scheme, leak, &leakage.worst_ratio));
        report
            .undecodable
            .iter()
            .for_each(|outcome| confirm_loss(reference, scheme, report, outcome));
        for (property, violation) in report.violations() {
            confirm_learnt(reference, scheme, report, property.name, violation);
        }
    }
}

fn extended(value: Option<Rational>) -> Extended {
    value.map_or(Extended::Infinite, Extended::Finite)
}

/// Each observer's leakage, what the user learns, and the costs, as far as the report has them.
fn confirm_measures(reference: &Reference, report: &Report) {
    for (observer, own) in &report.leakage.observers {
        let Some(own) = own else { continue };
        let (ratio, guessing, mean, worst) = leakage(reference, [observer.clone()].into_iter());
        assert_eq!((&own.worst_ratio, &own.guessing_factor), (&ratio, &guessing), "{observer:?}");
        assert!(
            (own.mutual_information_bits - mean).abs() + (own.worst_case_bits - worst).abs() < 1e-9,
            "{own:?}: {mean} {worst}"
        );
    }
    if report.leakage.is_complete {
        assert_eq!(report.leakage.weighted_guessing_factor, reference.weighted_guessing_factor());
    }
    assert!(report.database_leakage.iter().all(|learnt| *learnt == reference.database_leakage()));
    let Some((found, expected)) = report.costs.as_ref().zip(reference.costs()) else { return };
    let exact = [
        (&found.worst_download, expected.worst_download),
        (&found.access, expected.access),
        (&found.shared_symbols, expected.shared_symbols),
    ];
    assert!(
        exact.iter().all(|(found, expected)| found.iter().all(|found| found == expected)),
        "{exact:?}"
    );
    assert_eq!(found.storage, expected.storage);
    let mut laws = BTreeMap::<usize, BTreeMap<&SentQuery, Rational>>::new();
    for (outcome, probability) in &reference.outcomes {
        for (server, query) in outcome.queries.iter().enumerate() {
            *laws.entry(server).or_default().entry(query).or_default() += probability;
        }
    }
    let upload: f64 = laws.values().map(|law| entropy(law.values())).sum();
    assert!(
        found.upload_bits.is_none_or(|bits| (bits - upload).abs() < 1e-9),
        "{found:?}: {upload}"
    );
}

/// That of the law which is in proportion to `weights`.
fn entropy<'a>(weights: impl Iterator<Item = &'a Rational>) -> f64 {
    let weights = weights.map(|weight| weight.to_f64().unwrap()).collect_vec();
    let whole: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / whole * (whole / weight).log2()).sum()
}

/// The worst ratio, guessing factor, mutual information and worst case of any of `observers`.
fn leakage(
    reference: &Reference,
    observers: impl Iterator<Item = Vec<u32>>,
) -> (Extended, Rational, f64, f64) {
    let mut worst = (Extended::from(whole(1)), whole(1), 0f64, 0f64);
    for joint in observers.flat_map(|observer| reference.joints(&observer)) {
        let mut bits = 0.0;
        for (view, by_secret) in &joint.views {
            worst.0 = worst.0.max(extended(joint.ratio(view)));
            worst.3 = worst.3.max(entropy(joint.priors.values()) - entropy(by_secret.values()));
            let overall: Rational = by_secret.values().sum();
            for (secret, both) in by_secret {
                bits += both.to_f64().unwrap()
                    * (joint.likelihood(view, secret) / &overall).to_f64().unwrap().log2();
            }
        }
        worst = (worst.0, worst.1.max(joint.guessing_factor()), worst.2.max(bits), worst.3);
    }
    worst
}

fn confirm_leak(reference: &Reference, scheme: &Scheme, leak: &Leak, ratio: &Extended) {
    assert!(reference.observers().any(|observer| observer.iter().sorted().eq(&leak.servers)));
    let view = view(scheme, &leak.queries);
    for case in &leak.cases {
        let secret = secret(scheme, &case.value);
        let joint = joint(reference, scheme, &leak.servers, &case.value);
        let (likelihood, prior) = (joint.likelihood(&view, &secret), &joint.priors[&secret]);
        assert_eq!((&case.probability, &case.prior), (&likelihood, prior), "{leak:?}");
        let posterior = likelihood * prior / joint.views[&view].values().sum::<Rational>();
        assert!(!leak.has_posteriors || case.posterior == posterior, "{leak:?}");
        assert_eq!(case.secret, case.value.narrowed());
    }
    let [more, less] = leak.cases.each_ref().map(|case| &case.probability);
    assert!(more > less && leak.prior == leak.cases[0].prior);
    assert_eq!(&extended((!less.is_zero()).then(|| more / less)), ratio);
}

fn of_data(sum: &Sum) -> Form<Unknown> {
    let entry = |(value, _, symbol)| match symbol {
        Symbol::Stored(message, subpacket) => (Unknown::Data { message, subpacket }, value),
        Symbol::Shared(name) => (Unknown::Shared(name), value),
    };
    sum.parts().map(entry).collect()
}

fn confirm_loss(reference: &Reference, scheme: &Scheme, report: &Report, witness: &Undecodable) {
    let (queries, demand) = (view(scheme, &witness.queries), span(scheme, &witness.pair.wanted()));
    let heard =
        || (1..=scheme.parameters().servers).filter(|server| !witness.unheard.contains(server));
    let lost = of_data(&witness.lost);
    let is_witness = |outcome: &Outcome| {
        (&outcome.queries, &outcome.demand) == (&queries, &demand)
            && witness.pair.side().iter().all(|message| outcome.side.contains(message))
            && reference.span(reference.targets(outcome).concat()).contains(&lost)
            && !reference.span(reference.known(outcome, heard())).contains(&lost)
    };
    assert!(reference.outcomes.keys().any(is_witness), "{witness:?}");
    assert_eq!(
        witness.unheard.len() as u32,
        report.question.silent() + 2 * report.question.lying()
    );
    assert_eq!(witness.subpacket, witness.lost.terms()[0].subpacket);
    let failing = reference.outcomes.iter().filter(|(outcome, _)| !reference.decodes(outcome));
    let failure: Rational = failing.map(|(_, probability)| probability).sum();
    assert!(
        witness.probability.as_ref().is_none_or(|probability| *probability == failure),
        "{witness:?}"
    );
}

/// The combination that a witness names can be worked out, and should not be.
fn confirm_learnt(
    reference: &Reference,
    scheme: &Scheme,
    report: &Report,
    property: &str,
    violation: &Violation,
) {
    let facts: BTreeMap<_, _> = violation.facts.iter().cloned().collect();
    let Some(Fact::Text(learnt)) = facts.get("learnt") else {
        return assert!(
            ["private", "recoverable", "within_budget", "rate_as_claimed"].contains(&property)
        );
    };
    let replicated = Setting::new(*scheme.parameters());
    let (query, _) =
        read_view(learnt, &replicated, Default::default(), &[], &Default::default()).unwrap();
    let learnt = of_data(&query.sums()[0]);
    if let Some(Fact::Numbers(servers)) = facts.get("servers") {
        assert_eq!(Some(servers.len() as u32), report.question.secure());
        let stored = reference.span(servers.iter().flat_map(|&server| reference.stored(server)));
        return assert!(stored.contains(&learnt), "{violation:?}");
    }
    let tells = |outcome| {
        let allowed = reference
            .span([reference.targets(outcome).concat(), reference.known(outcome, [])].concat());
        reference.span(reference.known(outcome, 1..=scheme.parameters().servers)).contains(&learnt)
            && !allowed.contains(&learnt)
    };
    assert!(reference.outcomes.keys().any(tells), "{violation:?}");
}
