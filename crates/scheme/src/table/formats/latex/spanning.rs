//! How far a cell reaches: `\multicolumn`, `\multirow`, and what newer packages have for them.

use std::str::FromStr;

use num_traits::Zero;

use crate::table::tex::tokens::{Kind, Stream, Token, Tokens, characters};
use crate::table::tex::{Checked, Refusal, Style, rows, text_of};

#[derive(Clone, Copy)]
pub struct Spanning<'a> {
    pub content: Tokens<'a>,
    pub columns: usize,
    /// Upwards if negative.
    pub rows: isize,
    /// A count such as 2.5 nudges the text, and leaves it open whether a third row is covered.
    pub is_fractional: bool,
    /// Whether the cells that it covers still stand in the source, and hide what they hold.
    pub hides_cells: bool,
}

impl<'a> Spanning<'a> {
    pub fn of(tokens: Tokens<'a>) -> Checked<Self> {
        let mut cell =
            Self { content: tokens, columns: 1, rows: 1, is_fractional: false, hides_cells: false };
        if let Some((command, mut stream)) = cell.after("multicolumn") {
            cell.columns = count(command, &stream.word(), "a number of columns")?;
            rows::check_columns(stream.argument())?;
            cell.content = whole_cell(command, &mut stream)?;
        }
        if let Some((command, mut stream)) = cell.after("multirow") {
            let written = stream.skip("[").word();
            let (whole, decimals) = written.split_once('.').unwrap_or((&written, ""));
            cell.is_fractional = decimals.bytes().any(|digit| digit != b'0');
            cell.rows = count::<i32>(command, whole, "a number of rows")? as isize;
            cell.content = whole_cell(command, stream.skip("[{["))?;
        } else if let Some((command, mut stream)) = cell.after("SetCell") {
            let spans = stream.optional().map(characters).unwrap_or_default().replace(' ', "");
            let span = |key| spans.split(',').find_map(|each| each.strip_prefix(key));
            rows::check_keys(stream.argument())?;
            cell.content = stream.0;
            cell.cover(command, span("r=").unwrap_or("1"), span("c=").unwrap_or("1"))?;
        } else if let Some((command, mut stream)) = cell.after("Block") {
            let size = stream.skip("[").word();
            let (rows, columns) =
                if size.is_empty() { ("1", "1") } else { size.split_once('-').unwrap_or_default() };
            cell.content = whole_cell(command, stream.skip("o"))?;
            cell.cover(command, rows, columns)?;
        }
        Ok(cell)
    }

    fn cover(&mut self, command: &Token<'_>, rows: &str, columns: &str) -> Checked<()> {
        let side =
            |text: &str| count::<u16>(command, text.trim(), "its numbers of rows and columns");
        (self.rows, self.columns) = (side(rows)? as isize, side(columns)?.into());
        self.hides_cells = true;
        Ok(())
    }

    /// `command` and what follows it, if nothing is printed before it.
    fn after(&self, command: &str) -> Option<(&'a Token<'a>, Stream<'a, 'a>)> {
        let at = self.content.iter().position(|token| token.kind == Kind::Command(command))?;
        text_of(&self.content[..at], Style::Printed).ok().filter(String::is_empty)?;
        Some((&self.content[at], Stream(&self.content[at + 1..])))
    }
}

fn count<T: FromStr + Zero>(command: &Token<'_>, text: &str, needed: &str) -> Checked<T> {
    let count = text.parse().ok().filter(|count: &T| !count.is_zero());
    count.ok_or_else(|| Refusal::at(command, format!("this needs {needed}")))
}

/// The last argument of `command`, after which nothing may be printed.
fn whole_cell<'a>(command: &Token<'_>, stream: &mut Stream<'a, 'a>) -> Checked<Tokens<'a>> {
    let content = stream.argument();
    match text_of(stream.0, Style::Printed)?.trim_matches(['}', ' ']) {
        "" => Ok(content),
        _ => Err(Refusal::at(command, "this must be the whole of its cell; move the rest inside")),
    }
}
