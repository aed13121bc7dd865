//! The canonical form of a view under the shuffles, with or without a secret marked in it.

use std::collections::BTreeMap;

use itertools::Itertools;
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{Error, Query};

use super::factorials::Factorials;
use super::graph::{Edge, Graph, Listing};
use super::labelling;
use crate::Secret;
use crate::letters::{Use, columns, is_word, spell, twins};
use crate::scenario::Scenario;

/// Two views have equal forms iff a shuffle that keeps the secret takes one to the other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// How many messages of each role have each letter.
    Word(BTreeMap<(MessageRole, Vec<Use>), u32>),
    Graph(Listing),
}

/// Only messages of one role can be exchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum MessageRole {
    Demand,
    Side,
    Other,
    /// Without the `messages` shuffle each message stays in its place.
    Fixed(u32),
}

pub struct Canonical {
    pub form: Form,
    /// The number of views that have this form.
    pub orbit: Factorials,
}

/// The shuffles, less those that would change `secret`.
#[derive(Clone, Copy)]
pub struct Stabiliser<'a> {
    pub scenario: &'a Scenario,
    pub secret: Option<&'a Secret>,
    pub meter: &'a Meter<'a>,
}

impl Stabiliser<'_> {
    pub fn canonical(&self, view: &[Query]) -> Result<Canonical, Error> {
        self.meter.spend(300 + 20 * view.iter().map(Query::size).sum::<usize>())?;
        if is_word(view) { Ok(self.of_word(view)) } else { Ok(self.of_graph(view)?.0) }
    }

    /// All K messages, in an order that matches them up between views of the same form.
    pub fn message_order(&self, view: &[Query]) -> Result<Vec<u32>, Error> {
        let used = if is_word(view) {
            let mut word = Vec::new();
            spell(view, self.scenario.shuffles.subpackets, |message, letter| {
                word.push((self.role(message), letter.to_vec(), message));
            });
            word.into_iter().sorted_unstable().map(|(_, _, message)| message).collect()
        } else {
            self.of_graph(view)?.1
        };
        Ok(used.into_iter().chain(1..=self.scenario.parameters.messages).unique().collect())
    }

    fn role(&self, message: u32) -> MessageRole {
        match self.secret {
            _ if !self.scenario.shuffles.messages => MessageRole::Fixed(message),
            Some(secret) if secret.demand() == message => MessageRole::Demand,
            Some(secret) if secret.names(message) => MessageRole::Side,
            _ => MessageRole::Other,
        }
    }

    /// The images of a view whose messages and sub-packets could all be told apart. Each item of
    /// `used` is a role, a number of sub-packets in use, and how many such messages there are.
    fn placements(&self, used: impl Iterator<Item = (MessageRole, u32, u32)>) -> Factorials {
        let parameters = &self.scenario.parameters;
        let held = self.secret.and_then(Secret::side).map_or(0, |side| side.len() as u32);
        let (mut side, mut others) = (0, 0);
        let mut ways = Factorials::default();
        for (role, subpackets, messages) in used {
            match role {
                MessageRole::Side => side += messages,
                MessageRole::Other => others += messages,
                MessageRole::Demand | MessageRole::Fixed(_) => {}
            }
            if self.scenario.shuffles.subpackets {
                ways.times_picks(parameters.subpackets, subpackets, messages.into());
            }
        }
        ways.times_picks(held, side, 1);
        ways.times_picks(parameters.messages - held - u32::from(self.secret.is_some()), others, 1);
        ways
    }

    fn of_word(&self, view: &[Query]) -> Canonical {
        let shuffled = self.scenario.shuffles.subpackets;
        let mut runs = Vec::<((MessageRole, Vec<Use>), u32)>::new();
        spell(view, shuffled, |message, letter| match (self.role(message), runs.last_mut()) {
            (role, Some((last, times))) if last.0 == role && last.1 == letter => *times += 1,
            (role, _) => runs.push(((role, letter.to_vec()), 1)),
        });
        let mut counts = BTreeMap::new();
        runs.into_iter().for_each(|(key, times)| *counts.entry(key).or_default() += times);
        let used = |((role, letter), &times): (&(MessageRole, Vec<Use>), &u32)| {
            (*role, columns(letter).count() as u32, times)
        };
        let mut orbit = self.placements(counts.iter().map(used));
        for ((_, letter), &times) in &counts {
            orbit.times_factorial(times, -1);
            if shuffled {
                twins(letter).into_iter().for_each(|n| orbit.times_factorial(n, -i64::from(times)));
            }
        }
        Canonical { form: Form::Word(counts), orbit }
    }

    /// The graph joins each message in use to its sub-packets in use, and those to their sums.
    /// The result includes those messages, in canonical order.
    fn of_graph(&self, view: &[Query]) -> Result<(Canonical, Vec<u32>), Error> {
        let colour = |kind: u64, number: u32| kind << 32 | u64::from(number);
        let mut graph = Graph::default();
        let mut terms = Vec::new();
        for (query, position) in view.iter().zip(0..) {
            for sum in query.sums() {
                let vertex = graph.add_vertex(colour(0, position));
                terms.extend(sum.terms().iter().map(|term| (*term, vertex)));
            }
        }
        terms.sort_unstable();
        let (mut messages, mut used) = (BTreeMap::new(), Vec::new());
        for of_message in terms.chunk_by(|a, b| a.0.message == b.0.message) {
            let role = self.role(of_message[0].0.message);
            let message = graph.add_vertex(match role {
                MessageRole::Demand => colour(1, 0),
                MessageRole::Side => colour(1, 1),
                MessageRole::Other => colour(1, 2),
                MessageRole::Fixed(number) => colour(2, number),
            });
            for column in of_message.chunk_by(|a, b| a.0.subpacket == b.0.subpacket) {
                let number =
                    if self.scenario.shuffles.subpackets { 0 } else { column[0].0.subpacket };
                let subpacket = graph.add_vertex(colour(3, number));
                graph.edges.push(Edge { ends: [message, subpacket], label: 0 });
                for &(term, sum) in column {
                    graph.edges.push(Edge { ends: [subpacket, sum], label: term.coefficient });
                }
            }
            messages.insert(message, of_message[0].0.message);
            used.push((role, (graph.colours.len() - message - 1) as u32, 1));
        }
        let labelling = labelling::canonical(&graph, self.meter)?;
        let mut orbit = self.placements(used.into_iter());
        orbit.times(&labelling.automorphisms, -1);
        let order = labelling.order.iter().filter_map(|vertex| messages.get(vertex).copied());
        Ok((
            Canonical { form: Form::Graph(graph.listing(&labelling.order)), orbit },
            order.collect(),
        ))
    }
}

impl Form {
    pub fn bytes(&self) -> usize {
        match self {
            Self::Word(counts) => {
                500 + counts.keys().map(|(_, letter)| 120 + size_of_val(&letter[..])).sum::<usize>()
            }
            Self::Graph(listing) => 8 * listing.len(),
        }
    }
}
