//! Which file a path leads to, so that no output replaces a file that its command needs.

use std::fs::{self, Metadata};
use std::io;
use std::path::{self, Component, Path, PathBuf};

use crate::status::{Failure, require};

/// As on Linux, more links than this in one path are taken for a loop.
const MAX_LINKS: u32 = 40;

/// Where `path` leads, or will once its folders are made: absolute, and without links or `..`.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut reached = PathBuf::new();
    walk(&mut reached, &path::absolute(path)?, &mut 0)?;
    Ok(reached)
}

fn walk(reached: &mut PathBuf, path: &Path, links_followed: &mut u32) -> io::Result<()> {
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = reached.pop(),
            _ => reached.push(component),
        }
        if let Ok(destination) = fs::read_link(&reached) {
            *links_followed += 1;
            if *links_followed > MAX_LINKS {
                return Err(io::Error::other("its links go round in a loop"));
            }
            reached.pop();
            walk(reached, &destination, links_followed)?;
        }
    }
    Ok(())
}

/// Equal for all names of one file, on systems that tell.
#[cfg(unix)]
pub fn identity(metadata: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    Some((metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
pub fn identity(_: &Metadata) -> Option<(u64, u64)> {
    None
}

fn identity_at(path: &Path) -> Option<(u64, u64)> {
    identity(&fs::metadata(path).ok()?)
}

fn identity_of_stdin() -> Option<(u64, u64)> {
    #[cfg(unix)]
    if let Ok(stdin) = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned() {
        return identity(&fs::File::from(stdin).metadata().ok()?);
    }
    None
}

/// Refuses an output that would replace one of the command's other files, existing or not.
pub fn keep_apart(
    output: &Path,
    others: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<(), Failure> {
    let place = resolve(output).map_err(Failure::cannot("write", output))?;
    let existing = identity_at(&place);
    for other in others {
        let other = other.as_ref();
        let is_same = resolve(other).is_ok_and(|other| other == place)
            || existing.is_some() && existing == identity_at(other);
        require(!is_same, || refusal(output, &other.display().to_string()))?;
    }
    Ok(())
}

/// Refuses an output from which standard input is redirected.
pub fn keep_apart_from_stdin(output: &Path) -> Result<(), Failure> {
    let place = resolve(output).map_err(Failure::cannot("write", output))?;
    let is_same = identity_at(&place).is_some_and(|file| Some(file) == identity_of_stdin());
    require(!is_same, || refusal(output, "standard input"))
}

fn refusal(output: &Path, role: &str) -> String {
    let output = output.display().to_string();
    let alias = if output == role { String::new() } else { format!(" as {role}") };
    format!("{output} would be overwritten, but this command needs it{alias}; choose another name")
}
