//! What may be added to the settings of a table that was refused.

use itertools::Itertools;

use crate::table::settings::Settings;

/// Settings with which a refused table may be read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Advice {
    /// The settings to add to those that were given.
    pub added: Settings,
    /// The names whose values only the author knows.
    pub open_names: Vec<String>,
    /// Whether the demand is missing, and the rows suggest none.
    pub open_demand: bool,
    /// Whether neither the file nor the caller names the shuffles.
    pub open_shuffles: bool,
    /// Whether every row was seen to decode under these settings.
    pub decodes: bool,
}

impl Advice {
    /// The flags to add, with a word in capitals for each value that is open.
    pub fn flags(&self) -> Vec<String> {
        let mut flags = self.added.flags();
        if self.open_demand {
            flags.extend(["--demand".into(), "W".into()]);
        }
        if !self.open_names.is_empty() {
            let values = self.open_names.iter().map(|name| format!("{name}=VALUE")).join(",");
            flags.extend(["--let".into(), values]);
        }
        flags
    }

    /// `given`, with the settings to add.
    pub fn applied_to(&self, given: &Settings) -> Settings {
        let (added, mut all) = (&self.added, given.clone());
        all.parameters.messages = added.parameters.messages.or(all.parameters.messages);
        all.parameters.subpackets = added.parameters.subpackets.or(all.parameters.subpackets);
        all.parameters.field = added.parameters.field.or(all.parameters.field);
        all.set_shuffles(added.shuffle_set().or(all.shuffle_set()));
        all.table = added.table.clone().or(all.table);
        all.demand = added.demand.or(all.demand);
        all.side = added.side.clone().or(all.side);
        all.lines = added.lines.or(all.lines);
        all.counts_from_zero = added.counts_from_zero.or(all.counts_from_zero);
        all.vectors = added.vectors.or(all.vectors);
        all.names.0.extend(added.names.0.clone());
        all
    }
}
