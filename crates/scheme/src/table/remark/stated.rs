//! What a remark says of the setting and the question, where that is not what will be checked.

use itertools::Itertools;

use super::Wording;
use super::words::Piece;

const NEGATIONS: &str = "no non not without cannot never nor";
const REPLICATION: &str = "all every both whole replica*";

/// What is checked.
pub struct Checked {
    /// N, K, L, q, T and X, under the names that a caption gives them.
    pub sizes: Vec<(&'static str, u64)>,
    pub has_collusion: bool,
    pub has_erasures: bool,
    pub has_storage_rows: bool,
}

impl Wording {
    /// Whether it gives another size or field, or speaks of collusion, faults or storage that are not set.
    pub fn contradicts(&self, checked: &Checked) -> bool {
        let own = |name: &str| checked.sizes.iter().find(|size| size.0 == name).map(|size| size.1);
        let differs = |(name, value): (&str, u64)| own(name).is_some_and(|own| own != value);
        // `Sums of 2 messages` gives no K, but there cannot be fewer than that.
        let is_more = |(name, value): (&str, u64)| own(name).is_some_and(|own| own < value);
        let speaks_of = |words: &str| self.has_word(words) && !self.has_word(NEGATIONS);
        let has_values = self.values().next().is_some();
        self.sizes().any(differs)
            || self.counts().any(is_more)
            || (!checked.has_collusion && speaks_of("collud* collusion"))
            || (!checked.has_erasures
                && has_values
                && speaks_of("silent lying byzantine unresponsive robust"))
            || (!checked.has_storage_rows
                && has_values
                && speaks_of("stores store storing")
                && !self.has_word(REPLICATION))
    }

    /// Such as `K=3`, and the q of `GF(3)` or `F_3`.
    fn sizes(&self) -> impl Iterator<Item = (&str, u64)> {
        (0..self.0.len()).filter_map(|at| match &self.0[at..] {
            [Piece::Size(name, value), ..] => Some((name.as_str(), (*value)?.into())),
            [word, Piece::Integer(order), ..] if word.is_word_among("gf mod modulo") => {
                Some(("q", order.parse().ok()?))
            }
            [Piece::Symbol(symbol), ..] => {
                Some(("q", symbol.strip_prefix(['F', 'Z'])?.strip_prefix('_')?.parse().ok()?))
            }
            _ => None,
        })
    }

    /// Such as `3 messages` or `2-private`, and `messages,3` alone on a line.
    fn counts(&self) -> impl Iterator<Item = (&str, u64)> {
        let reversed = match &self.0[..] {
            [word, number] => Some((number, word)),
            _ => None,
        };
        self.0.iter().tuple_windows().chain(reversed).filter_map(|(number, word)| {
            let Piece::Integer(number) = number else { return None };
            let names = [
                ("K", "messages files"),
                ("N", "servers databases"),
                ("L", "subpackets"),
                ("T", "private"),
                ("X", "secure"),
            ];
            let (name, _) = names.into_iter().find(|(_, words)| word.is_word_among(words))?;
            Some((name, number.parse().ok()?))
        })
    }
}
