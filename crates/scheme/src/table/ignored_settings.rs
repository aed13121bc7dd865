//! Lines that look like settings, but are not read as such. Without them another question may be checked.

use std::collections::HashSet;

use itertools::Itertools;

use super::Settings;
use super::caption;
use super::ledger::Mark;
use super::settings_line::{
    SettingPlaces, assignments, is_setting, may_be_settings, names_in, takes,
};
use super::sheet::{Doubt, Line, Sheet, lines};
use crate::{Note, NoteKind, Question};

const MARKS: [&str; 4] = ["#", "%", "//", "<!--"];
/// A remark often gives these, and the rows would not read without those that matter.
const SIZES: [&str; 7] = ["n", "k", "m", "l", "d", "demand", "side"];
/// Beside the question, these can turn a pass into a failure.
const STRICTER: [&str; 5] = ["order", "lengths", "prior", "blocks", "modulus"];
/// Any more are judged as other comments are.
const MAX_LINES: usize = 1000;

/// Adds a doubt to the sheet for each. `places` are the settings that were read.
pub fn find(sheet: &mut Sheet<'_>, places: &SettingPlaces, given: &Settings) {
    let by_flag = given
        .options()
        .into_iter()
        .chain(given.question.options())
        .map(|(name, _)| name.to_lowercase());
    let known: HashSet<String> =
        places.iter().map(|place| place.0.clone()).chain(by_flag).collect();
    let is_new = |name: &String| !SIZES.contains(&name.as_str()) && !known.contains(name);
    let read =
        places.iter().map(|(_, _, span)| span).sorted_by_key(|span| span.start).collect_vec();
    let is_read = |line: &Line<'_>| {
        let begun = read.partition_point(|span| span.start <= line.end());
        read[..begun].last().is_some_and(|span| line.start < span.end)
    };

    let example = sheet.syntax.settings_example;
    let ignored = lines(sheet.text)
        .filter(|line| !line.text.starts_with(|c: char| c.is_ascii_digit()))
        .filter(|line| match is_read(line) {
            true => assigns_anew(line.text, true, is_new),
            false => looks_like_settings(line.text, example, is_new),
        });
    for line in ignored.take(MAX_LINES) {
        let message =
            format!("this is not read as settings; those stand in a line such as `{example}`");
        sheet.claims.extend((!is_read(&line)).then(|| (line.whole().span, Mark::Shown)));
        sheet.doubts.push(Doubt { kind: NoteKind::IgnoredSetting, cell: line.whole(), message });
    }

    // A settings line takes the place of a caption that pircheck printed.
    let printed = sheet.captions.iter().filter_map(|cell| {
        let settings = caption::own_settings(&cell.text)?;
        Some(cell.saying(format!(
            "pircheck: {}",
            settings.split(' ').filter(|each| !is_default(each)).join(" ")
        )))
    });
    for cell in sheet.distant_settings.iter().cloned().chain(printed).take(MAX_LINES) {
        let names = names_in(&cell.text).into_iter().filter(is_new).collect_vec();
        if !names.is_empty() {
            let listed = names.iter().take(10).map(|name| format!("`{name:.20}`")).join(", ");
            let message = format!(
                "this does not reach the table, which has no {listed}; repeat it there if it should"
            );
            sheet.doubts.push(Doubt { kind: NoteKind::IgnoredSetting, cell, message });
        }
    }
}

fn name_at_start(text: &str) -> String {
    let name = text.split(['=', ' ']).next().unwrap_or_default().to_lowercase().replace('_', "-");
    name.trim_end_matches("-privacy").into()
}

/// Whether `text` starts with the name of a part of the question, or a stricter setting, that is not set.
fn asks_anew(text: &str, is_new: impl Fn(&String) -> bool) -> bool {
    let name = name_at_start(text);
    (Question::OPTIONS.contains(&name.as_str()) || STRICTER.contains(&name.as_str()))
        && is_new(&name)
}

/// Whether `text` has `name=value` for such a setting anywhere; or if it `is_for_pircheck`, for any that is not set.
fn assigns_anew(text: &str, is_for_pircheck: bool, is_new: impl Fn(&String) -> bool) -> bool {
    let words = text.split(|c: char| c.is_whitespace() || ",;:\"`()".contains(c));
    let mut names = words.filter(|word| word.contains('=')).map(name_at_start);
    names.any(|name| {
        asks_anew(&name, &is_new) || is_for_pircheck && is_setting(&name) && is_new(&name)
    })
}

fn is_default(assignment: &str) -> bool {
    matches!(assignment, "q=2" | "shuffle=none")
}

fn looks_like_settings(line: &str, example: &str, is_new: impl Fn(&String) -> bool) -> bool {
    let line = line.trim_matches([' ', '\t', ',', ';', '"']);
    let mark = MARKS.into_iter().find(|mark| line.starts_with(mark)).unwrap_or_default();
    let content = line[mark.len()..].trim_end_matches("-->").trim();
    // With the format's own mark, the line is for another table of the file. A second comments it out.
    let has_own_mark = example.split(' ').next() == Some(mark);
    let is_commented_out = has_own_mark && content.starts_with(mark) && !line.starts_with("%%");
    let is_accounted_for = is_commented_out
        || has_own_mark && may_be_settings(content)
        || caption::is_our_own(content)
        || Note::in_comment(content).is_some();
    let names_pircheck = content.to_lowercase().contains("pircheck");
    if !is_accounted_for
        && (names_pircheck || !mark.is_empty())
        && assigns_anew(content, names_pircheck, &is_new)
    {
        return true;
    }
    if let Some(rest) = content.strip_prefix("pircheck") {
        return rest.starts_with(" --")
            || rest.split(" --").skip(1).any(|flag| asks_anew(flag, &is_new))
            || (rest.starts_with(':') && rest.contains('=') && !has_own_mark);
    }
    // A part of the question may be written with a colon, or in two cells; and in a comment, after a word or as a flag.
    let words = content.split([' ', ',']).filter(|word| !word.is_empty());
    let is_question = |word: &str| {
        (word.contains('=') || word.starts_with("--"))
            && asks_anew(word.trim_start_matches('-'), &is_new)
    };
    let has_colon = content.split_once([':', ',']).is_some_and(|(name, value)| {
        let is_value = takes(&name_at_start(name), value.trim())
            || content.contains(": ") && !value.trim().contains(' ');
        is_value && !name.contains(' ') && asks_anew(name, &is_new)
    });
    if !content.starts_with(['#', '%'])
        && (has_colon || !mark.is_empty() && words.take(2).any(is_question))
    {
        return true;
    }
    if !content.contains('=') {
        return false;
    }
    // Only in a comment may there be spaces and a remark: a paper's formulas have those too.
    let words = match mark {
        "" => content.split_whitespace().map(String::from).collect(),
        _ => assignments(&content.replace([',', ';'], " ")),
    };
    let names =
        words.iter().map_while(|word| word.split_once('=').map(|(name, _)| name.to_lowercase()));
    let names = names.collect_vec();
    (names.len() == words.len() || !mark.is_empty())
        && names.iter().all(|name| is_setting(name))
        && names.iter().any(is_new)
}
