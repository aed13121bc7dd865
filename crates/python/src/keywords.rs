//! Options and requests, as Python spells them.

use itertools::Itertools;
use pircheck_api::{Invocation, Voice};
use pircheck_scheme::Vocabulary;
use pircheck_scheme::table::options::{self, OptionSpec, ValueKind};

/// An argument that stands for a table in memory starts with this, which no file's name has.
const IN_MEMORY: char = '\0';
/// A message that names one of these flags gives its value next.
const WITH_A_VALUE: [&str; 6] =
    ["--engine", "--lines", "--count-from", "--vectors", "--threads", "-q"];

pub struct Keywords;

pub fn keyword(flag: &str) -> String {
    flag.trim_start_matches('-').replace('-', "_")
}

/// An option's keyword, its name in a settings line, what joins its items, and its word for `True`.
type Described = (String, &'static str, Option<&'static str>, Option<&'static str>);

/// The table of options, for the Python side. A size goes by its letter.
pub fn described() -> Vec<Described> {
    let describe = |option: &OptionSpec| {
        let flag = if option.name.len() == 1 { option.name } else { option.flag };
        let yes = if let ValueKind::YesOrNo(yes, _) = option.kind { Some(yes) } else { None };
        (keyword(flag), option.name, option.separator(), yes)
    };
    options::all().map(describe).collect()
}

fn literal(value: &str) -> String {
    match value.parse::<u64>() {
        Ok(number) if number.to_string() == value => value.into(),
        _ => format!("\"{}\"", value.replace('\\', r"\\").replace('"', "\\\"")),
    }
}

/// `K=3, query=["a", "b"]`.
pub fn arguments<'a>(options: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<String> {
    let by_name = options.into_iter().chunk_by(|&(name, _)| name);
    let argument = |(name, values): (&str, Vec<&str>)| match values[..] {
        [value] => Keywords.option(name, Some(value)),
        _ => format!("{}=[{}]", keyword(name), values.into_iter().map(literal).join(", ")),
    };
    by_name
        .into_iter()
        .map(|(name, same)| (name, same.map(|(_, value)| value).collect()))
        .map(argument)
        .collect()
}

impl Vocabulary for Keywords {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        match value {
            Some(value) => format!("{}={}", keyword(name), literal(value)),
            None => format!("`{}`", keyword(name)),
        }
    }
}

impl Voice for Keywords {
    fn invocation(&self, Invocation { command, scheme, options, .. }: &Invocation) -> String {
        let scheme = scheme.iter().map(|name| match name.starts_with(IN_MEMORY) {
            true => "table".into(),
            false => literal(name),
        });
        let options = arguments(options.iter().map(|(name, value)| (*name, value.as_str())));
        format!("pircheck.{command}({})", scheme.chain(options).join(", "))
    }
}

/// A message of the command line or of the table reader, with keywords for its flags. A quoted
/// line of a file stays as it is.
pub fn respelled(message: &str) -> String {
    let is_quoted = |line: &str| {
        line.trim_start_matches([' ', '.'])
            .trim_start_matches(char::is_numeric)
            .trim_start()
            .starts_with('|')
    };
    message
        .split('\n')
        .map(|line| if is_quoted(line) { line.into() } else { respelled_line(line) })
        .join("\n")
}

fn respelled_line(line: &str) -> String {
    let is_punctuation = |character: char| !character.is_alphanumeric();
    let (mut words, mut respelled) = (line.split(' '), Vec::new());
    while let Some(word) = words.next() {
        let bare = word.trim_start_matches('(').trim_end_matches(is_punctuation);
        let is_long_flag =
            bare.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_lowercase));
        if !is_long_flag && !["-N", "-K", "-M", "-L", "-q"].contains(&bare) {
            respelled.push(word.to_owned());
        } else if let Some(next) = WITH_A_VALUE.contains(&word).then(|| words.next()).flatten() {
            let value = next.trim_end_matches(is_punctuation);
            respelled.push(next.replacen(value, &Keywords.option(bare, Some(value)), 1));
        } else {
            respelled.push(word.replacen(bare, &Keywords.option(bare, None), 1));
        }
    }
    respelled.join(" ")
}
