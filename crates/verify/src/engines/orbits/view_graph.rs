//! A view as a coloured graph, whose isomorphisms are the shuffles.
//!
//! A sum is joined to its stored symbols by their coefficients, and a symbol to its message. Where a
//! shuffle moves several symbols together, a vertex for their stripe joins them. A symbol that is just a
//! link between its message and one sum is drawn as an edge.

use std::collections::BTreeMap;

use itertools::Itertools;
use pircheck_scheme::{Product, Query, StripeShuffle, SumOrder, Term};

use super::graph::{Edge, Graph};
use super::unfolding::Unfolding;
use crate::secrets::roles::MessageRole;

/// A colour is one of these, and a number.
#[derive(Clone, Copy)]
enum VertexKind {
    Sum,
    MovableMessage,
    FixedMessage,
    Symbol,
    Stripe,
    SharedPart,
    Place,
}

/// A term, and the vertex of its sum.
type TermInSum = (Term, usize);

#[derive(Default)]
pub struct ViewGraph {
    pub graph: Graph,
    /// The message of each vertex that is one.
    pub messages: BTreeMap<usize, u32>,
    /// For each message in use: its role, its stripes in use, and 1.
    pub used: Vec<(MessageRole, u32, u32)>,
    /// Under `positions`, the stripes in use by any message.
    pub shared_stripes: u32,
    /// The different combinations of shared symbols, in order.
    pub shared_parts: Vec<Vec<Product>>,
}

impl ViewGraph {
    pub fn new(view: &[Query], unfolding: &Unfolding, role: impl Fn(u32) -> MessageRole) -> Self {
        let mut built = Self::default();
        let terms = built.add_sums(view, unfolding.order);
        let mut shared_stripes = BTreeMap::new();
        for of_message in terms.chunk_by(|a, b| a.0.message == b.0.message) {
            built.add_message(
                of_message,
                role(of_message[0].0.message),
                unfolding,
                &mut shared_stripes,
            );
        }
        built.shared_stripes = shared_stripes.len() as u32;
        built
    }

    fn add(&mut self, kind: VertexKind, number: u32) -> usize {
        self.graph.add_vertex((kind as u64) << 32 | u64::from(number))
    }

    fn join(&mut self, a: usize, b: usize, label: u64) {
        self.graph.edges.push(Edge { ends: [a, b], label });
    }

    /// Gives every term, in order.
    fn add_sums(&mut self, view: &[Query], order: SumOrder) -> Vec<TermInSum> {
        let sums = view.iter().flat_map(Query::sums);
        let shared = sums.map(|sum| sum.products()).filter(|part| !part.is_empty());
        self.shared_parts = shared.sorted_unstable().dedup().map(<[Product]>::to_vec).collect();
        let mut terms = Vec::new();
        for (query, position) in view.iter().zip(0..) {
            for (sum, place) in query.sums().iter().zip(0..) {
                let vertex = self.add(VertexKind::Sum, position);
                terms.extend(sum.terms().iter().map(|term| (*term, vertex)));
                let shared =
                    self.shared_parts.binary_search_by(|part| part[..].cmp(sum.products())).ok();
                let tags = shared.map(|number| (VertexKind::SharedPart, number as u32)).into_iter();
                for (kind, number) in
                    tags.chain((order != SumOrder::Set).then_some((VertexKind::Place, place)))
                {
                    let tag = self.add(kind, number);
                    self.join(vertex, tag, 0);
                }
            }
        }
        terms.sort_unstable();
        terms
    }

    fn add_message(
        &mut self,
        terms: &[TermInSum],
        role: MessageRole,
        unfolding: &Unfolding,
        shared_stripes: &mut BTreeMap<u32, usize>,
    ) {
        let (storage, shuffle) = (unfolding.setting.storage(), unfolding.symmetric.stripes());
        let (number, mut stripes) = (terms[0].0.message, 0);
        let message = match role {
            MessageRole::Demand => self.add(VertexKind::MovableMessage, 0),
            MessageRole::Side => self.add(VertexKind::MovableMessage, 1),
            MessageRole::Both => self.add(VertexKind::MovableMessage, 2),
            MessageRole::Other => self.add(VertexKind::MovableMessage, 3),
            MessageRole::Fixed(number) => self.add(VertexKind::FixedMessage, number),
        };
        let (links, terms) =
            match shuffle == StripeShuffle::Subpackets && storage.symbols_per_stripe() == 1 {
                true => links_and_others(terms),
                false => (Vec::new(), terms.to_vec()),
            };
        for (term, sum) in links {
            stripes += 1;
            self.join(message, sum, term.coefficient);
        }
        let locate = |(term, _): &TermInSum| storage.locate(term.subpacket);
        for of_stripe in terms.chunk_by(|a, b| locate(a).0 == locate(b).0) {
            stripes += 1;
            let (stripe_number, _) = locate(&of_stripe[0]);
            let new_stripe = || self.add(VertexKind::Stripe, 0);
            let stripe = if shuffle == StripeShuffle::Positions {
                Some(*shared_stripes.entry(stripe_number).or_insert_with(new_stripe))
            } else {
                let has_several = storage.symbols_per_stripe() > 1;
                (shuffle == StripeShuffle::Subpackets && has_several).then(new_stripe)
            };
            for column in of_stripe.chunk_by(|a, b| a.0.subpacket == b.0.subpacket) {
                let ((first, _), (_, row)) = (column[0], locate(&column[0]));
                let colour = if shuffle == StripeShuffle::None { first.subpacket } else { row };
                let symbol = self.add(VertexKind::Symbol, colour);
                [message].into_iter().chain(stripe).for_each(|owner| self.join(owner, symbol, 0));
                column.iter().for_each(|&(term, sum)| self.join(symbol, sum, term.coefficient));
            }
        }
        self.messages.insert(message, number);
        self.used.push((role, stripes, 1));
    }
}

/// A **link** is a sub-packet that stands in one sum alone, and is the only such of its message in
/// that sum. The message and the sum then say which it is. `terms` are those of one message, in order.
fn links_and_others(terms: &[TermInSum]) -> (Vec<TermInSum>, Vec<TermInSum>) {
    let (mut lone, mut links, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for uses in terms.chunk_by(|a, b| a.0.subpacket == b.0.subpacket) {
        if uses.len() == 1 { &mut lone } else { &mut others }.extend_from_slice(uses);
    }
    lone.sort_unstable_by_key(|&(_, sum)| sum);
    for in_one_sum in lone.chunk_by(|a, b| a.1 == b.1) {
        if in_one_sum.len() == 1 { &mut links } else { &mut others }.extend_from_slice(in_one_sum);
    }
    others.sort_unstable();
    (links, others)
}
