use itertools::Itertools;
use pircheck_scheme::catalogue;

use crate::render::prose::{fields, wrapped};
use crate::status::{Failure, Status};
use crate::terminal;

pub fn run() -> Result<Status, Failure> {
    let mut entries = catalogue::all().iter().map(|family| {
        let facts = [("source", family.source), ("admits", family.admits), ("rate", family.rate)];
        let facts = fields(&facts.map(|(label, fact)| (label, fact.to_owned())));
        format!("{}\n{}{facts}", family.name, wrapped(family.summary, "  "))
    });
    let notation = "g = ceil(K/(M+1)) and C(N,K) = 1 / (1 + 1/N + ... + 1/N^(K-1)).";
    terminal::print(&format!("{}\n{notation}\n", entries.join("\n")))?;
    Ok(Status::Holds)
}
