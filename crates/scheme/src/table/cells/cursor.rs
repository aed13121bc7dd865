//! Stepping through the text of a cell. Letter case is ignored.

use crate::table::fault::{Fault, Parsed, excerpt};

const MAX_NESTING: usize = 32;

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a str,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, depth: 0 }
    }

    /// The next character that is not a space, in lower case.
    #[inline]
    pub fn peek(&mut self) -> Option<char> {
        while let Some(rest) = self.rest.strip_prefix(' ') {
            self.rest = rest;
        }
        self.rest.chars().next().map(|character| character.to_ascii_lowercase())
    }

    /// Steps over `token` if it comes next.
    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        self.peek();
        match self.rest.split_at_checked(token.len()) {
            Some((start, rest)) if start.eq_ignore_ascii_case(token) => {
                self.rest = rest;
                true
            }
            _ => false,
        }
    }

    /// The characters of one kind that come next, with no space before them.
    pub fn adjacent(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest.trim_start_matches(belongs);
        let taken = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        taken
    }

    pub fn digits(&mut self) -> Option<&'a str> {
        self.peek();
        Some(self.adjacent(|c| c.is_ascii_digit())).filter(|digits| !digits.is_empty())
    }

    /// The text stepped over since `earlier`.
    pub fn since(&self, earlier: Self) -> &'a str {
        &earlier.rest[..earlier.rest.len() - self.rest.len()]
    }

    /// Steps into a bracket, if one of `openers` comes next, and gives the one that will close it.
    pub fn open(&mut self, openers: &str) -> Parsed<Option<&'static str>> {
        let close = match self.peek().filter(|&next| openers.contains(next)) {
            Some('(') => ")",
            Some('{') => "}",
            Some('[') => "]",
            _ => return Ok(None),
        };
        self.rest = &self.rest[1..];
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message = format!("brackets nest past the limit of {MAX_NESTING}; remove some");
            return Err(Fault::limit(message));
        }
        Ok(Some(close))
    }

    pub fn close(&mut self, bracket: &str) -> Parsed<()> {
        self.depth -= 1;
        if self.eat(bracket) { Ok(()) } else { Err(self.expected(&format!("`{bracket}`"))) }
    }

    pub fn expected(&mut self, what: &str) -> Fault {
        match self.peek() {
            Some(_) => format!("expected {what} before `{}`", excerpt(self.rest)).into(),
            None => format!("expected {what} at the end").into(),
        }
    }
}
