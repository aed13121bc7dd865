//! Whether a line outside the rows has the cells of one.

use itertools::Itertools;

use super::Wording;
use crate::table::cells::{RowWord, is_data};

/// A row shows in its first cells.
const MAX_CELLS: usize = 1000;

/// `separators` stand between the cells in the table's format, and `columns` are read in it.
pub fn could_be_row(line: &str, separators: &str, columns: usize) -> bool {
    let least = columns.clamp(2, 3);
    let has_row = |cells: Vec<&str>| {
        let filled = cells.iter().copied().filter(|cell| !cell.is_empty());
        let data = filled.clone().filter(|cell| could_be_cell(cell)).count();
        let is_mostly_data =
            data >= 2 && 2 * data >= filled.clone().count() + usize::from(data < 3);
        // Only the last cell of a row is likely to be a note.
        let is_sentence = filled.clone().rev().skip(1).any(|cell| {
            cell.split(' ').filter(|word| word.len() > 3 && !could_be_cell(word)).count() > 2
        });
        cells.len() >= least && !is_sentence && (is_mostly_data || RowWord::is_in_row(filled))
    };
    let words = cut(line, " ").into_iter().filter(|word| !word.is_empty()).collect_vec();
    // Two words, such as `Code 1`, are a title.
    let is_spaced_row = words.len() >= columns.max(2)
        && words.iter().all(|word| could_be_cell(word))
        || words.len() > 2 && RowWord::is_in_row(words.iter().copied());
    let is_text = !separators.contains(['|', '&']);
    separators.matches(|c| c != '"').any(|separator| has_row(cut(line, separator)))
        || is_text && (is_spaced_row || has_row(cut(line, "  ")))
}

/// A sum with random names is one too, though its letters are not known here.
fn could_be_cell(text: &str) -> bool {
    is_data(text)
        || (text.contains(['+', '*', '_']) && !text.contains('=') && Wording::of(text).is_bare())
}

/// The trimmed parts between the separators that stand outside brackets.
fn cut<'a>(line: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut cells, mut start, mut depth) = (Vec::new(), 0, 0i64);
    for (at, character) in line.char_indices() {
        depth += i64::from("[{(".contains(character)) - i64::from("]})".contains(character));
        if depth <= 0 && at >= start && line[at..].starts_with(separator) {
            cells.push(&line[start..at]);
            start = at + separator.len();
        }
        if cells.len() == MAX_CELLS {
            break;
        }
    }
    cells.push(&line[start..]);
    cells.into_iter().map(|cell| cell.trim_matches([' ', '\t', '\n', '"', '#'])).collect()
}
