//! Queries, in the ways that people write them, and all that is lost in reading one as a set.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::cursor::Cursor;
use super::formula::{self, Dialect};
use super::number::{MAX_DIGITS, too_many_digits};
use super::subpacket::{self, continues_term};
use super::vector::{self, VectorEntry};
use super::{Context, plain, usual};
use crate::reading::fault::{Fault, Parsed};
use crate::reading::settings::Vectors;
use crate::spelling::Spelling;
use crate::{Parameters, Query, Sum, SumOrder, Term};

const EMPTY_CELLS: [&str; 7] = ["", "-", "--", "---", "{}", "[]", "()"];
const EMPTY_SUMS: [&str; 5] = ["∅", "φ", "Φ", "null", "none"];

/// A cell's sums as they stand: in order, with any that are zero or repeated.
#[derive(Clone, Default)]
pub struct Written {
    pub sums: Vec<Sum>,
    pub traits: Traits,
}

/// What the sums no longer show.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Traits {
    /// The largest coefficient before it was reduced, with those of brackets multiplied in.
    pub largest_coefficient: u64,
    pub has_minus: bool,
    pub starts_with_sign: bool,
    /// A message and a sub-packet that stand twice in one sum.
    pub repeated_term: Option<(u32, u32)>,
    /// A bit for each letter used, from `A` up.
    pub letters: u64,
    pub vector_length: Option<u32>,
}

pub fn parse(text: &str, context: &Context<'_>) -> Parsed<Written> {
    let mut written = usual::parse(text, context).map_or_else(|| parse_any(text, context), Ok)?;
    // A cell of just `0` is the empty query, in a list too.
    if matches!(&written.sums[..], [only] if *only == Sum::default()) {
        written.sums.clear();
    }
    Ok(written)
}

pub(super) fn parse_any(text: &str, context: &Context<'_>) -> Parsed<Written> {
    let text = plain(text)?;
    let has_empty_place = || text.split(['|', ';', ',']).any(|sum| sum.trim().is_empty());
    if context.order == SumOrder::Fixed && !text.is_empty() && has_empty_place() {
        return Err(
            "a place in this list is empty; write 0 there, or remove the spare separator".into()
        );
    }
    let as_plain = || Parser::run(&text, context).map(|parser| parser.written);
    let as_formula = || formula::parse(&text, context, Dialect::Query);
    if text.contains(|letter| context.letters.kind_of(letter).is_some())
        && !EMPTY_SUMS.contains(&&*text)
    {
        as_formula()
    } else if context.order != SumOrder::Set {
        as_formula().or_else(|_| as_plain())
    } else {
        // Only a product or a quotient of constants is beyond the plain reader.
        as_plain().or_else(|fault| match text.contains(['*', '/', '\\']) {
            true => as_formula()
                .map_err(|other| if other.message.contains("random=") { other } else { fault }),
            false => Err(fault),
        })
    }
}

/// The spelling of the cell's first term, if `query` reads back the same when written in it.
pub fn spelling(text: &str, query: &Query, context: &Context<'_>) -> Option<Spelling> {
    let (messages, subpackets) = (context.messages?, context.subpackets?);
    let size =
        Parameters { servers: 1, messages, side_information: 0, subpackets, field: context.field };
    let reads_back = |spelling: &Spelling| {
        let written = spelling.write(query, &size).and_then(|text| parse(&text, context).ok());
        written.is_some_and(|written| Query::new(written.sums) == *query)
    };
    first_spelling(text, context).filter(reads_back)
}

fn first_spelling(text: &str, context: &Context<'_>) -> Option<Spelling> {
    let text = plain(text).ok()?;
    let term = Parser::run(&text, context).ok()?.first_term?.trim();
    let mut characters = term.chars();
    let first = characters.next()?;
    if first.is_alphabetic() {
        let pieces = characters.as_str().split(char::is_alphanumeric).map(String::from);
        let around = pieces.coalesce(|a, b| if b.is_empty() { Ok(a) } else { Err((a, b)) });
        let mut around = around.collect_vec();
        if characters.as_str().ends_with(char::is_alphanumeric) {
            around.push(String::new());
        }
        return Some(Spelling::Indexed { letter: first, around, first_index: context.first_index });
    }
    let (open, close) = match first {
        '[' => ("[", "]"),
        '(' => ("(", ")"),
        _ => ("", ""),
    };
    let between = [", ", ",", " "].into_iter().find(|between| term.contains(between));
    Some(Spelling::Vector {
        open: open.into(),
        between: between.unwrap_or(if open.is_empty() { "" } else { "," }).into(),
        close: close.into(),
        has_coefficients: context.vectors == Vectors::Coefficients,
    })
}

/// A coefficient in the field, and its size as written.
#[derive(Clone, Copy)]
struct Factor {
    value: u64,
    size: u64,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    context: &'a Context<'a>,
    written: Written,
    /// The terms of the sum being read.
    terms: Vec<Term>,
    first_term: Option<&'a str>,
    unknown: BTreeSet<String>,
}

impl<'a> Parser<'a> {
    fn run(text: &'a str, context: &'a Context<'a>) -> Parsed<Self> {
        let new = || Self {
            cursor: Cursor::new(text),
            context,
            written: Written::default(),
            terms: Vec::new(),
            first_term: None,
            unknown: BTreeSet::new(),
        };
        let mut parser = new();
        if EMPTY_CELLS.contains(&text) {
            return Ok(parser);
        }
        // Brackets around everything may hold a set of sums; otherwise they group terms.
        if let Err(as_set) = parser.set() {
            let left_as_set = parser.cursor.rest.len();
            parser = new();
            let as_sums = parser.sums().and_then(|()| parser.end());
            let set_went_further = left_as_set < parser.cursor.rest.len();
            as_sums.map_err(|fault| as_set.filter(|_| set_went_further).unwrap_or(fault))?;
        }
        parser.written.traits.starts_with_sign = text.starts_with(['+', '-']);
        if parser.unknown.is_empty() {
            Ok(parser)
        } else {
            Err(Fault::unknown_names(parser.unknown))
        }
    }

    fn end(&mut self) -> Parsed<()> {
        self.cursor.peek().map_or(Ok(()), |_| Err(self.cursor.expected("`+`, `-` or `|`")))
    }

    /// Reads the whole cell as sums in brackets, such as `{a, b}` and numpy's `[[1 0] [0 1]]`.
    fn set(&mut self) -> Result<(), Option<Fault>> {
        let bracket = self.cursor.open("{[(")?.ok_or(None)?;
        if bracket != "}" && vector::follows(self.cursor, bracket) {
            return Err(None);
        }
        let mut inside = self.cursor;
        if bracket == "]" && !matches!(inside.peek(), Some('[' | '(' | 'a'..='z')) {
            return Err(None);
        }
        // numpy's `array([[1, 0], [0, 1]])` has one pair of brackets more.
        let inner = if self.cursor.rest.starts_with("[[") { self.cursor.open("[")? } else { None };
        self.sums()?;
        inner.into_iter().chain([bracket]).try_for_each(|bracket| self.cursor.close(bracket))?;
        Ok(self.end()?)
    }

    fn sums(&mut self) -> Parsed<()> {
        loop {
            self.sum(Factor { value: 1, size: 1 })?;
            self.finish_sum();
            let before = self.cursor;
            while ["|", ";", ",", "\n"].iter().any(|separator| self.cursor.eat(separator)) {}
            let separators = self.cursor.since(before).trim_matches(' ');
            let only_wrapped = separators.trim().is_empty();
            match self.cursor.peek() {
                Some('[') if self.written.traits.vector_length.is_some() => {}
                _ if separators.is_empty() => return Ok(()),
                Some(sign @ ('+' | '-')) if sign == '+' || only_wrapped => {
                    return Err(format!(
                        "a `{sign}` follows a break, so this may be one sum or two; remove the \
                         break, or put only `|` between the sums"
                    )
                    .into());
                }
                None | Some('}' | ']' | ')') => return Ok(()),
                Some(_) => {}
            }
        }
    }

    fn finish_sum(&mut self) {
        self.terms.sort_unstable();
        let subpackets = self.terms.iter().map(|term| (term.message, term.subpacket));
        let repeated = subpackets.tuple_windows().find(|(one, next)| one == next);
        let traits = &mut self.written.traits;
        traits.repeated_term = traits.repeated_term.or(repeated.map(|(one, _)| one));
        self.written.sums.push(Sum::new(self.terms.drain(..), self.context.field));
    }

    fn sum(&mut self, factor: Factor) -> Parsed<()> {
        let mut signed = self.sign(factor).unwrap_or(factor);
        loop {
            self.term(signed)?;
            let Some(next) = self.sign(factor) else { return Ok(()) };
            signed = next;
            while self.cursor.eat("\n") {}
        }
    }

    fn sign(&mut self, factor: Factor) -> Option<Factor> {
        if self.cursor.eat("+") {
            return Some(factor);
        }
        self.cursor.eat("-").then(|| self.negated(factor))
    }

    fn negated(&mut self, factor: Factor) -> Factor {
        self.written.traits.has_minus = true;
        Factor { value: self.context.field.negate(factor.value), ..factor }
    }

    fn term(&mut self, mut factor: Factor) -> Parsed<()> {
        // Nearly every term starts with a letter that none of these does.
        let may_be_empty = self.cursor.peek().is_some_and(|next| next == 'n' || !next.is_ascii());
        if may_be_empty && EMPTY_SUMS.iter().any(|word| self.cursor.eat(word)) {
            return Ok(());
        }
        if let Some(digits) = self.cursor.digits() {
            if !continues_term(&mut self.cursor) {
                return self.bare_number(digits, factor);
            }
            factor = self.multiplied(factor, digits)?;
            self.cursor.eat("*");
        }
        let start = self.cursor;
        match self.cursor.open("({[")? {
            Some("}") => return self.group(factor, "}"),
            Some(")") if !vector::follows(self.cursor, ")") => return self.group(factor, ")"),
            Some(bracket) => {
                let entries = vector::entries(&mut self.cursor)?;
                self.cursor.close(bracket)?;
                self.vector(&entries, factor)?;
            }
            None => self.subpacket(factor)?,
        }
        self.first_term.get_or_insert(self.cursor.since(start));
        Ok(())
    }

    fn group(&mut self, factor: Factor, bracket: &str) -> Parsed<()> {
        self.sum(factor)?;
        self.cursor.close(bracket)
    }

    /// `0` is the empty sum, and other digits are a vector.
    fn bare_number(&mut self, digits: &'a str, factor: Factor) -> Parsed<()> {
        if digits == "0" {
            // A spreadsheet may show it as 0.0.
            if let Some(rest) = self.cursor.rest.strip_prefix(".0") {
                self.cursor.rest = rest.trim_start_matches('0');
            }
            return Ok(());
        }
        if self.context.messages.is_some_and(|messages| digits.len() < messages as usize) {
            return Err(
                "a number alone is no query; write a sum like X1.2+X2.1, or a vector with a \
                        digit for each message (a spreadsheet drops leading zeros)"
                    .into(),
            );
        }
        self.first_term.get_or_insert(digits);
        self.vector(&vector::digit_entries(digits), factor)
    }

    fn subpacket(&mut self, factor: Factor) -> Parsed<()> {
        if let Some(letter @ b'A'..=b'z') = self.cursor.rest.bytes().next() {
            self.written.traits.letters |= 1 << (letter - b'A');
        }
        let Self { cursor, context, unknown, .. } = self;
        let (message, subpacket) =
            subpacket::SubpacketReader { cursor, context, unknown }.read()?;
        self.terms.push(Term { message, subpacket, coefficient: factor.value });
        Ok(())
    }

    fn vector(&mut self, entries: &[VectorEntry<'_>], factor: Factor) -> Parsed<()> {
        vector::check_length(entries.len(), self.context)?;
        self.written.traits.vector_length = u32::try_from(entries.len()).ok();
        let per_message = self.context.subpackets.unwrap_or(1);
        for (entry, position) in entries.iter().zip(0..).filter(|(entry, _)| !entry.is_zero()) {
            let term = match self.context.vectors {
                Vectors::Subpackets => Term {
                    message: position + 1,
                    subpacket: vector::subpacket(entry, self.context)?,
                    coefficient: factor.value,
                },
                Vectors::Coefficients => {
                    let signed = if entry.is_negative { self.negated(factor) } else { factor };
                    Term {
                        message: position / per_message + 1,
                        subpacket: position % per_message + 1,
                        coefficient: self.multiplied(signed, entry.digits)?.value,
                    }
                }
            };
            self.terms.push(term);
        }
        Ok(())
    }

    fn multiplied(&mut self, factor: Factor, digits: &str) -> Parsed<Factor> {
        if digits.len() > MAX_DIGITS {
            return Err(too_many_digits());
        }
        let field = self.context.field;
        let prime = u128::from(field.characteristic());
        let residue =
            digits.bytes().fold(0, |value, digit| (value * 10 + u128::from(digit - b'0')) % prime);
        let size = factor.size.saturating_mul(digits.parse().unwrap_or(u64::MAX));
        let traits = &mut self.written.traits;
        traits.largest_coefficient = traits.largest_coefficient.max(size);
        Ok(Factor { value: field.multiply(factor.value, residue as u64), size })
    }
}
