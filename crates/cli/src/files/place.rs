//! Which file a path leads to, so that no output replaces a file that its command needs.

use std::fs;
use std::path::Path;

use crate::status::{Failure, require};

fn is_same_file(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolved(a).is_some_and(|a| Some(a) == resolved(b))
}

/// Refuses an output that would replace one of the command's other files.
pub fn keep_apart<'a>(
    output: &Path,
    others: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Failure> {
    require(!others.into_iter().any(|other| is_same_file(output, other)), || {
        format!(
            "{} would be overwritten, but this command needs it; choose another name",
            output.display()
        )
    })
}
