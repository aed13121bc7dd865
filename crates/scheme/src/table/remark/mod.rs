//! What a title, comment or caption could mean for the scheme, though it is not read.
//!
//! Only plain words pass in silence. The lists of words here choose between a note and an error,
//! and find the few plain words that name a case or an outcome.

mod row;
mod words;

pub use row::could_be_row;

use itertools::Itertools;
use words::{Piece, is_among};

use super::settings_line::is_setting;

const CHANCE: &str =
    "probab* prob pr wp weight* chance* likel* times time often frequen* percent odds";
const AMOUNTS: &str = "one two three four five six seven eight nine ten half twice thrice third* \
                       quarter* fourth* tenth* remaining";
const WANTING: &str = "demand* desire* want* retriev* fetch* request* message* file* theta index \
                       side cache* hold* held know* case*";
const WHICH: &str =
    "first second third fourth last other another next one two three four ii iii iv";
const BRANCHES: &str = "otherwise else either heads tails coin alternativ* option* outcome* variant* \
                        choice* realiz* realis* possibilit* case* scheme* protocol* half sometimes \
                        usually rarely probab* likel*";
/// These may stand beside a query without making it a remark.
const AROUND_A_QUERY: &str = "and also plus then from to both all each every the same user server* \
                              db database* send* sent get* query queries answer* extra additional*";
/// Names whose values are sizes and measures, and so are no case.
const SIZES: &str = "N K M L D T q R C E H rate capacity";

/// From the least to the most that a remark could change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gist {
    /// Plain words, or the name of a round.
    Words,
    /// Plain words that could start another outcome, such as `otherwise`.
    Branch,
    /// Words with sizes, counts or sub-packets among them.
    Mention,
    /// It could name a demand or a side set.
    Case,
    Probability,
    /// It could be a query, or stand for some.
    Query,
}

/// A remark, cut up once for all that is asked of it.
pub struct Wording(Vec<Piece>);

impl Wording {
    pub fn of(text: &str) -> Self {
        Self(words::pieces(text))
    }

    pub fn gist(&self) -> Gist {
        if self.could_be_probability() {
            Gist::Probability
        } else if self.could_be_query() {
            Gist::Query
        } else if self.could_name_a_case() {
            Gist::Case
        } else if !self.0.iter().all(Piece::is_prose) {
            Gist::Mention
        } else if self.has_word(BRANCHES) || self.0.first().is_some_and(|w| w.is_word_among("or")) {
            Gist::Branch
        } else {
            Gist::Words
        }
    }

    pub fn names_a_round(&self) -> bool {
        self.0.contains(&Piece::Round)
    }

    pub fn says_continued(text: &str) -> bool {
        let lower = text.to_lowercase();
        let mut words = lower.split(|c: char| !c.is_alphabetic());
        words.any(|word| is_among(word, "continued* continuation cont contd"))
    }

    /// Whether it has numbers or symbols, but neither words nor the names of sizes.
    pub fn is_bare(&self) -> bool {
        !self.0.iter().any(Piece::is_prose) && self.values().next().is_some()
    }

    /// How many different probabilities it gives, under that name.
    pub fn probabilities(&self) -> usize {
        let fractions = self.values().filter_map(|piece| match piece {
            Piece::Fraction(text) => Some(text),
            _ => None,
        });
        if self.has_word(CHANCE) { fractions.unique().count() } else { 0 }
    }

    /// Whether it is one whole number, as that of a round is.
    pub fn is_number(&self) -> bool {
        matches!(self.0[..], [Piece::Integer(_)])
    }

    /// Whether it is one capital letter, as names a part of a table.
    pub fn is_a_capital(&self) -> bool {
        matches!(&self.0[..], [Piece::Symbol(letter)] if letter.len() == 1 && letter.chars().all(char::is_uppercase))
    }

    pub fn has_sum(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Symbol(symbol) if symbol.contains('+')))
    }

    /// Whether it has such as `i=1`.
    pub fn has_index(&self) -> bool {
        self.indices().next().is_some()
    }

    /// Whether it has such as both `i=1` and `i=2`.
    pub fn has_several_indices(&self) -> bool {
        !self.indices().unique().map(|(name, _)| name).all_unique()
    }

    /// Whether it has such as `colluding=2`.
    pub fn has_setting(&self) -> bool {
        self.assignments().any(|(name, _)| name.len() > 1 && is_setting(name))
    }

    fn indices(&self) -> impl Iterator<Item = (&str, &str)> {
        self.assignments().filter_map(|(name, value)| match value {
            Piece::Integer(number) if !name.starts_with(['p', 'P']) => {
                Some((name, number.as_str()))
            }
            _ => None,
        })
    }

    /// Each `name=value` that gives no size.
    fn assignments(&self) -> impl Iterator<Item = (&str, &Piece)> {
        self.0.iter().tuple_windows().filter_map(|(name, value)| match name {
            Piece::Name(name) if !is_among(name, SIZES) => Some((name.as_str(), value)),
            _ => None,
        })
    }

    /// The messages that it names whole, as `W_2` or `message 2`.
    pub fn messages(&self) -> impl Iterator<Item = &str> {
        let symbols = self.0.iter().filter_map(|piece| match piece {
            Piece::Symbol(symbol) => whole_message(symbol),
            _ => None,
        });
        symbols.chain(self.0.iter().tuple_windows().filter_map(|(word, number)| match number {
            Piece::Integer(number) if word.is_word_among("message file demand") => Some(&**number),
            _ => None,
        }))
    }

    pub fn names_one_server(&self) -> bool {
        let numbered = self.0.iter().tuple_windows().filter_map(|(word, number)| match number {
            Piece::Integer(number) if word.is_word_among("server db database") => Some(number),
            _ => None,
        });
        numbered.unique().count() == 1
    }

    /// Whether it speaks of several demands, as `for each desired message` does.
    pub fn has_several_demands(&self) -> bool {
        self.0.iter().tuple_windows().any(|(which, what)| {
            which.is_word_among("each every both all two three either different")
                && (what.is_word_among("demand* desired requested wanted")
                    || matches!(what, Piece::Symbol(name) if is_among(name, "W θ")))
        })
    }

    fn has_word(&self, list: &str) -> bool {
        self.0.iter().any(|piece| piece.is_word_among(list))
    }

    /// The pieces that are neither prose, nor a size with its value.
    fn values(&self) -> impl Iterator<Item = &Piece> {
        let is_size = |piece: &Piece| matches!(piece, Piece::Name(name) | Piece::Word(name) if is_among(name, SIZES));
        let follows_size = [false].into_iter().chain(self.0.iter().map(is_size));
        let values = self.0.iter().zip(follows_size).filter(|(_, follows_size)| !follows_size);
        values.map(|(piece, _)| piece).filter(move |piece| !piece.is_prose() && !is_size(piece))
    }

    fn could_be_probability(&self) -> bool {
        let is_probability = |piece: &Piece| match piece {
            Piece::Name(name) => is_among(name, "p P p_* P_* w") || is_among(name, CHANCE),
            Piece::Symbol(symbol) => is_among(symbol, "p P p_* P_* ×*"),
            other => matches!(other, Piece::Fraction(_)),
        };
        let is_share = |(part, of): (&Piece, &Piece)| {
            matches!(part, Piece::Integer(_)) && of.is_word_among("of out in")
        };
        self.values().any(is_probability)
            || self.0.iter().tuple_windows().any(is_share)
            || (self.has_word(CHANCE) && (self.values().next().is_some() || self.has_word(AMOUNTS)))
    }

    fn could_be_query(&self) -> bool {
        let is_of_a_query = |piece: &Piece| {
            matches!(piece, Piece::Symbol(_) | Piece::Integer(_) | Piece::Dots)
                || piece.is_word_among(AROUND_A_QUERY)
        };
        let is_lone_index = matches!(&self.0[..], [only] if is_index(only));
        let has_symbol = self.0.iter().any(|piece| matches!(piece, Piece::Symbol(_) | Piece::Dots));
        self.0.iter().all(is_of_a_query) && (has_symbol || self.is_bare()) && !is_lone_index
    }

    fn could_name_a_case(&self) -> bool {
        // `3 bits` is a count, and `server 2` is no message.
        let is_explained = |at: usize| {
            let before = at.checked_sub(1).map(|before| &self.0[before]);
            let counts = matches!(self.0[at..], [Piece::Integer(_), Piece::Word(_), ..]);
            counts || before.is_some_and(|word| word.is_word_among("server* db database*"))
        };
        let is_value =
            |piece: &Piece| self.values().take(100).any(|value| std::ptr::eq(value, piece));
        let mut first_pieces = self.0.iter().enumerate().take(100);
        self.assignments().next().is_some()
            || first_pieces
                .any(|(at, piece)| is_index(piece) && !is_explained(at) && is_value(piece))
            || (self.has_word(WANTING) && self.values().next().is_some())
            || self.0.iter().tuple_windows().any(|(one, next)| {
                one.is_word_among(WHICH) && next.is_word_among(WANTING)
                    || one.is_word_among(WANTING) && next.is_word_among(WHICH)
            })
    }
}

/// A number, a letter or `W_2`: what papers call a message by.
fn is_index(piece: &Piece) -> bool {
    match piece {
        Piece::Symbol(symbol) => symbol.chars().count() == 1 || whole_message(symbol).is_some(),
        other => matches!(other, Piece::Integer(_)),
    }
}

/// The 2 of `W_2`.
fn whole_message(symbol: &str) -> Option<&str> {
    let index = symbol.strip_prefix(['W', 'X', 'θ'])?.trim_start_matches(['_', '^']);
    (!index.is_empty() && index.chars().all(char::is_alphanumeric)).then_some(index)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remark_is_taken_for_the_most_that_it_could_be() {
        for (gist, remarks) in [
            (
                Gist::Words,
                "Round 2|Round k=2|Phase II|2-sums|(b)|Message symmetry|Table 3.1 -- continued|\
                 as in Sun and Jafar, 2017|a first try|-----|¿ height 1pt|exploit side information",
            ),
            (Gist::Branch, "Otherwise|or|heads|Our scheme|half of them"),
            (Gist::Mention, "N=2, K=3|rate 2/3|3 bits each|from server 2|cancel b_1 here"),
            (
                Gist::Case,
                "i=1|$\\theta = 2$|2|b|W_2|For $W_2$|Fetching a|Case 2|the second message|\
                 message two|S=2|retrieve b_1|Round 1, i=2|Option B",
            ),
            (
                Gist::Probability,
                "9/10|w.p. 0.9|$\\frac{1}{2}$|90%|p=1|with probability P_0|weight 9|9 times|\
                 9 out of 10|twice as likely|with probability one half|½",
            ),
            (Gist::Query, "a+b|X_1, r_2X_2|…|both servers: $a_1$|[0,1]|1 2 a a"),
        ] {
            for remark in remarks.split('|') {
                assert_eq!(Wording::of(remark).gist(), gist, "{remark}");
            }
        }
    }
}
