//! One sub-packet: `X1.2`, `X_{i,2}`, `W_1(2)` or `a_2`.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::cursor::Cursor;
use super::{Context, number};
use crate::reading::fault::{Cause, Fault, Parsed};

/// An index as digits.
type Index<'a> = Cow<'a, str>;

/// A letter, and the indices of any message and any sub-packet.
type WrittenSubpacket<'a> = (char, Option<Index<'a>>, Option<Index<'a>>);

pub struct SubpacketReader<'a, 'text> {
    pub cursor: &'a mut Cursor<'text>,
    pub context: &'a Context<'a>,
    /// Gains the names that have no value. Reading goes on past them, to find them all.
    pub unknown: &'a mut BTreeSet<String>,
}

impl<'text> SubpacketReader<'_, 'text> {
    /// Steps over a sub-packet, and gives its message and its number.
    pub fn read(&mut self) -> Parsed<(u32, u32)> {
        let written = self.written()?;
        if matches!(self.cursor.peek(), Some('^' | '[' | '/' | 'a'..='z')) {
            let cause = self.cursor.expected("`+`, `-` or `|`").message;
            return Err((cause + "; write a sub-packet like X1.2, and the empty query as 0").into());
        }
        self.resolve(written)
    }

    /// As [`Self::read`], within a product. With `may_be_whole`, no number means the whole message, 0.
    pub fn read_factor(&mut self, may_be_whole: bool) -> Parsed<(u32, u32)> {
        match self.written()? {
            (letter, message, number)
                if may_be_whole && (number.is_none() || self.context.subpackets == Some(1)) =>
            {
                let first = number.or(Some(self.context.first_index.to_string().into()));
                self.resolve((letter, message, first)).map(|(message, _)| (message, 0))
            }
            written => self.resolve(written),
        }
    }

    fn written(&mut self) -> Parsed<WrittenSubpacket<'text>> {
        let letter = self.letter()?;
        if letter < 'w' {
            return Ok((letter, None, self.indices(false)?.map(|(only, _)| only)));
        }
        let indices = self.indices(true)?;
        let (first, second) = indices.ok_or_else(|| self.cursor.expected("a message number"))?;
        Ok((letter, Some(first), if second.is_some() { second } else { self.second_index()? }))
    }

    fn resolve(&self, (letter, message, subpacket): WrittenSubpacket<'_>) -> Parsed<(u32, u32)> {
        if let (None, Some(subpackets @ 2..)) = (&subpacket, self.context.subpackets) {
            return Err(unnamed_subpacket(letter, message.as_deref(), subpackets));
        }
        let message = match message {
            Some(digits) => self.context.message(&digits)?,
            None => self.lettered_message(letter)?,
        };
        Ok((message, subpacket.map_or(Ok(1), |digits| self.context.subpacket(&digits))?))
    }

    fn letter(&mut self) -> Parsed<char> {
        let next = self.cursor.peek();
        if let Some(letter @ 'a'..='x') = next {
            self.cursor.rest = &self.cursor.rest[1..];
            return Ok(letter);
        }
        let hint = match next {
            Some('?') => "; if that was a special sign, save the file as UTF-8",
            Some('.' | '…' | '⋮') => "; dots leave something out, so write it all",
            _ => "",
        };
        Err((self.cursor.expected("a sub-packet such as X1.2 or a2").message + hint).into())
    }

    /// `a` is the first message, however the file counts.
    fn lettered_message(&self, letter: char) -> Parsed<u32> {
        let message = u32::from(letter) - u32::from('a') + 1;
        match self.context.messages {
            Some(messages) if message > messages => Err(format!(
                "there is no message {message}, which is what `{letter}` names: they count from 1 \
                 to K = {messages}; correct the letter or K, or declare it: \
                 `random={letter}` for a coefficient, `shared={letter}` for a symbol of the servers"
            )
            .into()),
            _ => Ok(message),
        }
    }

    /// `1`, `_1`, `_i`, `(1)` or `_{i+1}`; and `_{1,2}` where `two_allowed`.
    fn indices(
        &mut self,
        two_allowed: bool,
    ) -> Parsed<Option<(Index<'text>, Option<Index<'text>>)>> {
        let has_underscore = self.cursor.eat("_");
        let Some(bracket) = self.cursor.open("({")? else {
            return match self.cursor.digits() {
                Some(digits) => Ok(Some((digits.into(), None))),
                None if has_underscore => Ok(Some((self.one_letter_index()?, None))),
                None => Ok(None),
            };
        };
        let first = self.bracketed_index()?;
        let mut second = None;
        if two_allowed && (self.cursor.eat(",") || self.cursor.eat(".")) {
            second = Some(self.bracketed_index()?);
        }
        self.cursor.close(bracket)?;
        Ok(Some((first, second)))
    }

    fn bracketed_index(&mut self) -> Parsed<Index<'text>> {
        let mut ahead = *self.cursor;
        let digits = ahead.digits();
        match (digits, ahead.peek()) {
            (Some(digits), None | Some(',' | '.' | '}' | ')')) => {
                *self.cursor = ahead;
                Ok(digits.into())
            }
            (None, next) if !next.is_some_and(|c| c.is_alphabetic() || c == '(') => {
                Err(self.cursor.expected("a number"))
            }
            _ => {
                let index = number::index(self.cursor, self.context.names);
                self.or_stand_in(index)
            }
        }
    }

    /// The `i` of `a_i`.
    fn one_letter_index(&mut self) -> Parsed<Index<'text>> {
        let Some(letter) = self.cursor.peek().filter(|next| next.is_alphabetic()) else {
            return Err(self.cursor.expected("a number"));
        };
        let (name, rest) = self.cursor.rest.split_at(letter.len_utf8());
        self.cursor.rest = rest;
        self.or_stand_in(number::index(&mut Cursor::new(name), self.context.names))
    }

    fn or_stand_in(&mut self, index: Parsed<String>) -> Parsed<Index<'text>> {
        match index {
            Err(Fault { cause: Cause::Names(names), .. }) => {
                self.unknown.extend(names);
                Ok(self.context.first_index.to_string().into())
            }
            other => other.map(Into::into),
        }
    }

    /// The sub-packet after a message number: `.2`, `,2`, `_2` or `(2)`.
    fn second_index(&mut self) -> Parsed<Option<Index<'text>>> {
        let start = *self.cursor;
        if self.cursor.eat(".") {
            let digits = self.cursor.digits().ok_or_else(|| self.cursor.expected("a number"))?;
            return Ok(Some(digits.into()));
        }
        if self.cursor.eat(",") {
            // In `X1,2*X2` the comma separates two sums.
            let digits = self.cursor.digits().filter(|_| !continues_term(self.cursor));
            if digits.is_none() {
                *self.cursor = start;
            }
            return Ok(digits.map(Into::into));
        }
        match self.cursor.peek() {
            Some('(' | '_') => Ok(self.indices(false)?.map(|(only, _)| only)),
            _ => Ok(None),
        }
    }
}

/// Whether the number just read is a coefficient of what follows.
pub fn continues_term(cursor: &mut Cursor<'_>) -> bool {
    matches!(cursor.peek(), Some('a'..='z' | '*' | '(' | '{' | '['))
}

fn unnamed_subpacket(letter: char, message: Option<&str>, subpackets: u32) -> Fault {
    let start = format!("the sub-packet is not named, and L = {subpackets}; say which, as in");
    match message.map(|digits| (digits, digits.split_at(1))) {
        None => format!("{start} {letter}2"),
        Some((digits, (_, ""))) => format!("{start} X{digits}.2"),
        Some((digits, (head, tail))) => format!(
            "X{digits:.12} is ambiguous when L = {subpackets}; write X{head}.{tail:.12} for a \
             sub-packet of message {head}, or X{digits:.12}.1 for one of message {digits:.12}"
        ),
    }
    .into()
}
