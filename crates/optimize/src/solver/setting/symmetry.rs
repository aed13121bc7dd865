//! Generators of a setting's automorphisms, by backtracking along a chain of stabilisers.

use itertools::Itertools;
use pircheck_internal::UnionFind;
use pircheck_scheme::Error;
use pircheck_scheme::budget::Meter;

use super::block::Block;
use super::model::{Model, images, members};
use crate::capacity_setting::in_normal_form;

/// The image of each server, source, case and observer.
#[derive(Clone, PartialEq, Eq)]
pub struct Symmetry {
    pub servers: Vec<usize>,
    pub sources: Vec<usize>,
    pub cases: Vec<usize>,
    pub observers: Vec<usize>,
}

/// The points are the servers, and then the messages.
struct Search<'a> {
    model: &'a Model<'a>,
    kept: Option<&'a Block>,
    /// For two points, counts that every automorphism keeps.
    colours: Vec<Vec<[u64; 4]>>,
    meter: &'a Meter<'a>,
}

/// They generate all automorphisms, or all that map the block `kept` to itself.
pub fn generators(
    model: &Model,
    kept: Option<&Block>,
    meter: &Meter,
) -> Result<Vec<Symmetry>, Error> {
    let points = model.servers + model.messages;
    let colours = (0..points).map(|a| (0..points).map(|b| colour(model, kept, a, b)).collect());
    let search = Search { model, kept, colours: colours.collect(), meter };

    let (mut found, mut orbits) = (Vec::new(), UnionFind::new(points));
    for point in (0..points).rev() {
        for image in point + 1..points {
            let mut start = (0..point).collect_vec();
            if orbits.first(point) == orbits.first(image) || !search.may_follow(&start, image) {
                continue;
            }
            start.push(image);
            if let Some(symmetry) = search.complete(&mut start)? {
                start.iter().enumerate().for_each(|(from, &to)| orbits.unite(from, to));
                found.push(symmetry);
            }
        }
    }
    Ok(found)
}

fn colour(model: &Model, kept: Option<&Block>, a: usize, b: usize) -> [u64; 4] {
    let message = |point: usize| point.checked_sub(model.servers).map(|message| message as u32 + 1);
    let is_kept = |server| kept.is_some_and(|block| block.shared.contains(&server));
    let weight_where = |is_counted: &dyn Fn(usize) -> bool| {
        let counted = model.cases.iter().enumerate().filter(|(at, _)| is_counted(*at));
        counted.map(|(_, case)| case.weight).sum::<u64>()
    };
    let wants =
        |case: usize, message| model.cases[case].pair.wanted().messages().contains(&message);
    match (message(a), message(b)) {
        (None, None) => {
            let has_both = |servers: &[usize]| servers.contains(&a) && servers.contains(&b);
            let together = model.observers.iter().filter(|observer| has_both(&observer.servers));
            [0, together.count() as u64, is_kept(a).into(), 0]
        }
        (None, Some(message)) => {
            let hides = |case: &usize| wants(*case, message);
            let own = model.observers.iter().filter(|observer| observer.servers == [a]);
            let hidden = own.flat_map(|observer| observer.families.iter().flatten().flatten());
            let holds = model.setting.storage().holds(a as u32 + 1, message);
            [1, holds.into(), hidden.copied().filter(hides).count() as u64, 0]
        }
        (Some(_), None) => [2, 0, 0, 0],
        (Some(first), Some(second)) => [
            3 + u64::from(model.setting.length(first)),
            weight_where(&|case| wants(case, first) && wants(case, second)),
            weight_where(&|case| wants(case, first) && model.cases[case].pair.holds(second)),
            weight_where(&|case| {
                wants(case, first) && kept.is_some_and(|block| block.cases.contains(&case))
            }),
        ],
    }
}

impl Search<'_> {
    fn may_follow(&self, start: &[usize], image: usize) -> bool {
        let (point, colours) = (start.len(), &self.colours);
        let agrees = |(from, &to): (usize, &usize)| {
            to != image
                && colours[from][point] == colours[to][image]
                && colours[point][from] == colours[image][to]
        };
        colours[point][point] == colours[image][image] && start.iter().enumerate().all(agrees)
    }

    /// Extends `start` to the images of all points under some automorphism, if there is one.
    fn complete(&self, start: &mut Vec<usize>) -> Result<Option<Symmetry>, Error> {
        let (model, points) = (self.model, self.colours.len());
        self.meter.spend(10 * points * points)?;
        if start.len() == points {
            self.meter
                .spend(1000 * model.cases.len() * model.observers.len() + 5 * model.ranks.len())?;
            let messages = start[model.servers..].iter().map(|point| point - model.servers);
            let symmetry = automorphism(model, start[..model.servers].to_vec(), messages.collect());
            let keeps_block =
                |by: &Symmetry| self.kept.is_none_or(|block| block.moved(by) == *block);
            return Ok(symmetry.filter(keeps_block));
        }
        for image in 0..points {
            if self.may_follow(start, image) {
                start.push(image);
                if let Some(symmetry) = self.complete(start)? {
                    return Ok(Some(symmetry));
                }
                start.pop();
            }
        }
        Ok(None)
    }
}

/// The colours have seen to the placement and to the probability of the demands, but only in part.
fn automorphism(model: &Model, servers: Vec<usize>, mut sources: Vec<usize>) -> Option<Symmetry> {
    let field = model.setting.parameters().field;
    let mut cases = Vec::new();
    for case in &model.cases {
        let image = in_normal_form(
            &case.pair.renamed(|message| sources[message as usize - 1] as u32 + 1),
            field,
        );
        let at = model.cases.binary_search_by(|other| other.pair.cmp(&image)).ok()?;
        cases.push(Some(at).filter(|&at| model.cases[at].weight == case.weight)?);
    }

    sources.extend(servers.iter().filter(|_| model.is_coded).map(|server| model.messages + server));
    let first_function = sources.len();
    sources.extend(first_function..model.sources);
    let halves = |case: usize| [model.cases[case].wanted, model.cases[case].held];
    let moved_sets =
        || (0..cases.len()).flat_map(|case| halves(case).into_iter().zip(halves(cases[case])));
    for (own, image) in moved_sets().filter(|(own, _)| own >> first_function != 0) {
        sources[own.trailing_zeros() as usize] = members(image).next()?;
    }
    if !sources.iter().all_unique() || !cases.iter().all_unique() {
        return None;
    }
    let moved = images(&sources);
    let keeps_sources = moved_sets().all(|(own, image)| moved[own] == image)
        && model.ranks.iter().zip(&moved).all(|(rank, &image)| model.ranks[image] == *rank)
        && model.holdings.iter().zip(&servers).all(|(&own, &to)| moved[own] == model.holdings[to]);

    let mut observers = Vec::new();
    for observer in &model.observers {
        let image = observer.servers.iter().map(|&server| servers[server]).sorted().collect_vec();
        let at = model.observers.binary_search_by(|other| other.servers.cmp(&image)).ok()?;
        let moved_group =
            |group: &Vec<usize>| group.iter().map(|&case| cases[case]).sorted().collect_vec();
        let families = observer
            .families
            .iter()
            .map(|groups| groups.iter().map(moved_group).sorted().collect_vec());
        observers
            .push(Some(at).filter(|&at| {
                families.sorted().eq(model.observers[at].families.iter().cloned())
            })?);
    }
    keeps_sources.then_some(Symmetry { servers, sources, cases, observers })
}
