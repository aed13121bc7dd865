//! A leak that the reference checker found, as a report has it.

use itertools::Itertools;
use num_traits::{One, Zero};
use pircheck_reference::{Form, Joint, Secret, Span};
use pircheck_scheme::{
    Demand, Field, Product, Query, Rational, Scheme, Sum, SumOrder, Symbol, Term,
};

use crate::leakage::Finding;
use crate::leakage::information::{entropy, information};
use crate::{Case, Extended, Leak, Measures, SecretValue};

/// The measures of one observer's distribution, with a view that has the worst ratio, unless it is private.
pub fn finding(joint: &Joint, observer: &[u32], scheme: &Scheme) -> Option<Finding> {
    let ratio = |view| joint.ratio(view).map_or(Extended::Infinite, Extended::Finite);
    let view = joint.views.keys().rev().max_by_key(|view| ratio(view))?;
    if ratio(view) == Rational::one().into() {
        return None;
    }
    let field = scheme.parameters().field;
    let (rarest, likeliest) =
        joint.priors.keys().minmax_by_key(|secret| joint.likelihood(view, secret)).into_option()?;
    let overall: Rational = joint.views[view].values().sum();
    let known = joint.known.as_ref().map(|known| known.iter().copied().collect_vec());
    let cases = [likeliest, rarest].map(|secret| {
        let (value, prior) =
            (secret_value(secret, scheme).knowing(known.as_deref()), joint.priors[secret].clone());
        let probability = joint.likelihood(view, secret);
        let posterior = &probability * &prior / &overall;
        Case { posterior, ..Case::new(value, prior, probability) }
    });
    let order = match scheme.setting().sum_order(scheme.shuffle_set()) {
        SumOrder::Set => SumOrder::Set,
        _ => SumOrder::Fixed,
    };
    let query =
        |sums: &Vec<Form<Symbol>>| Query::arranged(sums.iter().map(|form| sum(form, field)), order);
    let by_server = observer.iter().zip(view).sorted_by_key(|(server, _)| **server);
    let (servers, queries): (Vec<u32>, _) =
        by_server.map(|(server, sums)| (server, query(sums))).unzip();
    let leak = Leak::new(&servers, queries, cases, true);
    let measures = Measures {
        worst_ratio: ratio(view),
        guessing_factor: joint.guessing_factor(),
        mutual_information_bits: mutual_information(joint),
        worst_case_bits: entropy_of(joint.priors.values())
            - joint
                .views
                .values()
                .map(|by_secret| entropy_of(by_secret.values()))
                .fold(f64::INFINITY, f64::min),
    };
    Some(Finding::new(leak, measures))
}

/// That of the law which is in proportion to `weights`.
fn entropy_of<'a>(weights: impl Iterator<Item = &'a Rational> + Clone) -> f64 {
    let whole: Rational = weights.clone().sum();
    let shares = weights.map(|weight| weight / &whole);
    shares.map(|share| entropy(share.numer().magnitude(), share.denom().magnitude(), 0.0)).sum()
}

fn mutual_information(joint: &Joint) -> f64 {
    let mut bits = 0.0;
    for by_secret in joint.views.values() {
        let overall: Rational = by_secret.values().sum();
        for (secret, prior) in &joint.priors {
            let (both, independent) =
                (by_secret.get(secret).cloned().unwrap_or_else(Rational::zero), prior * &overall);
            let [a, b, c, d] =
                [both.numer(), both.denom(), independent.numer(), independent.denom()]
                    .map(|n| n.magnitude());
            bits += information(&(a * d), &(c * b), &(b * d));
        }
    }
    bits
}

fn sum(form: &Form<Symbol>, field: Field) -> Sum {
    let products = form.iter().map(|(&symbol, &constant)| Product::new(constant, [], symbol));
    Sum::of_products(products, field)
}

fn secret_value(secret: &Secret, scheme: &Scheme) -> SecretValue {
    let field = scheme.parameters().field;
    let demand = |span: &Span<u32>| {
        let term = |(&message, &coefficient)| Term { message, subpacket: 0, coefficient };
        let demand = Demand::of_functions(
            span.basis().map(|function| Sum::new(function.iter().map(term), field)),
        );
        scheme
            .setting()
            .class_demands()
            .find(|class| class.messages() == demand.messages())
            .unwrap_or(demand)
    };
    match secret {
        Secret::Demand(span) => SecretValue::Demand(demand(span)),
        Secret::DemandAndSide(span, side) => {
            SecretValue::Case(demand(span), side.iter().copied().collect())
        }
        &Secret::Message(message, is_demanded) => SecretValue::Message(message, is_demanded),
    }
}
