//! What a SCHEME argument names: a built-in scheme, a table file or standard input.

use std::path::{Path, PathBuf};

use pircheck_api::SchemeInput;
use pircheck_scheme::{Limits, catalogue};

use crate::files::{Contents, Staged};
use crate::status::Failure;
use crate::{Host, files};

pub fn open(argument: &Path, limits: Limits, host: &dyn Host) -> Result<SchemeInput, Failure> {
    let text = argument.to_string_lossy();
    if let Some((name, bytes)) = host.supplied(argument) {
        return Ok(SchemeInput::table_text(name, bytes).with_argument(text));
    }
    match catalogue::find(&text) {
        Ok(family) => {
            if argument.is_file() {
                host.note(&format!(
                    "`{text}` is the built-in scheme; for your file of that name, write ./{text}"
                ));
            }
            Ok(SchemeInput::built_in(family))
        }
        Err(unknown) if text != "-" && !text.contains(['.', '/', '\\']) && !argument.exists() => {
            Err(unknown.into())
        }
        Err(_) => {
            let name =
                if text == "-" { "stdin".into() } else { text.replace(char::is_control, " ") };
            let input = match files::read_at_most(argument, limits.memory)? {
                Contents::Whole(bytes) => SchemeInput::table_text(name, bytes),
                Contents::TooLong(size) => SchemeInput::table_past_memory(name, size),
            };
            Ok(input.with_argument(text))
        }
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

/// A table or a certificate that cannot be written is refused before the work, not after it.
pub fn check_outputs(
    table: &Option<PathBuf>,
    certificate: &Option<PathBuf>,
    input: &Option<PathBuf>,
) -> Result<(), Failure> {
    if let (Some(table), Some(certificate)) = (table, certificate) {
        files::keep_apart(certificate, [table])?;
    }
    for output in [table, certificate].into_iter().flatten() {
        keep_apart(output, input)?;
        Staged::new(output)?;
    }
    Ok(())
}
