//! Confirms that a renaming of the servers and messages keeps everything that the constraints rest on.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::facts::{Facts, Family, Set, Source};
use crate::capacity_setting::in_normal_form;
use crate::certificate::StoredSymmetry;

/// The image of each server, case and source.
pub struct Automorphism {
    pub servers: Vec<usize>,
    pub cases: Vec<usize>,
    pub sources: Vec<usize>,
}

/// The image of `set`, where variable i goes to `places[i]`.
pub fn moved(set: Set, places: &[usize]) -> Set {
    places.iter().enumerate().fold(0, |image, (from, to)| image | (set >> from & 1) << to)
}

/// Counted from 0, if these are the numbers 1 to `size` in some order.
fn permutation(images: &[usize], size: usize) -> Option<Vec<usize>> {
    images
        .iter()
        .copied()
        .sorted()
        .eq(1..=size)
        .then(|| images.iter().map(|image| image - 1).collect())
}

impl Automorphism {
    /// The error names what it does not keep.
    pub fn confirm(stated: &StoredSymmetry, facts: &Facts) -> Result<Self, &'static str> {
        let keeps = |is_kept: bool, what| if is_kept { Ok(()) } else { Err(what) };
        let size = facts.setting.parameters();
        let servers = permutation(&stated.servers, facts.servers).ok_or("the set of servers")?;
        let messages =
            permutation(&stated.messages, size.messages as usize).ok_or("the set of messages")?;
        let message_image = |message: u32| messages[message as usize - 1] as u32 + 1;

        let case_image = |case: &&pircheck_scheme::Pair| {
            facts
                .cases
                .binary_search(&&in_normal_form(&case.renamed(message_image), size.field))
                .ok()
        };
        let cases: Vec<usize> =
            facts.cases.iter().map(case_image).collect::<Option<_>>().ok_or("the cases")?;
        keeps(cases.iter().all_unique(), "the cases")?;
        let mut with_images = cases.iter().enumerate();
        keeps(
            with_images
                .all(|(case, &image)| facts.probabilities[case] == facts.probabilities[image]),
            "the prior",
        )?;

        // What a case wants and holds, each with the same of its image.
        let parts = cases.iter().enumerate().flat_map(|(case, &image)| {
            [(facts.wanted(case), facts.wanted(image)), (facts.held(case), facts.held(image))]
        });
        let parts = parts.collect_vec();
        let source_image = |(at, source): (usize, &Source)| {
            let image = match *source {
                Source::Message(message) => facts.set_of([Source::Message(message_image(message))]),
                Source::Stored(server) => {
                    facts.set_of([Source::Stored(servers[server as usize - 1] as u32 + 1)])
                }
                Source::Function(_) => {
                    parts.iter().find(|(own, _)| *own == 1 << at).map_or(0, |(_, image)| *image)
                }
                Source::SharedRandomness => 1 << at,
            };
            image.trailing_zeros() as usize
        };
        let sources = facts.sources.iter().enumerate().map(source_image).collect_vec();
        keeps(sources.iter().copied().sorted().eq(0..sources.len()), "the functions")?;
        keeps(
            parts.iter().all(|&(own, image)| moved(own, &sources) == image),
            "what is wanted and held",
        )?;
        let mut ranks = facts.ranks.iter().enumerate();
        keeps(ranks.all(|(set, rank)| facts.ranks[moved(set, &sources)] == *rank), "the ranks")?;
        let mut holders = servers.iter().enumerate();
        keeps(
            holders
                .all(|(own, &image)| moved(facts.holding(own), &sources) == facts.holding(image)),
            "the storage",
        )?;

        let family_image = |family: &Family| -> Family {
            family.iter().map(|group| group.iter().map(|&case| cases[case]).collect()).collect()
        };
        for (observer, families) in &facts.observers {
            let image = observer.iter().map(|&server| servers[server]).sorted().collect_vec();
            let families: BTreeSet<_> = families.iter().map(family_image).collect();
            keeps(facts.observers.get(&image) == Some(&families), "the secrets")?;
        }
        Ok(Self { servers, cases, sources })
    }
}
