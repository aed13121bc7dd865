//! LaTeX source as tokens, and the ways that commands take their arguments from them.

use std::ops::Range;

use crate::table::fault::{Fault, Parsed};

/// A token takes more room than its text, so LaTeX has a lower limit than CSV.
pub const MAX_BYTES: usize = 32 << 20;
/// An optional argument is looked for over this many tokens.
const MAX_OPTIONAL: usize = 2000;
const MAX_NESTED_OPTIONAL: usize = 10;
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

pub type Tokens<'a> = &'a [Token<'a>];

impl<'a> Token<'a> {
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The same token, standing at these bytes.
    pub fn moved_to(self, place: &Range<usize>) -> Self {
        Self { kind: self.kind, start: place.start as u32, end: place.end as u32 }
    }

    /// 1 for `{`, -1 for `}`, and otherwise 0.
    pub fn nesting(&self) -> i64 {
        i64::from(self.kind == Kind::Open) - i64::from(self.kind == Kind::Close)
    }

    pub fn command(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Command(name) => Some(name),
            _ => None,
        }
    }
}

/// The most memory that the tokens, the comments and the lines of a file take.
pub fn bytes_needed(source: &str) -> Parsed<usize> {
    if source.len() > MAX_BYTES {
        return Err(Fault::limit("this LaTeX is past the limit of 32 MiB; use plain CSV"));
    }
    Ok(source.len() * size_of::<Token<'_>>())
}

/// A file's tokens, and the bytes of each comment. [`bytes_needed`] must have allowed its size.
pub fn of_file(source: &str) -> (Vec<Token<'_>>, Vec<Range<usize>>) {
    let mut lexer = Lexer { source, at: 0 };
    let (mut tokens, mut comments) = (Vec::with_capacity(source.len()), Vec::new());
    while let Some(token) = lexer.next_token() {
        match token.kind {
            Kind::Char('%') => comments.push(token.span().start..lexer.skip_comment()),
            Kind::Command("verb") => {
                // Later readers must not take its backslash for a command's.
                let printed = lexer.verb().chars().map(|c| if c == '\\' { '∖' } else { c });
                let end = lexer.at as u32;
                tokens.extend(printed.map(|c| Token { kind: Kind::Char(c), end, ..token }));
            }
            Kind::Command("begin") => match lexer.skip_verbatim() {
                None => tokens.push(token),
                Some("comment" | "filecontents") => {}
                Some(_) => tokens.push(Token { kind: Kind::Command("verbatim"), ..token }),
            },
            _ => tokens.push(token),
        }
    }
    tokens.shrink_to_fit();
    (tokens, comments)
}

/// In a cell of another format, `%` starts no comment and a line break is kept.
pub fn of_cell<'a>(source: &'a str) -> Parsed<Vec<Token<'a>>> {
    bytes_needed(source)?;
    let mut lexer = Lexer { source, at: 0 };
    let keep_break = |token: Token<'a>| match &source[token.span()] {
        "\n" => Token { kind: Kind::Char('\n'), ..token },
        _ => token,
    };
    Ok(std::iter::from_fn(|| lexer.next_token()).map(keep_break).collect())
}

struct Lexer<'a> {
    source: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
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

    /// Gives the comment's end. TeX also drops the line's end, and the next line's indentation.
    fn skip_comment(&mut self) -> usize {
        let end = self.at + self.rest().find('\n').unwrap_or(self.rest().len());
        let after = &self.source[end..];
        let next_line = after.strip_prefix('\n').unwrap_or(after).trim_start_matches([' ', '\t']);
        self.at = self.source.len() - next_line.len();
        end
    }

    /// After `\verb`, steps over what it prints.
    fn verb(&mut self) -> &'a str {
        let mut characters = self.rest().trim_start_matches('*').chars();
        let delimiter = characters.next().unwrap_or('\n');
        let inside = characters.as_str();
        let (printed, after) = inside.split_once([delimiter, '\n']).unwrap_or((inside, ""));
        self.at = self.source.len() - after.len();
        printed
    }

    /// After `\begin`, steps over the environment if it is verbatim, and gives its name.
    fn skip_verbatim(&mut self) -> Option<&'static str> {
        let opened = self.rest().strip_prefix('{')?;
        let begins = |name: &&str| opened.strip_prefix(name).is_some_and(|s| s.starts_with('}'));
        let name = VERBATIM.into_iter().find(begins)?;
        let after = opened.split_once(&format!("\\end{{{name}}}")).map_or("", |(_, after)| after);
        self.at = self.source.len() - after.len();
        Some(name)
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

    /// Takes the tokens before the first that `stops` it.
    pub fn until(&mut self, stops: impl Fn(Kind<'_>) -> bool) -> &'t [Token<'a>] {
        let length = self.0.iter().take_while(|token| !stops(token.kind)).count();
        self.0.split_off(..length).unwrap_or_default()
    }

    pub fn skip_spaces(&mut self) {
        self.until(|kind| kind != Kind::Space);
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
            return self.0.split_off(..1).unwrap_or_default();
        }
        let mut depth = 1;
        let length = self.0.iter().position(|token| {
            depth += token.nesting();
            depth == 0
        });
        let inside = self.0.split_off(..length.unwrap_or(self.0.len()));
        self.take();
        inside.unwrap_or_default()
    }

    /// An argument's characters, for a name or a number.
    pub fn word(&mut self) -> String {
        characters(self.argument())
    }

    /// What stands between `open` and `close`, if `open` comes next.
    pub fn delimited(&mut self, open: char, close: char) -> Option<&'t [Token<'a>]> {
        let mut ahead = *self;
        ahead.eat(Kind::Char(open)).then_some(())?;
        let (mut opened, mut depth) = (0, 0);
        // Stopping at a few more brackets keeps a run of unclosed ones from being quadratic.
        let is_near = |token: &&Token<'_>| {
            opened += usize::from(token.kind == Kind::Char(open));
            opened < MAX_NESTED_OPTIONAL
        };
        let length = ahead.0.iter().take(MAX_OPTIONAL).take_while(is_near).position(|token| {
            depth += token.nesting();
            depth == 0 && token.kind == Kind::Char(close)
        })?;
        self.0 = &ahead.0[length + 1..];
        Some(&ahead.0[..length])
    }

    pub fn optional(&mut self) -> Option<&'t [Token<'a>]> {
        self.delimited('[', ']')
    }

    /// Steps over arguments: `*` or `.` itself, `[` an optional one, `(` one in round brackets, `0` empty
    /// round brackets, `<` an optional length, `o` an overlay of beamer, `w` a width in braces,
    /// `t` the `to 5cm` of a `tabu`, and `{` one that must be there.
    pub fn skip(&mut self, pattern: &str) -> &mut Self {
        for argument in pattern.chars() {
            let mut ahead = *self;
            match argument {
                '*' | '.' => drop(self.eat(Kind::Char(argument))),
                '[' => drop(self.optional()),
                '(' => drop(self.delimited('(', ')')),
                '0' if ahead.delimited('(', ')').is_some_and(<[_]>::is_empty) => *self = ahead,
                '<' if ahead.optional().is_some_and(is_length) => *self = ahead,
                'o' => drop(self.delimited('<', '>')),
                'w' if self.peek() == Some(Kind::Open) => drop(self.argument()),
                't' => drop(self.until(|kind| matches!(kind, Kind::Open | Kind::Char('[')))),
                '{' => drop(self.argument()),
                _ => {}
            }
        }
        self
    }

    /// After `\begin{...}`, the tokens up to the matching `\end`, which is stepped over too.
    pub fn environment(&mut self) -> Option<&'t [Token<'a>]> {
        let mut depth = 1;
        let length = self.0.iter().map(Token::command).position(|name| {
            depth += i64::from(name == Some("begin")) - i64::from(name == Some("end"));
            depth == 0
        })?;
        let (body, rest) = self.0.split_at(length);
        self.0 = &rest[1..];
        self.argument();
        Some(body)
    }
}

/// Tells the `[2pt]` of `\\[2pt]` from a vector that starts the next row.
fn is_length(tokens: &[Token<'_>]) -> bool {
    let text = characters(tokens);
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || "+-., ".contains(c));
    let is_register = unit.is_empty() && tokens.last().and_then(Token::command).is_some();
    is_register || ["pt", "em", "ex", "mm", "cm", "in", "bp", "pc", "sp"].contains(&unit.trim())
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
