//! **Twins** are vertices of one colour with the same edges. Any permutation of them is an
//! automorphism, so one can stand for all.

use itertools::Itertools;

use super::graph::{Edge, Graph};

/// A graph with one vertex for each set of twins.
pub struct Quotient {
    /// A colour here tells the twins' colour and their number.
    pub graph: Graph,
    /// The twins that each vertex stands for.
    pub twins: Vec<Vec<usize>>,
}

/// There is none if no two vertices are twins.
pub fn quotient(graph: &Graph) -> Option<Quotient> {
    let neighbours = Neighbours::of(graph);
    let description = |&vertex: &usize| (graph.colours[vertex], neighbours.of_vertex(vertex));
    let by_description = (0..graph.colours.len()).sorted_unstable_by_key(description).collect_vec();
    let sets = || by_description.chunk_by(|a, b| description(a) == description(b));
    if sets().count() == graph.colours.len() {
        return None;
    }
    let twins = sets().map(<[usize]>::to_vec).collect_vec();

    let kind = |set: &Vec<usize>| (graph.colours[set[0]], set.len());
    let kinds = twins.iter().map(kind).sorted_unstable().dedup().collect_vec();
    let colours = twins.iter().map(|set| kinds.partition_point(|known| *known < kind(set)) as u64);

    let mut standing_for = vec![None; graph.colours.len()];
    twins.iter().enumerate().for_each(|(number, set)| standing_for[set[0]] = Some(number));
    let edges = graph.edges.iter().filter_map(|&Edge { ends: [a, b], label }| {
        Some(Edge { ends: [standing_for[a]?, standing_for[b]?], label })
    });
    Some(Quotient { graph: Graph { colours: colours.collect(), edges: edges.collect() }, twins })
}

/// Each vertex's neighbours in order, with the labels of the edges to them.
struct Neighbours {
    starts: Vec<usize>,
    all: Vec<(usize, u64)>,
}

impl Neighbours {
    fn of(graph: &Graph) -> Self {
        let mut starts = vec![0; graph.colours.len() + 1];
        graph.edges.iter().flat_map(|edge| edge.ends).for_each(|end| starts[end + 1] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);

        let (mut all, mut next) = (vec![(0, 0); 2 * graph.edges.len()], starts.clone());
        for &Edge { ends: [a, b], label } in &graph.edges {
            for (end, other) in [(a, b), (b, a)] {
                all[next[end]] = (other, label);
                next[end] += 1;
            }
        }
        starts.iter().tuple_windows().for_each(|(&start, &end)| all[start..end].sort_unstable());
        Self { starts, all }
    }

    fn of_vertex(&self, vertex: usize) -> &[(usize, u64)] {
        &self.all[self.starts[vertex]..self.starts[vertex + 1]]
    }
}
