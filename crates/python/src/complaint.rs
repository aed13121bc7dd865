//! A command's failure, as the message of a Python exception.

use std::error::Error as _;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use itertools::Itertools;
use pircheck::Failure;
use pircheck_api::problems_text;
use pircheck_scheme::Error;
use pircheck_scheme::table::{Advice, options};

use crate::keywords::{Keywords, arguments, keyword, respelled};

pub fn complaint(failure: &Failure) -> String {
    match failure {
        Failure::Usage(error) => about_keywords(error),
        Failure::Library(Error::Table(problems), _) => {
            let text = respelled(&problems_text(problems, &Keywords, keywords_to_add));
            text.trim_start_matches("error: ")
                .trim_end()
                .replace("suggests this command:", "suggests adding these keywords:")
        }
        Failure::Library(error, _) => respelled(&error.worded(&Keywords)),
        Failure::Other(_, message) => respelled(message),
        other => format!("{other:?}"),
    }
}

fn keywords_to_add(advice: &Advice) -> String {
    let flags = advice.flags();
    arguments(flags.iter().tuples().map(|(flag, value)| (flag.as_str(), value.as_str()))).join(", ")
}

fn about_keywords(error: &clap::Error) -> String {
    let context = |kind| match error.get(kind) {
        Some(ContextValue::String(one)) => vec![one.clone()],
        Some(ContextValue::Strings(many)) => many.clone(),
        _ => Vec::new(),
    };
    let named =
        |kind| context(kind).iter().map(|flag| format!("`{}`", keyword_of(flag))).join(" and ");
    let (name, value) =
        (named(ContextKind::InvalidArg), context(ContextKind::InvalidValue).concat());
    match error.kind() {
        ErrorKind::UnknownArgument => match named(ContextKind::SuggestedArg) {
            near if near.is_empty() => format!("there is no keyword {name} here"),
            near => format!("there is no keyword {name} here; did you mean {near}?"),
        },
        ErrorKind::MissingRequiredArgument => format!("{name} must be given"),
        ErrorKind::ArgumentConflict => {
            format!("{name} cannot go with {}", named(ContextKind::PriorArg))
        }
        ErrorKind::TooManyValues => format!("{name} must be True or False"),
        _ => {
            let choices = context(ContextKind::ValidValue)
                .iter()
                .map(|choice| format!("{choice:?}"))
                .join(", ");
            let listed = (!choices.is_empty()).then(|| format!("it takes {choices}"));
            let rule = listed
                .or(error.source().map(ToString::to_string))
                .unwrap_or("it needs a value".into());
            format!("{name} cannot be `{value:.60}`: {rule}")
        }
    }
}

/// Of a flag as the parser shows it, such as `--servers <N>`. A size goes by its letter.
fn keyword_of(shown: &str) -> String {
    let flag = shown.split([' ', '=', '[']).find(|part| !part.is_empty()).unwrap_or_default();
    let size = options::all()
        .find(|option| option.name.len() == 1 && flag.strip_prefix("--") == Some(option.flag));
    size.map_or_else(|| keyword(flag), |option| option.name.into())
}
