//! The built-in schemes, as a list.

use itertools::Itertools;
use pircheck_scheme::catalogue;

use super::prose::{fields, wrapped};

/// What each built-in scheme is, and the sizes that it admits.
pub fn catalogue_text() -> String {
    let mut entries = catalogue::all().iter().map(|family| {
        let facts = [("source", family.source), ("admits", family.admits), ("rate", family.rate)];
        let facts = fields(&facts.map(|(label, fact)| (label, fact.to_owned())));
        format!("{}\n{}{facts}", family.name, wrapped(family.summary, "  "))
    });
    let notation = "g = ceil(K/(M+1)) and C(N,K) = 1 / (1 + 1/N + ... + 1/N^(K-1)).";
    format!("{}\n{notation}\n", entries.join("\n"))
}
