//! From a file's text to the [`Sheet`] of the table that is meant.

mod aligned;
mod arrangement;
mod choice;
mod continuation;
pub mod csv;
mod detection;
mod header_row;
mod inventory;
mod latex;
mod markdown;
mod markup;
pub mod records;
mod scope;
mod text_table;

use std::collections::HashSet;

use detection::FileFormat;
use inventory::Inventory;
use itertools::Itertools;

use super::allowance::Allowance;
use super::header::Heading;
use super::ledger::Mark;
use super::sheet::{Body, Doubt, Record, Sheet};
use super::{Problem, Problems, settings_line};
use crate::NoteKind;
use crate::table::settings::Choice;

/// The chosen tables as one. Where there are several and none is chosen, that is a problem, and
/// the first that has server columns is read, with its name, so that more can be advised.
pub fn read<'a>(
    text: &'a str,
    choice: Option<&Choice>,
    problems: &mut Problems,
    allowance: &Allowance,
) -> Option<(Sheet<'a>, Option<Choice>)> {
    let format = FileFormat::of(text);
    let source = inventory::latex_source(text, format, allowance);
    let inventory = problems.take(Inventory::take(text, format, source.as_ref(), allowance))?;
    allowance.proceed().ok()?;
    let (chosen, suggested) = choice::choose(&inventory, choice, problems)?;
    let mut joined: Option<Sheet<'a>> = None;
    for &index in &chosen {
        let mut sheet = inventory.open(index, problems)?;
        inventory.add_settings(index, &chosen, &mut sheet);
        continuation::add_doubts(&inventory, index, &chosen, choice.is_some(), &mut sheet);
        joined = Some(match joined {
            None => sheet,
            Some(first) => problems.take(join(first, sheet, allowance))?,
        });
    }
    Some((joined?, suggested))
}

/// The rows of `next` go under those of `first`, after a seam that has its captions.
fn join<'a>(
    mut first: Sheet<'a>,
    next: Sheet<'a>,
    allowance: &Allowance,
) -> Result<Sheet<'a>, Box<Problem>> {
    let headings = |sheet: &Sheet<'_>| {
        sheet
            .header
            .filled()
            .map(|(column, cell)| (column, Heading::read(&cell.text)))
            .collect_vec()
    };
    if headings(&first) != headings(&next) || first.syntax.delimiter != next.syntax.delimiter {
        let cause = "this table has other columns than the one it is joined to; give both the same";
        return Err(Problem::new(next.header.line, cause).at(next.header.span()).into());
    }
    let names = |sheet: &Sheet<'_>| -> HashSet<String> {
        sheet.settings_lines.iter().flat_map(|line| settings_line::names_in(&line.text)).collect()
    };
    let unshared = names(&first)
        .symmetric_difference(&names(&next))
        .filter(|name| name.len() > 1)
        .min()
        .cloned();
    first.doubts.extend(unshared.map(|name| Doubt {
        kind: NoteKind::IgnoredSetting,
        cell: next.header.whole(),
        message: format!(
            "`{name:.20}` is set for only one of the tables that are joined, but is read for both"
        ),
    }));
    let mut rows = listed(first.body, allowance)?;
    rows.push(Record::seam(next.header.whole(), next.captions));
    rows.extend(listed(next.body, allowance)?);
    first.body = Body::Listed(rows);
    first.has_row_names &= next.has_row_names;
    first.shares_its_captions |= next.shares_its_captions;
    first.nearby.extend(next.nearby);
    first.settings_lines.extend(next.settings_lines);
    first.distant_settings.extend(next.distant_settings);
    first.doubts.extend(next.doubts);
    first.claims.extend(next.claims);
    first.claims.push((next.header.span(), Mark::Used));
    Ok(first)
}

fn listed<'a>(body: Body<'a>, allowance: &Allowance) -> Result<Vec<Record<'a>>, Box<Problem>> {
    match body {
        Body::Listed(records) => Ok(records),
        Body::Delimited(rows) => rows
            .take_while(|row| allowance.can_hold(row.as_ref().map_or(0, Record::bytes)))
            .collect(),
    }
}
