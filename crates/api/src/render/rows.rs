//! The cells of a printed scheme that are no queries.

use itertools::Itertools;
use pircheck_scheme::table::TableWriter;
use pircheck_scheme::{CodeSymbol, Demand, Pair, Question, Row, Setting, Storage};

use super::latex;
use super::sheet::Shown;

fn set_cell(messages: &[u32]) -> Shown {
    Shown::math(format!("{{{}}}", messages.iter().format(",")))
}

fn holdings_cell(items: &[(u32, Option<String>)]) -> Shown {
    if items.iter().all(|(_, run)| run.is_none()) {
        return set_cell(&items.iter().map(|&(message, _)| message).collect_vec());
    }
    let indices = |between: &str| -> Vec<String> {
        let run = |run: &Option<String>| run.iter().map(|run| format!("{between}{run}")).join("");
        items.iter().map(|(message, of)| format!("{message}{}", run(of))).collect()
    };
    Shown::Sums(
        indices(".").iter().map(|indices| format!("X{indices}")).join(" "),
        indices(",").iter().map(|indices| format!("X_{{{indices}}}")).join(r";\ "),
    )
}

/// The columns of a case, and the rows that are no outcome.
pub struct Layout<'a> {
    storage: &'a Storage,
    question: &'a Question,
    /// The servers that have a `knows` column.
    knowers: Vec<u32>,
}

impl<'a> Layout<'a> {
    pub fn new(setting: &'a Setting, question: &'a Question, rows: &[Row]) -> Self {
        let knowers = TableWriter::new(setting, Default::default(), rows).knowers();
        Self { storage: setting.storage(), question, knowers }
    }

    pub fn case_headings(&self) -> Vec<Shown> {
        let knows = self.knowers.iter().map(|server| Shown::Text(format!("server {server} knows")));
        ["W", "S"].map(Shown::math).into_iter().chain(knows).collect()
    }

    pub fn case_cells(&self, pair: &Pair) -> Vec<Shown> {
        let demand = match pair.wanted() {
            Demand::Messages(messages) if messages.len() == 1 => Shown::math(messages[0]),
            Demand::Messages(messages) => set_cell(&messages),
            class @ Demand::Class(..) => Shown::text(class),
            other => Shown::Sums(other.to_string(), latex::sums(&other.functions())),
        };
        let side = pair.held_sums().map_or_else(
            || set_cell(pair.side()),
            |held| Shown::Sums(pair.side_cell(), latex::sums(held)),
        );
        let known = self.knowers.iter().map(|&server| set_cell(pair.known_to(server)));
        [demand, side].into_iter().chain(known).collect()
    }

    /// A dash stands in each blank cell, so that columns lined up with spaces read back.
    pub fn server_rows(&self) -> Vec<Vec<Shown>> {
        let dash = || Shown::text("-");
        let row = |word: &str, cells: Vec<Shown>| {
            [vec![Shown::text(word)], vec![dash(); 1 + self.knowers.len()], cells, vec![dash()]]
                .concat()
        };
        let symbol = |cell: &Option<CodeSymbol>| {
            cell.as_ref().map_or_else(dash, |symbol| {
                Shown::Sums(
                    symbol.written(|letter, index| format!("{letter}{index}"), "*"),
                    symbol.written(|letter, index| format!("{letter}_{{{index}}}"), ""),
                )
            })
        };
        let hidden =
            |demands: &Option<Vec<u32>>| demands.as_deref().map_or(Shown::text("all"), set_cell);
        let mut rows = Vec::new();
        rows.extend(
            self.storage.listed().map(|cells| {
                row("stores", cells.iter().map(|items| holdings_cell(items)).collect())
            }),
        );
        rows.extend(
            self.storage.code().iter().map(|cells| row("code", cells.iter().map(symbol).collect())),
        );
        rows.extend(
            self.question.hides().map(|sets| row("hides", sets.iter().map(hidden).collect())),
        );
        rows.extend(self.question.trust().map(|weights| {
            row("trust", weights.iter().cloned().map(Shown::Probability).collect())
        }));
        rows
    }
}
