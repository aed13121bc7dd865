//! Which of a file's tables are meant.

use itertools::Itertools;

use super::inventory::{Inventory, Kind};
use crate::table::fault::{Cause, Fault, excerpt};
use crate::table::settings::Choice;
use crate::table::{Problem, Problems};

/// An error lists this many tables.
const MAX_LISTED: usize = 30;

/// The indices of the chosen tables. With several and no choice it is the first that can be read,
/// with its name.
pub fn choose(
    inventory: &Inventory<'_, '_>,
    choice: Option<&Choice>,
    problems: &mut Problems,
) -> Option<(Vec<usize>, Option<Choice>)> {
    let tables = &inventory.tables;
    let chosen = match choice {
        Some(choice) => named(inventory, choice),
        None => only_one(inventory).map(|only| vec![only]),
    };
    let cause = match chosen {
        Ok(chosen) => return Some((chosen, None)),
        Err(cause) => cause,
    };
    if let (Some(choice), [only]) = (choice, &tables[..])
        && !matches!(only.kind, Kind::Latex(_) | Kind::Pipes(_))
    {
        let cause = format!("there is no table {choice}: this file is one table; drop --table");
        return problems.take(Err(Problem::new(None, cause)));
    }
    let summaries =
        (0..tables.len().min(MAX_LISTED)).map(|index| summary(inventory, index)).collect_vec();
    let mut listed = tables.iter().zip(&summaries).zip(1..).map(|((table, summary), number)| {
        let labels =
            table.labels.iter().take(3).map(|label| format!(" or {}", excerpt(label))).join("");
        let summary = excerpt(summary.as_deref().unwrap_or("not a scheme that can be read"));
        format!("\n  {number}{labels}, on line {}: {summary}", table.line)
    });
    let more = if tables.len() > MAX_LISTED { "\n  and more" } else { "" };
    let message = format!("{cause}:{}{more}", listed.join(""));
    problems.push(Problem::new(None, Fault::because(Cause::Missing, message)));

    let first = summaries.iter().position(Option::is_some).filter(|_| choice.is_none())?;
    let own_label =
        tables[first].labels.iter().find(|label| with_label(inventory, label).len() == 1);
    Some((vec![first], Some(own_label.cloned().map_or(Choice::Number(first + 1), Choice::Label))))
}

/// A table of a rarer kind that names no server is no rival. It gets a note instead.
fn only_one(inventory: &Inventory<'_, '_>) -> Result<usize, String> {
    let tables = &inventory.tables;
    let rivals =
        tables.iter().positions(|table| table.is_primary || inventory.names_a_server(table));
    match rivals.take(2).collect_vec()[..] {
        _ if tables.len() == 1 => Ok(0),
        [only] if tables[only].is_primary => Ok(only),
        _ => Err(format!("this file has {} tables; choose one with --table", tables.len())),
    }
}

/// `1,2` joins two tables, unless it is itself a label.
fn named(inventory: &Inventory<'_, '_>, choice: &Choice) -> Result<Vec<usize>, String> {
    let label = match choice {
        &Choice::Number(number) if (1..=inventory.tables.len()).contains(&number) => {
            return Ok(vec![number - 1]);
        }
        Choice::Number(_) => return Err(format!("there is no table {choice}; the file has")),
        Choice::Label(label) => label,
    };
    match with_label(inventory, label)[..] {
        [only] => Ok(vec![only]),
        [] if label.contains(',') => {
            let parts = label.split(',').map(|part| named(inventory, &Choice::named(part)));
            let chosen: Vec<usize> = parts.flatten_ok().try_collect()?;
            let twice = "a table is named twice in --table; the file has";
            if chosen.iter().all_unique() { Ok(chosen) } else { Err(twice.into()) }
        }
        [] => Err(format!("no table has the label `{}`; the file has", excerpt(label))),
        _ => Err(format!("several tables have the label `{}`; give a number", excerpt(label))),
    }
}

fn with_label(inventory: &Inventory<'_, '_>, label: &String) -> Vec<usize> {
    inventory.tables.iter().positions(|table| table.labels.contains(label)).collect()
}

/// A table in a few words, if it has a header: any captions that LaTeX gives it, then its headings.
fn summary(inventory: &Inventory<'_, '_>, index: usize) -> Option<String> {
    let sheet = inventory.open(index, &mut Problems::new(""))?;
    let has_captions = matches!(inventory.tables[index].kind, Kind::Latex(_));
    let captions = sheet.captions.iter().filter(|_| has_captions);
    Some(
        captions.chain([&sheet.header.whole()]).take(10).map(|cell| excerpt(&cell.text)).join("; "),
    )
}
