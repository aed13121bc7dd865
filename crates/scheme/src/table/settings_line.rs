//! The `pircheck:` lines of a file, merged with the caller's settings.

use std::fmt::Display;

use itertools::Itertools;

use super::cells::names::Names;
use super::cells::number;
use super::sheet::{Cell, Sheet};
use super::{Problem, Problems, Settings, caption};
use crate::job::error::closest;
use crate::job::fault::Parsed;
use crate::model::parameters::{MAX_MESSAGES, MAX_SERVERS, MAX_SUBPACKETS};
use crate::{Field, LetterKind, Question, ShuffleSet};

/// The settings, but for those of the question.
const NAMES: [&str; 22] = [
    "K",
    "L",
    "q",
    "shuffle",
    "N",
    "M",
    "D",
    "rate",
    "demand",
    "side",
    "lines",
    "count-from",
    "vectors",
    "letters",
    "superscript",
    "order",
    "cases",
    "stripe",
    "random",
    "nonzero",
    "shared",
    "format",
];
/// The values of these may have spaces or commas in them.
const LISTS: [&str; 6] = ["shuffle=", "letters=", "side=", "random=", "nonzero=", "shared="];

/// The name of each setting in the file, with its line and bytes.
pub type SettingPlaces = Vec<(String, usize, std::ops::Range<usize>)>;

/// `given`, with what the sheet adds. The caption that `pircheck table` prints stands in for a
/// settings line where there is none.
pub fn merge(
    given: &Settings,
    sheet: &Sheet<'_>,
    problems: &mut Problems,
) -> (Settings, SettingPlaces) {
    let mut reader = SettingsReader {
        given,
        merged: given.clone(),
        has_line: false,
        asked: Question::default(),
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
    reader.merged.question = given.question.or(&reader.asked);
    (reader.merged, reader.places)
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
    line.split(" % ").next().unwrap_or_default()
}

struct SettingsReader<'a> {
    given: &'a Settings,
    merged: Settings,
    has_line: bool,
    /// What the file itself asks.
    asked: Question,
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

    /// Sets a part that is true for the first of two words.
    fn choose(
        &mut self,
        part: fn(&mut Settings) -> &mut Option<bool>,
        value: &str,
        [yes, no]: [&'static str; 2],
    ) -> Parsed<()> {
        if value != yes && value != no {
            return Err(format!("write `{yes}` or `{no}`").into());
        }
        self.set(part, value == yes, |&is_yes| if is_yes { yes } else { no })
    }

    fn assign(&mut self, assignment: &str) -> Parsed<()> {
        let usage = "a setting is a name, `=` and a value, as in `K=3 L=2 shuffle=messages`";
        let (name, value) =
            assignment.split_once('=').filter(|(_, v)| !v.is_empty()).ok_or(usage)?;
        let size = |least, most| whole_number(value, least, most);
        match name.to_lowercase().replace('_', "-").as_str() {
            "n" => self.set(|s| &mut s.parameters.servers, size(1, MAX_SERVERS)?, u32::clone),
            "k" => self.set(|s| &mut s.parameters.messages, size(1, MAX_MESSAGES)?, u32::clone),
            "m" => {
                self.set(|s| &mut s.parameters.side_information, size(0, MAX_MESSAGES)?, u32::clone)
            }
            "l" => self.set(|s| &mut s.parameters.subpackets, size(1, MAX_SUBPACKETS)?, u32::clone),
            "q" => self.set(|s| &mut s.parameters.field, field(value)?, |field| field.order()),
            "shuffle" => {
                let shuffles: ShuffleSet = value.parse()?;
                self.agree(
                    self.merged.shuffle_set(),
                    self.given.shuffle_set().is_some(),
                    shuffles,
                )?;
                self.merged.set_shuffles(Some(shuffles));
                Ok(())
            }
            "d" => self.set(|s| &mut s.demands, size(1, MAX_MESSAGES)?, u32::clone),
            "stripe" => self.set(|s| &mut s.stripe, size(1, MAX_SUBPACKETS)?, u32::clone),
            "cases" => self.choose(|s| &mut s.lists_its_cases, value, ["listed", "all"]),
            "order" => self.choose(|s| &mut s.keeps_order, value, ["written", "sorted"]),
            "random" => Ok(self.merged.declare(LetterKind::Random, value)?),
            "nonzero" => Ok(self.merged.declare(LetterKind::Nonzero, value)?),
            "shared" => Ok(self.merged.declare(LetterKind::Shared, value)?),
            name if Question::OPTIONS.contains(&name) => self.ask(name, value),
            "rate" => {
                let rate = number::parse(value, &Names::default())?;
                self.set(|s| &mut s.claimed_rate, rate, Clone::clone)
            }
            "demand" => self.set(|s| &mut s.demand, size(0, MAX_MESSAGES)?, u32::clone),
            "side" => self.set(
                |s| &mut s.side,
                side_set(value)?,
                |side| format!("{{{}}}", side.iter().join(",")),
            ),
            "lines" => self.set(|s| &mut s.lines, value.parse()?, Clone::clone),
            "vectors" => self.set(|s| &mut s.vectors, value.parse()?, Clone::clone),
            "superscript" => self.set(|s| &mut s.superscript, value.parse()?, Clone::clone),
            "letters" => {
                let mut named = Settings::default();
                named.name_messages(value)?;
                let letters = named.message_letters.unwrap_or_default();
                self.set(|s| &mut s.message_letters, letters, |letters| letters.iter().join(","))
            }
            "count-from" => {
                self.set(|s| &mut s.counts_from_zero, size(0, 1)? == 0, |&zero| u8::from(!zero))
            }
            "format" if value == "1" || value == "2" => Ok(()),
            "format" => Err("this version reads formats 1 and 2; upgrade pircheck".into()),
            _ => Err(unknown_setting(name).into()),
        }
    }

    fn ask(&mut self, name: &str, value: &str) -> Parsed<()> {
        let shown = |question: &Question| {
            question.options().into_iter().find(|option| option.0 == name).map(|option| option.1)
        };
        let asked = self.asked.clone().with_option(name, value)?;
        self.agree(shown(&self.asked), false, shown(&asked).unwrap_or_default())?;
        self.asked = asked;
        Ok(())
    }

    fn set<T, D: Display>(
        &mut self,
        slot: fn(&mut Settings) -> &mut Option<T>,
        value: T,
        show: impl Fn(&T) -> D,
    ) -> Parsed<()> {
        let earlier = slot(&mut self.merged).as_ref().map(&show);
        self.agree(earlier, slot(&mut self.given.clone()).is_some(), show(&value))?;
        *slot(&mut self.merged) = Some(value);
        Ok(())
    }

    /// Values are compared as they are shown, since `==` on long fractions recurses deeply.
    fn agree<D: Display>(&self, earlier: Option<D>, is_given: bool, value: D) -> Parsed<()> {
        let Some(earlier) = earlier.filter(|earlier| earlier.to_string() != value.to_string())
        else {
            return Ok(());
        };
        let origin = if is_given { "the command line" } else { "an earlier setting" };
        Err(format!("this contradicts {origin}, which says {earlier}; remove one of them").into())
    }
}

fn whole_number(value: &str, least: u32, most: u32) -> Parsed<u32> {
    let number = value.parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| {
        format!("it must be a whole number from {least} to the limit of {most}").into()
    })
}

fn field(value: &str) -> Parsed<Field> {
    let order =
        value.parse().map_err(|_| "q must be a prime power below 2^64, written out in digits")?;
    Ok(Field::new(order)?)
}

fn side_set(value: &str) -> Parsed<Vec<u32>> {
    let words = value.split([' ', '+', '{', '}']).filter(|word| !matches!(*word, "" | "none"));
    let side: Vec<u32> = words.map(|word| whole_number(word, 0, MAX_MESSAGES)).try_collect()?;
    Ok(side.into_iter().sorted_unstable().collect())
}

fn names() -> impl Iterator<Item = &'static str> {
    NAMES.iter().chain(Question::OPTIONS).copied()
}

pub fn is_setting(name: &str) -> bool {
    names().any(|known| known.eq_ignore_ascii_case(name))
}

fn unknown_setting(name: &str) -> String {
    match closest(name, names()).filter(|known| known.len() > 1) {
        Some(known) => format!("unknown setting; did you mean `{known}`?"),
        None => format!("unknown setting; the settings are {}", names().join(", ")),
    }
}

/// Splits at spaces, except around `=` and within a list.
pub fn assignments(text: &str) -> Vec<String> {
    let text = text.split('=').map(str::trim).join("=");
    let starts_list = |assignment: &str| {
        LISTS
            .iter()
            .any(|name| assignment.get(..name.len()).is_some_and(|s| s.eq_ignore_ascii_case(name)))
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
