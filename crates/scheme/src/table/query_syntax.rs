//! Queries, in the ways that people write them.

use super::cursor::{Cursor, Parsed, plain};
use super::number::{MAX_DIGITS, too_many_digits};
use crate::{Parameters, Query, Sum, Term};

#[derive(Clone)]
pub struct Spelled {
    pub query: Query,
    /// Some coefficient was at least the field's prime.
    pub was_reduced: bool,
}

pub fn parse(text: &str, parameters: &Parameters) -> Parsed<Spelled> {
    let text = plain(text);
    let text = text.trim();
    let mut parser = Parser { cursor: Cursor::new(text), parameters, was_reduced: false };
    let mut sums = Vec::new();
    if matches!(text, "" | "-" | "--" | "{}" | "[]") {
        return Ok(Spelled { query: Query::default(), was_reduced: false });
    }
    // Braces around everything may hold a set of sums; otherwise they group terms.
    if parser.set(&mut sums).is_err() {
        parser.cursor = Cursor::new(text);
        sums.clear();
        parser.sums(&mut sums)?;
    }
    if parser.cursor.peek().is_some() {
        return Err(parser.cursor.expected("`+`, `-` or `|`"));
    }
    Ok(Spelled { query: Query::new(sums), was_reduced: parser.was_reduced })
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    parameters: &'a Parameters,
    was_reduced: bool,
}

impl<'a> Parser<'a> {
    fn set(&mut self, sums: &mut Vec<Sum>) -> Parsed<()> {
        let bracket = self.cursor.open("{")?.ok_or_else(String::new)?;
        self.sums(sums)?;
        self.cursor.close(bracket)?;
        self.cursor.peek().map_or(Ok(()), |_| Err(String::new()))
    }

    fn sums(&mut self, sums: &mut Vec<Sum>) -> Parsed<()> {
        loop {
            let mut terms = Vec::new();
            self.sum(1, &mut terms)?;
            sums.push(Sum::new(terms, self.parameters.field));
            let before = self.cursor.rest;
            let mut separated = false;
            while ["|", ";", ",", "\n"].iter().any(|separator| self.cursor.eat(separator)) {
                separated = true;
            }
            let only_wrapped = before[..before.len() - self.cursor.rest.len()].trim().is_empty();
            match self.cursor.peek() {
                Some(sign @ ('+' | '-')) if separated && (sign == '+' || only_wrapped) => {
                    return Err(format!(
                        "a `{sign}` follows a break, so this may be one sum or two; remove the \
                         break, or put only `|` between the sums"
                    ));
                }
                Some(next) if separated && next != '}' => {}
                _ => return Ok(()),
            }
        }
    }

    fn sum(&mut self, factor: u64, terms: &mut Vec<Term>) -> Parsed<()> {
        let mut sign = self.sign(factor).unwrap_or(factor);
        loop {
            self.term(sign, terms)?;
            let Some(next) = self.sign(factor) else { return Ok(()) };
            sign = next;
            while self.cursor.eat("\n") {}
        }
    }

    fn sign(&mut self, factor: u64) -> Option<u64> {
        if self.cursor.eat("+") {
            return Some(factor);
        }
        self.cursor.eat("-").then(|| self.parameters.field.negate(factor))
    }

    fn term(&mut self, mut factor: u64, terms: &mut Vec<Term>) -> Parsed<()> {
        if self.cursor.eat("∅") || self.cursor.eat("null") || self.cursor.eat("none") {
            return Ok(());
        }
        if let Some(digits) = self.cursor.digits() {
            if digits == "0" && !self.continues_term() {
                // A spreadsheet may show the empty query as 0.0 or 0,00.
                if let Some(rest) = self.cursor.rest.strip_prefix(".0") {
                    self.cursor.rest = rest.trim_start_matches('0');
                }
                return Ok(());
            }
            factor = self.parameters.field.multiply(factor, self.coefficient(digits)?);
            self.cursor.eat("*");
        }
        match self.cursor.open("({[")? {
            Some("]") => self.vector(factor, terms),
            Some(bracket) => self.sum(factor, terms).and_then(|()| self.cursor.close(bracket)),
            None => {
                let (message, subpacket) = self.subpacket()?;
                terms.push(Term { message, subpacket, coefficient: factor });
                Ok(())
            }
        }
    }

    /// Whether the number just read is a coefficient of what follows.
    fn continues_term(&mut self) -> bool {
        matches!(self.cursor.peek(), Some('a'..='z' | '*' | '(' | '{' | '['))
    }

    fn coefficient(&mut self, digits: &str) -> Parsed<u64> {
        if digits.len() > MAX_DIGITS {
            return Err(too_many_digits());
        }
        let prime = u128::from(self.parameters.field.characteristic());
        let residue = digits.bytes().fold(0, |value, digit| {
            let value = value * 10 + u128::from(digit - b'0');
            self.was_reduced |= value >= prime;
            value % prime
        });
        Ok(residue as u64)
    }

    fn vector(&mut self, coefficient: u64, terms: &mut Vec<Term>) -> Parsed<()> {
        let mut entries = Vec::new();
        while let Some(digits) = self.cursor.digits() {
            entries.push(digits);
            if !self.cursor.eat(",") {
                self.cursor.eat(";");
            }
        }
        self.cursor.close("]")?;
        let messages = self.parameters.messages;
        if entries.len() != messages as usize {
            return Err(format!(
                "a vector needs K = {messages} entries, but this has {}; write it like [0,2,1]",
                entries.len()
            ));
        }
        for (digits, message) in entries.into_iter().zip(1..) {
            if digits.bytes().any(|digit| digit != b'0') {
                terms.push(Term {
                    message,
                    subpacket: self.subpacket_number(digits)?,
                    coefficient,
                });
            }
        }
        Ok(())
    }

    fn subpacket(&mut self) -> Parsed<(u32, u32)> {
        let Some(letter @ 'a'..='x') = self.cursor.peek() else {
            let hint = match self.cursor.peek() {
                Some('?') => "; if that was a special sign, save the file as UTF-8",
                _ => "",
            };
            return Err(self.cursor.expected("a sub-packet such as X1.2 or a2") + hint);
        };
        self.cursor.rest = &self.cursor.rest[1..];
        let (first, second) = if letter >= 'w' {
            let first = self.index(true)?;
            let (first, second) = first.ok_or_else(|| self.cursor.expected("a message number"))?;
            (first.to_owned(), if second.is_some() { second } else { self.second_index()? })
        } else {
            ((letter as u8 - b'a' + 1).to_string(), self.index(false)?.map(|(only, _)| only))
        };
        let subpackets = self.parameters.subpackets;
        if matches!(self.cursor.peek(), Some('^' | '[' | '/' | 'a'..='z')) {
            let cause = self.cursor.expected("`+`, `-` or `|`");
            return Err(cause + "; write a sub-packet like X1.2, and the empty query as 0");
        }
        if second.is_none() && subpackets > 1 {
            let (head, tail) = first.split_at(1);
            return Err(match letter {
                'w' | 'x' if !tail.is_empty() => format!(
                    "X{first:.12} is ambiguous when L = {subpackets}; write X{head}.{tail:.12} for a \
                     sub-packet of message {head}, or X{first:.12}.1 for one of message {first:.12}"
                ),
                _ => format!("the sub-packet is not named, and L = {subpackets}; write X{first}.1"),
            });
        }
        let message = index_within(&first, "message", "K", self.parameters.messages)?;
        Ok((message, second.map_or(Ok(1), |digits| self.subpacket_number(digits))?))
    }

    /// `1`, `_1`, `(1)` or `_{1}`; and `_{1,2}` where `two_allowed`.
    fn index(&mut self, two_allowed: bool) -> Parsed<Option<(&'a str, Option<&'a str>)>> {
        let underscore = self.cursor.eat("_");
        let bracket = self.cursor.open("({")?;
        let Some(first) = self.cursor.digits() else {
            let promised = underscore || bracket.is_some();
            return if promised { Err(self.cursor.expected("a number")) } else { Ok(None) };
        };
        let mut second = None;
        if let Some(bracket) = bracket {
            if two_allowed && (self.cursor.eat(",") || self.cursor.eat(".")) {
                second =
                    Some(self.cursor.digits().ok_or_else(|| self.cursor.expected("a number"))?);
            }
            self.cursor.close(bracket)?;
        }
        Ok(Some((first, second)))
    }

    /// The sub-packet after a message number: `.2`, `,2`, `_2` or `(2)`.
    fn second_index(&mut self) -> Parsed<Option<&'a str>> {
        let start = self.cursor;
        if self.cursor.eat(".") {
            return self.cursor.digits().map(Some).ok_or_else(|| self.cursor.expected("a number"));
        }
        if self.cursor.eat(",") {
            // In `X1,2*X2` the comma separates two sums.
            let digits = self.cursor.digits().filter(|_| !self.continues_term());
            if digits.is_none() {
                self.cursor = start;
            }
            return Ok(digits);
        }
        match self.cursor.peek() {
            Some('(' | '_') => Ok(self.index(false)?.map(|(only, _)| only)),
            _ => Ok(None),
        }
    }

    fn subpacket_number(&self, digits: &str) -> Parsed<u32> {
        index_within(digits, "sub-packet", "L", self.parameters.subpackets)
    }
}

pub fn index_within(digits: &str, what: &str, bound: &str, most: u32) -> Parsed<u32> {
    digits.parse().ok().filter(|index| (1..=most).contains(index)).ok_or_else(|| {
        format!(
            "there is no {what} {digits:.20}: they count from 1 to {bound} = {most}; \
             correct the index or {bound}"
        )
    })
}
