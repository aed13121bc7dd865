//! Graphs with coloured vertices and labelled edges, and the steps that simplify them.
//!
//! Each step depends only on colours and edges, never on how the vertices are numbered.

use itertools::Itertools;
use pircheck_internal::UnionFind;
use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;
use rustc_hash::FxHashMap;

/// The two ends of an edge differ in colour, and no two edges have the same ends.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub ends: [usize; 2],
    pub label: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub colours: Vec<u64>,
    pub edges: Vec<Edge>,
}

/// A whole graph, written out with its vertices in some order.
pub type Listing = Vec<u64>;

impl Graph {
    pub fn add_vertex(&mut self, colour: u64) -> usize {
        self.colours.push(colour);
        self.colours.len() - 1
    }

    pub fn size(&self) -> usize {
        self.colours.len() + self.edges.len()
    }

    /// Equal listings show that the two orders match the graphs vertex for vertex.
    pub fn listing(&self, order: &[usize]) -> Listing {
        let mut position = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&vertex, at)| position[vertex] = at);
        let edges = self.edges.iter().map(|edge| {
            let [a, b] = edge.ends.map(|end| position[end]);
            [a.min(b), a.max(b), edge.label]
        });
        let colours = order.iter().map(|&vertex| self.colours[vertex]);
        let size = [order.len() as u64];
        size.into_iter().chain(colours).chain(edges.sorted_unstable().flatten()).collect()
    }

    /// Splits colours by their neighbours' colours until nothing changes, and renumbers them from
    /// 0. A collision of the hash only leaves a colour unsplit, which costs time and nothing else.
    pub fn refine(&mut self, meter: &Meter) -> Result<(), Error> {
        let mut colour_count = 0;
        loop {
            meter.spend(20 * self.size())?;
            let mut keys = self.colours.iter().zip(0..).map(|(&c, v)| ((c, 0u64), v)).collect_vec();
            for &Edge { ends: [a, b], label } in &self.edges {
                for (end, other) in [(a, b), (b, a)] {
                    let ((_, surroundings), _) = &mut keys[end];
                    *surroundings =
                        surroundings.wrapping_add(mix(mix(label) ^ self.colours[other]));
                }
            }
            keys.sort_unstable();
            let before = std::mem::take(&mut colour_count);
            for alike in keys.chunk_by(|a, b| a.0 == b.0) {
                alike
                    .iter()
                    .for_each(|&(_, vertex): &(_, usize)| self.colours[vertex] = colour_count);
                colour_count += 1;
            }
            if colour_count == before {
                return Ok(());
            }
        }
    }

    /// The number of vertices of each colour of a refined graph.
    pub fn colour_sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.colours.len()];
        self.colours.iter().for_each(|&colour| sizes[colour as usize] += 1);
        sizes
    }

    /// The vertices of a refined graph's rarest colour that has several, if any has.
    pub fn smallest_cell(&self) -> Option<Vec<usize>> {
        let sizes = self.colour_sizes().into_iter().zip(0..);
        let (_, smallest) = sizes.filter(|&(size, _)| size > 1).min()?;
        Some(self.colours.iter().positions(|&colour| colour == smallest).collect())
    }

    /// A refined graph, with a new colour for each of `vertices` in turn.
    pub fn individualised(&self, vertices: &[usize]) -> Self {
        let mut finer = self.clone();
        let unused = self.colours.len() as u64..;
        vertices.iter().zip(unused).for_each(|(&vertex, colour)| finer.colours[vertex] = colour);
        finer
    }

    /// Drops the edges that join all of one colour to all of another, since the colours imply them.
    pub fn drop_implied_edges(&mut self) {
        let sizes = self.colour_sizes();
        let kind = |edge: &Edge| {
            let [a, b] = edge.ends.map(|end| self.colours[end] as usize);
            (a.min(b), a.max(b), edge.label)
        };
        let mut counts = FxHashMap::<_, usize>::default();
        self.edges.iter().for_each(|edge| *counts.entry(kind(edge)).or_default() += 1);
        self.edges.retain(|edge| {
            let key @ (a, b, _) = kind(edge);
            counts[&key] != sizes[a] * sizes[b]
        });
    }

    /// The connected parts, each with the vertices of this graph that it is made of.
    pub fn components(&self) -> Vec<(Self, Vec<usize>)> {
        let mut joined = UnionFind::new(self.colours.len());
        self.edges.iter().for_each(|edge| joined.unite(edge.ends[0], edge.ends[1]));
        let mut parts = Vec::<(Self, Vec<usize>)>::new();
        let mut homes = Vec::<(usize, usize)>::new();
        for (vertex, &colour) in self.colours.iter().enumerate() {
            let first = joined.first(vertex);
            let part = if first == vertex { parts.len() } else { homes[first].0 };
            parts.resize_with(parts.len().max(part + 1), Default::default);
            homes.push((part, parts[part].0.add_vertex(colour)));
            parts[part].1.push(vertex);
        }
        for &Edge { ends, label } in &self.edges {
            let (part, _) = &mut parts[homes[ends[0]].0];
            part.edges.push(Edge { ends: ends.map(|end| homes[end].1), label });
        }
        parts
    }
}

fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (value ^ (value >> 29)).wrapping_mul(0x94d0_49bb_1331_11eb).rotate_left(31)
}
