//! Variables that have a joint distribution: the sources, and the answers of one case or of several.

use itertools::Itertools;

use super::model::{Model, Set, members, set_of};
use super::symmetry::Symmetry;

/// Both lists are in order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block {
    /// The servers that get one query for all the cases.
    pub shared: Vec<usize>,
    pub cases: Vec<usize>,
}

impl Block {
    pub fn of_case(case: usize) -> Self {
        Self { shared: Vec::new(), cases: vec![case] }
    }

    pub fn size(&self, model: &Model) -> usize {
        model.sources + self.shared.len() + self.cases.len() * (model.servers - self.shared.len())
    }

    pub fn moved(&self, by: &Symmetry) -> Self {
        let moved = |items: &[usize], images: &[usize]| {
            items.iter().map(|&item| images[item]).sorted().collect()
        };
        Self { shared: moved(&self.shared, &by.servers), cases: moved(&self.cases, &by.cases) }
    }

    /// The variable of a server's answer in one of its cases.
    pub fn answer(&self, model: &Model, case: usize, server: usize) -> usize {
        let turn = self.cases.partition_point(|&other| other < case);
        if turn == 0 || self.shared.contains(&server) {
            return model.sources + server;
        }
        let among_unshared = server - self.shared.partition_point(|&shared| shared < server);
        model.sources
            + model.servers
            + (turn - 1) * (model.servers - self.shared.len())
            + among_unshared
    }

    /// Each case with each server.
    pub fn answers(&self, model: &Model) -> impl Iterator<Item = (usize, usize)> {
        self.cases.iter().copied().cartesian_product(0..model.servers)
    }

    pub fn names(&self, model: &Model, set: Set) -> String {
        let name = |variable| {
            let mut answers = self.answers(model);
            match answers.find(|&(case, server)| self.answer(model, case, server) == variable) {
                Some((case, server)) => {
                    let primes = self.cases.partition_point(|&other| other < case);
                    format!("A{}{}", server + 1, "'".repeat(primes))
                }
                None => model.source_name(variable),
            }
        };
        members(set).map(name).join(" ")
    }

    /// For each set, all the variables that are functions of it.
    pub fn closures(&self, model: &Model) -> Vec<Set> {
        let answered = self
            .answers(model)
            .map(|(case, server)| (model.holdings[server], 1 << self.answer(model, case, server)));
        let answered = answered.collect_vec();
        let decoded = self.cases.iter().map(|&case| {
            (
                set_of((0..model.servers).map(|server| self.answer(model, case, server))),
                &model.cases[case],
            )
        });
        let decoded = decoded.collect_vec();
        let spanned = |set: Set| {
            set_of(
                (0..model.linear)
                    .filter(|source| model.ranks[set | 1 << source] == model.ranks[set]),
            )
        };
        let spanned = (0..model.ranks.len()).map(spanned).collect_vec();

        // Each set takes one step, and then the closure of that larger set, which is known.
        let mut closures = vec![0; 1 << self.size(model)];
        for set in (0..closures.len()).rev() {
            let mut wider = set | spanned[set % spanned.len()];
            for (holding, answer) in &answered {
                wider |= if set & holding == *holding { *answer } else { 0 };
            }
            for (answers, case) in &decoded {
                let decodes = set & case.held == case.held
                    && (set & answers).count_ones() as usize >= model.answering;
                wider |= if decodes { case.wanted } else { 0 };
            }
            closures[set] = if wider == set { set } else { closures[wider] };
        }
        closures
    }
}
