//! What a SCHEME argument names: a built-in scheme, a table file or standard input.

use std::path::{Path, PathBuf};

use pircheck_scheme::catalogue::{self, Family};
use pircheck_scheme::table::{Settings, Table};

use crate::status::Failure;
use crate::{files, terminal};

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

/// Reads a table, and passes on its notes.
pub fn read_table(name: &str, bytes: &[u8], settings: &Settings) -> Result<Table, Failure> {
    let table = Table::read(name, bytes, settings)?;
    table.notes().iter().for_each(|note| terminal::note(&format!("{name}: {note}")));
    Ok(table)
}
