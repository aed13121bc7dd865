//! The program's unknowns. Entropies that a dependence, privacy or a symmetry makes equal share one.

use itertools::Itertools;
use pircheck_internal::UnionFind;
use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;
use rustc_hash::FxHashMap;

use super::block::Block;
use super::model::{Model, Set, images};
use super::symmetry::Symmetry;

/// An entropy is the rank of the sources that its set determines, and an excess. Small unknowns suit floats.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entropy {
    /// In sub-packets.
    pub rank: u32,
    /// The number of an unknown, from 1, unless there is none.
    pub excess: Option<u32>,
}

pub struct Unknowns {
    /// The cases, and then the joint cases.
    pub blocks: Vec<Block>,
    /// For each block and set.
    pub closures: Vec<Vec<Set>>,
    pub entropies: Vec<Vec<Entropy>>,
    /// The blocks of which all others are images.
    pub representatives: Vec<usize>,
    pub count: usize,
}

impl Unknowns {
    /// There are none if two different ranks would be equal, and so no scheme exists.
    pub fn new(
        model: &Model,
        joint: &[Block],
        symmetries: &[Symmetry],
        meter: &Meter,
    ) -> Result<Option<Self>, Error> {
        let blocks =
            (0..model.cases.len()).map(Block::of_case).chain(joint.iter().cloned()).collect_vec();
        let (mut closures, mut starts) = (Vec::new(), vec![0]);
        for block in &blocks {
            meter.spend((40 + 10 * symmetries.len()) << block.size(model))?;
            closures.push(block.closures(model));
            starts.push(starts[starts.len() - 1] + (1 << block.size(model)));
        }
        let mut classes = UnionFind::new(starts[blocks.len()]);
        let node = |block: usize, set: Set| starts[block] + closures[block][set];

        let mut orbits = UnionFind::new(blocks.len());
        let numbers: FxHashMap<&Block, usize> = blocks.iter().zip(0..).collect();
        for ((from, block), by) in blocks.iter().enumerate().cartesian_product(symmetries) {
            meter.budget().proceed()?;
            let Some(&to) = numbers.get(&block.moved(by)) else { continue };
            let mut places =
                by.sources.iter().copied().pad_using(block.size(model), |_| 0).collect_vec();
            for (case, server) in block.answers(model) {
                places[block.answer(model, case, server)] =
                    blocks[to].answer(model, by.cases[case], by.servers[server]);
            }
            let closed = images(&places)
                .into_iter()
                .enumerate()
                .filter(|&(set, _)| closures[from][set] == set);
            closed.for_each(|(set, image)| classes.unite(node(from, set), node(to, image)));
            orbits.unite(from, to);
        }
        for (at, block) in blocks.iter().enumerate().skip(model.cases.len()) {
            for &case in &block.cases {
                let answers = (0..model.servers).map(|server| block.answer(model, case, server));
                let half = images(&(0..model.sources).chain(answers).collect_vec());
                half.into_iter()
                    .enumerate()
                    .for_each(|(set, image)| classes.unite(node(case, set), node(at, image)));
            }
        }
        for observer in &model.observers {
            let seen = model.sets_seen_by(observer);
            for groups in &observer.families {
                meter.spend(10 * groups.len() * seen.len())?;
                for (first, second) in
                    groups.iter().filter(|group| group.len() == 1).tuple_windows()
                {
                    seen.iter()
                        .for_each(|&set| classes.unite(node(first[0], set), node(second[0], set)));
                }
            }
        }

        let mut of_class = vec![None; starts[blocks.len()]];
        for (block, (set, &rank)) in
            (0..blocks.len()).cartesian_product(model.ranks.iter().enumerate())
        {
            let rank = Entropy { rank: rank as u32, excess: None };
            if *of_class[classes.first(node(block, set))].get_or_insert(rank) != rank {
                return Ok(None);
            }
        }
        let mut count = 0;
        let mut entropy = |block: usize, set: Set| {
            *of_class[classes.first(node(block, set))].get_or_insert_with(|| {
                count += 1;
                let rank = model.ranks[closures[block][set] % model.ranks.len()] as u32;
                Entropy { rank, excess: Some(count) }
            })
        };
        let mut entropies = Vec::new();
        for (block, closures) in closures.iter().enumerate() {
            entropies.push((0..closures.len()).map(|set| entropy(block, set)).collect());
        }
        let representatives =
            (0..blocks.len()).filter(|&block| orbits.first(block) == block).collect();
        Ok(Some(Self { blocks, closures, entropies, representatives, count: count as usize }))
    }
}
