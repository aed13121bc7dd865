//! LaTeX source as tokens, and the ways that commands take their arguments from them.

use std::ops::Range;

use crate::reading::fault::{Fault, Parsed};

/// A token takes more room than its text, so LaTeX has a lower limit than CSV.
pub const MAX_BYTES: usize = 32 << 20;
/// An optional argument is looked for over this many tokens.
const MAX_OPTIONAL: usize = 2000;
/// What stands in these is not LaTeX, or is not printed.
const VERBATIM: [&str; 7] =
    ["verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment", "filecontents"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind<'a> {
    /// The name, without its backslash.
    Command(&'a str),
    Open,
    Close,
    /// `&`.
    Tab,
    Space,
    Char(char),
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    start: u32,
    end: u32,
}

impl<'a> Token<'a> {
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The same token, standing where `place` does.
    pub fn moved_to(self, place: &Self) -> Self {
        Self { kind: self.kind, ..*place }
    }

    pub fn command(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Command(name) => Some(name),
            _ => None,
        }
    }
}

/// A file's tokens, and the bytes of each comment after its `%`.
pub fn of_file(source: &str) -> Parsed<(Vec<Token<'_>>, Vec<Range<usize>>)> {
    let mut lexer = Lexer::new(source)?;
    let (mut tokens, mut comments) = (Vec::new(), Vec::new());
    while let Some(token) = lexer.next_token() {
        match token.kind {
            Kind::Char('%') => comments.push(lexer.skip_comment()),
            Kind::Command("verb") => lexer.skip_verb(),
            Kind::Command("begin") if lexer.skip_verbatim() => {}
            _ => tokens.push(token),
        }
    }
    Ok((tokens, comments))
}

/// In a cell of another format, `%` starts no comment and a line break is kept.
pub fn of_cell(source: &str) -> Parsed<Vec<Token<'_>>> {
    let mut lexer = Lexer::new(source)?;
    let tokens =
        std::iter::from_fn(|| lexer.next_token()).map(|token| match &source[token.span()] {
            "\n" => Token { kind: Kind::Char('\n'), ..token },
            _ => token,
        });
    Ok(tokens.collect())
}

struct Lexer<'a> {
    source: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    fn new(source: &'a str) -> Parsed<Self> {
        if source.len() > MAX_BYTES {
            return Err(Fault::limit("this LaTeX is past the limit of 32 MiB; use plain CSV"));
        }
        Ok(Self { source, at: 0 })
    }

    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn next_token(&mut self) -> Option<Token<'a>> {
        let start = self.at;
        let character = self.rest().chars().next()?;
        self.at += character.len_utf8();
        let kind = match character {
            '\\' => Kind::Command(self.command_name()),
            '{' => Kind::Open,
            '}' => Kind::Close,
            '&' => Kind::Tab,
            ' ' | '\t' | '\n' | '~' => Kind::Space,
            other => Kind::Char(other),
        };
        Some(Token { kind, start: start as u32, end: self.at as u32 })
    }

    fn command_name(&mut self) -> &'a str {
        let rest = self.rest();
        let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let length = letters.max(rest.chars().next().map_or(0, char::len_utf8));
        self.at += length;
        &rest[..length]
    }

    /// TeX also drops the line's end, and the next line's indentation.
    fn skip_comment(&mut self) -> Range<usize> {
        let comment = self.at..self.at + self.rest().find('\n').unwrap_or(self.rest().len());
        let after = &self.source[comment.end..];
        let next_line = after.strip_prefix('\n').unwrap_or(after).trim_start_matches([' ', '\t']);
        self.at = self.source.len() - next_line.len();
        comment
    }

    fn skip_verb(&mut self) {
        let mut characters = self.rest().trim_start_matches('*').chars();
        let delimiter = characters.next().unwrap_or('\n');
        let inside = characters.as_str();
        let after = inside.split_once([delimiter, '\n']).map_or("", |(_, after)| after);
        self.at = self.source.len() - after.len();
    }

    /// After `\begin`, steps over the environment if it is verbatim.
    fn skip_verbatim(&mut self) -> bool {
        let opened = self.rest().strip_prefix('{').unwrap_or_default();
        let begins = |name: &&str| opened.strip_prefix(name).is_some_and(|s| s.starts_with('}'));
        let Some(name) = VERBATIM.into_iter().find(begins) else { return false };
        let after = opened.split_once(&format!("\\end{{{name}}}")).map_or("", |(_, after)| after);
        self.at = self.source.len() - after.len();
        true
    }
}

/// The tokens still to be read.
#[derive(Clone, Copy)]
pub struct Stream<'t, 'a>(pub &'t [Token<'a>]);

impl<'t, 'a> Stream<'t, 'a> {
    pub fn take(&mut self) -> Option<&'t Token<'a>> {
        self.0.split_off_first()
    }

    /// The next token that is not a space.
    pub fn peek(&self) -> Option<Kind<'a>> {
        self.0.iter().map(|token| token.kind).find(|&kind| kind != Kind::Space)
    }

    pub fn skip_spaces(&mut self) {
        let spaces = self.0.iter().take_while(|token| token.kind == Kind::Space).count();
        self.0 = &self.0[spaces..];
    }

    pub fn eat(&mut self, kind: Kind<'_>) -> bool {
        let is_next = self.peek() == Some(kind);
        if is_next {
            self.skip_spaces();
            self.take();
        }
        is_next
    }

    /// The tokens taken since `earlier`.
    pub fn since(&self, earlier: Self) -> &'t [Token<'a>] {
        &earlier.0[..earlier.0.len() - self.0.len()]
    }

    /// What a braced group holds, or else one token. An open group runs to the end.
    pub fn argument(&mut self) -> &'t [Token<'a>] {
        if !self.eat(Kind::Open) {
            self.skip_spaces();
            let start = *self;
            self.take();
            return self.since(start);
        }
        let mut depth = 1usize;
        let length = self.0.iter().position(|token| {
            match token.kind {
                Kind::Open => depth += 1,
                Kind::Close => depth -= 1,
                _ => {}
            }
            depth == 0
        });
        let (inside, rest) = self.0.split_at(length.unwrap_or(self.0.len()));
        self.0 = rest;
        self.take();
        inside
    }

    /// An argument's characters, for a name or a number.
    pub fn word(&mut self) -> String {
        characters(self.argument())
    }

    /// What stands between `open` and `close`, if `open` comes next.
    pub fn delimited(&mut self, open: char, close: char) -> Option<&'t [Token<'a>]> {
        let mut ahead = *self;
        if !ahead.eat(Kind::Char(open)) {
            return None;
        }
        let mut depth = 0i64;
        let length = ahead.0.iter().take(MAX_OPTIONAL).position(|token| {
            match token.kind {
                Kind::Open => depth += 1,
                Kind::Close => depth -= 1,
                _ => {}
            }
            depth == 0 && token.kind == Kind::Char(close)
        })?;
        self.0 = &ahead.0[length + 1..];
        Some(&ahead.0[..length])
    }

    pub fn optional(&mut self) -> Option<&'t [Token<'a>]> {
        self.delimited('[', ']')
    }

    /// Steps over the `[2pt]` of `\\[2pt]`, but not over a vector that starts the next row.
    pub fn optional_length(&mut self) {
        let mut ahead = *self;
        let Some(inside) = ahead.optional() else { return };
        let text = characters(inside);
        let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || "+-., ".contains(c));
        let is_register = unit.is_empty() && inside.last().is_some_and(|t| t.command().is_some());
        let has_unit =
            ["pt", "em", "ex", "mm", "cm", "in", "bp", "pc", "sp"].contains(&unit.trim());
        if is_register || has_unit {
            *self = ahead;
        }
    }

    /// Steps over arguments: `*` a star, `[` an optional one, `(` one in round brackets, `<` an
    /// optional length, and `{` one that must be there.
    pub fn skip_arguments(&mut self, pattern: &str) {
        for argument in pattern.chars() {
            match argument {
                '*' => drop(self.eat(Kind::Char('*'))),
                '[' => drop(self.optional()),
                '(' => drop(self.delimited('(', ')')),
                '<' => self.optional_length(),
                _ => drop(self.argument()),
            }
        }
    }

    /// After `\begin{...}`, the tokens up to the matching `\end`, which is stepped over too.
    pub fn environment(&mut self) -> Option<&'t [Token<'a>]> {
        let mut depth = 1usize;
        let length = self.0.iter().position(|token| {
            match token.command() {
                Some("begin") => depth += 1,
                Some("end") => depth -= 1,
                _ => {}
            }
            depth == 0
        })?;
        let (body, rest) = self.0.split_at(length);
        self.0 = &rest[1..];
        self.argument();
        Some(body)
    }
}

/// The characters among `tokens`, without any command or brace.
pub fn characters(tokens: &[Token<'_>]) -> String {
    let characters = tokens.iter().filter_map(|token| match token.kind {
        Kind::Char(character) => Some(character),
        Kind::Space => Some(' '),
        _ => None,
    });
    characters.collect::<String>().trim().into()
}

/// The bytes from the first of `tokens` that is not a space to the last.
pub fn span_of(tokens: &[Token<'_>]) -> Option<Range<usize>> {
    let mut printed = tokens.iter().filter(|token| token.kind != Kind::Space);
    let first = printed.next()?;
    Some(first.span().start..printed.next_back().unwrap_or(first).span().end)
}
