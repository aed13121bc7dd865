//! The macros that a file defines, and their expansion within limits.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Refusal;
use super::tokens::{Kind, Stream, Token, characters, span_of};
use crate::table::fault::{Fault, Parsed, excerpt};

/// Macros may call each other this deep.
const MAX_DEPTH: usize = 32;
/// The macros of one table, with its captions, may add this many tokens.
const MAX_TOKENS: usize = 1_000_000;

#[derive(Clone, Copy)]
pub enum MacroBody<'t, 'a> {
    /// It stands for `tokens`. With a `default`, the first of its arguments is optional.
    Tokens { tokens: &'t [Token<'a>], arguments: usize, default: Option<&'t [Token<'a>]> },
    /// It cannot be expanded, for this reason.
    Unusable(&'static str),
}

impl<'t, 'a> MacroBody<'t, 'a> {
    /// `arguments` is unknown if they are not of the plain kind.
    fn new(
        arguments: Option<usize>,
        default: Option<&'t [Token<'a>]>,
        tokens: &'t [Token<'a>],
    ) -> Self {
        match arguments {
            Some(arguments @ ..=9) => Self::Tokens { tokens, arguments, default },
            _ => Self::Unusable("takes arguments of a kind that is not read"),
        }
    }
}

pub const CONDITIONAL: MacroBody = MacroBody::Unusable("is defined under a condition");
const COPIED: MacroBody = MacroBody::Unusable("is a copy of a macro as it once stood");

pub struct Definition<'t, 'a> {
    pub name: &'a str,
    pub body: MacroBody<'t, 'a>,
    /// `\newcommand` and `\providecommand` leave an earlier definition standing.
    pub replaces: bool,
    pub is_global: bool,
    /// `\let` and `\edef` keep the meaning that their macros have at the time.
    pub is_copy: bool,
}

impl<'t, 'a> Definition<'t, 'a> {
    /// Steps over the definition that `command` starts, if it starts one.
    pub fn read(command: &str, stream: &mut Stream<'t, 'a>) -> Option<Self> {
        let (name, body) = match command {
            "newcommand"
            | "renewcommand"
            | "providecommand"
            | "DeclareRobustCommand"
            | "newrobustcmd"
            | "renewrobustcmd"
            | "DeclareMathOperator" => {
                stream.skip_arguments("*");
                let name = stream.argument();
                let count =
                    stream.optional().map_or(Some(0), |count| characters(count).parse().ok());
                (name, MacroBody::new(count, stream.optional(), stream.argument()))
            }
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => {
                let (name, arguments) = (stream.argument(), stream.word().replace(' ', ""));
                let count = arguments.bytes().all(|kind| kind == b'm').then_some(arguments.len());
                (name, MacroBody::new(count, None, stream.argument()))
            }
            "def" | "gdef" | "edef" | "xdef" => {
                let name = stream.argument();
                stream.skip_spaces();
                let length = stream.0.iter().take_while(|token| token.kind != Kind::Open).count();
                let parameters;
                (parameters, stream.0) = stream.0.split_at(length);
                let are_plain = characters(parameters).len() == length
                    && "#1#2#3#4#5#6#7#8#9".starts_with(&characters(parameters));
                (name, MacroBody::new(are_plain.then_some(length / 2), None, stream.argument()))
            }
            "let" => {
                let name = stream.argument();
                stream.eat(Kind::Char('='));
                (name, MacroBody::new(Some(0), None, stream.argument()))
            }
            _ if ["Copy", "patchcmd", "appto", "preto", "Renew", "LetLtx"]
                .iter()
                .any(|part| command.contains(part)) =>
            {
                (stream.argument(), MacroBody::Unusable("is changed by a command that is not read"))
            }
            _ => return None,
        };
        let mut name = name.iter().filter(|token| token.kind != Kind::Space);
        Some(Self {
            name: name.next()?.command().filter(|_| name.next().is_none())?,
            body,
            replaces: !matches!(command, "newcommand" | "providecommand" | "NewDocumentCommand"),
            is_global: matches!(command, "gdef" | "xdef"),
            is_copy: matches!(command, "let" | "edef" | "xdef"),
        })
    }
}

/// The macros in force at one place in a file.
#[derive(Default)]
pub struct Macros<'t, 'a> {
    bodies: FxHashMap<&'a str, MacroBody<'t, 'a>>,
    /// The tokens that they have added so far.
    added: Cell<usize>,
}

impl<'t, 'a> Macros<'t, 'a> {
    /// `definitions` are in the order of the file.
    pub fn new<'d>(definitions: impl Iterator<Item = &'d Definition<'t, 'a>>) -> Self
    where
        't: 'd,
        'a: 'd,
    {
        let mut latest = FxHashMap::<&str, (usize, &Definition)>::default();
        for (order, definition) in definitions.enumerate() {
            if definition.replaces || !latest.contains_key(definition.name) {
                latest.insert(definition.name, (order, definition));
            }
        }
        let body = |&(order, definition): &(usize, &Definition<'t, 'a>)| {
            // A copy is right only if what it copied can never have changed.
            let may_differ = |token: &Token<'_>| {
                let copied = token.command().and_then(|name| latest.get(name));
                copied.is_some_and(|&(later, copied)| {
                    later >= order || calls_any(copied.body, &latest)
                })
            };
            match definition.body {
                MacroBody::Tokens { tokens, .. }
                    if definition.is_copy && tokens.iter().any(may_differ) =>
                {
                    COPIED
                }
                body => body,
            }
        };
        let bodies = latest.iter().map(|(&name, entry)| (name, body(entry))).collect();
        Self { bodies, added: Cell::new(0) }
    }

    pub fn is_empty(&self) -> bool {
        self.bodies.is_empty()
    }

    /// `tokens` with every macro written out. What a macro gives stands at the place of its use.
    pub fn expand<'s>(&self, tokens: &'s [Token<'a>]) -> Result<Cow<'s, [Token<'a>]>, Refusal> {
        Expansion { macros: self, tokens: Vec::new(), is_prose: false }.run(tokens)
    }

    /// As [`Self::expand`], but a macro that cannot be expanded stays as an unknown command.
    pub fn expand_prose<'s>(
        &self,
        tokens: &'s [Token<'a>],
    ) -> Result<Cow<'s, [Token<'a>]>, Refusal> {
        Expansion { macros: self, tokens: Vec::new(), is_prose: true }.run(tokens)
    }

    fn body_of(&self, token: &Token<'_>) -> Option<MacroBody<'t, 'a>> {
        self.bodies.get(token.command()?).copied()
    }
}

fn calls_any<T>(body: MacroBody<'_, '_>, macros: &FxHashMap<&str, T>) -> bool {
    let MacroBody::Tokens { tokens, .. } = body else { return true };
    tokens.len() > 100 || tokens.iter().filter_map(Token::command).any(|c| macros.contains_key(c))
}

struct Expansion<'m, 't, 'a> {
    macros: &'m Macros<'t, 'a>,
    tokens: Vec<Token<'a>>,
    is_prose: bool,
}

/// A macro's use in the file itself.
struct Use<'a> {
    name: &'a str,
    bytes: Range<usize>,
}

impl<'a> Expansion<'_, '_, 'a> {
    fn run<'s>(mut self, tokens: &'s [Token<'a>]) -> Result<Cow<'s, [Token<'a>]>, Refusal> {
        if tokens.iter().all(|token| self.macros.body_of(token).is_none()) {
            return Ok(tokens.into());
        }
        self.tokens.reserve_exact(tokens.len() + MAX_TOKENS.min(tokens.len()));
        let mut stream = Stream(tokens);
        while let Some(token) = stream.take() {
            let (start, name) = (stream, token.command().unwrap_or_default());
            let refusal = |fault| Refusal::at(token, fault);
            let Some(replacement) = self.replacement(token, &mut stream, name).map_err(refusal)?
            else {
                self.tokens.push(*token);
                continue;
            };
            let end = span_of(stream.since(start)).unwrap_or(token.span()).end;
            self.push(&replacement, &Use { name, bytes: token.span().start..end }, 1)
                .map_err(refusal)?;
        }
        Ok(self.tokens.into())
    }

    fn push(&mut self, tokens: &[Token<'a>], outermost: &Use<'_>, depth: usize) -> Parsed<()> {
        let mut stream = Stream(tokens);
        while let Some(token) = stream.take() {
            match self.replacement(token, &mut stream, outermost.name)? {
                None => self.tokens.push(token.moved_to(&outermost.bytes)),
                Some(_) if depth == MAX_DEPTH => {
                    return Err(Fault::limit(format!(
                        "the macro `\\{}` loops, or expands past the limit of {MAX_DEPTH} levels",
                        excerpt(outermost.name)
                    )));
                }
                Some(replacement) => self.push(&replacement, outermost, depth + 1)?,
            }
        }
        Ok(())
    }

    /// What `token` and its arguments stand for, if it is a macro.
    fn replacement(
        &self,
        token: &Token<'a>,
        stream: &mut Stream<'_, 'a>,
        outermost: &str,
    ) -> Parsed<Option<Vec<Token<'a>>>> {
        let unusable = |reason: &str| {
            let name = excerpt(token.command().unwrap_or_default());
            let cause = format!("the macro `\\{name}` {reason}; write out what it prints");
            if self.is_prose { Ok(None) } else { Err(cause.into()) }
        };
        let (body, count, default) = match self.macros.body_of(token) {
            None => return Ok(None),
            Some(MacroBody::Unusable(reason)) => return unusable(reason),
            Some(MacroBody::Tokens { tokens, arguments, default }) => (tokens, arguments, default),
        };
        let mut after = *stream;
        let mut arguments =
            Vec::from_iter(default.map(|default| after.optional().unwrap_or(default)));
        while arguments.len() < count {
            let Some(argument) = closed_argument(&mut after) else {
                // Looking for its end again at each such macro would take too long.
                self.count(after.since(*stream).len(), outermost)?;
                return unusable("lacks an argument here");
            };
            arguments.push(argument);
        }
        *stream = after;
        let mut replacement = Vec::new();
        let mut rest = body;
        while let [first, after_first @ ..] = rest {
            let number = match (first.kind, after_first.first().map(|token| token.kind)) {
                (Kind::Char('#'), Some(Kind::Char(digit))) => {
                    digit.to_digit(10).and_then(|n| n.checked_sub(1))
                }
                _ => None,
            };
            let piece;
            (piece, rest) = match number.and_then(|number| arguments.get(number as usize)) {
                Some(&argument) => (argument, &after_first[1..]),
                None => rest.split_at(1),
            };
            self.count(piece.len().max(1), outermost)?;
            replacement.extend_from_slice(piece);
        }
        Ok(Some(replacement))
    }

    fn count(&self, tokens: usize, outermost: &str) -> Parsed<()> {
        self.macros.added.set(self.macros.added.get().saturating_add(tokens));
        if self.macros.added.get() > MAX_TOKENS {
            return Err(Fault::limit(format!(
                "with `\\{}`, the macros expand past the limit of {MAX_TOKENS} tokens",
                excerpt(outermost)
            )));
        }
        Ok(())
    }
}

fn closed_argument<'t, 'a>(stream: &mut Stream<'t, 'a>) -> Option<&'t [Token<'a>]> {
    stream.skip_spaces();
    let (start, first) = (*stream, stream.peek()?);
    let argument = stream.argument();
    match first {
        Kind::Open => (stream.since(start).len() == argument.len() + 2).then_some(argument),
        Kind::Close => None,
        _ => Some(argument),
    }
}
