//! Values for the names that a paper leaves in its table, such as `P_0` and `i`.

use std::str::FromStr;

use super::cursor::Cursor;
use super::{number, plain};
use crate::table::fault::{Fault, Parsed, excerpt, refuse_if};
use crate::table::{encoding, tex};
use crate::{Error, Rational};

pub use crate::table::names::Names;

/// A longer run of letters is a word, and no name.
const MAX_LETTERS: usize = 40;

impl Names {
    /// Reads more of `name=value`, between commas. A value may use the names before it.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the assignment that is wrong.
    pub fn read(&mut self, text: &str) -> Result<(), Error> {
        let text = encoding::normalize(text);
        split_outside_brackets(&text).try_for_each(|assignment| {
            self.assign(assignment).map_err(|fault| {
                Error::invalid(format!("`{}`: {}", excerpt(assignment), fault.message))
            })
        })
    }

    fn assign(&mut self, assignment: &str) -> Parsed<()> {
        let usage = "write a name, `=` and a value, as in `P_0=1/2,i=1`";
        let (name, value) = assignment.rsplit_once('=').ok_or(usage)?;
        let name = plain(name)?;
        let mut cursor = Cursor::new(&name);
        let letters = cursor.adjacent(char::is_alphabetic);
        let name = join(letters, &subscript(&mut cursor)?);
        refuse_if(!(1..=MAX_LETTERS).contains(&letters.len()) || cursor.peek().is_some(), usage)?;
        let value = number::parse(value, self)?;
        let differs = self.get(&name).is_some_and(|old| !pircheck_internal::equal(old, &value));
        refuse_if(differs, "this name has another value already; remove one of them")?;
        self.0.insert(name, value);
        Ok(())
    }

    pub(super) fn get(&self, name: &str) -> Option<&Rational> {
        self.0.get(name)
    }

    /// Steps over the name that comes next. `pq` is p times q, unless `pq` has a value.
    pub(super) fn next(&self, cursor: &mut Cursor<'_>) -> Parsed<String> {
        let start = *cursor;
        let letters = cursor.adjacent(char::is_alphabetic);
        if letters.len() > MAX_LETTERS {
            return Err(number::not_a_number());
        }
        let whole = join(letters, &subscript(cursor)?);
        if self.0.contains_key(&whole) {
            return Ok(whole);
        }
        for (length, _) in letters.char_indices().rev().filter(|&(length, _)| length > 0) {
            let name = join(&letters[..length], "");
            if self.0.contains_key(&name) {
                cursor.rest = &start.rest[length..];
                return Ok(name);
            }
        }
        Ok(whole)
    }
}

/// `0` from `_0`, `_{0}` or `0`, with any primes.
fn subscript(cursor: &mut Cursor<'_>) -> Parsed<String> {
    let is_marked = cursor.rest.starts_with('_') && cursor.eat("_");
    let mut subscript = if !is_marked {
        cursor.adjacent(|c| c.is_ascii_digit()).to_owned()
    } else if let Some(bracket) = cursor.open("{")? {
        let inside = cursor.adjacent(|c| c != '}').replace(' ', "");
        cursor.close(bracket)?;
        inside
    } else {
        cursor.digits().unwrap_or_else(|| cursor.adjacent(char::is_alphabetic)).into()
    };
    subscript += cursor.adjacent(|c| c == '\'');
    if subscript.len() > MAX_LETTERS {
        let message = format!("a subscript is past the limit of {MAX_LETTERS} letters");
        return Err(Fault::limit(message));
    }
    Ok(subscript)
}

/// The one form in which a name is kept and shown.
fn join(letters: &str, subscript: &str) -> String {
    let letters = tex::greek_letter(letters).map_or(letters.into(), String::from);
    match subscript {
        "" => letters,
        _ if subscript.bytes().all(|byte| byte == b'\'') => letters + subscript,
        _ if subscript.chars().all(char::is_alphanumeric) => format!("{letters}_{subscript}"),
        _ => format!("{letters}_{{{subscript}}}"),
    }
}

fn split_outside_brackets(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0i64;
    text.split(move |character: char| {
        depth += i64::from("{(".contains(character)) - i64::from("})".contains(character));
        character == ',' && depth <= 0
    })
}

impl FromStr for Names {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut names = Self::default();
        names.read(text)?;
        Ok(names)
    }
}
