//! Text that is no cell, cut into words, numbers and symbols.

use crate::table::cells::plain;

/// Each list of words is one string, with spaces between them.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| match known.strip_suffix('*') {
        Some(stem) => word.starts_with(stem),
        None => word == known,
    })
}

const ROUNDS: &str = "round* stage* phase* step* iteration* layer* level* continued cont contd";
/// A number after one of these points to some other part of a paper.
const REFERENCES: &str = "table* tab figure* fig section* sec example* theorem* thm lemma* eq \
                          equation* page* appendix chapter algorithm line* row* part ref";
const ROMAN_NUMERALS: &str = "ii iii iv vi vii viii ix";
/// Before one of these, `a` is a message and no article.
const AFTER_A_SYMBOL: &str = "and or from to with using given is for at in on if only then as";
const UNITS: &str = "pt em ex mm cm in bp pc sp";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// In lower case.
    Word(String),
    /// `Round 2`, `2-sums` or `continued`.
    Round,
    /// `Table 2`, `(a)` or a year.
    Reference,
    Integer(String),
    /// `1/4`, `0.25` or `25%`.
    Fraction(String),
    /// A single letter, or anything else with an index or a sign in it.
    Symbol(String),
    /// The name before an `=`. Its value is the next piece.
    Name(String),
    Dots,
}

impl Piece {
    pub fn is_word_among(&self, list: &str) -> bool {
        matches!(self, Self::Word(word) if is_among(word, list))
    }

    pub fn is_prose(&self) -> bool {
        matches!(self, Self::Word(_) | Self::Round | Self::Reference)
    }

    fn is_short_index(&self) -> bool {
        match self {
            Self::Integer(_) => true,
            Self::Fraction(number) => !number.contains(['/', '%']),
            Self::Symbol(symbol) => symbol.chars().count() == 1,
            word => word.is_word_among(ROMAN_NUMERALS),
        }
    }
}

pub fn pieces(text: &str) -> Vec<Piece> {
    let text = plain(text).unwrap_or(text.into());
    let (enumerator, text) = split_enumerator(&text);
    let text = text.replace("\\frac{", " ").replace("}{", "/").replace(['{', '}', '¿'], "");
    let text =
        text.replace("...", " … ").replace(['…', '⋮', '⋯'], " … ").replace(['=', '∈'], " = ");
    let text = text.replace(" / ", "/").replace(" + ", "+").replace("w.p.", " wp ");
    let mut pieces = Vec::from_iter(enumerator);
    for chunk in text.split(|c: char| c.is_whitespace() || ",;:()[]|&\"-#*`<>!?".contains(c)) {
        match (chunk, pieces.last_mut()) {
            ("=", Some(last)) => {
                if let Piece::Word(name) | Piece::Symbol(name) = last {
                    *last = Piece::Name(std::mem::take(name));
                }
            }
            _ => pieces.extend(piece(chunk.trim_end_matches(['.', '\'', '_']))),
        }
    }
    with_phrases(&pieces)
}

/// `(a)` starts the caption of a subtable.
fn split_enumerator(text: &str) -> (Option<Piece>, &str) {
    let marked = text.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    match marked.filter(|(mark, _)| mark.len() == 1 || is_among(mark, ROMAN_NUMERALS)) {
        Some((_, rest)) => (Some(Piece::Reference), rest),
        None => (None, text),
    }
}

fn piece(chunk: &str) -> Option<Piece> {
    let after_number = chunk.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let is_length = after_number.len() < chunk.len() && is_among(after_number, UNITS);
    let is_word = |part: &str| part.chars().count() > 1 && part.chars().all(char::is_alphabetic);
    let bare = chunk.replace(['\'', '’', '.'], "");
    Some(match after_number {
        _ if chunk == "…" => Piece::Dots,
        _ if is_length || !chunk.contains(|c: char| c.is_alphanumeric() || c == '∅') => {
            return None;
        }
        _ if bare.split('/').all(is_word) => Piece::Word(bare.to_lowercase()),
        "" if !chunk.contains('.') => Piece::Integer(chunk.into()),
        "" | "%" => Piece::Fraction(chunk.into()),
        _ if chunk.contains(['/', '½', '⅓', '⅔', '¼', '¾']) => Piece::Fraction(chunk.into()),
        _ => Piece::Symbol(chunk.into()),
    })
}

/// Joins the pieces that name a round or point elsewhere, and tells the article from the message.
fn with_phrases(mut rest: &[Piece]) -> Vec<Piece> {
    let is_year = |digits: &str| digits.len() == 4 && ["19", "20"].contains(&&digits[..2]);
    let mut joined = Vec::new();
    loop {
        let (piece, after) = match rest {
            [] => return joined,
            [word, after @ ..] if word.is_word_among(ROUNDS) => {
                (Piece::Round, without_index(after))
            }
            [word, after @ ..] if word.is_word_among(REFERENCES) => {
                (Piece::Reference, without_index(after))
            }
            [size, word, after @ ..] if size.is_short_index() && word.is_word_among("sum sums") => {
                (Piece::Round, after)
            }
            [Piece::Integer(digits), after @ ..] if is_year(digits) && !joined.is_empty() => {
                (Piece::Reference, after)
            }
            [Piece::Symbol(letter), Piece::Word(next), ..]
                if is_among(letter, "a A I") && !is_among(next, AFTER_A_SYMBOL) =>
            {
                (Piece::Word(letter.to_lowercase()), &rest[1..])
            }
            [piece, after @ ..] => (piece.clone(), after),
        };
        joined.push(piece);
        rest = after;
    }
}

/// What follows the `2` or the `k=2` of a round.
fn without_index(pieces: &[Piece]) -> &[Piece] {
    match pieces {
        [Piece::Name(name), index, after @ ..]
            if is_among(name, "k r t") && index.is_short_index() =>
        {
            after
        }
        [index, after @ ..] if index.is_short_index() => after,
        _ => pieces,
    }
}
