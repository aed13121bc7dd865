//! A true canonical labelling of a graph, and the order of its automorphism group.
//!
//! Refinement only guides the search. Two things are taken to be alike only when their full
//! listings are equal, which exhibits the isomorphism.

use itertools::Itertools;
use pircheck_internal::UnionFind;
use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;

use super::factorials::Factorials;
use super::graph::{Graph, Listing};
use super::twins::{self, Quotient};

/// Far past what the limit of work allows in practice, and safe on a thread's stack.
const MAX_DEPTH: usize = 500;
/// Each colour that is permuted freely takes three tries, so the tries grow as a power of this.
const MAX_FREE_COLOURS: usize = 3;

pub struct Labelling {
    /// Isomorphic graphs have equal listings in their orders.
    pub order: Vec<usize>,
    pub automorphisms: Factorials,
    /// Pairs of vertices that an automorphism is known to join.
    alike: Vec<(usize, usize)>,
}

pub fn canonical(graph: &Graph, meter: &Meter) -> Result<Labelling, Error> {
    meter.hold(100 * graph.size())?;
    meter.spend(100 * graph.size())?;
    let search = Search { meter, thorough: true, depth: 0, held: 0 };
    let Some(Quotient { graph, twins }) = twins::quotient(graph) else {
        return search.label(graph);
    };
    let Labelling { order, mut automorphisms, .. } = search.label(&graph)?;
    twins.iter().for_each(|set| automorphisms.times_factorial(set.len() as u32, 1));
    let order = order.into_iter().flat_map(|vertex| &twins[vertex]).copied().collect();
    Ok(Labelling { order, automorphisms, alike: Vec::new() })
}

#[derive(Clone, Copy)]
struct Search<'a> {
    meter: &'a Meter<'a>,
    /// Otherwise the search follows one branch. Its order is then a cheap guess, not canonical.
    thorough: bool,
    depth: usize,
    held: usize,
}

/// An order that starts with a chosen vertex.
struct Branch {
    listing: Listing,
    labelling: Labelling,
}

impl Search<'_> {
    fn label(mut self, graph: &Graph) -> Result<Labelling, Error> {
        if let Some(labelling) = by_colour_alone(graph) {
            return Ok(labelling);
        }
        self.depth += 1;
        self.held += 200 * graph.size();
        self.meter.hold(self.held)?;
        self.meter.spend(150 * graph.size())?;
        if self.depth > MAX_DEPTH {
            let reason = format!("a query's symmetries nest past the fixed limit of {MAX_DEPTH}");
            return Err(Error::TooLarge(reason));
        }
        let mut graph = graph.clone();
        graph.refine(self.meter)?;
        graph.drop_implied_edges();
        match graph.components() {
            parts if parts.len() > 1 => self.label_parts(parts),
            _ => self.label_connected(&graph),
        }
    }

    /// Parts go in the order of their listings, and equal parts can be permuted freely.
    fn label_parts(self, parts: Vec<(Graph, Vec<usize>)>) -> Result<Labelling, Error> {
        let mut automorphisms = Factorials::default();
        let (mut listed, mut alike) = (Vec::with_capacity(parts.len()), Vec::new());
        for (part, vertices) in parts {
            let labelling = self.label(&part)?;
            automorphisms.times(&labelling.automorphisms, 1);
            alike.extend(labelling.alike.iter().map(|&(a, b)| (vertices[a], vertices[b])));
            let order = labelling.order.iter().map(|&vertex| vertices[vertex]).collect_vec();
            listed.push((part.listing(&labelling.order), order));
        }
        listed.sort_unstable();
        for equal in listed.chunk_by(|a, b| a.0 == b.0) {
            automorphisms.times_factorial(equal.len() as u32, 1);
        }
        let order = listed.into_iter().flat_map(|(_, order)| order).collect();
        Ok(Labelling { order, automorphisms, alike })
    }

    /// Tries each vertex of one colour first, and keeps the least listing. A vertex is skipped only
    /// if an automorphism that was found takes it to one that was tried.
    fn label_connected(self, graph: &Graph) -> Result<Labelling, Error> {
        if let Some(labelling) = self.label_freely(graph, MAX_FREE_COLOURS)? {
            return Ok(labelling);
        }
        let candidates = graph.smallest_cell().expect("a graph with no cell is labelled at once");
        if !self.thorough {
            return Ok(self.branch(graph, candidates[0])?.labelling);
        }
        let mut orbits = UnionFind::new(graph.colours.len());
        let (mut guesses, mut tried) = (Vec::new(), Vec::new());
        for &vertex in &candidates {
            if orbits.first(vertex) != vertex {
                continue;
            }
            let guess = Self { thorough: false, ..self }.branch(graph, vertex)?;
            if is_new(guess, &mut guesses, &mut orbits) {
                let branch = self.branch(graph, vertex)?;
                branch.labelling.alike.iter().for_each(|&(a, b)| orbits.unite(a, b));
                is_new(branch, &mut tried, &mut orbits);
            }
            self.meter.hold(self.held + 64 * graph.size() * guesses.len())?;
        }
        let least = tried.into_iter().min_by(|a, b| a.listing.cmp(&b.listing));
        let mut labelling = least.expect("the first candidate is always tried").labelling;
        let chosen = orbits.first(labelling.order[0]);
        let orbit = candidates.iter().filter(|&&vertex| orbits.first(vertex) == chosen).count();
        labelling.automorphisms.times_picks(orbit as u32, 1, 1);
        labelling.alike =
            (0..graph.colours.len()).map(|vertex| (orbits.first(vertex), vertex)).collect();
        Ok(labelling)
    }

    /// If every permutation of one colour's vertices is that of some automorphism, any order of them
    /// is as good as another. A swap and a full cycle generate all, so those two are tried.
    ///
    /// There is a result exactly if that holds of each smallest cell in turn, until no two vertices
    /// share a colour. So whether there is one does not depend on the numbering.
    fn label_freely(
        self,
        refined: &Graph,
        colours_left: usize,
    ) -> Result<Option<Labelling>, Error> {
        let Some(cell) = refined.smallest_cell() else { return Ok(by_colour_alone(refined)) };
        if colours_left == 0 {
            return Ok(None);
        }
        let in_order = |vertices: &[usize]| -> Result<Option<Branch>, Error> {
            self.meter.spend(100 * refined.size())?;
            let marked = refined.individualised(vertices);
            let mut finer = marked.clone();
            finer.refine(self.meter)?;
            let labelling = self.label_freely(&finer, colours_left - 1)?;
            Ok(labelling
                .map(|labelling| Branch { listing: marked.listing(&labelling.order), labelling }))
        };
        let Some(Branch { listing, mut labelling }) = in_order(&cell)? else { return Ok(None) };
        let (mut swapped, mut cycled) = (cell.clone(), cell.clone());
        swapped.swap(0, 1);
        cycled.rotate_left(1);
        for permuted in [swapped, cycled].iter().dedup() {
            let Some(image) = in_order(permuted)?.filter(|image| image.listing == listing) else {
                return Ok(None);
            };
            labelling.alike.extend(labelling.order.iter().copied().zip(image.labelling.order));
        }
        labelling.automorphisms.times_factorial(cell.len() as u32, 1);
        Ok(Some(labelling))
    }

    fn branch(self, graph: &Graph, vertex: usize) -> Result<Branch, Error> {
        let mut labelling = self.label(&graph.individualised(&[vertex]))?;
        labelling.order.sort_by_key(|&other| other != vertex);
        Ok(Branch { listing: graph.listing(&labelling.order), labelling })
    }
}

/// The labelling of a graph in which no two vertices have one colour.
fn by_colour_alone(graph: &Graph) -> Option<Labelling> {
    let colour = |&vertex: &usize| graph.colours[vertex];
    let order = (0..graph.colours.len()).sorted_unstable_by_key(colour).collect_vec();
    let are_distinct = order.iter().map(colour).tuple_windows().all(|(a, b)| a != b);
    let automorphisms = Factorials::default();
    are_distinct.then_some(Labelling { order, automorphisms, alike: Vec::new() })
}

/// Keeps `branch`, unless it matches a known one. The match is an automorphism, and merges orbits.
fn is_new(branch: Branch, known: &mut Vec<Branch>, orbits: &mut UnionFind) -> bool {
    let Some(equal) = known.iter().find(|other| other.listing == branch.listing) else {
        known.push(branch);
        return true;
    };
    equal.labelling.order.iter().zip(branch.labelling.order).for_each(|(&a, b)| orbits.unite(a, b));
    false
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;
    use pircheck_scheme::Budget;

    use super::super::graph::Edge;
    use super::*;

    /// A plain graph, with a vertex of another colour on each edge.
    fn subdivided(vertices: usize, edges: &[(usize, usize)]) -> Graph {
        let mut graph = Graph { colours: vec![0; vertices], edges: Vec::new() };
        for &(a, b) in edges {
            let middle = graph.add_vertex(1);
            graph.edges.extend([a, b].map(|end| Edge { ends: [end, middle], label: 1 }));
        }
        graph
    }

    fn form(vertices: usize, edges: &[(usize, usize)]) -> (Listing, BigUint) {
        let meter = Meter::new(&Budget::default(), "a test");
        let graph = subdivided(vertices, edges);
        let labelling = canonical(&graph, &meter).unwrap();
        (graph.listing(&labelling.order), labelling.automorphisms.value(&meter).unwrap())
    }

    fn joined(vertices: usize, rule: impl Fn(usize, usize) -> bool) -> Vec<(usize, usize)> {
        (0..vertices).tuple_combinations().filter(|&(a, b)| rule(a, b)).collect()
    }

    #[test]
    fn the_graphs_on_six_vertices_fall_into_156_classes_of_the_right_sizes() {
        let all = joined(6, |_, _| true).into_iter().powerset();
        let classes = all.map(|edges| form(6, &edges)).counts();
        assert_eq!(classes.len(), 156);
        for ((_, automorphisms), size) in classes {
            assert_eq!(automorphisms * size, BigUint::from(720u32));
        }
    }

    #[test]
    fn graphs_that_refinement_cannot_tell_apart_stay_apart() {
        let step = |a: usize, b: usize| ((a / 4 + 4 - b / 4) % 4, (a + 4 - b % 4) % 4);
        let rook = joined(16, |a, b| a / 4 == b / 4 || a % 4 == b % 4);
        let shrikhande =
            joined(16, |a, b| matches!(step(a, b), (0, 1 | 3) | (1 | 3, 0) | (1, 1) | (3, 3)));
        assert_eq!(form(16, &rook).1, BigUint::from(1152u32));
        assert_eq!(form(16, &shrikhande).1, BigUint::from(192u32));
        assert_ne!(form(16, &rook).0, form(16, &shrikhande).0);
    }

    /// In Frucht's graph every vertex has three neighbours, and no two are alike.
    #[test]
    fn a_regular_graph_without_symmetry_has_one_form_under_any_numbering() {
        let chords = [7, 10, 8, 2, 5, 10, 2, 5, 10, 7, 4, 2];
        let linked = |a: usize, b: usize| (a + 1) % 12 == b || (a + chords[a]) % 12 == b;
        let frucht = joined(12, |a, b| linked(a, b) || linked(b, a));
        assert_eq!(form(12, &frucht).1, BigUint::from(1u32));
        for (factor, shift) in itertools::iproduct!([1, 5, 7], 0..12) {
            let rename = |vertex| (vertex * factor + shift) % 12;
            let renamed = frucht.iter().map(|&(a, b)| (rename(a), rename(b))).collect_vec();
            assert_eq!(form(12, &renamed), form(12, &frucht));
        }
    }

    /// These have twins on both sides, and colours that are permuted freely.
    #[test]
    fn all_graphs_between_two_small_sides_fall_into_their_true_classes() {
        let meter = Meter::new(&Budget::default(), "a test");
        // The numbers of 0/1 matrices up to the order of rows and of columns.
        for (left, right, expected, group) in
            [(3, 4, 87, 144u32), (4, 4, 317, 576), (2, 7, 70, 10080)]
        {
            let all = itertools::iproduct!(0..left, left..left + right)
                .map(|(a, b)| Edge { ends: [a, b], label: 1 });
            let forms = all.powerset().map(|edges| {
                let graph = Graph {
                    colours: (0..left + right).map(|vertex| u64::from(vertex < left)).collect(),
                    edges,
                };
                let labelling = canonical(&graph, &meter).unwrap();
                (graph.listing(&labelling.order), labelling.automorphisms.value(&meter).unwrap())
            });
            let classes = forms.counts();
            assert_eq!(classes.len(), expected);
            assert!(
                classes
                    .iter()
                    .all(|((_, automorphisms), size)| automorphisms * size == group.into())
            );
        }
    }

    #[test]
    fn a_large_symmetric_group_is_not_listed() {
        let factorial: BigUint = (1..=16u32).map(BigUint::from).product();
        assert_eq!(form(16, &joined(16, |_, _| true)).1, factorial);
    }
}
