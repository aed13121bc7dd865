//! A flag that belongs to another command.

use clap::CommandFactory;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use pircheck_internal::and_list;

use super::Arguments;

/// The parser takes any unknown flag for a slip of the pen, and suggests one that is spelled alike.
/// If other commands have the flag, the error names those instead.
pub fn explained(mut error: clap::Error) -> clap::Error {
    let text = |kind| match error.get(kind) {
        Some(ContextValue::String(text)) => text.clone(),
        _ => String::new(),
    };
    let (flag, alike) = (text(ContextKind::InvalidArg), text(ContextKind::SuggestedArg));
    // `--server` for `--servers` is such a slip, though `distribution` has the first.
    if error.kind() != ErrorKind::UnknownArgument || alike.strip_suffix('s') == Some(&flag) {
        return error;
    }
    let (program, Some(name)) = (Arguments::command(), flag.strip_prefix("--")) else {
        return error;
    };
    let owners = program
        .get_subcommands()
        .filter(|command| command.get_arguments().any(|known| known.get_long() == Some(name)));
    let owners = and_list(owners.map(|command| format!("`{}`", command.get_name())));
    if !owners.is_empty() {
        // The usage line has the flag that was suggested.
        error.remove(ContextKind::Usage);
        error.remove(ContextKind::SuggestedArg);
        let tip = format!("'{flag}' applies only to {owners}");
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}
