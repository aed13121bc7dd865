//! The `pircheck:` lines of a file, merged with the caller's settings.

use itertools::Itertools;

use super::fault::{Cause, Fault, Parsed};
use super::options::values::number_between;
use super::options::{self, CLAIM, OptionSpec, PARAMETERS, QUESTION, READING, ValueKind};
use super::sheet::{Cell, Sheet};
use super::{Problem, Problems, Settings, caption};
use crate::Question;
use crate::job::error::closest;

/// These options are the caller's alone.
const NOT_IN_A_LINE: [&str; 3] = ["table", "let", "strict"];
/// The version of the file's format, which is the one setting that is no option.
const FORMAT: &str = "format";

/// The name of each setting in the file, with its line and bytes.
pub type SettingPlaces = Vec<(String, usize, std::ops::Range<usize>)>;

/// `given`, with what the sheet adds. The caption that `pircheck table` prints stands in for a
/// settings line where there is none.
pub fn merge(
    given: &Settings,
    sheet: &Sheet<'_>,
    problems: &mut Problems,
) -> (Settings, SettingPlaces) {
    // The caller's question overrides the file's, so the two cannot contradict each other.
    let binding = Settings { question: Question::default(), ..given.clone() };
    let mut reader = SettingsReader {
        given: &binding,
        merged: binding.clone(),
        has_line: false,
        places: Vec::new(),
    };
    if given.pair_gives_way {
        (reader.merged.demand, reader.merged.side) = (None, None);
    }
    for comment in &sheet.settings_lines {
        reader.read_comment(comment, problems);
    }
    for caption in sheet.captions.iter().filter(|_| !reader.has_line).collect_vec() {
        let assignments = caption::own_settings(&caption.text).unwrap_or_default();
        reader.assign_all(&assignments, caption, problems);
    }
    let mut named = reader.merged.message_letters.iter().flatten();
    if let Some(letter) = named.find(|&&letter| reader.merged.letters.kind_of(letter).is_some()) {
        let cause = format!("`{letter}` names a message, and is random or shared too; change one");
        problems.push(Problem::new(None, cause));
    }
    let merged = &mut reader.merged;
    let is_taken = |&letter: &char| {
        merged.letters.kind_of(letter).is_some()
            || merged.message_letters.iter().flatten().contains(&letter)
    };
    if let Some(letter) = merged.generator.filter(is_taken) {
        let cause = format!("`{letter}` is the generator, and has another meaning too; change one");
        problems.push(Problem::new(None, cause));
    }
    if let Some(lengths) = &merged.lengths {
        let size = &mut merged.parameters;
        size.messages = size.messages.or(lengths.len().try_into().ok());
        size.subpackets = size.subpackets.or(lengths.iter().copied().max());
    }
    match merged.field() {
        Ok(field) => merged.parameters.field = field,
        // With q refused, the field is not the one that was meant.
        Err(_) if !problems.is_empty() => {}
        Err(error) => problems.push(at_setting(&reader.places, &["modulus", "generator"], error)),
    }
    reader.merged.question = given.question.or(&reader.merged.question);
    (reader.merged, reader.places)
}

/// A fault, shown at the first setting that has one of these `names`, if the file has any.
pub fn at_setting(places: &SettingPlaces, names: &[&str], fault: impl Into<Fault>) -> Problem {
    match places.iter().find(|(name, ..)| names.contains(&name.as_str())) {
        Some((_, line, span)) => Problem::new(*line, fault).at(span.clone()),
        None => Problem::new(None, fault),
    }
}

/// Whether a comment is a settings line, or a misspelt one.
pub fn may_be_settings(comment: &str) -> bool {
    Comment::read(comment) != Comment::Remark
}

/// The names that a settings line sets, in lower case.
pub fn names_in(comment: &str) -> Vec<String> {
    let Comment::Settings(text) = Comment::read(comment) else { return Vec::new() };
    assignments(&text).iter().map(|assignment| name_of(assignment)).collect()
}

fn name_of(assignment: &str) -> String {
    assignment.split('=').next().unwrap_or_default().to_lowercase()
}

#[derive(PartialEq, Eq)]
enum Comment {
    Remark,
    Misspelt,
    Settings(String),
}

impl Comment {
    /// `text` follows the comment's mark. It may have been quoted, padded or split into cells.
    fn read(text: &str) -> Self {
        if !text.contains([':', '=']) {
            return Self::Remark;
        }
        let text = text.replace([',', ';', '\t', '"'], " ");
        let text = text.trim_start_matches([' ', '\'', '\n']);
        // A second mark comments the line out.
        if text.starts_with(['#', '%']) {
            return Self::Remark;
        }
        let (word, rest) = text.split_at(text.find([' ', ':', '\n']).unwrap_or(text.len()));
        let after_colon = rest.trim_start().strip_prefix(':');
        let rest = after_colon.unwrap_or(rest).lines().map(without_remark).join(" ");
        let assigns = assignments(&rest).first().is_some_and(|first| first.contains('='));
        match word.eq_ignore_ascii_case("pircheck") {
            true if assigns || after_colon.is_some() => Self::Settings(rest),
            false if assigns && word.len() > 5 && closest(word, ["pircheck"]).is_some() => {
                Self::Misspelt
            }
            _ => Self::Remark,
        }
    }
}

/// A remark after the settings ends with its line.
fn without_remark(line: &str) -> &str {
    let line = line.split('#').next().unwrap_or_default();
    let settings = line.split(" % ").next().unwrap_or_default();
    // After a budget it may mean per cent, so it stays, and is refused.
    let ends_with_budget =
        assignments(settings).last().is_some_and(|last| name_of(last).starts_with("max"));
    if ends_with_budget { line } else { settings }
}

struct SettingsReader<'a> {
    given: &'a Settings,
    merged: Settings,
    has_line: bool,
    places: SettingPlaces,
}

impl SettingsReader<'_> {
    fn read_comment(&mut self, comment: &Cell<'_>, problems: &mut Problems) {
        match Comment::read(&comment.text) {
            Comment::Remark => {}
            Comment::Misspelt => {
                let cause = "this looks like a settings line; spell it `pircheck:`, as in \
                             `# pircheck: K=3 L=2`";
                let problem = Problem::new(comment.line, cause).at(comment.span.clone());
                problems.push(problem.naming("comment", comment.text.trim()));
            }
            Comment::Settings(assignments) => {
                self.has_line = true;
                self.assign_all(&assignments, comment, problems);
            }
        }
    }

    fn assign_all(&mut self, text: &str, place: &Cell<'_>, problems: &mut Problems) {
        for assignment in assignments(text) {
            self.places.push((name_of(&assignment), place.line, place.span.clone()));
            if let Err(fault) = self.assign(&assignment) {
                let problem = Problem::new(place.line, fault).at(place.span.clone());
                problems.push(problem.naming("setting", &assignment));
            }
        }
    }

    fn assign(&mut self, assignment: &str) -> Parsed<()> {
        let usage = "a setting is a name, `=` and a value, as in `K=3 L=2 shuffle=messages`";
        let (written_name, value) =
            assignment.split_once('=').filter(|(_, v)| !v.is_empty()).ok_or(usage)?;
        let name = written_name.to_lowercase().replace('_', "-");
        match option_named(&name) {
            Some(option) => self.set(option, value),
            None if name != FORMAT => Err(unknown_setting(written_name)),
            None if ["1", "2", "3"].contains(&value) => Ok(()),
            None => Err("this version reads formats 1 to 3; upgrade pircheck".into()),
        }
    }

    /// Sets `option`, unless it has another value already.
    fn set(&mut self, option: &OptionSpec, value: &str) -> Parsed<()> {
        if let ValueKind::Size(least, most) | ValueKind::Number(least, most) = option.kind {
            number_between(value, least, most)?;
        }
        let earlier = (option.show)(&self.merged).filter(|_| option.kind != ValueKind::Letters);
        let Some(earlier) = earlier else { return (option.read)(&mut self.merged, value) };

        // Values are compared as they are shown, since `==` on long fractions recurses deeply.
        let mut alone = Settings::default();
        (option.read)(&mut alone, value)?;
        if (option.show)(&alone).as_ref() == Some(&earlier) {
            return (option.read)(&mut self.merged, value);
        }
        let is_given = (option.show)(self.given).is_some();
        let origin = if is_given { "the command line" } else { "an earlier setting" };
        let earlier = if option.name == "side" { format!("{{{earlier}}}") } else { earlier };
        Err(format!("this contradicts {origin}, which says {earlier}; remove one of them").into())
    }
}

fn option_named(name: &str) -> Option<&'static OptionSpec> {
    let option = options::all().find(|option| option.name.eq_ignore_ascii_case(name));
    option.filter(|option| !NOT_IN_A_LINE.contains(&option.name))
}

/// Whether `name` is a setting that takes this `value`.
pub fn takes(name: &str, value: &str) -> bool {
    option_named(name).is_some_and(|option| (option.read)(&mut Settings::default(), value).is_ok())
}

pub fn is_setting(name: &str) -> bool {
    option_named(name).is_some() || name.eq_ignore_ascii_case(FORMAT)
}

fn unknown_setting(name: &str) -> Fault {
    let order = "K L q shuffle N M D rate demand side lines count-from vectors letters \
                 superscript order cases stripe";
    let names = options::ordered(PARAMETERS.iter().chain(READING).chain(CLAIM), order)
        .map(|option| option.name)
        .filter(|name| !NOT_IN_A_LINE.contains(name))
        .chain([FORMAT])
        .chain(QUESTION.iter().map(|option| option.name))
        .collect_vec();
    let message = match closest(name, names.iter().copied()).filter(|known| known.len() > 1) {
        Some(known) => format!("unknown setting; did you mean `{known}`?"),
        None => format!("unknown setting; the settings are {}", names.join(", ")),
    };
    Fault::because(Cause::Unknown, message)
}

/// Splits at spaces, except around `=` and within a list.
pub fn assignments(text: &str) -> Vec<String> {
    let text = text.split('=').map(str::trim).join("=");
    let starts_list = |assignment: &str| {
        let option = assignment.split_once('=').and_then(|(name, _)| option_named(name));
        option.is_some_and(|option| option.separator().is_some() || option.kind == ValueKind::Sets)
    };
    let mut assignments = Vec::<String>::new();
    for word in text.split_whitespace() {
        match assignments.last_mut() {
            Some(last) if !word.contains('=') && starts_list(last) => last.extend([" ", word]),
            _ => assignments.push(word.into()),
        }
    }
    assignments
}
