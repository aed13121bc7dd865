//! What a SCHEME argument names: a built-in scheme, a table file or standard input.

use std::path::{Path, PathBuf};

use pircheck_scheme::Error;
use pircheck_scheme::catalogue::{self, Family};
use pircheck_scheme::table::{Settings, Table};

use crate::render::problems;
use crate::status::Failure;
use crate::{advice, files, terminal};

pub enum Source {
    BuiltIn(&'static Family),
    File(Vec<u8>),
}

impl Source {
    pub fn open(argument: &Path) -> Result<Self, Failure> {
        let text = argument.to_string_lossy();
        match catalogue::find(&text) {
            Ok(family) => {
                if argument.is_file() {
                    terminal::note(&format!(
                        "`{text}` is the built-in scheme; for your file of that name, write ./{text}"
                    ));
                }
                Ok(Self::BuiltIn(family))
            }
            Err(unknown)
                if text != "-" && !text.contains(['.', '/', '\\']) && !argument.exists() =>
            {
                Err(unknown.into())
            }
            Err(_) => files::read(argument).map(Self::File),
        }
    }
}

/// What reports call the scheme.
pub fn name_of(argument: &Path) -> String {
    let text = argument.to_string_lossy().replace(char::is_control, " ");
    match catalogue::find(&text) {
        Ok(family) => family.name.into(),
        Err(_) if text == "-" => "stdin".into(),
        Err(_) => text,
    }
}

/// Refuses an output that would replace a table that one of `arguments` names.
pub fn keep_apart<'a>(
    output: &Path,
    arguments: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    arguments.into_iter().try_for_each(|argument| match argument.to_str() {
        Some("-") => files::keep_apart_from_stdin(output),
        Some(name) if catalogue::find(name).is_ok() => Ok(()),
        _ => files::keep_apart(output, [argument]),
    })
}

/// Reads a table. If it lacks settings, the error shows `command` with them added.
pub fn read_table(
    name: &str,
    bytes: &[u8],
    settings: &Settings,
    command: Vec<String>,
) -> Result<Table, Failure> {
    Table::read(name, bytes, settings).map_err(|error| {
        let Error::Table(problems) = &error else { return error.into() };
        let mut text = problems::render(problems);
        if let Some(advice) = problems.advice() {
            text +=
                &problems::advice(&advice::with_shuffles(advice.clone(), bytes, settings), command);
        }
        Failure { laid_out: Some(text), ..error.into() }
    })
}

/// The command line that is running.
pub fn own_command() -> Vec<String> {
    let arguments = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    ["pircheck".to_owned()].into_iter().chain(arguments).collect()
}

/// A SCHEME argument as a word that no command takes for a flag.
pub fn word_for(argument: &Path) -> String {
    let path = argument.to_string_lossy();
    let prefix = if path.starts_with('-') && path != "-" { "./" } else { "" };
    format!("{prefix}{path}")
}
