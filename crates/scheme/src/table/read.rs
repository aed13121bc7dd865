//! The steps from a file's text to a table.

use itertools::Itertools;

use super::allowance::Allowance;
use super::header::Header;
use super::ledger::{Ledger, Mark};
use super::notes::Place;
use super::rows::{self, Draft, Entry};
use super::settings_line::SettingPlaces;
use super::sheet::{Body, Doubt, Sheet};
use super::{
    Problem, Problems, Settings, Table, advice, formats, ignored_settings, lone_secret, missing,
    settings_line, totals,
};
use crate::job::error::BrokenRule;
use crate::model::cases::{RowsByPair, check_cases, group_by_pair};
use crate::model::scheme::Origin;
use crate::table::fault::{Cause, Fault};
use crate::{Note, Secrecy, Setting};

/// The table, if `problems` stays empty, and its ledger, if it was found at all.
pub fn table(
    text: &str,
    given: &Settings,
    problems: &mut Problems,
    allowance: &Allowance,
) -> (Option<Table>, Option<Ledger>) {
    let Some((mut sheet, suggested)) =
        formats::read(text, given.table.as_ref(), problems, allowance)
    else {
        return (None, None);
    };
    let (settings, places) = settings_line::merge(given, &sheet, problems);
    sheet.claims.extend(places.iter().map(|(_, _, span)| (span.clone(), Mark::Used)));
    ignored_settings::find(&mut sheet, &places, given);
    if !allowance.can_hold(text.len()) {
        return (None, None);
    }
    let mut ledger = Ledger::new(text, sheet.syntax.separators, &sheet.claims);
    // A refused setting would otherwise be reported again as a missing one.
    if problems.list().iter().any(|problem| problem.cause != Cause::Missing) {
        return (None, Some(ledger));
    }
    let complete =
        complete_draft(&sheet, &settings, &places, given, problems, &mut ledger, allowance);
    let table = match complete.filter(|_| problems.is_empty()) {
        _ if allowance.proceed().is_err() => None,
        Some((draft, setting)) => Some(finish(&sheet, draft, setting, settings, problems)),
        None => {
            let advice = advice::find(&sheet, &settings, given, suggested, allowance, problems);
            advice.into_iter().for_each(|advice| problems.advise(advice));
            None
        }
    };
    (table, Some(ledger))
}

fn finish(
    sheet: &Sheet<'_>,
    mut draft: Draft,
    setting: Setting,
    settings: Settings,
    problems: &mut Problems,
) -> Table {
    for Doubt { kind, cell, message } in &sheet.doubts {
        draft.notes.add_doubt(*kind, Place { heading: "line", cell }, message);
    }
    let question = settings.question.or(&draft.question);
    let shuffles = settings.shuffle_set().unwrap_or_default();
    let lone_secret = lone_secret::note(&draft, &setting, shuffles, &question);
    let mut notes = draft.notes.finish();
    notes.extend(lone_secret);
    let carried = sheet.settings_lines.iter().filter_map(|comment| Note::in_comment(&comment.text));
    notes.extend(carried.map(|note| Problem::new(note.line, note.message).noted(note.kind)));
    notes.sort_by_key(|note| note.line);
    notes.iter_mut().for_each(|note| note.quote_from(sheet.text));
    if settings.strict {
        for mut note in std::mem::take(&mut notes) {
            note.message += "; with --strict, a note is an error";
            problems.push(note);
        }
    }
    let is_own_layout = matches!(sheet.body, Body::Delimited(_))
        && settings.lines.is_none()
        && settings.names.is_empty()
        && settings.first_index() == 1;
    let origin = Origin {
        notes: notes.iter().filter_map(Problem::to_note).collect(),
        spelling: draft.spelling,
        has_bare_lines: !draft.survey.has_weights,
        is_respelled: draft.survey.has_other_spelling || !is_own_layout,
        counts_from_zero: settings.first_index() == 0,
        vectors: settings.vectors.unwrap_or_default(),
        generator: settings.generator,
    };
    let occurring = draft.entries.into_iter().filter(Entry::can_occur);
    Table {
        name: problems.file().into(),
        setting,
        shuffles,
        question,
        claimed_rate: settings.claimed_rate,
        rows: occurring.map(|entry| entry.row).collect(),
        states_its_demand: !draft.survey.took_given_demand,
        notes,
        origin,
    }
}

/// The rows with their probabilities, unless a setting is missing or a cell is wrong.
fn complete_draft(
    sheet: &Sheet<'_>,
    settings: &Settings,
    places: &SettingPlaces,
    given: &Settings,
    problems: &mut Problems,
    ledger: &mut Ledger,
    allowance: &Allowance,
) -> Option<(Draft, Setting)> {
    let header = Header::read(sheet, settings.first_index(), problems)?;
    let servers = header.servers.len();
    if let Some(said) = settings.parameters.servers.filter(|&said| said as usize != servers) {
        let cause = format!("there are {servers} server columns, but N = {said}; correct one");
        problems.push(Problem::new(header.line, cause).at(header.span.clone()));
    }
    let coalitions = places.iter().find(|(name, ..)| name == "coalitions");
    if let Some((_, line, span)) = coalitions.filter(|_| header.has_server_zero) {
        let cause = "coalitions count servers from 1, but the columns count them from 0; number both from 1";
        problems.push(Problem::new(*line, cause).at(span.clone()));
    }
    // Only the rows can tell whether M = K, as when the user holds a part of every message.
    let held = settings
        .parameters
        .side_information
        .filter(|&held| Some(held) != settings.parameters.messages);
    let stated = header.parameters(settings, held);
    problems.take(
        stated.map_or(Ok(()), |stated| stated.validate()).map_err(|rule| Problem::new(None, rule)),
    )?;
    if [settings.parameters.messages, settings.parameters.subpackets].contains(&Some(0)) {
        problems.push(Problem::new(None, "K and L must be at least 1"));
        return None;
    }

    let mut draft = rows::read(sheet, &header, settings, given, problems, ledger, allowance);
    allowance.proceed().ok()?;
    if let Some(missing) = missing::report(&draft, &header, settings, sheet.syntax.settings_example)
    {
        problems.push(missing);
    }
    // With a row unread, its pair or its share would be reported as missing too.
    if !problems.is_empty() {
        return None;
    }
    let parameters = header.parameters(settings, draft.survey.side_size)?;
    let setting = Setting::new(parameters)
        .with_storage(draft.storage.clone())
        .with_letters(settings.letters.clone())
        .with_lengths(settings.lengths.as_deref())
        .with_prior(settings.prior.as_deref())
        .with_blocks(settings.counted_from_one(settings.blocks.as_ref()))
        .with_classes(settings.counted_from_one(settings.classes.as_ref()))
        .with_listed_cases(settings.lists_its_cases == Some(true))
        .with_written_order(settings.keeps_order == Some(true))
        .completed(settings.shuffle_set().unwrap_or_default());
    let is_stated = given.question.privacy.is_none()
        && settings.question.privacy.is_some_and(|privacy| privacy != Secrecy::Sets);
    if is_stated && draft.question.hides.is_some() {
        let cause = format!(
            "this row is the secret, but a setting says `privacy={}`; remove one of them",
            settings.question.privacy()
        );
        problems.push(Problem::new(draft.question_line, cause));
    }
    let cases = group_by_pair(draft.entries.iter().map(|entry| &entry.row));
    problems.take(check_setting(&draft, &cases, &setting, settings, places))?;
    problems.take(check_listed_pairs(&draft, &cases, &header, &setting, settings));
    totals::settle(&mut draft, &cases, &header, &parameters, problems);
    Some((draft, setting))
}

/// Whether the storage, the shuffles, the cases and the question go together.
fn check_setting(
    draft: &Draft,
    cases: &RowsByPair,
    setting: &Setting,
    settings: &Settings,
    places: &SettingPlaces,
) -> Result<(), Box<Problem>> {
    let shuffles = settings.shuffle_set().unwrap_or_default();
    let at_setting = |BrokenRule { error, settings }| {
        let mut problem = settings_line::at_setting(places, settings, error);
        problem.line = problem.line.or(draft.storage_line).or(places.first().map(|place| place.1));
        problem
    };
    setting.validate(shuffles).map_err(at_setting)?;
    if draft.question.trust.is_some() {
        let weighted = draft.question.validate(setting.parameters());
        weighted.map_err(|rule| Problem::new(draft.question_line, rule))?;
    }
    let first_rows = cases.values().map(|rows| rows[0]).sorted_unstable();
    for row in first_rows.map(|index| &draft.entries[index].row) {
        setting.validate_case(&row.pair, shuffles).map_err(|rule| Problem::new(row.line, rule))?;
        let dimension = row.pair.wanted().dimension(setting.parameters().field);
        if let Some(demands) = settings.demands.filter(|&demands| demands as usize != dimension) {
            return Err(Problem::new(
                row.line,
                format!("this demand has size {dimension}, but D = {demands}; correct one"),
            )
            .into());
        }
    }
    Ok(())
}

fn check_listed_pairs(
    draft: &Draft,
    cases: &RowsByPair,
    header: &Header,
    setting: &Setting,
    settings: &Settings,
) -> Result<(), Box<Problem>> {
    let shuffles = settings.shuffle_set().unwrap_or_default();
    let rows = || draft.entries.iter().map(|entry| &entry.row);
    check_cases(setting, shuffles, cases).map_err(|rule| {
        let cause = if missing::lacks_other_pairs(draft, settings) {
            Cause::Missing
        } else {
            Cause::Mistake
        };
        let second_pair =
            rows().find(|row| shuffles.messages() && row.pair != draft.entries[0].row.pair);
        let line = second_pair.and_then(|row| row.line).unwrap_or(header.line);
        Problem::new(line, Fault::because(cause, rule.to_string())).into()
    })
}
