//! A view as a coloured graph, whose isomorphisms are the shuffles.
//!
//! A sum is joined to its stored symbols by their coefficients, and a symbol to its message. Where a
//! shuffle moves several symbols together, a vertex for their stripe joins them. A symbol that is just a
//! link between its message and one sum is drawn as an edge. Under `signs` each symbol has a second
//! vertex for its negative, and to change a stripe's sign is to exchange the two.

use std::collections::BTreeMap;

use itertools::Itertools;
use pircheck_scheme::{Product, Query, StripeShuffle, SumOrder, Term};

use super::factorials::Factorials;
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
    Sign,
    SharedSymbol,
}

/// A term, and the vertex of its sum.
type TermInSum = (Term, usize);
/// What the symbols of a stripe are joined to: one vertex, or under `signs` one for each sign.
type Anchors = Vec<Option<usize>>;

#[derive(Default)]
pub struct ViewGraph {
    pub graph: Graph,
    /// The message of each vertex that is one.
    pub messages: BTreeMap<usize, u32>,
    /// The ways to choose the stripes, signs and shared symbols, if they could all be told apart.
    pub symbol_placements: Factorials,
    /// The different combinations of shared symbols, in order, unless those are shuffled.
    pub shared_parts: Vec<Vec<Product>>,
}

impl ViewGraph {
    pub fn new(view: &[Query], unfolding: &Unfolding, role: impl Fn(u32) -> MessageRole) -> Self {
        let mut built = Self::default();
        let terms = built.add_sums(view, unfolding);
        let mut tied = BTreeMap::new();
        for of_message in terms.chunk_by(|a, b| a.0.message == b.0.message) {
            built.add_message(of_message, role(of_message[0].0.message), unfolding, &mut tied);
        }
        if unfolding.symmetric.stripes() == StripeShuffle::Positions {
            built.place_stripes(tied.keys().copied(), None, unfolding);
        }
        if unfolding.symmetric.signs() {
            built.symbol_placements.times_factorial(2, tied.len() as i64);
        }
        built
    }

    fn add(&mut self, kind: VertexKind, number: u32) -> usize {
        self.graph.add_vertex((kind as u64) << 32 | u64::from(number))
    }

    fn join(&mut self, a: usize, b: usize, label: u64) {
        self.graph.edges.push(Edge { ends: [a, b], label });
    }

    /// A new vertex that hangs from `owner`.
    fn add_to(&mut self, owner: usize, kind: VertexKind, number: u32) -> usize {
        let vertex = self.add(kind, number);
        self.join(owner, vertex, 0);
        vertex
    }

    /// Counts the ways to place these different `stripes`, each within its block.
    fn place_stripes(
        &mut self,
        stripes: impl Iterator<Item = u32>,
        message: Option<u32>,
        unfolding: &Unfolding,
    ) {
        let blocks = &unfolding.blocks;
        for (used, block) in
            stripes.map(|stripe| blocks.home(stripe).0).sorted_unstable().dedup_with_count()
        {
            self.symbol_placements.times_picks(blocks.size(block, message), used as u32, 1);
        }
    }

    /// Gives every term, in order.
    fn add_sums(&mut self, view: &[Query], unfolding: &Unfolding) -> Vec<TermInSum> {
        let are_shuffled = unfolding.symmetric.shared();
        let parts = view.iter().flat_map(Query::sums).map(|sum| sum.products());
        let parts = parts.filter(|part| !part.is_empty() && !are_shuffled);
        self.shared_parts = parts.sorted_unstable().dedup().map(<[Product]>::to_vec).collect();
        let (mut terms, mut shared) = (Vec::new(), BTreeMap::new());
        for (query, position) in view.iter().zip(0..) {
            for (sum, place) in query.sums().iter().zip(0..) {
                let vertex = self.add(VertexKind::Sum, position);
                terms.extend(sum.terms().iter().map(|term| (*term, vertex)));
                if let Ok(number) =
                    self.shared_parts.binary_search_by(|part| part[..].cmp(sum.products()))
                {
                    self.add_to(vertex, VertexKind::SharedPart, number as u32);
                }
                if unfolding.order != SumOrder::Set {
                    self.add_to(vertex, VertexKind::Place, place);
                }
                for Product { symbol, constant, .. } in
                    sum.products().iter().filter(|_| are_shuffled)
                {
                    let symbol = *shared
                        .entry(symbol)
                        .or_insert_with(|| self.add(VertexKind::SharedSymbol, 0));
                    self.join(symbol, vertex, *constant);
                }
            }
        }
        self.symbol_placements.times_picks(unfolding.shared.len() as u32, shared.len() as u32, 1);
        terms.sort_unstable();
        terms
    }

    /// `tied` has the stripes so far that all messages move in one way.
    fn add_message(
        &mut self,
        terms: &[TermInSum],
        role: MessageRole,
        unfolding: &Unfolding,
        tied: &mut BTreeMap<u32, Anchors>,
    ) {
        let (storage, shuffle) = (unfolding.setting.storage(), unfolding.symmetric.stripes());
        let (number, field) = (terms[0].0.message, unfolding.setting.parameters().field);
        let message = match role {
            MessageRole::Demand => self.add(VertexKind::MovableMessage, 0),
            MessageRole::Side => self.add(VertexKind::MovableMessage, 1),
            MessageRole::Both => self.add(VertexKind::MovableMessage, 2),
            MessageRole::Other => self.add(VertexKind::MovableMessage, 3),
            MessageRole::Fixed(number) => self.add(VertexKind::FixedMessage, number),
        };
        self.messages.insert(message, number);
        let locate = |(term, _): &TermInSum| storage.locate(term.subpacket);
        if shuffle == StripeShuffle::Subpackets {
            self.place_stripes(
                terms.iter().map(|term| locate(term).0).dedup(),
                Some(number),
                unfolding,
            );
        }
        let has_links = shuffle == StripeShuffle::Subpackets
            && storage.symbols_per_stripe() == 1
            && unfolding.blocks.count() == 1;
        let (links, terms) =
            if has_links { links_and_others(terms) } else { (Vec::new(), terms.to_vec()) };
        links.into_iter().for_each(|(term, sum)| self.join(message, sum, term.coefficient));
        for of_stripe in terms.chunk_by(|a, b| locate(a).0 == locate(b).0) {
            let (stripe, _) = locate(&of_stripe[0]);
            let own;
            let anchors: &[_] = if unfolding.ties_messages() {
                tied.entry(stripe).or_insert_with(|| self.add_tied_stripe(stripe, unfolding))
            } else {
                let has_several =
                    shuffle == StripeShuffle::Subpackets && storage.symbols_per_stripe() > 1;
                own = [has_several.then(|| self.add(VertexKind::Stripe, 0))];
                &own
            };
            let first_colour = Self::colour_of(stripe, unfolding) * storage.symbols_per_stripe();
            for column in of_stripe.chunk_by(|a, b| a.0.subpacket == b.0.subpacket) {
                for (anchor, is_negative) in anchors.iter().zip([false, true]) {
                    let symbol = self.add_to(
                        message,
                        VertexKind::Symbol,
                        first_colour + locate(&column[0]).1,
                    );
                    anchor.iter().for_each(|&anchor| self.join(anchor, symbol, 0));
                    for &(Term { coefficient, .. }, sum) in column {
                        self.join(
                            symbol,
                            sum,
                            if is_negative { field.negate(coefficient) } else { coefficient },
                        );
                    }
                }
            }
        }
    }

    fn add_tied_stripe(&mut self, stripe: u32, unfolding: &Unfolding) -> Anchors {
        let vertex = self.add(VertexKind::Stripe, Self::colour_of(stripe, unfolding));
        match unfolding.symmetric.signs() {
            true => [(); 2].map(|()| Some(self.add_to(vertex, VertexKind::Sign, 0))).into(),
            false => vec![Some(vertex)],
        }
    }

    /// What no shuffle changes of a stripe: its block, or if it stays in its place, its number.
    fn colour_of(stripe: u32, unfolding: &Unfolding) -> u32 {
        match unfolding.symmetric.stripes() {
            StripeShuffle::None => stripe,
            _ => unfolding.blocks.home(stripe).0,
        }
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
