//! TeX's conditions. Only `\iffalse` is evaluated.

use crate::table::tex::tokens::Token;

pub fn is_condition(command: &str) -> bool {
    command.starts_with("if") && !matches!(command, "iff" | "ifthenelse")
}

pub fn drop_false_branches(tokens: &mut Vec<Token<'_>>) {
    let mut kept = 0;
    // Where the open `\iffalse` stands among those kept, and how many conditions are open inside it.
    let mut hidden: Option<(usize, usize)> = None;
    for at in 0..tokens.len() {
        let is_assigned =
            || tokens[..kept].iter().rev().take(3).any(|earlier| earlier.command() == Some("let"));
        match (tokens[at].command(), &mut hidden) {
            (Some("iffalse"), None) if !is_assigned() => hidden = Some((kept, 0)),
            (Some(name @ ("fi" | "else")), Some((start, 0))) => {
                // Before an `\else` the `\iffalse` stays, so that its `\fi` has a condition to close.
                kept = *start + usize::from(name == "else");
                hidden = None;
                continue;
            }
            (Some("fi"), Some((_, depth))) => *depth -= 1,
            (Some(name), Some((_, depth))) if is_condition(name) => *depth += 1,
            _ => {}
        }
        tokens[kept] = tokens[at];
        kept += 1;
    }
    tokens.truncate(kept);
}
