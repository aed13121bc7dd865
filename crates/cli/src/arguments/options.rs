//! The flags of the library's table of options.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use itertools::Itertools;
use pircheck_scheme::table::options::{self, OptionSpec, ValueKind};
use pircheck_scheme::table::{Settings, parse_number};

use super::values;
use crate::status::Failure;

/// The options that a command takes together: each heading of the help, with its options.
const GROUPS: [&[(&str, &[OptionSpec])]; 5] = [
    &[("Parameters", options::PARAMETERS), ("Reading a table", options::READING)],
    &[("Reading a table", options::READING)],
    &[("Parameters", options::CLAIM)],
    &[("The question", options::QUESTION)],
    &[
        ("The question", options::QUESTION),
        ("Parameters", options::PARAMETERS),
        ("Reading a table", options::READING),
    ],
];
/// `bound` has flags of its own for these sizes, which take ranges, and measures no costs.
const NOT_OF_BOUND: [&str; 6] = ["N", "K", "M", "D", "colluding", "costs"];
const BOUND: usize = 4;
pub type BoundFlags = Flags<BOUND>;
pub type ParameterFlags = Flags<0>;
pub type ReadingFlags = Flags<1>;
pub type ClaimFlags = Flags<2>;
pub type QuestionFlags = Flags<3>;

/// These are read after the parser is done, in this order, and their mistakes start with these words.
const READ_LATE: [(&str, &str); 5] = [
    ("random", "--random"),
    ("nonzero", "--nonzero"),
    ("shared", "--shared"),
    ("letters", "--letters:"),
    ("let", "--let"),
];

/// The flags of one group, as they were given.
#[derive(Clone, Debug)]
pub struct Flags<const GROUP: usize> {
    /// All but those that are read late.
    pub given: Settings,
    late: Vec<(usize, &'static OptionSpec, String)>,
}

impl<const GROUP: usize> Flags<GROUP> {
    /// Each with its heading.
    fn options() -> impl Iterator<Item = (&'static str, &'static OptionSpec)> {
        let all = GROUPS[GROUP]
            .iter()
            .flat_map(|&(heading, options)| options.iter().map(move |option| (heading, option)));
        all.filter(|(_, option)| GROUP != BOUND || !NOT_OF_BOUND.contains(&option.name))
    }

    pub fn settings(&self) -> Result<Settings, Failure> {
        let mut settings = self.given.clone();
        for (turn, option, text) in self.late.iter().sorted_by_key(|(turn, ..)| turn) {
            let (_, flag) = READ_LATE[*turn];
            let result = read(option, text, &mut settings);
            result.map_err(|mistake| Failure::input(format!("{flag} {mistake}")))?;
        }
        Ok(settings)
    }
}

impl<const GROUP: usize> Args for Flags<GROUP> {
    fn augment_args(mut command: Command) -> Command {
        for (heading, option) in Self::options() {
            // These are not only for tables.
            let heading = match option.name {
                "stripe" => "Parameters",
                "lengths" | "prior" if GROUP == BOUND => "The setting",
                _ => heading,
            };
            command = command.arg(flag(option).help_heading(heading));
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const GROUP: usize> FromArgMatches for Flags<GROUP> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (mut given, mut late) = (Settings::default(), Vec::new());
        for (_, option) in Self::options() {
            for text in texts(option, matches) {
                match late_turn(option) {
                    Some(turn) => late.push((turn, option, text)),
                    None => read(option, &text, &mut given).map_err(|mistake| {
                        clap::Error::raw(clap::error::ErrorKind::ValueValidation, mistake)
                    })?,
                }
            }
        }
        Ok(Self { given, late })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn late_turn(option: &OptionSpec) -> Option<usize> {
    READ_LATE.iter().position(|&(name, _)| name == option.name)
}

/// The flag. Its parser checks the value, and leaves it as text for [`read`].
fn flag(option: &'static OptionSpec) -> Arg {
    let mut flag = Arg::new(option.flag).long(option.flag).help(option.help);
    flag = flag.value_name(option.value_name);
    if let Ok(letter) = option.name.chars().exactly_one() {
        let in_lower_case = letter.is_uppercase().then(|| letter.to_ascii_lowercase());
        flag = flag.short(letter).short_aliases(in_lower_case);
    }
    match option.kind {
        ValueKind::Size(..) => flag
            .allow_negative_numbers(true)
            .value_parser(|text: &str| values::whole(text).map(|size| size.to_string())),
        ValueKind::Number(least, _) | ValueKind::Servers(least) => {
            let numbers = value_parser!(u32).range(i64::from(least)..);
            flag.value_parser(numbers.map(|number| number.to_string()))
        }
        ValueKind::Word(words) => flag.value_parser(PossibleValuesParser::new(words)),
        ValueKind::YesOrNo(yes, no) => {
            let word = move |is_yes| String::from(if is_yes { yes } else { no });
            flag.num_args(0..=1)
                .require_equals(true)
                .default_missing_value("true")
                .value_parser(clap::builder::BoolValueParser::new().map(word))
        }
        ValueKind::Switch => flag.action(ArgAction::SetTrue),
        ValueKind::Assignments => flag.action(ArgAction::Append),
        ValueKind::List(_) | ValueKind::Sets | ValueKind::Letters | ValueKind::Text => {
            match late_turn(option) {
                Some(_) => flag,
                None => flag.allow_hyphen_values(option.name.starts_with("max-")).value_parser(
                    |text: &str| {
                        read(option, text, &mut Settings::default()).map(|()| text.to_owned())
                    },
                ),
            }
        }
    }
}

/// The value of each use of the flag.
fn texts(option: &OptionSpec, matches: &ArgMatches) -> Vec<String> {
    match option.kind {
        ValueKind::Switch => Vec::from_iter(matches.get_flag(option.flag).then(String::new)),
        _ => matches.get_many(option.flag).into_iter().flatten().cloned().collect(),
    }
}

/// As the table reads it, but for three flags that were released with a syntax of their own.
fn read(option: &OptionSpec, text: &str, settings: &mut Settings) -> Result<(), String> {
    match option.name {
        "q" => settings.parameters.field = Some(values::field(text)?),
        "side" => settings.side = Some(values::list(text)?.0.into_iter().sorted().collect()),
        "rate" => {
            settings.claimed_rate = Some(parse_number(text).map_err(|error| error.to_string())?);
        }
        _ => option.read_into(settings, text).map_err(|error| error.to_string())?,
    }
    Ok(())
}
