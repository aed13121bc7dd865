//! Lines that look like settings, but are not read as such. Without them another question may be checked.

use super::notes::{Notes, Place};
use super::settings_line::{SettingPlaces, is_setting};
use super::sheet::lines;
use crate::NoteKind;

const MARKS: [&str; 4] = ["#", "%", "//", "<!--"];
/// A remark often gives these, and the rows would not read without those that matter.
const SIZES: [&str; 7] = ["n", "k", "m", "l", "d", "demand", "side"];

/// `example` is a settings line of the file's format, and `places` are the settings that were read.
pub fn note(text: &str, example: &str, places: &SettingPlaces, notes: &mut Notes) {
    for line in lines(text).filter(|line| !line.text.starts_with(|c: char| c.is_ascii_digit())) {
        let is_read =
            || places.iter().any(|(_, _, span)| span.start <= line.end() && line.start < span.end);
        if looks_like_settings(line.text, example, places) && !is_read() {
            let message = || {
                format!("this is not read as settings; those stand in a line such as `{example}`")
            };
            notes.add(
                NoteKind::IgnoredSetting,
                "line",
                Place { heading: "line", cell: &line.whole() },
                message,
            );
        }
    }
}

fn looks_like_settings(line: &str, example: &str, places: &SettingPlaces) -> bool {
    let line = line.trim_matches([' ', '\t', ',', ';', '"']);
    let mark = MARKS.into_iter().find(|mark| line.starts_with(mark)).unwrap_or_default();
    let content = line[mark.len()..].trim_end_matches("-->").trim();
    if let Some(rest) = content.strip_prefix("pircheck") {
        // With the format's own mark, the line is for another table of the file.
        let has_own_mark = example.split(' ').next() == Some(mark);
        return rest.starts_with(" --")
            || (rest.starts_with(':') && rest.contains('=') && !has_own_mark);
    }
    let names = content
        .split_whitespace()
        .map(|word| word.split_once('=').map(|(name, _)| name.to_lowercase()));
    let Some(names) = names.collect::<Option<Vec<String>>>() else { return false };
    let is_new = |name: &String| {
        !SIZES.contains(&name.as_str()) && places.iter().all(|place| place.0 != *name)
    };
    names.iter().all(|name| is_setting(name)) && names.iter().any(is_new)
}
