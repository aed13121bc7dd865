//! The words that begin a row about storage.

use super::plain;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StorageWord {
    Stores,
    Code,
}

impl StorageWord {
    /// A quick test that no spelling can pass by: both words have an o.
    pub fn may_be_in(text: &str) -> bool {
        text.contains('o') || text.contains('O')
    }

    pub fn read(text: &str) -> Option<Self> {
        if !Self::may_be_in(text) {
            return None;
        }
        match plain(text).ok()?.trim_matches(['{', '}']).to_lowercase().as_str() {
            "stores" => Some(Self::Stores),
            "code" => Some(Self::Code),
            _ => None,
        }
    }

    /// Whether these cells, with no header over them, are such a word and no other.
    pub fn is_in_row<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
        let (words, others): (Vec<_>, Vec<_>) =
            cells.filter(|cell| !cell.is_empty()).partition(|cell| Self::read(cell).is_some());
        let has_word = |cell: &&str| {
            plain(cell).is_ok_and(|text| {
                text.split(|c: char| !c.is_alphabetic()).any(|letters| letters.len() > 1)
            })
        };
        words.len() == 1 && !others.is_empty() && !others.iter().any(has_word)
    }
}
