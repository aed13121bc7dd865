//! Seeded random tables that use every part of the model, as text.

mod third;

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use third::Third;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavour {
    /// Any rows, with any features.
    Arbitrary,
    /// The same rows for every case, closed under renaming. They are private.
    Even,
    /// A mask on every coefficient, shared among the servers. Some are private.
    Masked,
    /// As `Even` with `random` names, but some cases list a name's values as rows. They are private.
    Sliced,
    /// As `Sliced`, with one of those rows a little too likely.
    Tilted,
}

/// A coefficient, a message and a number. The message 0 stands for a shared symbol.
type Part = (String, u32, u32);
type Queries = Vec<Vec<Vec<Part>>>;

struct Maker {
    rng: Rng,
    flavour: Flavour,
    servers: u32,
    messages: u32,
    prime: u32,
    stripes: u32,
    stripe: u32,
    /// The rows of the code, if there is one.
    code_rows: u32,
    stores: Option<Vec<Vec<u32>>>,
    names: Vec<&'static str>,
    has_shared: bool,
    shuffles: Vec<&'static str>,
    has_functions: bool,
    third: Third,
}

pub fn random_table(seed: u64, flavour: Flavour) -> String {
    Maker::new(Rng::with_seed(seed), flavour).table()
}

/// With features of format 3 too. Some of those do not go together, so the table may be refused.
pub fn random_table_of_format_3(seed: u64, flavour: Flavour) -> String {
    let mut maker = Maker::new(Rng::with_seed(seed), flavour);
    maker.widen();
    let table = maker.table();
    maker.with_prior(table)
}

impl Maker {
    fn table(&mut self) -> String {
        let (settings, storage) = (self.settings() + &self.third.settings, self.storage());
        let knows = if self.third.has_knows { ",server 1 knows" } else { "" };
        let header = (1..=self.servers).map(|server| format!(",server {server}")).join("");
        let server_rows = (storage + &self.third.rows)
            .replace(",,,", if self.third.has_knows { ",,,," } else { ",,," });
        format!(
            "# pircheck: {settings}\ndemand,side{knows},weight{header}\n{server_rows}{}",
            self.rows()
        )
    }

    fn new(mut rng: Rng, flavour: Flavour) -> Self {
        let (servers, messages, stripes) = (rng.u32(1..=3), rng.u32(2..=3), rng.u32(1..=2));
        let prime = rng.choice([2, 2, 3, 3, 5]).unwrap();
        let (stripe, code_rows) =
            rng.choice([(1, 0), (1, 0), (1, 0), (1, 1), (2, 1), (1, 2), (2, 2)]).unwrap();
        let is_free = matches!(flavour, Flavour::Arbitrary | Flavour::Even);
        let names = match rng.u32(0..6) {
            _ if !is_free => vec!["r1", "r2"],
            0 | 1 => vec!["r1", "r2"],
            2 => vec!["r1", "u1", "r1*u1", "r1*r1"],
            _ => Vec::new(),
        };
        let is_placed = flavour == Flavour::Arbitrary && rng.u32(0..6) == 0;
        let mut list = |_| (1..=messages).filter(|_| rng.u32(0..3) > 0).collect();
        let stores = is_placed.then(|| (0..servers).map(&mut list).collect());
        let has_functions = rng.u32(0..5) == 0;
        let mut shuffles = vec!["none"];
        shuffles.extend((code_rows == 0 && !is_placed && rng.bool()).then_some("servers"));
        let lists_cases = is_placed || matches!(flavour, Flavour::Sliced | Flavour::Tilted);
        shuffles.extend((!lists_cases && rng.u32(0..3) > 0).then_some("messages"));
        let of_stripes = ["none", "positions", "none", "subpackets", "bases"];
        let allowed = if has_functions {
            3
        } else if is_free {
            5
        } else {
            4
        };
        shuffles.push(of_stripes[rng.usize(..allowed)]);
        let has_shared = rng.u32(0..4) == 0;
        Self {
            rng,
            flavour,
            servers,
            messages,
            prime,
            stripes,
            stripe,
            code_rows,
            stores,
            names,
            has_shared,
            shuffles,
            has_functions,
            third: Third::default(),
        }
    }

    fn one_in(&mut self, times: u32) -> bool {
        self.rng.u32(0..times) == 0
    }

    fn settings(&mut self) -> String {
        let Self { servers, messages, prime, stripe, .. } = *self;
        let secrets = ["demand", "demand-and-side", "individual"];
        let privacy = secrets[self.rng.usize(..if self.has_functions { 2 } else { 3 })];
        let privacy = self.third.privacy.unwrap_or(privacy);
        let optional = [
            (self.code_rows > 0, format!("stripe={stripe}")),
            (!self.names.is_empty(), "random=r nonzero=u".into()),
            (self.has_shared, "shared=s".into()),
            (self.one_in(6), "order=written".into()),
            (!self.shuffles.contains(&"messages"), "cases=listed".into()),
            (self.one_in(3), format!("colluding={}", self.rng.u32(1..=servers))),
            (servers == 3 && self.one_in(3), format!("coalitions={}+3", self.rng.u32(1..=2))),
            (
                servers > 1 && self.one_in(4),
                if servers == 3 && self.one_in(2) { "lying=1" } else { "silent=1" }.into(),
            ),
            (self.one_in(3), format!("download={}", if self.one_in(3) { "sums" } else { "rank" })),
            (self.one_in(2), "database=private".into()),
            (self.code_rows > 0 || self.one_in(8), format!("secure={}", self.rng.u32(1..=servers))),
        ];
        let suits = |text: &String| !self.third.left_out.iter().any(|name| text.starts_with(name));
        let optional = optional
            .into_iter()
            .filter(|(is_set, text)| *is_set && suits(text))
            .map(|(_, text)| text)
            .join(" ");
        let (subpackets, shuffles) = (self.stripes * stripe, self.shuffles.join("+"));
        format!(
            "K={messages} L={subpackets} q={prime} shuffle={shuffles} privacy={privacy} {optional}"
        )
    }

    fn storage(&mut self) -> String {
        let mut text = String::new();
        if let Some(stores) = &self.stores {
            text += &format!(
                "stores,,,{}\n",
                stores
                    .iter()
                    .zip(0..)
                    .map(|(held, server)| self.stores_cell(held, server))
                    .join(",")
            );
        }
        let noise = self.rng.u32(0..=2);
        let unknowns = (1..=self.stripe)
            .map(|at| format!("x{at}"))
            .chain((1..=noise).map(|at| format!("z{at}")))
            .collect_vec();
        for _ in 0..self.code_rows {
            let mut cell = |_| {
                unknowns
                    .iter()
                    .map(|unknown| format!("{}*{unknown}", self.rng.u32(0..self.prime)))
                    .join("+")
            };
            text += &format!("code,,,{}\n", (0..self.servers).map(&mut cell).join(","));
        }
        text
    }

    /// The demand cell and the side cell.
    fn case(&mut self) -> (Vec<u32>, String) {
        let mut order = (1..=self.messages).collect_vec();
        self.rng.shuffle(&mut order);
        let (wanted, others) =
            order.split_at(self.rng.usize(1..=2).min(if self.third.wants_one { 1 } else { 2 }));
        let demand = match (self.has_functions, wanted) {
            (true, [first, second]) if self.one_in(2) => format!("X{first}+X{second}"),
            (true, [first, _]) if self.messages == 3 => {
                format!("X{first}+{}*X{} | X{}", self.prime - 1, order[2], order[1])
            }
            _ => wanted.iter().join(" "),
        };
        let factor = self.names.get(1).map_or(String::new(), |name| format!("{name}*"));
        let side = match self.rng.u32(0..6) {
            0 if self.stripes * self.stripe > 1 => {
                format!("X{}.1", self.rng.u32(1..=self.messages))
            }
            1 if !self.shuffles.iter().any(|name| ["subpackets", "bases"].contains(name)) => {
                format!("X{}+{factor}X{}", order[0], order[order.len() - 1])
            }
            2 | 3 => others.iter().take(1).join(" "),
            _ => String::new(),
        };
        (wanted.to_vec(), self.case_cells(wanted, demand, side))
    }

    fn symbols(&self, server: u32) -> Vec<(u32, u32)> {
        let all = iproduct!(1..=self.messages, 1..=self.stripes * self.code_rows.max(1));
        all.filter(|(message, number)| {
            self.has_symbol(server, *message, *number)
                && self
                    .stores
                    .as_ref()
                    .is_none_or(|stores| stores[server as usize].contains(message))
        })
        .collect()
    }

    fn coefficient(&mut self) -> String {
        let constant = self.rng.u32(1..self.prime.max(3));
        match (self.rng.choice(&self.names), self.rng.u32(0..4)) {
            (Some(name), 0) => format!("{constant}*{name}"),
            (Some(name), 1) => format!("(1+{constant}*{name})"),
            _ => constant.to_string(),
        }
    }

    /// Now and then a query asks for every symbol too, so that the row may decode.
    fn query(&mut self, server: u32) -> Vec<Vec<Part>> {
        let (symbols, mut sums) = (self.symbols(server), Vec::new());
        for _ in 0..self.rng.choice([0, 1, 1, 1, 2, 2]).unwrap() {
            let size = self.rng.usize(1..=3);
            let chosen = self.rng.choose_multiple(&symbols, size);
            let mut sum = chosen
                .into_iter()
                .map(|&(message, number)| (self.coefficient(), message, number))
                .collect_vec();
            if self.has_shared && self.one_in(2) {
                sum.push((self.coefficient(), 0, self.rng.u32(1..=2)));
            }
            sums.push(sum);
        }
        if self.one_in(4) {
            sums.extend(
                symbols.into_iter().map(|(message, number)| vec![("1".into(), message, number)]),
            );
        }
        sums.retain(|sum| !sum.is_empty());
        sums
    }

    /// Each coefficient has a mask of its own, unless a slip gives it another's.
    fn masked(&mut self, wanted: &[u32]) -> Queries {
        let (symbols, slips) = (self.symbols(0), self.one_in(4));
        let query = |server: u32| {
            let point = self.rng.u32(1..self.prime.max(2));
            let mut sum = symbols
                .iter()
                .zip(1..)
                .map(|(&(message, number), mask)| {
                    let offset = u32::from(wanted.contains(&message) && number == server);
                    (
                        format!("({offset}+{point}*r{})", if slips { mask.max(2) } else { mask }),
                        message,
                        number,
                    )
                })
                .collect_vec();
            sum.extend(self.has_shared.then(|| ("1".into(), 0, 1)));
            vec![sum]
        };
        (0..self.servers).map(query).collect()
    }

    fn weighted_queries(&mut self) -> Vec<(u32, Queries)> {
        let rows = self.rng.u32(1..=2);
        (0..rows)
            .map(|_| {
                (self.rng.u32(1..4), (0..self.servers).map(|server| self.query(server)).collect())
            })
            .collect()
    }

    fn rows(&mut self) -> String {
        let wanted = if self.shuffles.contains(&"messages") { 1 } else { self.rng.usize(2..=4) };
        let cases =
            (0..wanted).map(|_| self.case()).unique_by(|(_, cells)| cells.clone()).collect_vec();
        let (common, mut text) = (self.weighted_queries(), String::new());
        let unmoved = (1..=self.messages).collect_vec();
        for (at, (wanted, cells)) in cases.iter().enumerate() {
            let rows = match self.flavour {
                Flavour::Arbitrary => self.weighted_queries(),
                Flavour::Masked => vec![(1, self.masked(wanted))],
                _ => common.clone(),
            };
            let is_closed = self.flavour == Flavour::Even && self.shuffles.contains(&"messages");
            let renamings = unmoved
                .iter()
                .copied()
                .permutations(unmoved.len())
                .take(if is_closed { 6 } else { 1 });
            for (renaming, (weight, queries)) in iproduct!(renamings, &rows) {
                let written = written(queries, &renaming);
                if at == 0 || !matches!(self.flavour, Flavour::Sliced | Flavour::Tilted) {
                    text += &format!("{cells},{weight},{written}\n");
                    continue;
                }
                for value in 0..self.prime {
                    let weight =
                        1000 * weight + u32::from(self.flavour == Flavour::Tilted && value == 1);
                    text += &format!(
                        "{cells},{weight},{}\n",
                        written.replace(self.names[at % 2], &value.to_string())
                    );
                }
            }
        }
        text
    }
}

fn written(queries: &Queries, renaming: &[u32]) -> String {
    let part = |(coefficient, message, number): &Part| match *message as usize {
        0 => format!("{coefficient}*s{number}"),
        message => format!("{coefficient}*X{}.{number}", renaming[message - 1]),
    };
    let query = |sums: &Vec<Vec<Part>>| match sums.is_empty() {
        true => "0".into(),
        false => sums.iter().map(|sum| sum.iter().map(part).join("+")).join(" | "),
    };
    queries.iter().map(query).join(",")
}
