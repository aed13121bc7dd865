//! The tables of likelihoods that an observer's classes fill.
//!
//! Mostly there is one, with a line for each class and an event for each marking. Individual privacy
//! asks of each message whether it is demanded, so it has a table of two events for each message.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{One, Zero};
use pircheck_internal::{fraction, product};
use pircheck_scheme::{Error, Rational, Scheme, Secrecy};

use super::{Class, Classes, Marking};
use crate::SecretValue;
use crate::engines::orbits::unfolding::Secrets;
use crate::properties::privacy::{Event, Extremes, LikelihoodTable, Witness};

pub struct ClassTable<'a> {
    classes: &'a Classes<'a>,
    lines: Vec<ClassLine<'a>>,
    whole: Event,
}

/// The secrets of an event.
#[derive(Clone, Copy)]
enum Whose<'a> {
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
    events: Vec<(Event, Whose<'a>)>,
    total: BigUint,
}

impl<'a> ClassLine<'a> {
    fn new(class: &'a Class, share: Rational, mut events: Vec<(Event, Whose<'a>)>) -> Self {
        events.sort_by(|(a, _), (b, _)| a.compare_likelihood(b));
        let total = events.iter().map(|(event, _)| &event.joint).sum();
        Self { class, share, events, total }
    }
}

pub fn tables<'a>(scheme: &Scheme, classes: &'a Classes<'a>) -> Result<Vec<ClassTable<'a>>, Error> {
    let weigher = Weigher {
        classes,
        weights: scheme.weights(),
        whole: scheme.denominator() * classes.whole_share(),
    };
    match (&classes.unfolding.secrets, classes.unfolding.privacy) {
        (Secrets::Listed(priors), Secrecy::Individual) => priors
            .iter()
            .filter_map(|(secret, prior)| weigher.of_one_message(secret, prior).transpose())
            .collect(),
        (Secrets::Renamed(_), Secrecy::Individual) => {
            Ok(weigher.of_any_message()?.into_iter().collect())
        }
        _ => Ok(vec![weigher.of_secrets()?]),
    }
}

struct Weigher<'a, 'w> {
    classes: &'a Classes<'a>,
    weights: &'w [BigUint],
    whole: BigUint,
}

impl<'a> Weigher<'a, '_> {
    /// The mass and the weight of secrets of each marking, and of the secrets that have none.
    fn marked_events(&self, class: &'a Class) -> Result<Vec<(Event, Option<&'a Marking>)>, Error> {
        let unmarked = Some(self.classes.unmarked(class)?).filter(|prior| !prior.is_zero());
        let unmarked = unmarked.map(|prior| (Event { joint: BigUint::ZERO, prior }, None));
        let marked = class.markings().iter().map(|marking| {
            (
                Event {
                    joint: self.classes.mass(&marking.portions, self.weights),
                    prior: marking.secrets().clone(),
                },
                Some(marking),
            )
        });
        Ok(unmarked.into_iter().chain(marked).collect())
    }

    fn of_secrets(&self) -> Result<ClassTable<'a>, Error> {
        let line = |class| {
            let events = self
                .marked_events(class)?
                .into_iter()
                .map(|(event, marking)| (event, Whose::Marked(marking)));
            Ok::<_, Error>(ClassLine::new(class, Rational::one(), events.collect()))
        };
        let whole = Event { joint: self.whole.clone(), prior: self.classes.all_secrets.clone() };
        Ok(ClassTable {
            classes: self.classes,
            lines: self.classes.iter().map(line).try_collect()?,
            whole,
        })
    }

    /// There is nothing to hide of a message that is always demanded.
    fn of_one_message(
        &self,
        demanded: &SecretValue,
        prior: &BigUint,
    ) -> Result<Option<ClassTable<'a>>, Error> {
        let (certainty, message) =
            (self.classes.unfolding.certainty.numer().magnitude(), demanded.demanded()[0]);
        let line = |class: &'a Class| {
            let marking = self
                .classes
                .marking_of(class, class.view(), demanded)?
                .map(|at| &class.markings()[at]);
            let joint = marking.map_or(BigUint::ZERO, |marking| {
                self.classes.mass(&marking.portions, self.weights)
            });
            let without = Event {
                joint: self.classes.mass(&class.portions, self.weights) - &joint,
                prior: certainty - prior,
            };
            let events = vec![
                (Event { joint, prior: prior.clone() }, Whose::Message(message, true)),
                (without, Whose::Message(message, false)),
            ];
            Ok::<_, Error>(ClassLine::new(class, Rational::one(), events))
        };
        if prior == certainty {
            return Ok(None);
        }
        let whole = Event { joint: self.whole.clone(), prior: certainty.clone() };
        Ok(Some(ClassTable {
            classes: self.classes,
            lines: self.classes.iter().map(line).try_collect()?,
            whole,
        }))
    }

    /// By symmetry one message stands for all. A marking that n of the K messages give a view is
    /// then the marking of n in K of the class's views, and those make a line.
    fn of_any_message(&self) -> Result<Option<ClassTable<'a>>, Error> {
        let (messages, certainty) = (&self.classes.all_secrets, &self.classes.unfolding.certainty);
        let (all, demanded) = (certainty.numer().magnitude(), certainty.denom().magnitude());
        if all == demanded {
            return Ok(None);
        }
        let mut lines = Vec::new();
        for class in self.classes.iter() {
            let total = self.classes.mass(&class.portions, self.weights);
            for (Event { joint, prior: alike }, marking) in self.marked_events(class)? {
                let without = Event { joint: &total * &alike - &joint, prior: all - demanded };
                let events = vec![
                    (Event { joint, prior: demanded.clone() }, Whose::Marked(marking)),
                    (without, Whose::NotDemanded(marking)),
                ];
                lines.push(ClassLine::new(class, fraction(alike, messages.clone()), events));
            }
        }
        Ok(Some(ClassTable {
            classes: self.classes,
            lines,
            whole: Event { joint: &self.whole * messages, prior: all.clone() },
        }))
    }
}

impl ClassTable<'_> {
    fn secret(
        &self,
        class: &Class,
        (event, whose): &(Event, Whose),
    ) -> Result<(SecretValue, BigUint), Error> {
        let marked = |marking: Option<&Marking>| {
            let secret = match marking {
                Some(marking) => Some(self.classes.secret_in(class, marking)?),
                None => self.classes.impossible_secret(class)?,
            };
            secret.ok_or_else(|| Error::Inconsistent("an event has no secret".into()))
        };
        let secret = match *whose {
            Whose::Marked(marking) => marked(marking)?,
            Whose::NotDemanded(marking) => {
                SecretValue::Message(marked(marking)?.demanded()[0], false)
            }
            Whose::Message(message, is_demanded) => SecretValue::Message(message, is_demanded),
        };
        let prior = if matches!(secret, SecretValue::Message(..)) {
            event.prior.clone()
        } else {
            self.classes.prior_of(&secret)
        };
        Ok((secret, prior))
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

    fn events(&self) -> Result<impl Iterator<Item = (Event, BigUint)>, Error> {
        Ok(self.lines.iter().flat_map(|line| {
            line.events.iter().map(|(event, _)| (event.clone(), line.total.clone()))
        }))
    }

    fn witness(&self, line: usize) -> Result<Witness, Error> {
        let ClassLine { class, share, events, .. } = &self.lines[line];
        Ok(Witness {
            queries: class.view().to_vec(),
            views: product(&fraction(self.classes.size_of(class)?, 1u32), share),
            secrets: [
                self.secret(class, &events[events.len() - 1])?,
                self.secret(class, &events[0])?,
            ],
        })
    }
}
