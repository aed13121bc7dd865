//! The features of format 3, for the random tables.

use itertools::Itertools;

use super::{Flavour, Maker};
use crate::support::read_table;

#[derive(Default)]
pub struct Third {
    pub settings: String,
    pub rows: String,
    pub privacy: Option<&'static str>,
    /// The settings of format 2 that would be refused.
    pub left_out: Vec<&'static str>,
    pub has_knows: bool,
    pub wants_one: bool,
    has_classes: bool,
    holds_masks: bool,
    /// In stripes. Without these, each message has all.
    lengths: Vec<u32>,
    /// The stripes of the first block, from 1. The second has the rest.
    block: Vec<u32>,
    /// Whether server 1 holds only the first block of each message.
    has_parts: bool,
}

impl Maker {
    pub(super) fn widen(&mut self) {
        if self.one_in(5) {
            self.prime = 4;
            self.set("elements=integers");
        }
        if self.one_in(2) && self.code_rows < 2 {
            self.stripes = self.rng.u32(2..=3);
        }
        self.cut_messages();
        self.shuffles.extend((self.prime % 2 == 1 && self.rng.bool()).then_some("signs"));
        self.shuffles.extend((self.has_shared && self.rng.bool()).then_some("shared"));
        self.third.holds_masks = self.has_shared && !self.one_in(3);
        self.choose_secret();
        for (name, values) in [
            ("ratio", ["1", "2", "4"]),
            ("guessing", ["1", "3/2", "2"]),
            ("database-leak", ["0", "1/2", "1"]),
        ] {
            if self.one_in(4) && !(self.third.has_classes && name == "database-leak") {
                let value = self.rng.choice(values).unwrap();
                self.set(&format!("max-{name}={value}"));
            }
        }
        if self.one_in(4) {
            let weights =
                [&["1"][..], &["1/3", "2/3"], &["1/2", "0", "1/2"]][self.servers as usize - 1];
            self.third.rows += &format!("trust,,,{}\n", weights.join(","));
            self.third.left_out.extend(["colluding", "coalitions"]);
        }
        self.set("costs=yes");
    }

    fn set(&mut self, setting: &str) {
        self.third.settings += &format!(" {setting}");
    }

    fn lacks(&self, shuffle: &str) -> bool {
        !self.shuffles.contains(&shuffle)
    }

    fn cut_messages(&mut self) {
        let (stripes, stripe) = (self.stripes, self.stripe);
        if stripes > 1 && self.rng.bool() {
            let (first, second): (Vec<u32>, _) = (1..=stripes).partition(|&at| at != stripes - 1);
            let written = |block: &[u32]| {
                block
                    .iter()
                    .map(|at| format!("{}..{}", (at - 1) * stripe + 1, at * stripe))
                    .join("+")
            };
            self.set(&format!("blocks={}/{}", written(&first), written(&second)));
            self.third.block = first;
            if self.code_rows == 0 && self.lacks("servers") && self.rng.bool() {
                self.third.has_parts = true;
                self.stores
                    .get_or_insert(vec![(1..=self.messages).collect(); self.servers as usize]);
            }
        }
        if stripes > 1 && self.lacks("messages") && self.rng.bool() {
            self.third.lengths = (1..=self.messages)
                .map(|message| if message == 2 { stripes - 1 } else { stripes })
                .collect();
            self.set(&format!(
                "lengths={}",
                self.third.lengths.iter().map(|length| length * stripe).join(",")
            ));
        }
    }

    fn choose_secret(&mut self) {
        let kind = self.rng.u32(0..6);
        if kind < 3 {
            (self.has_functions, self.third.wants_one) = (false, true);
        }
        match kind {
            0 => self.third.privacy = Some("local"),
            1 => {
                let sets = ["all", "1 2", "2", if self.messages == 3 { "2 3" } else { "2 1" }];
                let cells = (0..self.servers).map(|_| self.rng.choice(sets).unwrap()).join(",");
                self.third.rows += &format!("hides,,,{cells}\n");
                self.third.privacy = Some("sets");
            }
            2 if self.lacks("messages") => {
                self.set(if self.messages == 3 { "classes=1+3/2" } else { "classes=1/2" });
                self.third.privacy = self.rng.choice(["demand", "demand-and-side"]);
                self.third.has_classes = true;
                self.third.left_out.extend(["lying", "database"]);
            }
            _ => {}
        }
        self.third.has_knows =
            self.lacks("servers") && self.flavour != Flavour::Masked && self.one_in(3);
        if kind < 2 || self.third.has_knows {
            self.third.left_out.extend(["colluding", "coalitions"]);
        }
    }

    /// Servers count from 0.
    pub(super) fn has_symbol(&self, server: u32, message: u32, number: u32) -> bool {
        let Third { lengths, block, has_parts, .. } = &self.third;
        let stripe = (number - 1) / self.code_rows.max(1) + 1;
        lengths.get(message as usize - 1).is_none_or(|&length| stripe <= length)
            && (!has_parts || server > 0 || block.contains(&stripe))
    }

    pub(super) fn stores_cell(&self, held: &[u32], server: u32) -> String {
        if !self.third.has_parts || held.is_empty() {
            return format!("{{{}}}", held.iter().join(" "));
        }
        let symbols = self.symbols(server).into_iter();
        symbols.map(|(message, number)| format!("X{message}.{number}")).join(" ")
    }

    pub(super) fn case_cells(
        &mut self,
        wanted: &[u32],
        mut demand: String,
        mut side: String,
    ) -> String {
        if self.third.has_classes {
            demand = format!("class {}", 2 - wanted[0] % 2);
        }
        let known = if side.parse::<u32>().is_ok() && self.third.has_knows && !self.one_in(3) {
            side.clone()
        } else {
            String::new()
        };
        if self.third.holds_masks && !side.contains('X') {
            side += &format!(" s{}", self.rng.u32(1..=3));
        }
        format!("{demand},{side}")
            + &if self.third.has_knows { format!(",{known}") } else { String::new() }
    }

    /// Only the table as read shows how many demands there are.
    pub(super) fn with_prior(&mut self, table: String) -> String {
        let Some(read) =
            read_table(&table).ok().filter(|_| self.lacks("messages") && self.one_in(2))
        else {
            return table;
        };
        let demands = read
            .rows()
            .iter()
            .map(|row| row.pair.wanted().span(read.parameters().field))
            .unique()
            .count();
        let prior = (1..=demands).map(|weight| format!("{weight}/{}", demands * (demands + 1) / 2));
        format!("# pircheck: prior={}\n{table}", prior.format(","))
    }
}
