//! The cells of a printed scheme that are no queries.

use itertools::Itertools;
use pircheck_scheme::{CodeSymbol, Demand, Pair, Storage};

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

pub fn case_cells(pair: &Pair) -> [Shown; 2] {
    let demand = match pair.wanted() {
        Demand::Messages(messages) if messages.len() == 1 => Shown::math(messages[0]),
        Demand::Messages(messages) => set_cell(&messages),
        other => Shown::Sums(other.to_string(), latex::sums(&other.functions())),
    };
    [
        demand,
        pair.held_sums().map_or_else(
            || set_cell(pair.side()),
            |held| Shown::Sums(pair.side_cell(), latex::sums(held)),
        ),
    ]
}

/// A dash stands in each blank cell, so that columns lined up with spaces read back.
pub fn storage_rows(storage: &Storage) -> Vec<Vec<Shown>> {
    let dash = || Shown::text("-");
    let row = |word: &str, cells: Vec<Shown>| {
        [vec![Shown::text(word), dash()], cells, vec![dash()]].concat()
    };
    let symbol = |cell: &Option<CodeSymbol>| {
        cell.as_ref().map_or_else(dash, |symbol| {
            Shown::Sums(
                symbol.written(|letter, index| format!("{letter}{index}"), "*"),
                symbol.written(|letter, index| format!("{letter}_{{{index}}}"), ""),
            )
        })
    };
    let placement = storage
        .listed()
        .map(|cells| row("stores", cells.iter().map(|items| holdings_cell(items)).collect()));
    placement
        .into_iter()
        .chain(storage.code().iter().map(|cells| row("code", cells.iter().map(symbol).collect())))
        .collect()
}
