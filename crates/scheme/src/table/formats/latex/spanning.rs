//! How far a cell reaches: `\multicolumn`, `\multirow`, and what newer packages have for them.

use crate::table::tex::tokens::{Kind, Stream, Token, characters};
use crate::table::tex::{Refusal, Style, rows, text_of};

pub struct Spanning<'t, 'a> {
    pub content: &'t [Token<'a>],
    pub columns: usize,
    /// Upwards if negative.
    pub rows: isize,
    /// A count such as 2.5 nudges the text, and leaves it open whether a third row is covered.
    pub is_fractional: bool,
    /// Whether the cells that it covers still stand in the source, and hide what they hold.
    pub hides_cells: bool,
}

impl<'t, 'a> Spanning<'t, 'a> {
    pub fn of(tokens: &'t [Token<'a>]) -> Result<Self, Refusal> {
        let mut cell =
            Self { content: tokens, columns: 1, rows: 1, is_fractional: false, hides_cells: false };
        if let Some((command, stream)) = cell.after("multicolumn") {
            cell.multicolumn(command, stream)?;
        }
        if let Some((command, stream)) = cell.after("multirow") {
            cell.multirow(command, stream)?;
        } else if let Some((command, mut stream)) = cell.after("SetCell") {
            let spans = stream.optional().map(characters).unwrap_or_default().replace(' ', "");
            let count =
                |key| spans.split(',').find_map(|each| each.strip_prefix(key)).unwrap_or("1");
            rows::check_keys(stream.argument())?;
            cell.block(command, count("r="), count("c="), stream.0)?;
        } else if let Some((command, mut stream)) = cell.after("Block") {
            stream.optional();
            let size = stream.word();
            let (rows, columns) =
                if size.is_empty() { ("1", "1") } else { size.split_once('-').unwrap_or_default() };
            stream.skip_arguments("o");
            cell.block(command, rows, columns, whole_cell(command, &mut stream)?)?;
        }
        Ok(cell)
    }

    fn multicolumn(
        &mut self,
        command: &Token<'_>,
        mut stream: Stream<'t, 'a>,
    ) -> Result<(), Refusal> {
        let count = stream.word().parse().ok().filter(|&count| count > 0);
        self.columns =
            count.ok_or_else(|| Refusal::at(command, "this needs a number of columns"))?;
        rows::check_columns(stream.argument())?;
        self.content = whole_cell(command, &mut stream)?;
        Ok(())
    }

    fn multirow(&mut self, command: &Token<'_>, mut stream: Stream<'t, 'a>) -> Result<(), Refusal> {
        stream.optional();
        let written = stream.word();
        let (whole, decimals) = written.split_once('.').unwrap_or((&written, ""));
        self.is_fractional = decimals.bytes().any(|digit| digit != b'0');
        let count = whole.parse::<i32>().ok().filter(|&count| count != 0);
        self.rows =
            count.ok_or_else(|| Refusal::at(command, "this needs a number of rows"))? as isize;
        stream.skip_arguments("[{[");
        self.content = whole_cell(command, &mut stream)?;
        Ok(())
    }

    fn block(
        &mut self,
        command: &Token<'_>,
        rows: &str,
        columns: &str,
        content: &'t [Token<'a>],
    ) -> Result<(), Refusal> {
        let count = |text: &str| {
            let count = text.trim().parse::<u16>().ok().filter(|&count| count > 0);
            count.ok_or_else(|| Refusal::at(command, "this needs its numbers of rows and columns"))
        };
        (self.rows, self.columns) = (count(rows)? as isize, count(columns)?.into());
        (self.content, self.hides_cells) = (content, true);
        Ok(())
    }

    /// `command` and what follows it, if nothing is printed before it.
    fn after(&self, command: &str) -> Option<(&'t Token<'a>, Stream<'t, 'a>)> {
        let at = self.content.iter().position(|token| token.kind == Kind::Command(command))?;
        text_of(&self.content[..at], Style::Printed).ok().filter(String::is_empty)?;
        Some((&self.content[at], Stream(&self.content[at + 1..])))
    }
}

/// The last argument of `command`, after which nothing may be printed.
fn whole_cell<'t, 'a>(
    command: &Token<'_>,
    stream: &mut Stream<'t, 'a>,
) -> Result<&'t [Token<'a>], Refusal> {
    let content = stream.argument();
    match text_of(stream.0, Style::Printed)?.trim_matches(['}', ' ']) {
        "" => Ok(content),
        _ => Err(Refusal::at(command, "this must be the whole of its cell; move the rest inside")),
    }
}
