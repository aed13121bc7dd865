//! The tables of likelihoods that an observer's classes fill.
//!
//! Mostly there is one, with a line for each class and an event for each marking. Individual privacy
//! asks of each message whether it is demanded, so it has a table of two events for each message.

use num_bigint::BigUint;
use num_traits::{One, Zero};
use pircheck_internal::{fraction, product};
use pircheck_scheme::{Error, Rational, Scheme};

use super::classes::{Class, Classes, Marking};
use crate::leakage::information::{bits, entropy};
use crate::leakage::table::{Event, Extremes, LikelihoodTable, Witness};
use crate::secrets::prior::Secrets;
use crate::secrets::value::SecretValue;

pub struct ClassTable<'a> {
    classes: &'a Classes<'a>,
    /// The probability of each row.
    weights: &'a [BigUint],
    lines: Vec<ClassLine<'a>>,
    whole: Event,
}

/// The secrets of an event.
#[derive(Clone, Copy)]
enum Members<'a> {
    /// Those of a marking, or else those that have none.
    Marked(Option<&'a Marking>),
    /// The same, where the message that they name is not demanded.
    NotDemanded(Option<&'a Marking>),
    /// This message is demanded, or is not.
    Message(u32, bool),
}

struct ClassLine<'a> {
    class: &'a Class,
    /// The share of the class's views that the line has.
    share: Rational,
    /// From the rarest to the likeliest.
    events: Vec<(Event, Members<'a>)>,
    total: BigUint,
}

pub fn tables<'a>(
    scheme: &'a Scheme,
    classes: &'a Classes<'a>,
) -> Result<Vec<ClassTable<'a>>, Error> {
    let (prior, weights) = (&classes.viewpoint.prior, scheme.weights());
    let joint = scheme.denominator() * &classes.whole_share;
    let empty = |whole| ClassTable { classes, weights, lines: Vec::new(), whole };
    if !prior.is_individual {
        return Ok(vec![empty(Event { joint, prior: classes.all_secrets.clone() }).of_secrets()?]);
    }
    // There is nothing to hide of a message that is always demanded.
    let certainty = prior.certainty.numer().magnitude();
    let whole = |joint| Event { joint, prior: certainty.clone() };
    match &prior.secrets {
        Secrets::Listed(secrets) => secrets
            .iter()
            .filter(|&(_, weight)| weight != certainty)
            .map(|(secret, weight)| empty(whole(joint.clone())).of_one_message(secret, weight))
            .collect(),
        Secrets::Renamed(_) if prior.certainty.is_one() => Ok(Vec::new()),
        Secrets::Renamed(_) => {
            Ok(vec![empty(whole(joint * &classes.all_secrets)).of_any_message()?])
        }
    }
}

impl<'a> ClassTable<'a> {
    fn add_line(
        &mut self,
        class: &'a Class,
        share: Rational,
        mut events: Vec<(Event, Members<'a>)>,
    ) {
        events.sort_by(|(a, _), (b, _)| a.compare_likelihood(b));
        let total = events.iter().map(|(event, _)| &event.joint).sum();
        self.lines.push(ClassLine { class, share, events, total });
    }

    /// The event of the secrets that have no marking, if there are any, and that of each marking.
    fn marked_events(&self, class: &'a Class) -> Result<Vec<(Event, Option<&'a Marking>)>, Error> {
        let (mut events, unmarked) = (Vec::new(), self.classes.unmarked(class)?);
        if !unmarked.is_zero() {
            events.push((Event { joint: BigUint::ZERO, prior: unmarked }, None));
        }
        for marking in class.markings() {
            let joint = self.classes.mass(&marking.portions, self.weights);
            events.push((Event { joint, prior: marking.secrets().clone() }, Some(marking)));
        }
        Ok(events)
    }

    fn of_secrets(mut self) -> Result<Self, Error> {
        for class in self.classes.iter() {
            let events = self.marked_events(class)?.into_iter();
            let events = events.map(|(event, marking)| (event, Members::Marked(marking)));
            self.add_line(class, Rational::one(), events.collect());
        }
        Ok(self)
    }

    fn of_one_message(mut self, demanded: &SecretValue, weight: &BigUint) -> Result<Self, Error> {
        let (classes, message) = (self.classes, demanded.demanded()[0]);
        for class in classes.iter() {
            let joint = match classes.marking_of(class, class.view(), demanded)? {
                Some(at) => classes.mass(&class.markings()[at].portions, self.weights),
                None => BigUint::ZERO,
            };
            let rest = classes.mass(&class.portions, self.weights) - &joint;
            let without = Event { joint: rest, prior: &self.whole.prior - weight };
            let events = vec![
                (Event { joint, prior: weight.clone() }, Members::Message(message, true)),
                (without, Members::Message(message, false)),
            ];
            self.add_line(class, Rational::one(), events);
        }
        Ok(self)
    }

    /// By symmetry one message stands for all. If n of the K messages induce a marking on each view
    /// of a class, a fixed message induces it on n/K of the views. Those views make a line.
    fn of_any_message(mut self) -> Result<Self, Error> {
        let classes = self.classes;
        let weight = classes.viewpoint.prior.certainty.denom().magnitude();
        for class in classes.iter() {
            let total = classes.mass(&class.portions, self.weights);
            for (Event { joint, prior: n }, marking) in self.marked_events(class)? {
                let without =
                    Event { joint: &total * &n - &joint, prior: &self.whole.prior - weight };
                let events = vec![
                    (Event { joint, prior: weight.clone() }, Members::Marked(marking)),
                    (without, Members::NotDemanded(marking)),
                ];
                self.add_line(class, fraction(n, classes.all_secrets.clone()), events);
            }
        }
        Ok(self)
    }

    /// One secret of an event, and its weight.
    fn member(
        &self,
        class: &Class,
        (event, members): &(Event, Members),
    ) -> Result<(SecretValue, BigUint), Error> {
        let missing = || Error::Inconsistent("an event has no secret".into());
        let marked = |marking| match marking {
            Some(marking) => self.classes.secret_in(class, marking),
            None => self.classes.impossible_secret(class)?.ok_or_else(missing),
        };
        let secret = match *members {
            Members::Marked(marking) => marked(marking)?,
            Members::NotDemanded(of) => SecretValue::Message(marked(of)?.demanded()[0], false),
            Members::Message(message, is_demanded) => SecretValue::Message(message, is_demanded),
        };
        let prior = &self.classes.viewpoint.prior;
        let weight = if prior.is_individual { event.prior.clone() } else { prior.weight(&secret) };
        Ok((secret.knowing(self.classes.viewpoint.family().known()), weight))
    }
}

impl LikelihoodTable for ClassTable<'_> {
    fn whole(&self) -> Event {
        self.whole.clone()
    }

    fn lines(&self) -> impl Iterator<Item = Extremes> {
        self.lines.iter().enumerate().map(|(line, ClassLine { events, total, .. })| Extremes {
            line,
            likeliest: events[events.len() - 1].0.clone(),
            rarest: events[0].0.clone(),
            total: total.clone(),
        })
    }

    fn events(&self) -> Result<(impl Iterator<Item = (Event, BigUint)>, f64), Error> {
        let prior = &self.classes.viewpoint.prior;
        // Only where the secrets are renamings of one does an event that occurs have several.
        let are_grouped = matches!(prior.secrets, Secrets::Renamed(_)) && !prior.is_individual;
        let bits_within = |event: &Event| if are_grouped { bits(&event.prior) } else { 0.0 };
        let before: f64 = match &prior.secrets {
            _ if prior.is_individual => self.lines[0]
                .events
                .iter()
                .map(|(event, _)| entropy(&event.prior, &self.whole.prior, 0.0))
                .sum(),
            Secrets::Renamed(_) => bits(&self.whole.prior),
            Secrets::Listed(weights) => {
                weights.values().map(|weight| entropy(weight, &self.whole.prior, 0.0)).sum()
            }
        };
        let after = |ClassLine { events, total, .. }: &ClassLine| -> f64 {
            events.iter().map(|(event, _)| entropy(&event.joint, total, bits_within(event))).sum()
        };
        let least = self.lines.iter().map(after).fold(f64::INFINITY, f64::min);
        let events = self.lines.iter().flat_map(|line| {
            line.events.iter().map(|(event, _)| (event.clone(), line.total.clone()))
        });
        Ok((events, before - least))
    }

    fn witness(&self, line: usize) -> Result<Witness, Error> {
        let ClassLine { class, share, events, .. } = &self.lines[line];
        Ok(Witness {
            queries: class.view().to_vec(),
            views: product(&fraction(self.classes.size_of(class)?, 1u32), share),
            secrets: [
                self.member(class, &events[events.len() - 1])?,
                self.member(class, &events[0])?,
            ],
        })
    }
}
